"""The relations about one query's answer and its witness."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence

from logicfifo.datalog.machines import Machines
from logicfifo.datalog.relations import Relation, Row, row_of, unknown
from logicfifo.model.program import BOOL
from logicfifo.model.results import Result
from logicfifo.model.runs import Step, length, unroll

MAX_STEPS = 100_000  # listed of one witness

_FIELDS: dict[str, Callable[[Result], Iterable[str | None]]] = {
    "answer": lambda result: [result.answer],
    "fills": lambda result: result.fills or (),
    "blocked_process": lambda result: [result.process],
    "orphan_channel": lambda result: [result.channel],
    "excluded_by": lambda result: [result.excluded_by],
    "starved": lambda result: dict.fromkeys(each.process for each in result.starved or ()),
    "query_warning": lambda result: result.warnings,
}


def about_query(name: str, result: Result, machines: Machines) -> Relation:
    query, witness = result.query, result.witness
    if name == "undecided":
        return Relation([row_of(query, str(result.reason))] if result.answer == "unknown" else [])
    if result.answer == "unknown":
        reason = f"the query {query}: {result.reason}"
        if name == "answer":
            return Relation((), [row_of(query, "yes"), row_of(query, "no")], False, (reason,))
        return unknown(reason)
    if name in _FIELDS:
        return Relation([row_of(query, v) for v in _FIELDS[name](result) if v is not None])
    if name == "starved_step":
        missed = (each.step for each in result.starved or () if each.step)
        return Relation({row_of(query, *_starved(step)) for step in missed})
    if witness is None:
        return Relation()
    if name == "witness_length":
        return Relation([row_of(query, length(witness.stem), length(witness.loop))])
    steps = list(itertools.islice(unroll(witness.stem + witness.loop), MAX_STEPS))
    rows = [row_of(query, *row) for row in _about_steps(name, steps, machines)]
    if length(witness.stem + witness.loop) <= MAX_STEPS:
        return Relation(rows)
    return Relation(rows, (), True, (f"the witness of {query} has over {MAX_STEPS:,} steps",))


def _starved(step: Step) -> Row:
    how = "lost" if step.lost else "skipped"
    return step.process, step.source, str(step.action), step.target, how


def _about_steps(name: str, steps: Sequence[Step], machines: Machines) -> Iterator[Row]:
    ends = machines.ends(steps)
    for index, step in enumerate(steps, 1):
        if name == "witness_step":
            source, target = next(ends)
            yield index, step.process, source, str(step.action), target
        elif name == "witness_loss" and step.lost:
            yield (index,)
        elif name == "witness_line" and step.line:
            yield index, step.line
        elif name == "witness_failure" and step.failure:
            yield index, step.failure.statement, step.failure.cause
        elif name == "witness_change":
            for variable, value in step.changes.items():
                yield index, variable, BOOL.label(value) if isinstance(value, bool) else value
