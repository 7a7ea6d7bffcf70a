"""A run of the unfolded machines, replayed on the statements as written and put in their words."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from logicfifo.model.interpreter import Interpreted, Move
from logicfifo.model.lazy import LazyProcess, State
from logicfifo.model.machines import Model
from logicfifo.model.program import Type
from logicfifo.model.runs import Failure, Repeat, Run, Step, Witness
from logicfifo.witnesses.tracker import InvalidWitness

_MOST_ROUNDS = 1000  # until the forgotten values repeat too; two are enough


def interpreted(model: Model, machines: Model, witness: Witness) -> Witness:
    """The same run, with the states that the plain interpreter goes through."""
    follower = _Follower(model, machines)
    stem = follower.follow(witness.stem)
    if not witness.loop:
        return replace(witness, stem=stem)
    first, loop = follower.until_periodic(witness.loop, _MOST_ROUNDS)
    if not loop:
        raise InvalidWitness("the loop does not bring the variables back to their values")
    return Witness(stem + tuple(item for lap in first for item in lap), loop)


class _Follower:
    def __init__(self, model: Model, machines: Model) -> None:
        self._machines = machines.processes
        self._processes = _interpreters(model)
        self._states = {name: process.initial for name, process in self._processes.items()}

    def follow(self, run: Run) -> Run:
        found: list[Step | Repeat] = []
        for item in run:
            if isinstance(item, Step):
                found.append(self._take(item))
                continue
            first, lap = self.until_periodic(item.steps, min(item.repeat, _MOST_ROUNDS))
            found += (step for each in first for step in each)
            if (left := item.repeat - len(first)) and not lap:
                raise InvalidWitness("a repeat does not bring the variables back to their values")
            found += [Repeat(left, lap)] if left > 1 else lap
        return tuple(found)

    def until_periodic(self, run: Run, most: int) -> tuple[list[Run], Run]:
        """The first rounds, and then one that ends as it began, if there is one among so many."""
        first: list[Run] = []
        while len(first) < most:
            before, lap = dict(self._states), self.follow(run)
            if self._states == before:
                return first, lap
            first.append(lap)
        return first, ()

    def _take(self, step: Step) -> Step:
        machine = self._machines[step.process]
        assert isinstance(machine, LazyProcess)
        source, wanted = self._states[step.process], machine.state(step.target)
        for _, action, target in self._processes[step.process].outgoing[source]:
            assert isinstance(target, State)
            is_alike = (
                target.place == wanted.place and wanted.values.items() <= target.values.items()
            )
            if action == step.action and is_alike:
                self._states[step.process] = target
                return replace(step, source=source, target=target)
        raise InvalidWitness(f"no statement makes this step: {step}")


def in_own_words(model: Model, witness: Witness) -> Witness:
    """For a run of the interpreter: named states, and what each step changes."""
    processes = _interpreters(model)

    def worded(run: Run) -> Run:
        return tuple(
            _worded(processes[item.process], item)
            if isinstance(item, Step)
            else Repeat(item.repeat, worded(item.steps))
            for item in run
        )

    return replace(witness, stem=worded(witness.stem), loop=worded(witness.loop))


def _worded(process: Interpreted, step: Step) -> Step:
    before, after = process.state(step.source), process.state(step.target)
    move = next(m for m in process.moves(before) if (m.action, m.target) == (step.action, after))
    changes = {
        name: kind.shown(after.values[name])
        for name, kind in process.types.items()
        if before.values[name] != after.values[name]
    }
    return replace(
        step,
        source=move.rule.source,
        target=move.rule.target,
        changes=changes,
        line=move.rule.line,
        resumes=before.place.state is None,
        continues=after.place.rule is not None,
        failure=_failure(process, move),
        states=(before, after),
    )


def _failure(process: Interpreted, move: Move) -> Failure | None:
    if (statement := move.failing) is None:
        return None
    named = {part.text for each in statement.expressions for part in each.walk()}
    named |= {statement.target.text} if statement.kind == ":=" and statement.target else set()
    bound: dict[str, tuple[str, ...]] = {}
    for each in move.rule.statements:  # a `for` frees its name, and a later one may take it
        bound |= {loop.name: loop.labels for loop in each.loop}
        if each.binds and each.message:
            fields = zip(each.values, process.program.messages[each.message], strict=True)
            bound |= {v.text: t.labels for v, t in fields if v and v.text in each.binds}
        if each is statement:
            break
    values = {
        name: (process.types.get(name) or Type(0, 1, bound[name])).shown(value)
        for name, value in (move.values or {}).items()
        if name.partition("[")[0] in named
    }
    return Failure(statement.text, statement.line, move.cause, values)


def _interpreters(model: Model) -> Mapping[str, Interpreted]:
    return {name: p for name, p in model.processes.items() if isinstance(p, Interpreted)}
