import pytest
from hypothesis import given

from logicfifo.vass.methods import ranking
from logicfifo.vass.questions import Lasso
from tests.vass import brute
from tests.vass.alone import answer
from tests.vass.families import Builder, multiplier, multiplier_chain, petri_net, weak_power

both = pytest.mark.parametrize("growing", [False, True])


@given(brute.seeds)
def test_always_answers_without_zero_tests(rng):
    question = brute.random_lasso(rng, zero_tests=False)
    brute.agree(question, answer(ranking, question))


@both
@pytest.mark.parametrize("family", [multiplier, multiplier_chain])
def test_multipliers_stop(family, growing):
    assert answer(ranking, Lasso(family(60, 3).build(), growing)).exists is False


def test_a_large_ring_is_bounded_and_never_stops():
    made = Builder(10**9, *[0] * 49)
    for index in range(50):
        made.path(index, "idle", "idle", (index, -1), ((index + 1) % 50, 1))
    assert answer(ranking, Lasso(made.build(), growing=True)).exists is False
    assert answer(ranking, Lasso(made.build(), growing=False)).exists


@both
def test_two_loops_that_only_gain_together_but_lie_apart(growing):
    made = Builder(10**9, 0, 10**9)
    made.path("m", "p", "p", (0, -1), (1, 2))
    made.path("m", "q", "q", (1, -1), (0, 2))
    made.path("m", "p", "q", (2, -1))
    made.path("m", "q", "p")
    assert answer(ranking, Lasso(made.build(), growing)).exists is False


@both
def test_a_pump_of_several_loops(growing):
    assert answer(ranking, Lasso(weak_power().build(), growing)).exists


@both
@pytest.mark.parametrize("step", [2, 3])
def test_a_pump_behind_a_zero_test_of_a_huge_counter(growing, step):
    made = multiplier(30, spare=1)
    made.empty["main", "pump"] = tuple(range(31))
    made.path("main", 30, 30, *[(30, -1)] * step)
    made.path("main", 30, "pump")
    made.path("main", "pump", "pump", (31, 1))
    assert answer(ranking, Lasso(made.build(), growing)).exists is (2**30 % step == 0)


@both
def test_a_cycle_whose_rules_all_fire_but_not_for_ever(growing):
    # The one token commits to counter 1 or to counter 2, and each half of the cycle needs another.
    choose = [({0: 1}, {1: 1}), ({0: 1}, {2: 1})]
    cycle = [({1: 1, 3: 1}, {1: 1, 4: 2}), ({2: 1, 4: 1}, {2: 1, 3: 2})]
    vass = petri_net([1, 0, 0, 1, 1], *choose, *cycle)
    assert answer(ranking, Lasso(vass, growing)).exists is False


def test_a_rule_that_changes_nothing_loops_without_growing():
    vass = petri_net([1], ({0: 1}, {0: 1}))
    assert answer(ranking, Lasso(vass, growing=False)).loop == (0,)
    assert answer(ranking, Lasso(vass, growing=True)).exists is False
