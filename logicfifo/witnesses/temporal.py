"""A formula's value on a lasso, straight from its definition and with no automaton."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from logicfifo.model.errors import LimitError
from logicfifo.model.machines import Model
from logicfifo.model.runs import Repeat, Run, Witness, length, unroll
from logicfifo.model.terms import (
    TEMPORAL,
    Apply,
    Leaf,
    Length,
    Term,
    channels_of,
    evaluate,
    is_temporal,
    processes_of,
    state_formulas,
)
from logicfifo.witnesses.fairness import LONGEST_UNROLLED
from logicfifo.witnesses.settling import rounds_to_settle


def holds(model: Model, formula: Term, witness: Witness) -> bool:
    """With no loop, the last configuration stays for ever."""
    stem, loop = witness.stem, witness.loop
    if channels_of(formula):
        stem += (Repeat(rounds_to_settle(formula, stem, loop), loop),)
    else:
        stem, loop = (_shortened(run, _depth(formula) + 2) for run in (stem, loop))
    if length(stem + loop) > LONGEST_UNROLLED:
        raise LimitError("a run was too long to check the formula on it")
    atoms = state_formulas(formula)
    truths = list(_truths(model, atoms, stem + loop))
    # No formula can tell how long the atoms stay as they are.
    first = [row for row, _ in groupby(truths[: length(stem)])]
    rows = first + [row for row, _ in groupby(truths[length(stem) :])]
    columns = {atom: [row[index] for row in rows] for index, atom in enumerate(atoms)}
    return _column(formula, columns, len(first))[0]


def _depth(term: Term) -> int:
    if not isinstance(term, Apply):
        return 0
    return (term.operator in TEMPORAL) + max(map(_depth, term.arguments))


def _shortened(run: Run, most: int) -> Run:
    """A formula of depth d cannot count more than d + 1 equal rounds (Kučera and Strejček)."""
    return tuple(
        Repeat(min(item.repeat, most), _shortened(item.steps, most))
        if isinstance(item, Repeat)
        else item
        for item in run
    )


def _truths(model: Model, atoms: Sequence[Term], run: Run) -> Iterator[tuple[bool, ...]]:
    """At the start, and after each step."""
    states = {name: process.initial for name, process in model.processes.items()}
    lengths = dict.fromkeys(model.channels, 0)
    processes = {name for atom in atoms for name in processes_of(atom)}
    channels = {name for atom in atoms for name in channels_of(atom)}

    def value(leaf: Leaf) -> int:
        if isinstance(leaf, Length):
            return lengths[leaf.channel]
        return model.processes[leaf.process].value(states[leaf.process], leaf)

    yield (row := tuple(bool(evaluate(atom, value)) for atom in atoms))
    for step in unroll(run):
        states[step.process] = step.ends[1]
        if step.action.kind != "tau" and not step.lost:
            lengths[step.action.channel] += 1 if step.action.kind == "!" else -1
        if step.process in processes or step.action.channel in channels:
            row = tuple(bool(evaluate(atom, value)) for atom in atoms)
        yield row


def _column(formula: Term, known: dict[Term, list[bool]], loop_start: int) -> list[bool]:
    """Its truth at each position."""
    if formula not in known:
        assert isinstance(formula, Apply) and is_temporal(formula)
        parts = [_column(part, known, loop_start) for part in formula.arguments]
        operator, last = formula.operator, parts[-1]
        if operator in ("and", "or"):
            join = all if operator == "and" else any
            known[formula] = [join(row) for row in zip(*parts, strict=True)]
        elif operator == "not":
            known[formula] = _negated(last)
        elif operator == "always":
            known[formula] = _negated(_until([True] * len(last), _negated(last), loop_start))
        else:
            meanwhile = parts[0] if operator == "until" else [True] * len(last)
            known[formula] = _until(meanwhile, last, loop_start)
    return known[formula]


def _negated(column: list[bool]) -> list[bool]:
    return [not truth for truth in column]


def _until(meanwhile: list[bool], goal: list[bool], loop_start: int) -> list[bool]:
    found, later = [False] * len(goal), False
    for position in [*reversed(range(loop_start, len(goal))), *reversed(range(len(goal)))]:
        found[position] = later = goal[position] or (meanwhile[position] and later)
    return found
