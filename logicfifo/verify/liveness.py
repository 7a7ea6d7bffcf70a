"""What a liveness answer says besides yes or no."""

from __future__ import annotations

import contextlib
from dataclasses import replace

from logicfifo.model.errors import LimitError
from logicfifo.model.machines import Model
from logicfifo.model.queries import Premise, Query, Target
from logicfifo.model.results import Crash, Result
from logicfifo.model.runs import Starved, Step, Witness
from logicfifo.model.terms import apply, is_temporal
from logicfifo.runtime import Limits, race
from logicfifo.verify.schedule import answering_tasks, ask
from logicfifo.witnesses.fairness import unfairness

_PREMISE_SECONDS = 5.0
_PREMISE_SHARE = 0.8  # of the time that is left


def explained(
    result: Result, model: Model, query: Query, limits: Limits, crashes: list[Crash]
) -> Result:
    witness = result.witness
    if witness is None:
        limits = limits.within(min(_PREMISE_SECONDS, limits.remaining * _PREMISE_SHARE))
        idle = (p for p in query.premises if _never_holds(model, query, p, limits, crashes))
        return replace(result, warnings=tuple(map(_warning, idle)))
    if query.ask == "blocked":
        return replace(result, process=witness.stuck)
    if query.ask == "orphan":
        return replace(result, channel=witness.stuck)
    with contextlib.suppress(LimitError):
        if found := unfairness(model, witness):
            starved = (Starved(p, step and _worded(model, step)) for p, step in found.starved)
            return replace(result, excluded_by=found.kind, starved=tuple(starved))
    return result


def _worded(model: Model, step: Step) -> Step:
    if model.program is None:
        return step
    from logicfifo.witnesses.written import in_own_words

    (worded,) = in_own_words(model, Witness((step,))).stem
    assert isinstance(worded, Step)
    return worded


def _never_holds(
    model: Model, query: Query, premise: Premise, limits: Limits, crashes: list[Crash]
) -> bool:
    """False, too, where that is not settled in time."""
    if isinstance(premise.term, int):
        return not premise.term
    if premise.recurs and not is_temporal(premise.term):
        asked = Query(query.name, "reach", Target(where=premise.term), query.runs, prefix=True)
    else:
        denial = apply("not", premise.term)
        asked = replace(query, formula=apply("always", denial) if premise.recurs else denial)
    outcome = race(answering_tasks(ask(model, asked, limits)), limits)
    crashes.extend(outcome.crashes)
    return outcome.value is not None and not outcome.value.has_run


def _warning(premise: Premise) -> str:
    if premise.recurs or is_temporal(premise.term):
        fact = "never holds" if premise.recurs else "holds on no run that counts"
        return f"'{premise.text}' {fact}, so what follows its '->' is never put to the test."
    return (
        f"'{premise.text}' is false at the start, so what follows its '->' is never put to the"
        " test. To ask it at every point, put the whole inside always(...)."
    )
