"""A step's assignments, one after another, with dead values reset so that SPIN merges states."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from logicfifo.formats.promela.expressions import text
from logicfifo.formats.promela.proctypes import Proctype
from logicfifo.formats.promela.steps import Point, Step
from logicfifo.formats.promela.symbolic import Write
from logicfifo.model.terms import Term, span

Cells = frozenset[str]


class _Assignment(NamedTuple):
    write: Write
    is_scalar: bool
    cells: Cells  # those that it may change
    reads: Cells


class Effects:
    def __init__(self, owner: Proctype, graph: Mapping[Point, Sequence[Step]]) -> None:
        self._owner = owner
        self._shared = frozenset(cell for name in owner.shared for cell in owner.cells(name))
        self._fixed = owner.reads(*owner.indices.values()) | {
            n for n in owner.scratch if n.startswith("got")
        }
        self.live = dict.fromkeys(graph, self._shared)
        entering: dict[Point, list[tuple[Point, Step]]] = {point: [] for point in graph}
        for point, steps in graph.items():
            for step in steps:
                entering[step.target].append((point, step))
        waiting = dict.fromkeys(graph)
        while waiting:
            for point, step in entering[waiting.popitem()[0]]:
                if not (needed := self._needed(step)) <= self.live[point]:
                    self.live[point] |= needed
                    waiting[point] = None

    def is_visible(self, source: Point, step: Step) -> bool:
        changes = any(write.variable in self._owner.shared for write in step.writes)
        return changes or self._mark(source) != self._mark(step.target)

    def statements(self, source: Point, step: Step) -> tuple[dict[int, str], list[str]]:
        """Where a receive puts the fields that it takes, and what follows the action."""
        pending, spent = self._assignments(step), list[str]()
        into: dict[int, str] = {}
        for k in step.act.takes if step.act else ():
            assert step.act
            readers = [each for each in pending if f"got{k}" in each.reads]
            into[k] = f"got{k}" if readers else "_"
            copies = [r for r in readers if r.is_scalar and r.write.value == step.act.fields[k]]
            if len(readers) == len(copies) == 1 and self._is_free(copies[0], pending):
                pending.remove(copies[0])
                (into[k],) = copies[0].cells
            spent += [into[k]] if into[k] == f"got{k}" else []
        lines = list(self._in_order(pending, spent))
        written = (each.cells for each in self._assignments(step))
        dead = self.live[source].union(*written) - self.live[step.target]
        lines += (f"{cell} = 0" for cell in [*spent, *sorted(dead)])
        if (mark := self._mark(step.target)) != self._mark(source):
            lines.append(f"{self._owner.mark(self._owner.number).variable} = {mark}")
        return into, lines

    def _mark(self, point: Point) -> int:
        return self._owner.marks.get(point, 0) if isinstance(point, str) else 0

    def _assignments(self, step: Step) -> list[_Assignment]:
        """Those whose values may be read."""
        owner, every = self._owner, list[_Assignment]()
        for write in step.writes:
            name, offset, value = write
            is_scalar, cell = isinstance(offset, int), owner.cell(name, offset)
            cells = frozenset([cell.variable] if is_scalar else owner.cells(name))
            if value != cell or any(cells & each.cells for each in every):
                every.append(_Assignment(write, is_scalar, cells, owner.reads(offset, value)))
        for cell, value in step.kept:
            if value != cell:
                write, cells = Write(cell.variable, 0, value), frozenset([cell.variable])
                every.append(_Assignment(write, True, cells, owner.reads(value)))
        return [each for each in every if each.cells & self.live[step.target]]

    def _needed(self, step: Step) -> Cells:
        assignments, act = self._assignments(step), step.act
        kept = self.live[step.target].difference(*(a.cells for a in assignments if a.is_scalar))
        reads = self._owner.reads(step.guard, *((act.offset, *act.fields) if act else ()))
        return kept.union(reads, *(each.reads for each in assignments)) - self._fixed

    @staticmethod
    def _is_free(one: _Assignment, pending: Sequence[_Assignment]) -> bool:
        """No other needs the old value, and no earlier one may write the same cell."""
        earlier = pending[: pending.index(one)]
        return not any(one.cells & other.cells for other in earlier) and not any(
            one.cells & other.reads for other in pending if other is not one
        )

    def _in_order(self, pending: list[_Assignment], spent: list[str]) -> Iterator[str]:
        """Each reads the values from before the step, if need be through a spare variable."""
        while pending:
            if free := next((each for each in pending if self._is_free(each, pending)), None):
                pending.remove(free)
                name, offset, value = free.write
                cell = (
                    min(free.cells) if free.is_scalar else self._owner.cell(name, offset).variable
                )
                yield f"{cell} = {text(value)}"
                continue
            at = max(k for k, each in enumerate(pending) if each.reads & pending[0].cells)
            saved: list[Term] = []
            for term in pending[at].write[1:]:
                if not isinstance(term, int):
                    spent.append(f"spare{len(spent)}")
                    yield f"{spent[-1]} = {text(term)}"
                saved.append(
                    term if isinstance(term, int) else self._owner.local(spent[-1], *span(term))
                )
            write = Write(pending[at].write.variable, *saved)
            pending[at] = pending[at]._replace(write=write, reads=frozenset())
