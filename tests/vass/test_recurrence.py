"""Repeated reachability, by each strategy that takes it and by way of reachability."""

import os
import random

import pytest

from logicfifo.vass import formulas as f
from logicfifo.vass.closing import Closed
from logicfifo.vass.methods import klmst, search
from logicfifo.vass.questions import Lasso, Verdict, confirm
from logicfifo.vass.runs import BrokenRun, Repeat
from logicfifo.vass.simplify import simplify
from logicfifo.vass.system import Component, Move, Rule, Vass
from tests.vass import brute, questions
from tests.vass.alone import answer, budgeted
from tests.vass.strategies import SECONDS, STRATEGIES

SEEDS = int(os.environ.get("EXAMPLES", 25))


def _closed(method):
    def run(question):
        closed = Closed(question, [f.FALSE] * len(question.through))
        return (verdict := method.prove(closed.question)) and closed.lift(verdict)

    return run


def _simplified(question):
    smaller = simplify(question)
    return smaller and smaller.lift(search.prove(smaller.question), question.vass)


RUNS = {
    name: strategy.run
    for name, strategy in STRATEGIES.items()
    if {(Lasso, True), (Lasso, False)} & strategy.gives
    and not name.startswith(("simplify", "search/any_lasso"))
} | {"closed, by search": _closed(search), "closed, by klmst": _closed(klmst)}
RUNS["simplified"] = _simplified
ONE_SIDED = {"search/short_lasso": {True}, "lassos/weights": {False}}


@pytest.mark.parametrize("name", RUNS)
def test_alone_it_agrees_with_brute_force(name):
    missing = set(ONE_SIDED.get(name, (True, False)))
    for seed in range(SEEDS + 1000):
        question = questions.recurrence(random.Random(seed))
        if verdict := budgeted(SECONDS, lambda question=question: RUNS[name](question)):
            brute.agree(question, verdict, 300)
            missing.discard(verdict.exists)
        if seed >= SEEDS and not missing:
            break
    assert not missing


def _fuelled(price, tested):
    """Rules 0 and 1 make one token a round, and rule 2 spends some. Rule 3 closes the supply."""
    rules = (
        Rule((Move(0, 0, 1),), give=((0, 1),)),
        Rule((Move(0, 1, 0),)),
        Rule((Move(0, 2 * tested, 2 * tested),), take=((0, price),)),
        Rule((Move(0, 0, 2),)),
    )
    return Lasso(Vass((Component(3),), (0,), rules), False, (frozenset([2]),))


@pytest.mark.parametrize("name", ["ranking", "acceleration", "one-channel", "klmst"])
@pytest.mark.parametrize("is_closed", [False, True])
def test_as_often_as_one_likes_is_not_for_ever(name, is_closed):
    method = type("Method", (), {"prove": staticmethod(RUNS[name])})
    assert answer(method, _fuelled(500, is_closed)).exists != is_closed


def test_a_loop_that_misses_a_set_is_refused():
    confirm(_fuelled(1, False), Verdict(True, loop=(0, 1, 2)))
    for loop in ((0, 1), (0, 1, Repeat(0, (2,)))):
        with pytest.raises(BrokenRun, match="misses"):
            confirm(_fuelled(1, False), Verdict(True, loop=loop))


@pytest.mark.parametrize(
    ("excuse", "exists"), [(f.at_least({0: 1}, 9), True), (f.at_most({0: 1}, 0), False)]
)
def test_an_excuse_is_judged_where_the_loop_ends(excuse, exists):
    """The loop must make tokens and cannot spend them, so the counter is never 0 there."""
    vass = _fuelled(1, True).vass
    closed = Closed(Lasso(vass, False, (frozenset([0]), frozenset([2]))), [f.FALSE, excuse])
    assert answer(klmst, closed.question).exists == exists
