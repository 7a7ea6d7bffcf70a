"""A chart as SVG. A message is an arrow from its send down to its receive."""

from __future__ import annotations

from collections.abc import Iterator

from logicfifo.views import svg
from logicfifo.views.charts.layout import Band, Chart, Event
from logicfifo.views.svg import FAINT, FILL, INK, MUTED, PAPER, tag, text_width
from logicfifo.views.text import clean, number, wrap

_ROW = 40
_TOP = 124  # of the first row
_FAULT_COLUMNS = 90
_PAD = 16
_STUB = 62
_INSET = 6  # of a nested frame
_CHANGE = "#1a7f37"
_LOOP = "#8250df"
_COLOURS = {"matched": "#0969da", "elsewhere": MUTED, "in flight": "#bc4c00", "lost": "#cf222e"}


def chart_svg(chart: Chart, title: str, fault: str = "") -> str:
    """`fault` goes below the last step."""
    return _Drawing(chart, clean(title), clean(fault)).svg()


class _Drawing:
    def __init__(self, chart: Chart, title: str, fault: str) -> None:
        self.chart, self.title, self.fault = (
            chart,
            title,
            wrap(fault, _FAULT_COLUMNS) if fault else [],
        )
        events = [event for _, event in chart.events()]
        self.margin = _PAD + max((text_width(number(e.number)) for e in events), default=0)
        # The room that each lifeline needs on its left, and on its right.
        left = [
            max(map(text_width, texts)) / 2 + 14
            for texts in zip(chart.processes, chart.marks, strict=True)
        ]
        right = left.copy()
        for column, state in enumerate(chart.initial):
            left[column] = max(left[column], text_width(state) + 14)
        for event in events:
            toward, away = (left, right) if event.leftward else (right, left)
            toward[event.column] = max(toward[event.column], _reach(event))
            room = max(text_width(event.target), text_width(event.changes)) + 14
            away[event.column] = max(away[event.column], room)
        self.xs = [self.margin + 2 * _PAD + left[0]]
        for before, after in zip(right, left[1:], strict=False):
            self.xs.append(self.xs[-1] + max(before, after, 220 if len(right) < 4 else 130) + 40)
        captions = [row.caption for row in chart.rows if isinstance(row, Band)]
        self.across = max(
            self.xs[-1] + right[-1] + 2 * _PAD,
            max(map(text_width, [title, *self.fault])) + 2 * _PAD,
            *(self.margin + text_width(caption) + 5 * _PAD for caption in captions),
        )
        self.down = _y(len(chart.rows)) + 36 * any(chart.marks)

    def svg(self) -> str:
        events = self.chart.events()
        parts = [
            svg.text(self.title, _PAD, 24, font_weight="bold"),
            *self._frames(),
            *self._lifelines(),
            *(part for row, event in events for part in self._message(row, event)),
            *(part for row, event in events for part in self._labels(row, event)),
            *self._captions(),
            *self._marks(),
        ]
        red, middle = _COLOURS["lost"], self.across / 2
        for index, line in enumerate(self.fault):
            parts.append(svg.text(line.strip(), middle, self.down + 24 * index, "middle", fill=red))
        return svg.picture(self.title, parts, self.across, self.down + 24 * len(self.fault))

    def _lifelines(self) -> Iterator[str]:
        for x, name, state in zip(self.xs, self.chart.processes, self.chart.initial, strict=True):
            half = text_width(name) / 2 + 12
            yield _line(x + 76j, complex(x, self.down - _PAD), FAINT)
            yield tag(
                "rect", x=x - half, y=48, width=2 * half, height=28, rx=6, **_box(FILL, MUTED)
            )
            yield svg.text(name, x, 62, "middle", font_weight="bold")
            side = 1 if x == self.xs[-1] and len(self.xs) > 1 and self._room(state) else -1
            yield svg.label(state, x + side * 10, 94, _anchor(side), fill=MUTED)

    def _marks(self) -> Iterator[str]:
        y, red = _y(len(self.chart.rows)) + 8, _COLOURS["lost"]
        for x, mark in zip(self.xs, self.chart.marks, strict=True):
            if mark:
                half = text_width(mark) / 2 + 10
                yield tag("rect", x=x - half, y=y - 12, width=2 * half, height=24, rx=12, fill=red)
                yield svg.text(mark, x, y, "middle", fill=PAPER, font_weight="bold")

    def _room(self, state: str) -> bool:
        return self.xs[-1] + text_width(state) + _PAD < self.across

    def _frames(self) -> Iterator[str]:
        opened: list[int] = []
        for row, band in enumerate(self.chart.rows):
            if isinstance(band, Band) and band.kind == "open":
                opened.append(row)
            elif isinstance(band, Band) and band.kind == "close":
                top, inset = _y(opened.pop()), _INSET * min(len(opened), 3)
                x, colour = self.margin + 8 + inset, _LOOP if band.endless else MUTED
                size = {"width": self.across - 10 - inset - x, "height": _y(row) - top}
                yield tag(
                    "rect", x=x, y=top, **size, rx=6, fill_opacity="0.05", **_box(colour, colour)
                )

    def _captions(self) -> Iterator[str]:
        for row, band in enumerate(self.chart.rows):
            if not isinstance(band, Band) or not band.caption:
                continue
            x, y, colour = self.margin + 2 * _PAD, _y(row), _LOOP if band.endless else MUTED
            if band.kind == "end":
                colour = _COLOURS["lost"]
                yield _line(complex(_PAD, y), complex(self.across - _PAD, y), colour)
            elif band.kind == "gap":
                yield _line(complex(_PAD, y), complex(self.across - _PAD, y), MUTED, dashed=True)
            size = {"width": text_width(band.caption) + 16, "height": 20}
            yield tag("rect", x=x, y=y - 10, **size, rx=10, **_box(PAPER, colour))
            yield svg.text(band.caption, x + 8, y, fill=colour)

    def _message(self, row: int, event: Event) -> Iterator[str]:
        if event.fate == "silent":
            return
        here, colour = complex(self.xs[event.column], _y(row)), _COLOURS[event.fate]
        if event.partner is None:
            yield from _stub(here, event, colour)
        elif event.kind == "!":
            there = complex(self.xs[event.peer], _y(event.partner))
            if event.peer == event.column:
                bend = 40 + min(40, 4 * (event.partner - row))
                path = f"M{here.real:.1f},{here.imag:.0f} c{bend},6 {bend},{_drop(here, there, 6)}"
                yield tag("path", d=f"{path} 0,{_drop(here, there, 0)}", **_box("none", colour))
                here = there + bend - 6j
            else:
                yield _line(here, there, colour)
            yield svg.arrowhead(here, there - 4 * (there - here) / abs(there - here), colour)

    def _labels(self, row: int, event: Event) -> Iterator[str]:
        x, y, side = self.xs[event.column], _y(row), -1 if event.leftward else 1
        # Clear of the arrow, which leaves downwards and arrives from above.
        shift = {"!": -9, "?": 10, "tau": 0}[event.kind]
        yield svg.text(number(event.number), self.margin, y, "end", fill=MUTED)
        yield tag("circle", cx=x, cy=y, r=3.5, fill=INK)
        yield svg.label(event.action, x + side * 12, y + shift, _anchor(side))
        yield svg.label(event.target, x - side * 10, y + 4, _anchor(-side), fill=MUTED)
        if event.changes:
            yield svg.label(event.changes, x - side * 10, y + 19, _anchor(-side), fill=_CHANGE)


