"""A witness as a table of steps, with the channels' contents after each."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from logicfifo.model.machines import Model
from logicfifo.model.runs import Step, Witness, length
from logicfifo.views.data import action_text, changes_text, move_text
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
    cells: tuple[str, ...]  # one for each of the table's `columns`; or one caption
    contents: dict[str, str]
    touched: tuple[str, ...]  # the channels that this row used


@dataclass(frozen=True)
class Table:
    channels: tuple[str, ...]  # one column each; none if there are too many
    rows: tuple[Row, ...]
    columns: tuple[str, ...]  # those about the step itself

    def headings(self) -> tuple[str, ...]:
        queues = map(clean, self.channels) if self.channels else ("channel after the step",)
        return (*self.columns, *queues)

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

    stem, loop = lines_of(witness.stem, most), lines_of(witness.loop, most, length(witness.stem))
    steps = [line.item for line in stem + loop if isinstance(line.item, Step)]
    columns = (
        "process",
        *("line",) * any(step.line for step in steps),
        "state",
        "action",
        *("changes",) * any(step.changes for step in steps),
    )

    def row(line: Line, depth: int) -> Row:
        tracker.take(*line.effect)
        if line.kind == "gap":
            return Row("gap", depth, line.taken, (f"... {line.caption}",), {}, ())
        touched = tuple(effect_of(line.effect).traffic)
        shown = () if line.kind == "open" else channels or touched
        contents = {c: queue_text(tracker.contents(c), widest_word, empty) for c in shown}
        step = line.item
        cells = _cells(step, columns, widest_name) if isinstance(step, Step) else (line.caption,)
        return Row(line.kind, depth + line.depth, line.taken, cells, contents, touched)

    rows = [row(line, 0) for line in stem]
    if witness.loop:
        taken = length(witness.stem)
        rows.append(Row("loop", 0, taken, ("loop, for ever",), {}, ()))
        rows += (row(line, 1) for line in loop)
    return Table(channels, tuple(rows), columns)


def _cells(step: Step, columns: tuple[str, ...], widest: int | None) -> tuple[str, ...]:
    cells = {
        "process": clip(clean(step.process), widest),
        "line": str(step.line or ""),
        "state": move_text(step, widest),
        "action": action_text(step, widest and _WIDEST_WORD),
        "changes": changes_text(step, full=widest is None),
    }
    return tuple(cells[column] for column in columns)


def step_lines(
    model: Model, witness: Witness, screen: Screen, full: bool, most: int | None = None
) -> list[str]:
    most = None if full else most or MOST_LINES
    table = table_of(model, witness, most, "ε" if screen.unicode else "-")
    if not table.rows:
        return []
    lines, columns = _laid_out(table, screen)
    if columns > screen.columns and len(table.channels) > 1 and not full:
        lines, _ = _laid_out(replace(table, channels=()), screen)
    return lines


def _laid_out(table: Table, screen: Screen) -> tuple[list[str], int]:
    """The lines, and their width. A caption spans the columns about the step."""
    bar, top, bottom = "│┌└" if screen.unicode else "|++"
    frames = {"open": top, "loop": top, "close": bottom}

    def framed(row: Row) -> str:
        corner = f"{frames[row.kind]} " if row.kind in frames else ""
        return f"{bar} " * row.depth + corner + row.cells[0] + " (--full)" * (row.kind == "gap")

    headings = table.headings()
    starts = [table.columns, *((framed(row), *row.cells[1:]) for row in table.rows)]
    widths = column_widths(cells for cells in starts if len(cells) > 1)
    heads = ["  ".join(map(pad, cells, widths)) if len(cells) > 1 else cells[0] for cells in starts]
    numbers = [number(row.taken) if row.kind in ("step", "close") else "" for row in table.rows]
    queues = [headings[len(table.columns) :], *map(table.queues, table.rows)]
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
