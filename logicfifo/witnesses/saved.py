"""A witness as `check --json` saved it, turned back into a run of the model."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

from logicfifo.model.errors import InputError
from logicfifo.model.interpreter import Interpreted
from logicfifo.model.machines import TAU, Action, Model
from logicfifo.model.queries import Query
from logicfifo.model.runs import Failure, Repeat, Run, Step, Witness
from logicfifo.witnesses.replay import InvalidWitness, confirm

_DEEPEST = 100  # repeats inside repeats

_Path = tuple["_Path", tuple[str, str]] | None  # one process's states around each step, last first


def confirm_saved(model: Model, query: Query, fields: Any, stuck: str = "") -> None:
    """Raises InputError if it is no witness, and InvalidWitness if it is none for this query."""
    stem, loop = (_run(model, _field(fields, key, list), _DEEPEST) for key in ("stem", "loop"))
    if model.program is None:
        return confirm(model, query, Witness(stem, loop, stuck))
    # A value that a transition has chosen shows only later, so a process may end in several ways.
    whole = (*stem, Repeat(2, loop))
    processes = {name: p for name, p in model.processes.items() if isinstance(p, Interpreted)}
    ways = [_follow(each, whole, {each.initial: None}).values() for each in processes.values()]
    fault = InvalidWitness("a repeat or the loop does not bring the variables back")
    for paths in product(*ways):
        *placed, last = _placed(whole, dict(zip(processes, map(_in_order, paths), strict=True)))
        assert isinstance(last, Repeat)
        try:
            return confirm(model, query, Witness(tuple(placed), last.steps, stuck))
        except InvalidWitness as error:
            fault = error
    raise fault


def _field(fields: Any, key: str, kind: type, default: Any = None) -> Any:
    if type(fields) is not dict or type(fields.get(key, default)) is not kind:
        raise InputError(f"a witness is damaged: '{key}' is missing or malformed")
    return fields.get(key, default)


def _run(model: Model, items: list[Any], depth: int) -> Run:
    if not depth:
        raise InputError(f"a witness's repeats are nested more than {_DEEPEST} deep")
    found: list[Step | Repeat] = []
    for item in items:
        if type(item) is not dict or "repeat" not in item:
            found.append(_step(model, item))
        elif (times := _field(item, "repeat", int)) < 0:
            raise InputError("a witness is damaged: a repeat has a negative count")
        elif times:
            found.append(Repeat(times, _run(model, _field(item, "steps", list), depth - 1)))
    return tuple(found)


def _step(model: Model, fields: Any) -> Step:
    process, source, text, target = (
        _field(fields, key, str) for key in ("process", "from", "action", "to")
    )
    if process not in model.processes:
        raise InvalidWitness(f"the model has no process {process}")
    actions = (
        Action("!" if kind == "!" else "?", text[:place], text[place + 1 :])
        for place, kind in enumerate(text)
        if kind in "!?" and text[:place] in model.channels
    )
    if (action := TAU if text == "tau" else next(actions, None)) is None:
        raise InvalidWitness(f"the model has no action {text}")
    return Step(
        process,
        source,
        action,
        target,
        lost=_field(fields, "lost", bool, False),
        continues=_field(fields, "continues", bool, False),
        changes=_field(fields, "changes", dict, {}),
        failure=Failure("", None, "", {}) if _field(fields, "failure", dict, {}) else None,
    )


def _follow(process: Interpreted, run: Run, paths: dict[str, _Path]) -> dict[str, _Path]:
    """By where they end, the ways in which the process can do its part of the run as well."""
    for item in run:
        if isinstance(item, Repeat) and item.repeat == 1:
            paths = _follow(process, item.steps, paths)
        elif isinstance(item, Repeat):
            paths = _rounds(process, item.steps, paths)
        elif item.process == process.name and paths:
            paths = {
                after: (path, (state, after))
                for state, path in paths.items()
                for after in _fitting(process, state, item)
            }
            if not paths:
                step = f"{item.source} -> {item.target}: {item.action}"
                raise InvalidWitness(
                    f"{process.name} cannot take this step with these changes: {step}"
                )
    return paths


def _rounds(process: Interpreted, body: Run, paths: dict[str, _Path]) -> dict[str, _Path]:
    found, faults = {}, []
    for state, path in paths.items():
        try:
            if state in (ends := _follow(process, body, {state: path})):
                found[state] = ends[state]
        except InvalidWitness as fault:
            faults.append(fault)
    if faults and not found:
        raise faults[0]
    return found


def _fitting(process: Interpreted, state: str, step: Step) -> Iterator[str]:
    before = process.state(state)
    for move in process.moves(before):
        after = move.target
        if (move.rule.source, move.action, move.rule.target) == (
            step.source,
            step.action,
            step.target,
        ):
            changes = {
                name: kind.shown(after.values[name])
                for name, kind in process.types.items()
                if before.values[name] != after.values[name]
            }
            said = (step.changes, step.continues, step.failure is not None)
            if said == (changes, after.place.rule is not None, move.failing is not None):
                yield after


def _in_order(path: _Path) -> Iterator[tuple[str, str]]:
    found = []
    while path:
        path, ends = path
        found.append(ends)
    return reversed(found)


def _placed(run: Run, states: dict[str, Iterator[tuple[str, str]]]) -> Run:
    return tuple(
        Repeat(item.repeat, _placed(item.steps, states))
        if isinstance(item, Repeat)
        else replace(item, states=next(states[item.process]))
        for item in run
    )