def _stub(here: complex, event: Event, colour: str) -> Iterator[str]:
    """A message of which the chart has only one end."""
    side = -1 if event.leftward else 1
    far = here + side * _STUB + (17j if event.kind == "!" else -17j)
    yield _line(here, far, colour, dashed=True)
    if event.fate == "lost":
        yield from (_line(far - arm, far + arm, colour) for arm in (5 + 5j, 5 - 5j))
    else:
        yield (
            svg.arrowhead(here, far, colour)
            if event.kind == "!"
            else svg.arrowhead(far, here, colour)
        )
    yield svg.label(event.remark, far.real + side * 9, far.imag, _anchor(side), fill=colour)


def _reach(event: Event) -> float:
    stub = _STUB + text_width(event.remark) + 9 if event.remark else _STUB
    return max(text_width(event.action) + 14, stub)


def _line(start: complex, end: complex, colour: str, dashed: bool = False) -> str:
    ends = {"x1": start.real, "y1": start.imag, "x2": end.real, "y2": end.imag}
    dashes = {"stroke_dasharray": "5 4"} if dashed else {}
    return tag("line", **ends, stroke=colour, stroke_width=1.4, **dashes)


def _drop(start: complex, end: complex, less: int) -> int:
    return round(end.imag - start.imag) - less


def _box(fill: str, stroke: str) -> dict[str, object]:
    return {"fill": fill, "stroke": stroke, "stroke_width": 1.2}


def _anchor(side: int) -> str:
    return "start" if side > 0 else "end"


def _y(row: int) -> float:
    return float(_TOP + row * _ROW)
