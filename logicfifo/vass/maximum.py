"""The greatest values that sums of counters take in a bounded system.

A small system is searched in full. Meanwhile the state equation suggests each maximum, and Reach
questions confirm it, or narrow it down by bisection: a run shows that the value is taken, and a
"no" that the next one is not.
"""

from __future__ import annotations

import tempfile
from collections.abc import Mapping, Sequence
from functools import cached_property
from math import floor
from typing import IO

from logicfifo.runtime import Limits, Task, race
from logicfifo.vass.formulas import any_of, at_least
from logicfifo.vass.methods.acceleration import Accelerator
from logicfifo.vass.methods.portfolio import reach
from logicfifo.vass.methods.search.packed import Overflow, Space
from logicfifo.vass.petri import PetriNet
from logicfifo.vass.questions import Reach, confirm
from logicfifo.vass.runs import Repeat, Run
from logicfifo.vass.smt import Solver, linear
from logicfifo.vass.symbolic.jobs import Job, finish, first, within
from logicfifo.vass.symbolic.net import Net, place_name
from logicfifo.vass.system import Vass

Sums = Sequence[Mapping[int, int]]

_FIRST_TURN = 0.5  # seconds for each sum, before the next one is tried


def maxima(vass: Vass, sums: Sums, limits: Limits) -> list[int | None]:
    """For each weighted sum of counters, its exact maximum over the reachable configurations.

    None where the limits did not allow finding it, as always for a sum that has none.
    """
    if not sums or not vass.passes_zero_tests(vass.start):
        return [None] * len(sums)
    # What is settled goes through a file, so that it outlives a task that is cut short.
    with tempfile.TemporaryFile(buffering=0) as log:
        values = race(rivals(vass, sums, log), limits).value
        known = settled(log) if values is None else dict(enumerate(values))
    return [known.get(index) for index in range(len(sums))]


def rivals(vass: Vass, sums: Sums, log: IO[bytes]) -> list[Task[list[int]]]:
    return [
        Task("search", lambda: _by_search(vass, sums)),
        Task("bisection", lambda: _Bisection(vass, sums, log).run(), 3, imports=("z3",)),
    ]


def settled(log: IO[bytes]) -> dict[int, int]:
    log.seek(0)
    lines = (line.split() for line in log.read().split(b"\n")[:-1])
    return {int(index): int(value, 16) for index, value in lines}


def _value(weights: Mapping[int, int], counters: Sequence[int]) -> int:
    return sum(weight * counters[counter] for counter, weight in weights.items())


def _by_search(vass: Vass, sums: Sums) -> list[int]:
    space = Space(PetriNet(vass))
    while True:
        try:
            return _search(space, sums)
        except Overflow:
            space = space.wider()


def _search(space: Space, sums: Sums) -> list[int]:
    raised = [
        [(index, by) for index, weights in enumerate(sums) if (by := _change(weights, effect)) > 0]
        for effect in space.net.effect
    ]
    best = [_value(weights, space.net.vass.initial) for weights in sums]
    # A sum is greatest just after a rule that raises it, whether or not that leads anywhere new.
    pending, seen = [space.start], {space.start}
    while pending:
        at = space.unpack(pending.pop())
        for rule in space.enabled(at):
            for index, by in raised[rule]:
                best[index] = max(best[index], _value(sums[index], at.values) + by)
            if (after := space.after(at.packed, rule)) not in seen:
                seen.add(after)
                pending.append(after)
    return best


def _change(weights: Mapping[int, int], effect: Mapping[int, int]) -> int:
    return sum(weights.get(place, 0) * by for place, by in effect.items())


def _climb(net: Net, weights: Mapping[int, int], run: Run) -> tuple[int, int]:
    """How far the sum gets above its starting value during the run, and by its end."""
    peak = level = 0
    for step in run:
        if not isinstance(step, Repeat):
            level += _change(weights, net.effect[step])
            peak = max(peak, level)
        elif step.times:
            top, net_change = _climb(net, weights, step.steps)
            peak = max(peak, level + top + (step.times - 1) * max(0, net_change))
            level += step.times * net_change
    return peak, level


class _Bisection:
    def __init__(self, vass: Vass, sums: Sums, log: IO[bytes]) -> None:
        self._net, self._sums, self._log = Net(vass), sums, log
        self._accelerator = Accelerator(self._net)
        self._taken = [_value(weights, vass.initial) for weights in sums]  # the best seen in runs
        self._open = set(range(len(sums)))

    def run(self) -> list[int] | None:
        return finish(first(together=self._together(), one_by_one=self._one_by_one()))

    def _together(self) -> Job[list[int] | None]:
        """One run often holds many of the maxima, and then one proof settles them all."""
        while self._open:
            asked = {index: self._taken[index] + 1 for index in self._open}
            if (higher := (yield from self._any_reaches(asked))) is None:
                return None
            for index in () if higher else asked:
                self._record(index)
        return self._taken

    def _one_by_one(self) -> Job[list[int] | None]:
        """The last sum first, as a run to it is likely to pass the others."""
        jobs = {index: self._bisect(index) for index in sorted(self._open, reverse=True)}
        seconds = _FIRST_TURN
        while self._open:
            for index, job in jobs.items():
                if index in self._open:
                    yield from within(seconds, job)
            seconds *= 2
            yield
        return self._taken

    def _bisect(self, index: int) -> Job[None]:
        guess, step = self._guess(self._sums[index]), 1
        too_high: int | None = None
        while too_high != (taken := self._taken[index]) + 1:
            if too_high is not None:
                probe = (taken + too_high) // 2
            elif guess > taken:
                probe = guess
            else:
                probe, step = taken + step, 2 * step
            if (reached := (yield from self._any_reaches({index: probe}))) is None:
                return
            if not reached:
                too_high = probe
        self._record(index)

    def _any_reaches(self, values: dict[int, int]) -> Job[bool | None]:
        net = self._net
        target = any_of(at_least(self._sums[index], value) for index, value in values.items())
        if (verdict := (yield from reach(net, target, self._accelerator))) is None:
            return None
        if verdict.exists:
            confirm(Reach(net.vass, target), verdict)
            for index in self._open:
                weights = self._sums[index]
                peak = _value(weights, net.initial) + _climb(net, weights, verdict.stem)[0]
                self._taken[index] = max(self._taken[index], peak)
        return verdict.exists

    def _record(self, index: int) -> None:
        self._open.discard(index)
        self._log.write(f"{index} {self._taken[index]:x}\n".encode())

    def _guess(self, weights: Mapping[int, int]) -> int:
        """The maximum by the rational state equation, if it has one. Nothing rests on it."""
        solver = self._optimiser
        total = linear((place_name(counter), weight) for counter, weight in weights.items())
        solver.push()
        solver.command(f"(maximize {total})")
        guess = floor(solver.rationals([total])[0]) if solver.check() else 0
        solver.pop()
        return guess

    @cached_property
    def _optimiser(self) -> Solver:
        return self._net.state_equation("Real", "Real")
