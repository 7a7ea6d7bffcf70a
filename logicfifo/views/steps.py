"""A witness as a table of steps, with the channels' contents after each."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

from logicfifo.model.machines import Model
from logicfifo.model.runs import Step, Witness, length
from logicfifo.views.queues import queue_text
from logicfifo.views.text import Screen, clean, clip, column_widths, listed, number, pad, width
from logicfifo.views.walk import Line, lines_of
from logicfifo.witnesses.tracker import Tracker, effect_of

MOST_LINES = 30
_MOST_COLUMNS = 6
_WIDEST_WORD = 36
_WIDEST_NAME = 28
_MOST_TOUCHED = 3


class Row(NamedTuple):
    kind: Literal["step", "open", "close", "gap", "loop"]
    depth: int
    taken: int  # how many steps the run has taken after this row
    cells: tuple[str, ...]  # process, move and action; or one caption
    contents: dict[str, str]
    touched: tuple[str, ...]  # the channels that this row used


@dataclass(frozen=True)
class Table:
    channels: tuple[str, ...]  # one column each; none if there are too many
    rows: tuple[Row, ...]

    def headings(self) -> tuple[str, ...]:
        queues = map(clean, self.channels) if self.channels else ("channel after the step",)
        return ("process", "state", "action", *queues)

    def queues(self, row: Row) -> tuple[str, ...]:
        if self.channels:
            return tuple(row.contents.get(channel, "") for channel in self.channels)
        return (listed([f"{clean(c)}: {row.contents[c]}" for c in row.touched], _MOST_TOUCHED),)


def table_of(model: Model, witness: Witness, most: int | None, empty: str = "ε") -> Table:
    """At most about `most` rows for the stem, and as many for the loop. None shortens nothing."""
    used = effect_of(witness.stem + witness.loop).traffic
    channels = tuple(c for c in model.channels if c in used) if len(used) <= _MOST_COLUMNS else ()
    tracker = Tracker(model)
    widest_word, widest_name = (None, None) if most is None else (_WIDEST_WORD, _WIDEST_NAME)

    def row(line: Line, depth: int) -> Row:
        tracker.take(*line.effect)
        if line.kind == "gap":
            return Row("gap", depth, line.taken, (f"... {line.caption}",), {}, ())
        touched = tuple(effect_of(line.effect).traffic)
        shown = () if line.kind == "open" else channels or touched
        contents = {c: queue_text(tracker.contents(c), widest_word, empty) for c in shown}
        cells = _cells(line.item, widest_name) if isinstance(line.item, Step) else (line.caption,)
        return Row(line.kind, depth + line.depth, line.taken, cells, contents, touched)

    rows = [row(line, 0) for line in lines_of(witness.stem, most)]
    if witness.loop:
        taken = length(witness.stem)
        rows.append(Row("loop", 0, taken, ("loop, for ever",), {}, ()))
        rows += (row(line, 1) for line in lines_of(witness.loop, most, taken))
    return Table(channels, tuple(rows))


def _cells(step: Step, widest: int | None) -> tuple[str, ...]:
    parts = step.process, step.source, step.target, step.action
    process, source, target, action = (clip(clean(str(part)), widest) for part in parts)
    return process, f"{source} -> {target}", f"{action} (lost)" if step.lost else action


def step_lines(model: Model, witness: Witness, screen: Screen, full: bool) -> list[str]:
    table = table_of(model, witness, None if full else MOST_LINES, "ε" if screen.unicode else "-")
    if not table.rows:
        return []
    lines, columns = _laid_out(table, screen)
    if columns > screen.columns and len(table.channels) > 1 and not full:
        lines, _ = _laid_out(Table((), table.rows), screen)
    return lines


def _laid_out(table: Table, screen: Screen) -> tuple[list[str], int]:
    """The lines, and their width. A caption spans the process, state and action columns."""
    bar, top, bottom = "│┌└" if screen.unicode else "|++"
    frames = {"open": top, "loop": top, "close": bottom}

    def framed(row: Row) -> str:
        corner = f"{frames[row.kind]} " if row.kind in frames else ""
        return f"{bar} " * row.depth + corner + row.cells[0] + " (--full)" * (row.kind == "gap")

    headings = table.headings()
    starts = [headings[:3], *((framed(row), *row.cells[1:]) for row in table.rows)]
    widths = column_widths(cells for cells in starts if len(cells) > 1)
    heads = ["  ".join(map(pad, cells, widths)) if len(cells) > 1 else cells[0] for cells in starts]
    numbers = [number(row.taken) if row.kind in ("step", "close") else "" for row in table.rows]
    queues = [headings[3:], *map(table.queues, table.rows)]
    grid = [(n, head, *rest) for n, head, rest in zip(["", *numbers], heads, queues, strict=True)]
    widths = column_widths(grid)
    plain = [
        "  ".join([cells[0].rjust(widths[0]), *map(pad, cells[1:], widths[1:])]).rstrip()
        for cells in grid
    ]
    lines = [screen.paint(plain[0], "dim")]
    for row, line in zip(table.rows, plain[1:], strict=True):
        lines.append(screen.paint(line, None if row.kind == "step" else "cyan"))
    return lines, max(map(width, plain))
