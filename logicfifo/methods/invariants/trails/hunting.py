"""Looks for a real run where trails meet the goal.

The queues are exact here, but a send that leaves its writer's state as it is, such as a
retransmission, is made only in hindsight, once a receive wants it. A configuration is followed only
if its queues show something that its control state has not had before.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from logicfifo.graphs import Lazy
from logicfifo.methods.invariants.regions import SILENT, Pattern
from logicfifo.methods.invariants.trails.domain import letter_sent
from logicfifo.methods.invariants.trails.fixpoint import Tracker, Way
from logicfifo.system.steps import LOSE, Step, union

_ARRIVALS = (1, 4, 16)  # how often each round may come to one control state


class _Entry(NamedTuple):
    """One message, or any number of those that the writer could send while it stayed in a state."""

    sends: Mapping[str, Step]
    repeats: bool
    time: int  # how many steps had been taken
    bit: int


_Queue = tuple[_Entry, ...]
_Path = tuple["_Path", Step, _Entry | None] | None  # each receive with the entry that it used


def runs_to_goal(tracker: Tracker) -> Iterator[tuple[list[Step], list[Pattern]]]:
    """Runs of the tracker's view that end where the goal wants these patterns, short ones first."""
    hunt = _Hunt(tracker)
    for most in _ARRIVALS:
        yield from hunt.runs(most)


class _Hunt:
    def __init__(self, tracker: Tracker) -> None:
        self._tracker = tracker
        self._bits: Lazy[Hashable, int] = Lazy(lambda _: 1 << len(self._bits))
        self._loops = cache(self._sends_in_place)

    def runs(self, most: int) -> Iterator[tuple[list[Step], list[Pattern]]]:
        tracker, seen, arrivals = self._tracker, dict[int, int](), Counter[int]()
        start = tuple(self._staying((), n, 0, 0) for n in range(len(tracker.trails)))
        waiting: deque[tuple[int, tuple[_Queue, ...], _Path, int]] = deque([(0, start, None, 0)])
        while waiting:
            code, queues, path, time = waiting.popleft()
            if patterns := tracker.view.patterns(tracker.control(code)):
                yield _steps(path), patterns
            for way in tracker.ways(code):
                target = code + way.change
                for step, used, left in (
                    self._choices(way, queues) if arrivals[target] < most else ()
                ):
                    after = tuple(self._after(q, n, step, time + 1) for n, q in enumerate(left))
                    shown = self._shown(after)
                    if target not in seen or shown & ~seen[target]:
                        seen[target] = seen.get(target, 0) | shown
                        arrivals[target] += 1
                        waiting.append((target, after, (path, step, used), time + 1))

    def _choices(
        self, way: Way, queues: tuple[_Queue, ...]
    ) -> Iterator[tuple[Step, _Entry | None, Sequence[_Queue]]]:
        channel = way.channel
        if channel == SILENT:
            for step in way.steps if way.change else ():
                if not any(effect.kind == LOSE for effect in step.effects):
                    yield step, None, queues
            return
        lossy = self._tracker.trails[channel].lossy
        takes = {step.effects[0].operand: step for step in way.steps}
        for index, entry in enumerate(queues[channel]):
            if fitting := takes.keys() & entry.sends.keys():
                rest = queues[channel][index + (not entry.repeats) :]
                yield takes[min(fitting)], entry, (*queues[:channel], rest, *queues[channel + 1 :])
            if bool(fitting) if lossy else not entry.repeats:
                return

    def _after(self, queue: _Queue, index: int, step: Step, time: int) -> _Queue:
        trail = self._tracker.trails[index]
        if step.process != trail.writer:
            return queue
        if letter := letter_sent(step, trail.channel):
            queue = (*queue, _Entry({letter: step}, False, time, self._bits[step]))
        return self._staying(queue, index, step.target, time)

    def _staying(self, queue: _Queue, index: int, state: int, time: int) -> _Queue:
        sends = self._loops(index, state)
        if not sends or (queue and queue[-1].sends is sends):
            return queue
        return (*queue, _Entry(sends, True, time, self._bits[index, state]))

    def _sends_in_place(self, index: int, state: int) -> dict[str, Step]:
        trail, machines = self._tracker.trails[index], self._tracker.view.system.machines
        steps = [] if trail.writer is None else machines[trail.writer].rows[state]
        return {m: s for s in steps if s.target == state and (m := letter_sent(s, trail.channel))}

    def _shown(self, queues: Sequence[_Queue]) -> int:
        """A lossy queue is never the worse for holding more. Another has its head to show too."""
        found = union([entry.bit for queue in queues for entry in queue])
        for trail, queue in zip(self._tracker.trails, queues, strict=True):
            if not trail.lossy:
                found |= self._bits["head", trail.channel, queue[0].bit if queue else 0]
        return found


def _steps(path: _Path) -> list[Step]:
    taken = []
    while path:
        path, step, used = path
        taken.append((step, used))
    timeline: list[list[Step]] = [[]]
    for step, used in reversed(taken):
        timeline.append([step])
        if used and used.repeats:
            timeline[used.time].append(used.sends[step.effects[0].operand])
    return [step for steps in timeline for step in steps]
