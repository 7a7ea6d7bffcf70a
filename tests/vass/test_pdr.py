from itertools import product

import pytest
from hypothesis import given

from logicfifo.vass import formulas as f
from logicfifo.vass.methods import pdr
from logicfifo.vass.methods.pdr import cubes
from logicfifo.vass.methods.pdr.certificate import separates
from logicfifo.vass.questions import Reach
from logicfifo.vass.symbolic.jobs import finish
from logicfifo.vass.symbolic.net import Net
from tests.vass import brute
from tests.vass.alone import answer
from tests.vass.families import Builder, borrowing, petri_net

# Counter 0 never falls below 2, so counter 1 never gets ahead of counter 2.
SEESAW = petri_net([2, 0, 0], ({0: 3}, {0: 2, 1: 1}), ({0: 1}, {0: 2, 2: 1}))
AHEAD = f.at_least({1: 1, 2: -1}, 1)


@pytest.mark.parametrize(
    "question",
    [
        Reach(SEESAW, AHEAD),
        Reach(borrowing().build(), f.at_least({0: 1}, 1)),
        Reach(petri_net([1], ({}, {0: 2}), ({0: 2}, {})), f.equal({0: 1}, 0)),
        # Only a rule that never fires would change the parity of counter 0.
        Reach(
            petri_net(
                [0, 1, 0],
                ({}, {0: 2}),
                ({0: 2}, {}),
                ({1: 2}, {1: 2, 0: 1}),
                ({1: 1}, {2: 1}),
                ({2: 1}, {1: 1}),
            ),
            f.equal({0: 1}, 10**6 + 1),
        ),
    ],
)
def test_refutes(question):
    assert answer(pdr, question).exists is False


def test_finds_a_run():
    assert answer(pdr, Reach(SEESAW, f.at_least({1: 1}, 3))).exists


def test_the_second_check_refuses_each_kind_of_false_invariant():
    def accepted(*excluded):
        return finish(separates(Net(SEESAW), excluded, AHEAD))

    assert accepted(f.at_most({0: 1}, 1))
    assert not accepted()  # meets the goal
    assert not accepted(f.at_most({0: 1}, 2))  # misses the start
    assert not accepted(f.at_most({0: 1}, 1), f.at_least({0: 1}, 9))  # is not kept


@given(brute.seeds)
def test_saturation_holds_every_number_of_turns(rng):
    def inside(cube, marking):
        return all(cubes.satisfies(marking, atom) for atom in cube)

    atoms = []
    for _ in range(rng.randint(1, 3)):
        terms = tuple(
            (p, rng.choice((-2, -1, 1, 2))) for p in sorted(rng.sample(range(2), rng.randint(1, 2)))
        )
        constant = rng.randint(-4, 4)
        atoms.append(f.AtLeast(terms, constant))
        if rng.random() < 0.4:
            atoms.append(f.AtLeast(tuple((p, -w) for p, w in terms), -constant))
        if rng.random() < 0.2:
            atoms.append(f.Congruent(terms, rng.randrange(4), 4))
    effect = {place: rng.randint(-2, 2) for place in range(2)}
    wide = cubes.saturated(tuple(atoms), {}, effect)
    for x, y, turns in product(range(7), range(7), range(5)):
        later = (x + turns * effect[0], y + turns * effect[1])
        assert inside(wide, (x, y)) or not inside(atoms, later)


def test_a_congruence_that_holds_only_because_a_rule_is_dead():
    made = Builder(0, 2, 3)
    made.path("m", "early", "early", (1, 1), (2, 2))
    made.path("m", "early", "early", (0, -1), (0, 1), (1, -1), (2, 2))
    made.path("m", "early", "late", (0, 1))
    made.path("m", "late", "late", (2, -3))
    target = f.all_of([made.at("m", "late"), f.congruent({1: 1}, 1, 3), f.equal({2: 1}, 0)])
    assert answer(pdr, Reach(made.build(), target)).exists is False
