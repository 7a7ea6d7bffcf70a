"""A witness as lines for people: each step once, and each repeat as a block."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple

from logicfifo.model.runs import Repeat, Run, Step, length
from logicfifo.views.text import counted, number


class Line(NamedTuple):
    """A block shows its first round between an `open` and a `close`, which takes the rest.

    A `gap` stands for lines that are left out, as one round of all that they do.
    """

    kind: Literal["step", "open", "close", "gap"]
    item: Step | Repeat
    depth: int
    taken: int  # how many steps the run has taken after this line

    @property
    def effect(self) -> Run:
        """What happens between the line before and this one."""
        if isinstance(self.item, Step):
            return (self.item,)
        if self.kind == "gap":
            return self.item.steps
        return (Repeat(self.item.repeat - 1, self.item.steps),) if self.kind == "close" else ()

    @property
    def caption(self) -> str:
        assert isinstance(self.item, Repeat)
        if self.kind == "gap":
            return f"{counted(length(self.effect), 'step')} not shown"
        if self.kind == "open":
            return f"repeat {number(self.item.repeat)} times"
        return f"after {counted(self.item.repeat, 'round')}"


def lines_of(run: Run, most: int | None, taken: int = 0) -> list[Line]:
    """About `most` of them, or all for None. `taken` steps come before the run."""

    def visit(items: Run, depth: int) -> Iterator[Line]:
        nonlocal taken
        for item in items:
            if isinstance(item, Step):
                taken += 1
                yield Line("step", item, depth, taken)
            elif item.repeat == 1:
                yield from visit(item.steps, depth)
            elif item.repeat and item.steps:
                start = taken
                yield Line("open", item, depth, taken)
                yield from visit(item.steps, depth + 1)
                taken = start + item.repeat * (taken - start)
                yield Line("close", item, depth, taken)

    lines = list(visit(run, 0))
    return lines if most is None or len(lines) <= most + 3 else _with_gap(lines, most)


def _with_gap(lines: list[Line], most: int) -> list[Line]:
    """The fault is at the end, so more of the end is kept."""
    start, stop = most // 3, len(lines) - (most - most // 3)
    # Cut between blocks, unless that would leave nothing to see.
    whole = (i + 1 for i in range(start - 1, -1, -1) if _ends_item(lines[i]))
    start = next(whole, start)
    stop = next((i + 1 for i in range(stop - 1, len(lines) - 1) if _ends_item(lines[i])), stop)
    hidden = Repeat(1, tuple(item for line in lines[start:stop] for item in line.effect))
    return [*lines[:start], Line("gap", hidden, 0, lines[stop - 1].taken), *lines[stop:]]


def _ends_item(line: Line) -> bool:
    return line.depth == 0 and line.kind != "open"
