"""The rows of a chart, with each receive matched to its send.

A channel's k-th receive takes its k-th delivered message. So counting is enough to match them,
even across the rounds of a repeat that the chart leaves out.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from logicfifo.model.machines import Model
from logicfifo.model.runs import Repeat, Run, Step, Witness, length, unroll
from logicfifo.views.text import clean, clip, counted
from logicfifo.views.walk import Line, lines_of

MOST_ROWS = 48
_WIDEST_NAME = 28

# "elsewhere": the message's other end is in a step that the chart leaves out.
Fate = Literal["matched", "elsewhere", "in flight", "lost", "silent"]


@dataclass
class Event:
    number: int
    column: int
    kind: Literal["!", "?", "tau"]
    action: str
    source: str
    target: str
    peer: int  # the column of the process at the channel's other end
    fate: Fate
    partner: int | None = None  # the row of the other end, where it is matched

    @property
    def leftward(self) -> bool:
        return self.peer < self.column

    @property
    def remark(self) -> str:
        if self.fate == "elsewhere":
            return "received later" if self.kind == "!" else "sent earlier"
        return self.fate if self.fate in ("in flight", "lost") else ""


@dataclass(frozen=True)
class Band:
    """A row across the whole chart. Every `open` has its `close`."""

    kind: Literal["open", "close", "gap"]
    caption: str
    endless: bool = False  # part of the witness's loop, not of a repeat


@dataclass(frozen=True)
class Chart:
    """All its text is clean of control characters."""

    processes: tuple[str, ...]
    initial: tuple[str, ...]
    rows: tuple[Event | Band, ...]

    def events(self) -> list[tuple[int, Event]]:
        return [(index, row) for index, row in enumerate(self.rows) if isinstance(row, Event)]


def chart_of(model: Model, witness: Witness, most: int | None = MOST_ROWS) -> Chart:
    """At most about `most` rows for the stem, and as many for the loop. None shortens nothing."""
    builder = _Builder(most)
    builder.add(witness.stem, 0)
    if witness.loop:
        builder.rows.append(Band("open", "loop", endless=True))
        builder.add(witness.loop, length(witness.stem))
        builder.rows.append(Band("close", "and again, for ever", endless=True))
    return _matched(model, builder, None if most is None else _WIDEST_NAME)


@dataclass(frozen=True)
class _Placed:
    step: Step
    number: int
    position: int  # among its channel's deliveries, or among its receives


@dataclass
class _Builder:
    most: int | None
    rows: list[_Placed | Band] = field(default_factory=list)
    delivered: Counter[str] = field(default_factory=Counter)
    received: Counter[str] = field(default_factory=Counter)
    depth: int = 0

    def add(self, run: Run, taken: int) -> None:
        if length(run) <= (self.most or MOST_ROWS):
            run = tuple(unroll(run))  # every arrow then has both its ends
        for line in lines_of(run, self.most, taken):
            self._show(line)

    def _show(self, line: Line) -> None:
        if isinstance(line.item, Step):
            counts = self.received if line.item.action.kind == "?" else self.delivered
            self.rows.append(_Placed(line.item, line.taken, counts[line.item.action.channel]))
        elif line.kind == "gap":
            self.rows += [*[Band("close", "")] * self.depth, Band("gap", line.caption)]
            self.depth = 0
        elif line.kind == "open":
            self.rows.append(Band("open", line.caption))
            self.depth += 1
        else:
            caption = counted(line.item.repeat - 1, "more round")
            self.rows.append(Band("close" if self.depth else "gap", caption))
            self.depth = max(0, self.depth - 1)
        self._count(line.effect)

    def _count(self, run: Run, times: int = 1) -> None:
        for item in run:
            if isinstance(item, Repeat):
                self._count(item.steps, times * item.repeat)
            elif item.action.kind == "?":
                self.received[item.action.channel] += times
            elif item.action.kind == "!" and not item.lost:
                self.delivered[item.action.channel] += times


def _matched(model: Model, builder: _Builder, widest: int | None) -> Chart:
    placed = {i: row for i, row in enumerate(builder.rows) if isinstance(row, _Placed)}
    users = _users(model)
    shown = _shown_processes(model, [row.step for row in placed.values()], users)
    column = {name: index for index, name in enumerate(shown)}
    ends: dict[tuple[str, str, int], int] = {
        (row.step.action.channel, row.step.action.kind, row.position): index
        for index, row in placed.items()
        if not row.step.lost
    }

    def text(name: object) -> str:
        return clip(clean(str(name)), widest)

    def event(row: _Placed) -> Event:
        step = row.step
        far_end = _far_end(step)
        partner = None if step.lost else ends.get((*far_end, row.position))
        peer = users.get(far_end, "") if partner is None else placed[partner].step.process
        own = column[step.process]
        inward = max(0, own - 1) if step.action.kind == "tau" and own == len(shown) - 1 else own
        return Event(
            row.number,
            own,
            step.action.kind,
            text(step.action),
            text(step.source),
            text(step.target),
            peer=column.get(peer, inward),
            fate="matched" if partner is not None else _fate(row, builder.received),
            partner=partner,
        )

    return Chart(
        tuple(map(text, shown)),
        tuple(text(model.processes[name].initial) for name in shown),
        tuple(event(row) if isinstance(row, _Placed) else row for row in builder.rows),
    )


def _fate(row: _Placed, received: Counter[str]) -> Fate:
    action = row.step.action
    if action.kind == "tau":
        return "silent"
    if row.step.lost:
        return "lost"
    unread = action.kind == "!" and row.position >= received[action.channel]
    return "in flight" if unread else "elsewhere"


def _far_end(step: Step) -> tuple[str, str]:
    return step.action.channel, "?" if step.action.kind == "!" else "!"


def _users(model: Model) -> dict[tuple[str, str], str]:
    """The first process that uses each end of each channel."""
    users: dict[tuple[str, str], str] = {}
    for process in model.processes.values():
        for _, action, _ in process.transitions:
            users.setdefault((action.channel, action.kind), process.name)
    return users


def _shown_processes(
    model: Model, steps: list[Step], users: dict[tuple[str, str], str]
) -> list[str]:
    """Those that act, and those that they send to."""
    involved = {step.process for step in steps}
    involved |= {users.get(_far_end(step), "") for step in steps if step.action.kind == "!"}
    return [name for name in model.processes if name in involved] or list(model.processes)[:1]
