"""`logicfifo.reduce`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import get_args

from logicfifo.inspection.answer_sets import AnswerSet, Request
from logicfifo.inspection.user_rules import UserRules
from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.machines import Model
from logicfifo.model.queries import Runs
from logicfifo.reduction.plans import plan_for
from logicfifo.reduction.stages import STAGES
from logicfifo.runtime import Limits
from logicfifo.runtime.isolation import isolated
from logicfifo.runtime.limits import validate_call


def reduce(
    model: Model,
    stage: str = "counter",
    *,
    runs: Runs = "input",
    prefix: bool = False,
    single: bool = False,
    rules: str | None = None,
    show: Sequence[str] = (),
    timeout: float = 60,
    memory: int | None = None,
) -> AnswerSet:
    """One stage of the reduction, with the ASP text in `rules` on top."""
    validate_call("reduce", model, timeout, memory)
    for kind, value, known in (("stage", stage, STAGES), ("kind of runs", runs, get_args(Runs))):
        if value not in known:
            raise InputError(f"there is no {kind} '{value}'", fix=suggestion(value, known))
    request = Request(
        model,
        stage,
        plan_for(model, runs, prefix, single),
        UserRules({} if rules is None else {None: rules}),
        [show] if isinstance(show, str) else show,
    )
    return isolated("the reduction", request.answer_set, Limits.of(timeout, memory))
