"""Turns the table of methods into the tasks that race for a question."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from logicfifo.methods.corollaries import COROLLARIES, Corollary
from logicfifo.methods.question import Question, Workings
from logicfifo.methods.table import DECIDER, METHODS, ROUTES, SIZERS, UNDERSTUDIES, Method, Shares
from logicfifo.model.errors import LimitError
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.model.results import Finding
from logicfifo.model.wording import WORDING
from logicfifo.runtime import Limits, Task, Unsettled, closing, note
from logicfifo.witnesses.replay import replayed

_INFERENCE = "traffic inference"
_INFERENCE_SHARES = (0.2, 1.5, 0.3)
_TIME_TO_REPORT = 0.05
_MEMORY_SHARE = 0.8
_HEAD_START = 1.0  # seconds for the decision procedure alone
_LONGEST_OPINION = 60.0
_OPINION_SHARE = 1 / 16  # of the time, for each understudy
_TIME_FOR_A_WITNESS = 2.0  # before a corollary, which gives none, is tried
_COROLLARY_SHARE = 0.5
_BEST_SHARE = 16.0


def ask(model: Model, query: Query, limits: Limits, method: str | None = None) -> Question:
    """`method` is one route, or the one method of the VASS module that the routes may use.

    A method's own race gives up a little sooner than the outer one, and so can say what it covered.
    """
    inner = replace(
        limits,
        deadline=limits.deadline and limits.deadline - _TIME_TO_REPORT,
        memory=limits.memory and int(limits.memory * _MEMORY_SHARE),
    )
    alone = method in ROUTES
    machines = model
    if model.program:
        from logicfifo.data.unfolding import unfolded

        machines = unfolded(model, None if query.tells_steps_apart else query.observed)
    return Question(Workings.of(machines), model, query, inner, alone, None if alone else method)


def answering_tasks(question: Question, method: str | None = None) -> list[Task[Finding]]:
    tasks = [
        replace(t, run=partial(_replayed, question, t)) for t in _direct_tasks(question, method)
    ]
    delay = min(_TIME_FOR_A_WITNESS, question.limits.remaining / 4)
    for corollary in COROLLARIES:
        if premise := corollary.premise(question):
            tasks += [
                replace(
                    task,
                    name=f"{corollary.name}, by {task.name}",
                    run=partial(_concluded, corollary, task),
                    weight=partial(_share_of, task),
                    delay=task.delay + delay,
                )
                for task in _direct_tasks(premise, method)
                if task.name != _INFERENCE
            ]
    return tasks


def sizing_tasks(question: Question) -> list[Task[Finding]]:
    return _tasks(_on_one_core(question), SIZERS)


def _direct_tasks(question: Question, method: str | None) -> list[Task[Finding]]:
    if question.alone:
        return _tasks(question, [each for each in METHODS if each.route == method])
    is_open = question.query.is_liveness or question.model.free_channels(question.query)
    if is_open and (question.free or not method):
        chosen = [each for each in METHODS if not (method and each.on == "system")]
        if not question.free:  # capacities and lack of order make the counter machine exact
            chosen = [
                *(each for each in chosen if each.on == "system"),
                DECIDER._replace(shares=(0.5, 2, 2)),
            ]
        tasks = _tasks(_on_one_core(question), chosen)
        if method or not question.is_large:
            return tasks
        # Nothing is settled in a moment, so the likeliest start at once, on all cores.
        return [replace(t, opens=False) for t in sorted(tasks, key=lambda task: -task.share)]
    understudies = [] if method else UNDERSTUDIES
    if question.obstacle:
        return _tasks(_on_one_core(question), [DECIDER._replace(shares=(3, 3, 3)), *understudies])
    opinion = min(question.limits.remaining, _LONGEST_OPINION) * _OPINION_SHARE
    return _tasks(question, [DECIDER]) + [
        replace(task, delay=_HEAD_START, budget=opinion, weight=1)
        for task in _tasks(_on_one_core(question), understudies)
    ]


def _tasks(question: Question, methods: Sequence[Method]) -> list[Task[Finding]]:
    taken = [method for method in methods if method.takes(question)]
    tasks: list[Task[Finding]] = [
        Task(
            method.name,
            partial(_attempt, method, question),
            partial(_share_for, method, question),
            (method.module, *(() if method.on == "system" else ("logicfifo.vass.methods.search",))),
            prepare=partial(_number, question) if method.on == "system" else None,
            after=_INFERENCE if method.on == "traffic" else None,
        )
        for method in taken
    ]
    if any(method.on == "traffic" for method in taken):
        tasks.append(
            Task(
                _INFERENCE, partial(_infer, question), partial(_share, _INFERENCE_SHARES, question)
            )
        )
    return tasks


def _share_for(method: Method, question: Question) -> float:
    is_best = method.is_best and method.is_best(question)
    return _BEST_SHARE if is_best else _share(method.shares, question)


def _share(shares: Shares, question: Question) -> float:
    """A small system that seems finite, and is not settled at once, may well not be finite."""
    if len(set(shares)) == 1:
        return shares[0]
    is_doubtful = question.shape == 0 and not question.is_large
    return (shares[0] + 2 * shares[1]) / 3 if is_doubtful else shares[question.shape]


def _share_of(task: Task[Finding]) -> float:
    return task.share * _COROLLARY_SHARE


def _on_one_core(question: Question) -> Question:
    return replace(question, limits=question.limits.on_one_core())


def _number(question: Question) -> object:
    return question.goal if question.query.is_safety else question.system


def _infer(question: Question) -> None:
    with contextlib.suppress(LimitError):
        _ = question.traffic


def _evident(question: Question) -> Finding | None:
    from logicfifo.system.goals import FALSE

    if not question.query.is_safety or question.goal is not FALSE:
        return None
    return Finding(
        proof=f"The processes' own graphs show that {WORDING[question.query.ask].absent}."
    )


def _attempt(method: Method, question: Question) -> Finding | Unsettled | None:
    found = (method.on == "system" and _evident(question)) or method.prove(question)
    return (
        replace(found, method=method.route or found.method) if isinstance(found, Finding) else found
    )


def _replayed(question: Question, task: Task[Finding]) -> Finding | Unsettled | None:
    found = task.run()
    if not isinstance(found, Finding) or not found.witness:
        return found
    closing()
    query = question.query
    try:
        witness = replayed(question.written, question.model, query, found.witness, found.readings)
    except LimitError as error:
        note(str(error))
        return None
    return replace(found, witness=witness, readings=())


def _concluded(corollary: Corollary, task: Task[Finding]) -> Finding | Unsettled | None:
    found = task.run()
    if isinstance(found, Finding):
        return None if found.witness else corollary.conclusion(found)
    return found
