from itertools import pairwise

import pytest
from hypothesis import given

from logicfifo.vass import formulas as f
from logicfifo.vass.methods import acceleration
from logicfifo.vass.methods.acceleration.schemes import Schemes
from logicfifo.vass.questions import Lasso, Reach
from logicfifo.vass.runs import Repeat, replay, summarise
from logicfifo.vass.symbolic.jobs import finish, within
from logicfifo.vass.symbolic.net import Net
from logicfifo.vass.symbolic.schedule import firings, schedule
from tests.vass import brute
from tests.vass.alone import answer
from tests.vass.families import Builder, multiplier, multiplier_chain, petri_net, weak_power


def nesting(run):
    return max((1 + nesting(step.steps) for step in run if isinstance(step, Repeat)), default=0)


def by_schemes(question, seconds=30):
    net = Net(question.vass)
    return finish(within(seconds, Schemes(net, ()).reach(net.formula(question.target))))


@pytest.mark.parametrize("factor", [2, 3])
@pytest.mark.parametrize("chain", [False, True])
def test_multipliers(factor, chain):
    made = (multiplier_chain if chain else multiplier)(40, factor)
    vass, end = made.build(), made.at(39, "done") if chain else made.at("main", 40)
    assert replay(vass, answer(acceleration, Reach(vass, end)).stem).counters[40] == factor**40
    for remainder in (0, factor**40 % 7):
        question = Reach(vass, f.all_of([end, f.congruent({40: 1}, remainder, 7)]))
        assert answer(acceleration, question).exists is (remainder != 0)


def test_a_loop_whose_inner_counts_keep_doubling():
    made = weak_power()
    target = f.all_of([made.at("m", "p"), f.equal({0: 1}, 40), f.equal({1: 1}, 2**40)])
    assert answer(acceleration, Reach(made.build(), target)).exists


def test_loops_nest():
    made = Builder(10**12, 10**6, 0)
    made.empty["m", "end"] = (0,)
    made.path("m", "out", "out", (1, -1), (2, 1))
    made.path("m", "out", "back", (2, -(10**6)), (2, 10**6))
    made.path("m", "back", "back", (2, -1), (1, 1))
    made.path("m", "back", "out", (1, -(10**6)), (1, 10**6), (0, -1))
    made.path("m", "out", "end")
    stem = answer(acceleration, Reach(made.build(), made.at("m", "end"))).stem
    assert nesting(stem) >= 2
    assert summarise(made.build(), stem).length > 10**18


@pytest.mark.parametrize("growing", [False, True])
def test_a_lasso_behind_a_long_handshake(growing):
    made = multiplier(40, spare=3)
    made.initial = (1, *[0] * 41, 1, 0)
    made.empty["main", "pump"] = tuple(range(41))
    made.path("main", 40, 40, (40, -1), (41, 1), (42, -1))
    made.path("echo", "idle", "idle", (41, -1), (42, 1))
    made.path("main", 40, "pump")
    made.path("main", "pump", "pump", (43, 1))
    verdict = answer(acceleration, Lasso(made.build(), growing))
    assert summarise(made.build(), verdict.stem).length > 2**40


def test_a_flat_system_is_decided_where_the_state_equation_is_not_enough():
    made = Builder(0, 0)
    made.path("m", "a", "a", (0, 2))
    made.path("m", "a", "b")
    made.path("m", "b", "b", (0, -3), (1, 1), (0, 1))
    target = [made.at("m", "b"), f.equal({1: 1}, 10**9)]
    emptied = by_schemes(Reach(made.build(), f.all_of([*target, f.equal({0: 1}, 0)])))
    assert emptied.exists is False and "flat" in emptied.reason
    assert by_schemes(Reach(made.build(), f.all_of([*target, f.equal({0: 1}, 2)]))).exists


def test_a_closed_set_is_enough_where_loops_interleave():
    vass = petri_net([2, 0], ({0: 3}, {0: 2}), ({0: 1}, {0: 2}), ({}, {1: 1}))
    verdict = by_schemes(Reach(vass, f.at_most({0: 1}, 1)))
    assert verdict.exists is False and "reach all" in verdict.reason


@given(brute.seeds)
def test_any_closed_walk_is_scheduled_however_large(rng):
    made = Builder()
    counts = {}
    for _ in range(rng.randint(1, 5)):
        start, times = rng.choice([*made.states.get("m", [0])]), rng.choice((1, 2, 7, 10**15))
        walk = [start, *(rng.randrange(5) for _ in range(rng.randint(0, 4))), start]
        for source, target in pairwise(walk):
            counts[len(made.rules)] = times
            made.path("m", source, target)
    net = Net(made.build())
    tour = finish(schedule(net, net.initial, counts))
    assert tour.complete and firings(tour.run) == counts
    assert replay(net.vass, tour.run) == net.vass.start
