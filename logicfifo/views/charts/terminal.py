"""A chart in box-drawing characters.

Right of each lifeline is a gap in three parts: the labels of that process, the lanes down which
messages travel, and the labels of the next process.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from logicfifo.model.machines import Model
from logicfifo.model.runs import Witness
from logicfifo.views.charts.layout import MOST_ROWS, Band, Chart, Event, chart_of
from logicfifo.views.endings import NO_MARKS, Marks
from logicfifo.views.text import Colour, Screen, number, pad, width

_MOST_LANES = 6
_FEWEST_ROWS = 8
_FEW_PROCESSES = 6
_ASCII = str.maketrans("│─├┤╮╭╰╯►◄○×┄●═╔╚", "|-++..''><ox.*=++")
_ENDS = {"in flight": "○", "lost": "×"}
_COLOURS: dict[str, Colour] = {"in flight": "yellow", "lost": "red"}


def chart_lines(
    model: Model,
    witness: Witness,
    screen: Screen,
    full: bool = False,
    marks: Marks = NO_MARKS,
    most: int | None = None,
) -> list[str]:
    """A chart that is too wide has its labels in the margin, and then has fewer processes."""
    most = most or MOST_ROWS
    chart = chart_of(model, witness, None if full else most, marks)
    if not chart.rows:
        return []
    if (drawing := _Drawing(chart, screen, narrow=False)).columns <= screen.columns:
        return drawing.lines()
    drawing = _Drawing(chart, screen, narrow=True)
    while not full and drawing.columns > screen.columns and most > _FEWEST_ROWS:
        most = most * 3 // 4
        shorter = chart_of(model, witness, most, marks)
        if len(drawing.chart.processes) > max(len(shorter.processes), _FEW_PROCESSES):
            drawing = _Drawing(shorter, screen, narrow=True)
    return drawing.lines()


@dataclass
class _Gap:
    left: int = 0
    right: int = 0
    lanes: list[int] = field(default_factory=list)  # the last row that uses each


class _Drawing:
    def __init__(self, chart: Chart, screen: Screen, narrow: bool) -> None:
        self.chart, self.screen, self.narrow = chart, screen, narrow
        self.gaps = [_Gap() for _ in chart.processes]
        lanes = self._fill_gaps()
        self.xs = [0]
        for gap, *texts in zip(self.gaps, chart.processes, chart.initial, chart.marks, strict=True):
            needed = gap.left + 2 * len(gap.lanes) + gap.right
            self.xs.append(self.xs[-1] + max(needed, *(width(str(text)) for text in texts)) + 2)
        self.lane_x: dict[int, int] = {}  # by the rows of both ends
        for (send, receive), (index, lane) in lanes.items():
            x = self.xs[index] + self.gaps[index].left + 2 * lane + 1
            self.lane_x[send] = self.lane_x[receive] = x
        events = chart.events()
        self.widest_action = max((width(event.action) for _, event in events), default=0)
        self.margin = max((len(number(event.number)) for _, event in events), default=0)
        notes = max((width(self._note(row, event)) for row, event in events), default=0)
        self.columns = self.margin + 2 + self.xs[-1] + notes

    def _fill_gaps(self) -> dict[tuple[int, int], tuple[int, int]]:
        """Makes room for the labels. Gives messages, by their two rows, a gap and a lane in it."""
        lanes = {}
        for row, event in self.chart.events():
            index = event.column - event.leftward
            gap, room = self.gaps[index], self._reach(event)
            if event.leftward:
                gap.right = max(gap.right, room)
            else:
                gap.left = max(gap.left, room)
            if event.kind == "!" and event.partner is not None:
                lane = next((i for i, last in enumerate(gap.lanes) if last < row), len(gap.lanes))
                if lane < _MOST_LANES:
                    gap.lanes[lane : lane + 1] = [event.partner]
                    lanes[row, event.partner] = index, lane
        return lanes

    def lines(self) -> list[str]:
        lines = [
            self._heading(self.chart.processes, "bold"),
            self._heading(self.chart.initial, "dim"),
        ]
        travelling: set[int] = set()
        for index, row in enumerate(self.chart.rows):
            cells = [" "] * self.xs[-1]
            for x in (*self.xs[:-1], *travelling):
                cells[x] = self._glyph("│")
            if isinstance(row, Band):
                lines.append(self._band(row, cells, travelling))
                continue
            lines.append(self._event(index, row, cells))
            if index in self.lane_x:
                travelling ^= {self.lane_x[index]}
        if any(self.chart.marks):
            lines.append(self._heading(self.chart.marks, "red"))
        return lines

    def _heading(self, names: tuple[str, ...], colour: Colour) -> str:
        cells = [" "] * self.xs[-1]
        for x, name in zip(self.xs, names, strict=False):
            _write(cells, x, name)
        return " " * (self.margin + 2) + self.screen.paint("".join(cells).rstrip(), colour)

    def _band(self, band: Band, cells: list[str], travelling: set[int]) -> str:
        rule = self._glyph("┄" if band.kind == "gap" else "═")
        line = "".join(cells[x] if x in travelling else rule for x in range(len(cells) - 1))
        corner = self._glyph({"open": "╔", "close": "╚", "gap": "┄", "end": "═"}[band.kind])
        text = f"{corner}{rule}{line} {band.caption}".rstrip()
        return " " * self.margin + self.screen.paint(text, "red" if band.kind == "end" else "cyan")

    def _event(self, row: int, event: Event, cells: list[str]) -> str:
        x, label = self.xs[event.column], self._label(event)
        way = -1 if event.leftward else 1
        if event.kind == "tau":
            cells[x] = self._glyph("●")
        else:
            far = self.lane_x.get(row, x + way * self._reach(event))
            for between in range(x + way, far, way):
                cells[between] = self._glyph("─")
            cells[far] = self._glyph(_far_glyph(event, row in self.lane_x))
            if event.kind == "!":
                cells[x] = self._glyph("┤" if event.leftward else "├")
            else:
                cells[x + way] = self._glyph("►" if event.leftward else "◄")
        _write(cells, x - 2 - width(label) if event.leftward else x + 3, label)
        note = self.screen.paint(self._note(row, event), _COLOURS.get(event.fate, "dim"))
        return f"{number(event.number):>{self.margin}}  {''.join(cells)}{note}"

    def _note(self, row: int, event: Event) -> str:
        remark = event.remark
        if event.partner is not None and row not in self.lane_x:
            other = self.chart.rows[event.partner]
            assert isinstance(other, Event)
            remark = f"{'received' if event.kind == '!' else 'sent'} at {number(other.number)}"
        note = event.move + (f"; {event.changes}" if event.changes else "")
        note += f" ({remark})" if remark else ""
        return f"{pad(event.action, self.widest_action)}  {note}" if self.narrow else note

    def _label(self, event: Event) -> str:
        return "" if self.narrow else f" {event.action} "

    def _reach(self, event: Event) -> int:
        """How far from its lifeline a step's arrow goes, if it has no lane."""
        return 2 if self.narrow else width(self._label(event)) + 4

    def _glyph(self, glyph: str) -> str:
        return glyph if self.screen.unicode else glyph.translate(_ASCII)


def _far_glyph(event: Event, has_lane: bool) -> str:
    if not has_lane:
        return _ENDS.get(event.fate, "┄")
    if event.kind == "!":
        return "╭" if event.leftward else "╮"
    return "╰" if event.leftward else "╯"


def _write(cells: list[str], x: int, text: str) -> None:
    """The text goes in one cell, and the cells that it covers are emptied."""
    if columns := width(text):
        cells[x : x + columns] = [text, *[""] * (columns - 1)]
