"""All that a view of the system can reach, with a trail for each of its channels.

A control state is one number, and so are all its trails together, each in a field of its own.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import accumulate
from typing import NamedTuple

from logicfifo.graphs import Lazy
from logicfifo.languages.nfa import Nfa
from logicfifo.methods.invariants.certificate import Region
from logicfifo.methods.invariants.fixpoint import REPORT_EVERY
from logicfifo.methods.invariants.regions import SILENT, Control, Move, View
from logicfifo.methods.invariants.trails.domain import Trail, languages
from logicfifo.system.steps import RECEIVE, Step, members, union

_STATE_BITS = 32  # nobody has the memory for more states of one process


class Way(NamedTuple):
    """The steps from one state to another that receive from one channel, or from none."""

    change: int  # to the number of the control state
    passed: int  # the bits that it adds to the trails
    after: Mapping[int, int] | None  # for a receive, what it does to its channel's field
    shift: int
    field: int
    channel: int
    steps: Sequence[Step]


class Tracker:
    """It follows every step: no stubborn set leaves one out. The view must have no monitors."""

    def __init__(self, view: View, trails: Sequence[Trail]) -> None:
        self.view = view
        self.trails = trails
        self.shifts = [0, *accumulate(trail.width for trail in trails)]
        self.values = {0: union(t.initial << self.shifts[n] for n, t in enumerate(trails))}
        self.offsets = {p: n * _STATE_BITS for n, p in enumerate(members(view.everyone))}
        self._ways = [(at, Lazy(partial(self._ways_from, p))) for p, at in self.offsets.items()]

    def run(self, progress: Callable[[int], None]) -> bool:
        """Whether the fixpoint was reached without meeting the goal."""
        values, waiting, queued, visits = self.values, deque([0]), {0}, 0
        may_meet = Lazy[int, bool](lambda code: bool(self.view.patterns(self.control(code))))
        while waiting:
            queued.remove(code := waiting.popleft())
            if may_meet[code] and self._meets_goal(code):
                return False
            for _, target, value in self.successors(code):
                old = values.get(target)
                if old is None or old | value != old:
                    values[target] = value | (old or 0)
                    if target not in queued:
                        queued.add(target)
                        waiting.append(target)
            visits += 1
            if visits % REPORT_EVERY == 0:
                progress(len(values))
        return True

    def ways(self, code: int) -> list[Way]:
        last = (1 << _STATE_BITS) - 1
        return [way for offset, ways in self._ways for way in ways[code >> offset & last]]

    def successors(self, code: int) -> Iterator[tuple[Way, int, int]]:
        """The ways that may be open, each with the control state and the trails after it."""
        value = self.values[code]
        for way in self.ways(code):
            change, passed, after, shift, field, _, _ = way
            if after is None:
                yield way, code + change, value | passed
            elif left := after[held := value >> shift & field]:
                yield way, code + change, value ^ (held ^ left) << shift | passed

    def control(self, code: int) -> Control:
        states = list(self.view.initial)
        for process, offset in self.offsets.items():
            states[process] = code >> offset & (1 << _STATE_BITS) - 1
        return tuple(states)

    def fields(self, code: int) -> list[int]:
        """Each trail's value."""
        value = self.values[code]
        return [value >> self.shifts[n] & (1 << t.width) - 1 for n, t in enumerate(self.trails)]

    def contents(self, code: int) -> tuple[Nfa, ...]:
        return languages(self.trails, self.fields(code), self.control(code))

    def regions(self) -> list[Region]:
        """The same invariant in the general form, with an edge for each step that may be taken."""
        controls = {code: self.control(code) for code in self.values}
        numbers = {control: [number] for number, control in enumerate(controls.values())}
        firsts = cache(lambda language: language.edges[0].keys())

        def region(code: int) -> Region:
            control, contents = controls[code], self.contents(code)
            onward: dict[Move, Sequence[int]] = {
                move: numbers[move.target]
                for move in self.view.moves(control, self.view.everyone)
                if move.kind != RECEIVE or move.letter in firsts(contents[move.channel])
            }
            return Region(control, contents, self.view.everyone, onward, (None,) * len(contents))

        return [region(code) for code in controls]

    def _meets_goal(self, code: int) -> bool:
        return self.view.may_meet(self.control(code), lambda: self.contents(code))

    def _ways_from(self, process: int, state: int) -> list[Way]:
        groups: dict[tuple[int, int], list[Step]] = {}
        for step in self.view.system.machines[process].rows[state]:
            read = [slot for kind, slot, _ in step.effects if kind == RECEIVE]
            channel = self.view.channels.index(read[0]) if read else SILENT
            groups.setdefault((step.target, channel), []).append(step)
        found = []
        for (target, channel), steps in groups.items():
            change = (target - state) << self.offsets[process]
            passed = union(t.passed(steps[0]) << self.shifts[n] for n, t in enumerate(self.trails))
            if channel == SILENT:
                found.append(Way(change, passed, None, 0, 0, channel, steps))
                continue
            trail, shift = self.trails[channel], self.shifts[channel]
            after = trail.after(frozenset(step.traffic[0].operand for step in steps))
            found.append(Way(change, passed, after, shift, (1 << trail.width) - 1, channel, steps))
        return found
