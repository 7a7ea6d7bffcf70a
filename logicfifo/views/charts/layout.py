"""The rows of a chart, with each receive matched to its send.

A channel's k-th receive takes its k-th delivered message. So counting is enough to match them,
even across the rounds of a repeat that the chart leaves out. Without order, each message is
a queue of its own.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from logicfifo.model.machines import Action, Model
from logicfifo.model.runs import Repeat, Run, Step, Witness, length, unroll
from logicfifo.views.charts.parties import far_end_of, shown_processes, users_of
from logicfifo.views.data import changes_text, move_text, place_after, place_and_values
from logicfifo.views.endings import NO_MARKS, Marks
from logicfifo.views.text import clean, clip, counted
from logicfifo.views.walk import Line, lines_of

MOST_ROWS = 48
_WIDEST_NAME = 36

Queue = tuple[str, str]  # a channel, with a message if it has no order

# "elsewhere": the message's other end is in a step that the chart leaves out.
Fate = Literal["matched", "elsewhere", "in flight", "lost", "silent"]


@dataclass
class Event:
    number: int
    column: int
    kind: Literal["!", "?", "tau"]
    action: str
    move: str
    target: str
    changes: str
    peer: int  # the column of the process at the channel's other end
    fate: Fate
    partner: int | None = None  # the row of the other end, where it is matched
    mark: str = ""  # its channel's, if the message stays there

    @property
    def leftward(self) -> bool:
        return self.peer < self.column

    @property
    def remark(self) -> str:
        if self.fate == "elsewhere":
            return "received later" if self.kind == "!" else "sent earlier"
        fate = self.fate if self.fate in ("in flight", "lost") else ""
        return f"{fate}, {self.mark}" if self.mark else fate


@dataclass(frozen=True)
class Band:
    """A row across the whole chart. Every `open` has its `close`."""

    kind: Literal["open", "close", "gap", "end"]
    caption: str
    endless: bool = False  # part of the witness's loop, not of a repeat


@dataclass(frozen=True)
class Chart:
    """All its text is clean of control characters."""

    processes: tuple[str, ...]
    initial: tuple[str, ...]
    rows: tuple[Event | Band, ...]
    marks: tuple[str, ...]  # for the foot of each lifeline; most are empty

    def events(self) -> list[tuple[int, Event]]:
        return [(index, row) for index, row in enumerate(self.rows) if isinstance(row, Event)]


def chart_of(
    model: Model, witness: Witness, most: int | None = MOST_ROWS, marks: Marks = NO_MARKS
) -> Chart:
    """At most about `most` rows for the stem, and as many for the loop. None shortens nothing."""
    builder = _Builder(model, most)
    builder.add(witness.stem, 0)
    if witness.loop:
        builder.rows.append(Band("open", "loop", endless=True))
        builder.add(witness.loop, length(witness.stem))
        builder.rows.append(Band("close", "and again, for ever", endless=True))
    if marks.caption and builder.rows:
        builder.rows.append(Band("end", marks.caption))
    return _matched(model, builder, marks, None if most is None else _WIDEST_NAME)


@dataclass(frozen=True)
class _Placed:
    step: Step
    number: int
    position: int  # among its queue's deliveries, or among its receives


@dataclass
class _Builder:
    model: Model
    most: int | None
    rows: list[_Placed | Band] = field(default_factory=list)
    delivered: Counter[Queue] = field(default_factory=Counter)
    received: Counter[Queue] = field(default_factory=Counter)
    depth: int = 0

    def add(self, run: Run, taken: int) -> None:
        if length(run) <= (self.most or MOST_ROWS):
            run = tuple(unroll(run))  # every arrow then has both its ends
        for line in lines_of(run, self.most, taken):
            self._show(line)

    def queue(self, action: Action) -> Queue:
        ordered = action.kind == "tau" or self.model.channels[action.channel].ordered
        return action.channel, "" if ordered else action.message

    def _show(self, line: Line) -> None:
        if isinstance(line.item, Step):
            counts = self.received if line.item.action.kind == "?" else self.delivered
            self.rows.append(_Placed(line.item, line.taken, counts[self.queue(line.item.action)]))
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
                self.received[self.queue(item.action)] += times
            elif item.action.kind == "!" and not item.lost:
                self.delivered[self.queue(item.action)] += times


def _matched(model: Model, builder: _Builder, marks: Marks, widest: int | None) -> Chart:
    placed = {i: row for i, row in enumerate(builder.rows) if isinstance(row, _Placed)}
    users = users_of(model)
    shown = shown_processes(model, [row.step for row in placed.values()], users, marks)
    column = {name: index for index, name in enumerate(shown)}
    ends: dict[tuple[Queue, str, int], int] = {
        (builder.queue(row.step.action), row.step.action.kind, row.position): index
        for index, row in placed.items()
        if not row.step.lost
    }

    def text(name: object) -> str:
        return clip(clean(str(name)), widest)

    def event(row: _Placed) -> Event:
        step = row.step
        far_end = far_end_of(step)
        partner = (
            None if step.lost else ends.get((builder.queue(step.action), far_end[1], row.position))
        )
        peer = users.get(far_end, "") if partner is None else placed[partner].step.process
        own = column[step.process]
        inward = max(0, own - 1) if step.action.kind == "tau" and own == len(shown) - 1 else own
        fate: Fate = "matched" if partner is not None else _fate(row, builder)
        mark = marks.channels.get(step.action.channel, "") if fate == "in flight" else ""
        return Event(
            row.number,
            own,
            step.action.kind,
            text(step.action),
            move_text(step, widest),
            text(place_after(step)),
            changes_text(step, full=widest is None),
            peer=column.get(peer, inward),
            fate=fate,
            partner=partner,
            mark=clean(mark),
        )

    processes = [model.processes[name] for name in shown]
    return Chart(
        tuple(map(text, shown)),
        tuple(text(place_and_values(p, p.initial)[0]) for p in processes),
        tuple(event(row) if isinstance(row, _Placed) else row for row in builder.rows),
        tuple(clean(marks.processes.get(name, "")) for name in shown),
    )


def _fate(row: _Placed, builder: _Builder) -> Fate:
    action = row.step.action
    if action.kind == "tau":
        return "silent"
    if row.step.lost:
        return "lost"
    unread = action.kind == "!" and row.position >= builder.received[builder.queue(action)]
    return "in flight" if unread else "elsewhere"
