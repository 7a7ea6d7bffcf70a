"""The decomposition alone. Its shortcuts are off, unless a test says otherwise."""

import itertools
import math
import random
from collections import Counter

import pytest
from hypothesis import given

from logicfifo.vass import formulas as f
from logicfifo.vass.methods import klmst
from logicfifo.vass.methods.klmst import decomposition
from logicfifo.vass.methods.klmst.decomposition import Decomposition
from logicfifo.vass.methods.klmst.graphs import Edge
from logicfifo.vass.methods.klmst.witness import euler_path
from logicfifo.vass.questions import Lasso, Reach, confirm
from logicfifo.vass.runs import Repeat, summarise
from logicfifo.vass.system import Component, Move, Rule, Vass
from tests.vass import brute, tangled
from tests.vass.tangled import exactly, system

X, Y, Z = range(3)


def decide(question):
    """The verdict, with its run replayed, and the steps that were taken."""
    made = []

    def without_shortcut(*arguments):
        made.append(Decomposition(*arguments, shortcut=False))
        return made[-1]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decomposition, "Decomposition", without_shortcut)
        patch.setattr(decomposition, "_SMALL_PART", math.inf)
        verdict = klmst.prove(question)
    assert verdict.exists is not None
    assert made[0].steps["perfect sequence"] == verdict.exists
    if verdict.exists:
        confirm(question, verdict)
    return verdict, +made[0].steps


def test_thousands_of_systems_agree_with_brute_force_and_take_every_step():
    makers = [tangled.reach_question] * 2 + [brute.random_reach, tangled.lasso_question]
    taken = Counter()
    for seed in range(1000, 3000):
        question = makers[seed % len(makers)](random.Random(seed))
        verdict, steps = decide(question)
        brute.agree(question, verdict, limit=200)
        taken.update((step, verdict.exists) for step in steps)
    for step in (
        "refutation",
        "splitting into components",
        "saturation",
        "unrolling",
        "rigidity",
        "forward pumping",
        "backward pumping",
    ):
        assert taken[step, True] and taken[step, False], step


def test_pumping_must_hold_forward():
    vass = system((0, 0), (0, 0, {X: 1}, {X: 2, Y: 1}), (0, 0, {X: 1}, {}))
    verdict, steps = decide(Reach(vass, f.at_least({Y: 1}, 1)))
    assert not verdict.exists and steps["forward pumping"]


def test_pumping_must_hold_backward():
    vass = system((0, 0), (0, 0, {}, {X: 1}), (0, 0, {X: 2}, {X: 1, Y: 1}))
    verdict, steps = decide(Reach(vass, f.all_of([f.equal({X: 1}, 0), f.at_least({Y: 1}, 1)])))
    assert not verdict.exists and steps["backward pumping"] and not steps["forward pumping"]
    assert decide(Reach(vass, f.all_of([f.equal({X: 1}, 1), f.at_least({Y: 1}, 1)])))[0].exists


@pytest.mark.parametrize(("start", "exists"), [((0, 0), False), ((1, 0), True)])
def test_counters_must_be_pumpable_together(start, exists):
    # Each counter alone can be pumped, by borrowing from the other.
    vass = system(start, (0, 0, {X: 1}, {Y: 2}), (0, 0, {Y: 1}, {X: 2}))
    verdict, steps = decide(Reach(vass, f.at_least({X: 1}, 5)))
    assert verdict.exists == exists
    assert exists or steps["forward pumping"]


@pytest.mark.parametrize(("guard", "exists"), [(3, True), (4, False)])
def test_a_transition_between_components_keeps_its_guard(guard, exists):
    vass = system((0, 3), (0, 0, {Y: 1}, {X: 1}), (0, 1, {X: guard}, {X: guard}))
    assert decide(Reach(vass, f.in_state(0, [1])))[0].exists == exists


@pytest.mark.parametrize(("guard", "exists"), [(300, True), (301, False)])
def test_an_unrolled_transition_keeps_its_guard(guard, exists):
    swaps = (0, 0, {Y: 1}, {X: 1}), (0, 0, {X: 1}, {Y: 1})
    vass = system((0, 300, 1), *swaps, (0, 0, {X: guard, Z: 1}, {X: guard}))
    verdict, steps = decide(Reach(vass, f.equal({Z: 1}, 0)))
    assert verdict.exists == exists and steps["unrolling"]


