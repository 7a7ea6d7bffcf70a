from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from logicfifo.vass import formulas as f
from logicfifo.vass.folding import fold
from logicfifo.vass.methods import search
from logicfifo.vass.methods.search import reach
from logicfifo.vass.methods.search.flow import Flow
from logicfifo.vass.methods.search.packed import Space
from logicfifo.vass.methods.search.turns import Searches
from logicfifo.vass.petri import PetriNet
from logicfifo.vass.questions import Lasso, Reach, confirm
from logicfifo.vass.runs import Repeat
from logicfifo.vass.shortening import shorten
from logicfifo.vass.symbolic.jobs import finish
from logicfifo.vass.system import Component, Move, Rule, Vass
from tests.vass import brute
from tests.vass.test_simplify import run_to


@given(brute.seeds)
def test_a_small_question_gets_a_shortest_run(rng):
    question = brute.random_bounded_reach(rng)
    if (shortest := run_to(question)) is not None:
        order = partial(reach.breadth_first, side=reach.Side(question.target))
        verdict = finish(Searches().start(Space(PetriNet(question.vass)), order))
        assert len(verdict.stem) == len(shortest)


def test_the_flow_counts_every_token_and_sees_a_dead_end():
    rules = (Rule(take=((0, 1),), give=((1, 1),)), Rule(take=((1, 2),), give=((2, 1),)))
    flow = Flow(PetriNet(Vass((), (10, 0, 0), rules)), f.at_least({2: 1}, 4))
    assert finish(flow.estimate({0: 10})) == (12, {0, 1})
    assert finish(flow.estimate({1: 2, 2: 3})) == (1, {1})
    assert finish(flow.estimate({0: 7})) is None


def test_needless_steps_are_dropped():
    rules = (Rule(give=((0, 1),)), Rule(take=((0, 1),)), Rule(take=((0, 2),), give=((1, 1),)))
    question = Reach(Vass((), (0, 0), rules), f.at_least({1: 1}, 1))
    assert shorten(question, (0, 1, 0, 0, 0, 2, 1)) == (0, 0, 2)


@pytest.mark.parametrize("step", [1, 100, 127, 128, 2**15 - 1, 2**31 - 1, 2**63 - 1, 10**30])
def test_no_counter_spills_into_its_neighbour(step):
    vass = Vass((), (300, 0, 0), (Rule(take=((0, 1),), give=((1, step),)),))
    assert search.prove(Reach(vass, f.equal({1: 1}, 300 * step))).stem == (0,) * 300
    spilled = f.any_of([f.at_least({1: 1, 2: 1}, 300 * step + 1), f.at_least({2: 1}, 1)])
    assert search.prove(Reach(vass, spilled)).exists is False


def relays(count):
    """A source that never stops, and a chain that passes its tokens on."""
    rules = [Rule(give=((0, 1),))]
    for index in range(count):
        rules.append(Rule((Move(index, 0, 1),), take=((index, 1),)))
        rules.append(Rule((Move(index, 1, 0),), give=((index + 1, 1),)))
    rules.append(Rule(take=((count, 1),)))
    return Vass((Component(2),) * count, (0,) * (count + 1), tuple(rules))


def test_stubborn_sets_exhaust_an_infinite_chain():
    vass = relays(30)
    stuck = [f.all_of([f.in_state(i, [0]), f.at_most({i: 1}, 0)]) for i in range(30)]
    impossible = f.all_of([f.at_least({30: 1}, 1), f.at_most({30: 1}, 0)])
    assert search.prove(Reach(vass, f.all_of([*stuck, impossible]))).exists is False


def test_independent_processes_terminate_without_their_product():
    rules = tuple(Rule((Move(c, s, s + 1),)) for c in range(50) for s in range(3))
    vass = Vass((Component(4),) * 50, (), rules)
    assert search.prove(Lasso(vass, growing=False)).exists is False
    assert search.prove(Lasso(vass, growing=True)).exists is False


def test_a_long_loop_that_grows_is_noticed():
    rules = tuple(Rule((Move(0, s, (s + 1) % 700),), give=((0, 1),)) for s in range(700))
    question = Lasso(Vass((Component(700),), (0,), rules), growing=True)
    confirm(question, search.prove(question))


def unrolled(run):
    return [
        rule
        for step in run
        for rule in (unrolled(step.steps) * step.times if isinstance(step, Repeat) else [step])
    ]


runs = st.recursive(
    st.lists(st.integers(0, 2), max_size=12).map(tuple),
    lambda inner: st.lists(st.builds(Repeat, st.integers(0, 4), inner), max_size=3).map(tuple),
    max_leaves=5,
)


@given(runs)
def test_folding_keeps_the_steps(run):
    assert unrolled(fold(run)) == unrolled(run)
    assert unrolled(fold(tuple(unrolled(run)))) == unrolled(run)


def test_folding_nests():
    assert fold((9, *(0, 1, 1, 1, 1) * 50)) == (9, Repeat(50, (0, Repeat(4, (1,)))))
