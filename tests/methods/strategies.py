"""Every strategy on the FIFO system that can win a race, to be run alone against brute force.

In a race, a sound search wins on small models and hides the others' faults.
"""

from dataclasses import replace
from functools import partial
from unittest.mock import patch

from logicfifo.methods.corollaries import COROLLARIES
from logicfifo.methods.exploration import plans, safety, searches
from logicfifo.methods.table import DECIDER, METHODS, SIZERS
from logicfifo.model.results import Finding
from logicfifo.runtime import Limits
from logicfifo.verify.schedule import ask
from logicfifo.witnesses.replay import replayed
from tests.networks import case_with_truth, generated
from tests.vass.alone import OutOfTime, budgeted

BY_NAME = {method.name: method for method in (DECIDER, *METHODS, *SIZERS)}
BROAD = BY_NAME["exploration"]


def _plain(method, question):
    applies = method.takes(question) and (method is not DECIDER or not question.free)
    return method.prove(question) if applies else None


def _patched(owner, name, value, question):
    with patch.object(owner, name, value):
        return BROAD.prove(question)


def _only_helper(search, helper, settles, turns):
    result = yield from helper
    if not settles(result):
        raise OutOfTime
    return result


def _without_helper(search, helper, settles, turns):
    return search


def _corollary(corollary, question):
    premise = corollary.premise(question)
    found = premise and BROAD.prove(premise)
    return corollary.conclusion(found) if found and not found.witness else None


STRATEGIES = {
    **{name: partial(_plain, method) for name, method in BY_NAME.items()},
    **{walk.__name__: partial(_patched, safety, "WALKS", (walk,)) for walk in safety.WALKS},
    "sources alone": partial(_patched, plans, "helped", _only_helper),
    "without sources": partial(_patched, plans, "helped", _without_helper),
    "growth alone": partial(_patched, searches, "helped", _only_helper),
    "without growth": partial(_patched, searches, "helped", _without_helper),
    **{each.name: partial(_corollary, each) for each in COROLLARIES},
}
# The files that let searches take turns, and the strategies above that take each apart.
TURN_TAKERS = {
    "exploration/safety.py": ["on_demand", "draining"],
    "exploration/lassos.py": ["on_demand", "draining"],
    "exploration/plans.py": ["sources alone", "without sources"],
    "exploration/searches.py": ["growth alone", "without growth"],
}
_ASKS = {
    "sources alone": ["deadlock"],
    "without sources": ["deadlock"],
    "growth alone": ["terminates"],
    "without growth": ["terminates"],
    "never stopping": ["terminates"],
}


def alone(name, model, query, seconds=20):
    """Its finding, with the witness replayed; or None."""
    question = replace(ask(model, query, Limits.of(4 * seconds)), alone=True)
    found = budgeted(seconds, partial(STRATEGIES[name], question))
    if not isinstance(found, Finding):
        return None
    if found.witness:
        replayed(model, question.model, query, found.witness, found.readings)
    return found


def answer(name, model, query, seconds=20):
    found = alone(name, model, query, seconds)
    return query.answer_if(found.has_run) if found else "unknown"


def suits(name, model, query):
    if name in BY_NAME:
        question, method = ask(model, query, Limits()), BY_NAME[name]
        return method.takes(question) and (method is not DECIDER or not question.free)
    return query.ask in _ASKS.get(name, [query.ask])


_SAMPLES = [generated(seed) for seed in range(120)]


def _takes_other_questions(name):
    return any(suits(name, *case) for case in _SAMPLES)


# Than those of liveness, which have brute force of their own.
FOR_OTHER_QUESTIONS = [
    name for name in STRATEGIES if name not in BY_NAME or _takes_other_questions(name)
]


def verdict(name, seed):
    """The answer that was checked, or None. Raises AssertionError if it is wrong."""
    model, query, truth = case_with_truth(seed, partial(suits, name))
    found = alone(name, model, query, 0.25)
    if not found:
        return None
    given = query.answer_if(found.has_run)
    if found.exists and truth.answer is None:
        return None
    assert truth.answer in (None, given), (name, seed, given)
    if found.capacity is not None and truth.capacity is not None:
        assert found.capacity.items() <= truth.capacity.items(), (name, seed)
    for channel, size in (found.capacity or {}).items():
        assert size >= truth.at_least.get(channel, 0), (name, seed)
    return given if truth.answer or found.witness else None


def check(name, seed):
    return int(verdict(name, seed) is not None)
