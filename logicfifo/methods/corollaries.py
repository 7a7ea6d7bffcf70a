"""Answers that follow once another question is known to have no witness."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from logicfifo.methods.question import Question
from logicfifo.model.queries import Query
from logicfifo.model.results import Finding


class Corollary(NamedTuple):
    name: str
    premise: Callable[[Question], Question | None]  # None where it does not apply
    conclusion: Callable[[Finding], Finding]


def _can_stop(question: Question) -> Question | None:
    """Under a bound, a run may also end because it would leave the bound."""
    model = question.model
    if question.query.ask != "terminates" or model.bounds(question.query):
        return None
    processes = {name: each.without_final_states() for name, each in model.processes.items()}
    workings = question.workings.for_same_steps(replace(model, processes=processes))
    return replace(question, workings=workings, query=Query("stop", "deadlock", runs="all"))


def _runs_for_ever(found: Finding) -> Finding:
    lead = "No loop was found, but no run ever stops, in a deadlock or at a proper end."
    return replace(found, proof=f"{lead} {found.proof}", exists=True)


COROLLARIES = (Corollary("never stopping", _can_stop, _runs_for_ever),)