@pytest.mark.parametrize("value", range(4))
def test_a_rigid_counter_must_end_with_its_own_value(value):
    vass = system((1, 0), (0, 1, {}, {X: 1}), (1, 0, {X: 1}, {Y: 1}))
    assert decide(Reach(vass, exactly(1, value, 7)))[0].exists == (value == 2)


@pytest.mark.parametrize("start", range(3))
def test_a_rigid_counter_disables_edges(start):
    vass = system((start, 0), (0, 1, {X: 2}, {}), (1, 0, {}, {X: 2, Y: 1}))
    verdict, steps = decide(Reach(vass, f.at_least({Y: 1}, 1)))
    assert (verdict.exists, bool(steps["rigidity"])) == (start == 2, start < 2)


def test_saturation_tries_every_bounded_value():
    # Up to 3 can be moved to X before the second block, which needs 4 to get going.
    second = (1, 1, {X: 4}, {X: 5, Z: 1}), (1, 1, {X: 1}, {})
    vass = system((0, 3, 0), (0, 0, {Y: 1}, {X: 1}), (0, 1, {}, {}), *second)
    verdict, steps = decide(Reach(vass, f.at_least({Z: 1}, 1)))
    assert not verdict.exists and steps["saturation"] == 4


@pytest.mark.parametrize(("value", "exists"), [(8, True), (9, False)])
def test_a_reachability_set_that_is_not_semilinear(value, exists):
    # Hopcroft and Pansiot: Y + Z is at most 2 to the power X.
    moves = (0, 0, {Y: 1}, {Z: 1}), (0, 1, {}, {}), (1, 1, {Z: 1}, {Y: 2}), (1, 0, {}, {X: 1})
    assert decide(Reach(system((0, 1, 0), *moves), exactly(0, 3, value, 0)))[0].exists == exists


def test_a_run_too_long_to_list_is_written_with_repeats():
    huge = 10**30
    edges = (0, 1, {X: 1}, {X: 2}), (1, 0, {}, {}), (0, 0, {X: huge}, {Y: 1})
    vass = system((1, 0), *edges)
    verdict, _ = decide(Reach(vass, f.all_of([f.at_least({Y: 1}, huge), f.equal({X: 1}, 0)])))
    assert summarise(vass, verdict.stem).length > huge**2 and len(repr(verdict.stem)) < 2000


def test_a_shared_target_is_not_expanded():
    vass = system((0, 0), (0, 0, {}, {X: 1}), (0, 0, {X: 2}, {Y: 1}))
    target = f.congruent({X: 1, Y: -1}, 2, 5)
    for level in range(60):
        sides = (f.And((target, f.at_least({c: 1}, level))) for c in (X, Y))
        target = f.Or(tuple(sides))
    assert decide(Reach(vass, target))[0].exists


@pytest.mark.parametrize("growing", [False, True])
@pytest.mark.parametrize("left", [0, 1])
def test_a_loop_behind_a_zero_test(left, growing):
    rules = (Rule((Move(0, 0, 1),)), Rule((Move(0, 1, 1),), give=((Y, 1),)))
    vass = Vass((Component(2, 0, ((), (X,))),), (left, 0), rules)
    assert decide(Lasso(vass, growing))[0].exists == (not left)


def test_a_loop_that_changes_nothing_is_not_growth():
    vass = system((1, 0), (0, 1, {X: 1}, {Y: 1}), (1, 0, {Y: 1}, {X: 1}))
    assert decide(Lasso(vass, False))[0].exists and not decide(Lasso(vass, True))[0].exists


def test_a_system_with_nothing_in_it():
    vass = Vass((), (), ())
    assert decide(Reach(vass, f.TRUE))[0].exists
    assert not decide(Reach(vass, f.FALSE))[0].exists
    assert not decide(Lasso(vass, False))[0].exists


@given(brute.seeds)
def test_an_euler_path_uses_exactly_the_flow(rng):
    walk = [0, *(rng.randrange(6) for _ in range(rng.randint(0, 60)))]
    edges = [Edge(0, a, b, 6 * a + b) for a, b in itertools.pairwise(walk)]

    def spelled(run):
        for step in run:
            yield from (
                list(spelled(step.steps)) * step.times if isinstance(step, Repeat) else [step]
            )

    rules = list(spelled(euler_path(Counter(edges), 0, walk[-1])))
    assert Counter(rules) == Counter(edge.rule for edge in edges)
    assert [rule // 6 for rule in rules] + walk[-1:] == [0] + [rule % 6 for rule in rules]
