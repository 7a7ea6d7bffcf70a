import random
from collections import Counter

import pytest

from logicfifo.vass import formulas as f
from logicfifo.vass.methods import klmst, one_channel
from logicfifo.vass.methods.klmst.decomposition import Decomposition
from logicfifo.vass.questions import Lasso, Reach, confirm
from logicfifo.vass.runs import summarise
from tests.vass import brute, tangled
from tests.vass.tangled import exactly, system

X, Y = range(2)


def by_flows_alone(question):
    """Fails if the flow equations had to be examined any further."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr(Decomposition, "_examine")
        verdict = one_channel.prove(question)
    if verdict.exists:
        confirm(question, verdict)
    return verdict


def test_phases_are_decided_by_flows_alone():
    answers = Counter()
    for seed in range(250):
        question = tangled.phased_question(random.Random(seed))
        verdict = by_flows_alone(question)
        brute.agree(question, verdict, limit=300)
        if not verdict.exists:
            assert not klmst.prove(question).exists
        answers[type(question), verdict.exists] += 1
    assert set(answers) == {(kind, exists) for kind in (Reach, Lasso) for exists in (True, False)}


def test_two_counters_that_rise_and_fall_in_one_loop_are_passed():
    vass = system((1, 0), (0, 0, {X: 1}, {Y: 1}), (0, 0, {Y: 1}, {X: 1}))
    assert one_channel.prove(Reach(vass, f.TRUE)) is None
    assert one_channel.prove(Lasso(vass, False)) is None


@pytest.mark.parametrize("start", [0, 1])
def test_nothing_is_borrowed(start):
    vass = system((start,), (0, 1, {X: 1}, {}), (1, 2, {}, {X: 1}), (2, 0, {}, {X: 1}))
    for question in (Reach(vass, exactly(0, 5)), Lasso(vass, True), Lasso(vass, False)):
        assert by_flows_alone(question).exists == bool(start)


def test_a_run_that_must_climb_far_above_both_ends():
    vass = system(
        (0,), (0, 0, {}, {X: 7}), (0, 1, {}, {}), (1, 1, {X: 11}, {}), (1, 0, {X: 30}, {})
    )
    assert by_flows_alone(Reach(vass, exactly(1, 1))).exists


def test_a_level_detour_is_an_infinite_run():
    vass = system((0,), (0, 1, {}, {X: 1}), (1, 0, {X: 1}, {}))
    assert by_flows_alone(Lasso(vass, False)).exists
    assert not by_flows_alone(Lasso(vass, True)).exists


def test_large_values_are_reached_by_repeats():
    vass = system((1,), (0, 1, {X: 1}, {}), (1, 0, {}, {X: 3}))
    verdict = by_flows_alone(Reach(vass, exactly(0, 10**20 + 1)))
    assert summarise(vass, verdict.stem).length == 10**20
    assert not by_flows_alone(Reach(vass, exactly(0, 10**20))).exists


@pytest.mark.parametrize("amount", [2, 10**9])
def test_other_counters_in_the_loop_and_large_amounts_are_still_decided(amount):
    for start in (amount - 1, amount):
        vass = system((start, 0), (0, 0, {X: amount}, {X: amount + 1, Y: 1}))
        question = Reach(vass, f.at_least({Y: 1}, 3))
        verdict = one_channel.prove(question)
        brute.agree(question, verdict)
        assert verdict.exists == (start == amount)
