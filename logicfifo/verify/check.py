"""Answers queries."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

from logicfifo.methods.question import Question
from logicfifo.methods.table import ROUTES
from logicfifo.model.errors import InputError, LimitError, suggestion
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query, Runs
from logicfifo.model.results import Crash, Report, Result
from logicfifo.model.selection import asking, with_capacity
from logicfifo.runtime import Limits, Task, race
from logicfifo.runtime.limits import validate_call
from logicfifo.verify.coverage import covers
from logicfifo.verify.saving import make_folder, saved
from logicfifo.verify.schedule import answering_tasks, sizing_tasks
from logicfifo.verify.schedule import ask as question_for
from logicfifo.verify.suggesting import suggested_bounds
from logicfifo.witnesses.replay import filled_channels

Progress = Callable[[str], None]

_SUGGESTING_SECONDS = 0.5
_LONGEST_SUGGESTION = 400  # characters; nobody pastes more
_SIZING_SECONDS = 60.0  # where there is no time limit: the answer itself is already known
_SIZING_SHARE = 0.9


def check(
    model: Model,
    queries: Iterable[str] | str | None = None,
    *,
    timeout: float = 60,
    memory: int | None = None,
    method: str | None = None,
    cores: int | None = 2,
    progress: Progress | None = None,
    ask: Iterable[str] | str = (),
    capacity: int | None = None,
    certify: str | os.PathLike[str] | None = None,
) -> Report:
    """Answer the model's queries, or the named ones, or the questions in `ask`.

    `timeout` (in seconds, 0 for none) and `memory` (in bytes) hold for each query. `certify` is
    a folder for the certificates.
    """
    validate_call("check", model, timeout, memory)
    names = [queries] if isinstance(queries, str) else None if queries is None else list(queries)
    asks = [ask] if isinstance(ask, str) else list(ask)
    model, chosen = asking(with_capacity(model, capacity), names, asks)
    if certify is not None:
        make_folder(os.fspath(certify))

    def answer(query: Query) -> Result:
        limits = Limits.of(timeout, memory, cores)
        result = check_query(model, query, limits, method, progress)
        if certify is None:
            return result
        from logicfifo.verify.certify import certified

        result = certified(model, query, result, limits, progress)
        return saved(result, os.fspath(certify), model.file)

    return Report(model.file, tuple(map(answer, chosen)), model)


def method_names() -> list[str]:
    from logicfifo.vass.solve import METHODS

    return [*METHODS, *ROUTES]


def validate_method(method: str | None) -> None:
    if method is not None and method not in (known := method_names()):
        raise InputError(f"there is no method '{method}'", fix=suggestion(method, known))


def check_query(
    model: Model,
    query: Query,
    limits: Limits,
    method: str | None = None,
    progress: Progress | None = None,
) -> Result:
    validate_method(method)
    started = time.monotonic()
    question = question_for(model, query, limits, method)
    result = Result(
        query.name, query.ask, "unknown", method or "none", 0, covers(model, query), query.expect
    )
    try:
        outcome = race(answering_tasks(question, method), limits, progress)
    except LimitError as error:
        return replace(result, reason=str(error), seconds=round(time.monotonic() - started, 3))
    crashes = list(outcome.crashes)
    if (found := outcome.value) is None:
        result = replace(
            result,
            reason="; ".join(
                filter(None, (question.obstacle, _too_large(question), outcome.reason))
            ),
        )
    else:
        result = replace(
            result,
            answer=query.answer_if(found.has_run),
            method=found.method,
            witness=found.witness,
            proof=found.proof or None,
            bounds=_bounds(question, limits, found.by_inferred_bounds, crashes),
        )
        if query.ask == "unbounded" and found.witness:
            result = replace(result, fills=filled_channels(found.witness))
        elif query.ask == "unbounded":
            sizes = found.capacity
            sizes = _sizes(model, query, limits, progress, crashes) if sizes is None else sizes
            result = replace(result, capacity=sizes)
        elif query.is_liveness:
            from logicfifo.verify.liveness import explained

            result = explained(result, model, query, limits, crashes)
    seconds = round(time.monotonic() - started, 3)
    return replace(result, seconds=seconds, crashes=tuple(dict.fromkeys(crashes)))


def _too_large(question: Question) -> str | None:
    if question.model.program is None:
        return None
    from logicfifo.model.lazy import LazyProcess

    try:
        pairs = zip(question.system.processes, question.system.machines, strict=True)
    except LimitError as error:
        return str(error)
    large = [p for p, machine in pairs if machine.size is None and isinstance(p, LazyProcess)]
    return max(large, key=lambda process: len(process.found)).blame() if large else None


def _bounds(
    question: Question, limits: Limits, however_long: bool, crashes: list[Crash]
) -> Mapping[str, str] | None:
    program = question.model.program
    if question.query.is_liveness and not however_long:
        return None
    if not question.free or (program and any(c.dimensions for c in program.channels.values())):
        return None  # the members of a family cannot be given bounds one by one
    if program and question.is_large and not however_long:
        return None
    queries = (question.query, *question.model.queries.values())
    kinds: frozenset[Runs] = frozenset(query.runs for query in queries) - {"all"}

    def suggest() -> Mapping[str, str] | None:
        seconds = _SIZING_SECONDS if however_long else _SUGGESTING_SECONDS
        work = partial(suggested_bounds, question, kinds)
        outcome = race([Task("bounds", work)], limits.within(seconds))
        crashes.extend(outcome.crashes)
        return outcome.value

    texts = question.workings.once(("suggestion", kinds, however_long), suggest)
    is_short = texts and all(len(text) <= _LONGEST_SUGGESTION for text in texts.values())
    return texts if texts and (is_short or however_long) else None


def _sizes(
    model: Model, query: Query, limits: Limits, progress: Progress | None, crashes: list[Crash]
) -> Mapping[str, int] | None:
    limits = limits.within(limits.remaining * _SIZING_SHARE if limits.deadline else _SIZING_SECONDS)
    outcome = race(sizing_tasks(question_for(model, query, limits)), limits, progress)
    crashes.extend(outcome.crashes)
    return outcome.value.capacity if outcome.value else None
