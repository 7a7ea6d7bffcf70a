"""Looks for an invariant, and looks more closely at the channels that each false alarm blames."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, Literal

from logicfifo.methods.invariants.backward import Backward
from logicfifo.methods.invariants.certificate import Region, confirm
from logicfifo.methods.invariants.fixpoint import Alarm, Fixpoint
from logicfifo.methods.invariants.links import Links
from logicfifo.methods.invariants.paths import Attempt
from logicfifo.methods.invariants.queues import Queues
from logicfifo.methods.invariants.regions import Pattern, View
from logicfifo.methods.invariants.widening import Widening
from logicfifo.runtime import note
from logicfifo.system.goals import Goal
from logicfifo.system.numbered import System
from logicfifo.system.steps import Step, back, front

Ladder = Callable[[int, int | None], Queues[Any]]  # from a level of precision, and a capacity
Outcome = Attempt | Literal["proved", "refined", "stuck"]  # an Attempt is a real run to the goal

# Following one more channel is taken to cost as much as refining one from this level.
_LEVEL_OF_UNFOLLOWED = 2


def _growing(level: int) -> int:
    """0, 1, 2, 3, 4, 6, 8, 12, 16, ..."""
    return level if level < 4 else (2 + level % 2) << (level // 2 - 1)


def linked(level: int, capacity: int | None = None) -> Queues[Any]:
    return Queues(Links(), _growing(level), capacity)


def widened(level: int, capacity: int | None = None) -> Queues[Any]:
    return Queues(Widening(_growing(level // 2 + 1)), _growing((level + 1) // 2), capacity)


class Prover(ABC):
    """The search for one goal."""

    def __init__(self, system: System, goal: Goal | None) -> None:
        self.system = system
        self.goal = goal
        self.levels: dict[int, int] = {}  # for the channels that are followed
        self._follow(c for c in system.queues if goal is None or goal.slots >> c & 1)

    @abstractmethod
    def attempt(self) -> Outcome:
        """One round. It is "proved" only once an invariant has been confirmed."""

    @abstractmethod
    def refine(self, blamed: Collection[int]) -> bool:
        """Whether there was a way to."""

    def _judged(self, steps: Sequence[Step], patterns: Sequence[Pattern]) -> Attempt:
        assert self.goal
        attempts = (Attempt(self.system, self.goal, steps, pattern) for pattern in patterns)
        return min(attempts, key=lambda attempt: (not attempt.is_real, len(attempt.objecting)))

    def _after(self, alarm: Alarm) -> Outcome:
        best = self._judged([move.step for move in alarm.moves], alarm.patterns)
        if best.is_real:
            return best
        return "refined" if self.refine(list(filter(self._can_follow, best.objecting))) else "stuck"

    def _follow(self, channels: Iterable[int]) -> None:
        # Known heads spare interleavings, unless there are few, or losses make any message a head.
        system, goal = self.system, self.goal
        many = len(system.machines) > 2 or goal is None or goal.halts == system.everyone
        for channel in filter(self._can_follow, channels):
            self.levels[channel] = int(many and not system.queues[channel].channel.lossy)

    def _can_follow(self, channel: int) -> bool:
        return self.system.queues[channel].channel.ordered

    def _extend(self, channels: list[int]) -> None:
        """Also follows some that feed these, so that a long chain is taken in few rounds."""
        writers, found = self.system.writers, list(channels)
        room = max(len(channels), len(self.levels) // 2)
        for channel in found:
            if len(found) >= room:
                break
            found += (
                other
                for other in self.system.queues
                if writers(back(channel)) & writers(front(other))
                and self._can_follow(other)
                and other not in self.levels
                and other not in found
            )
        self._follow(found[:room])


class ForwardProver(Prover):
    def __init__(
        self, system: System, goal: Goal | None, ladder: Ladder, every_step: bool = False
    ) -> None:
        super().__init__(system, goal)
        self.ladder = ladder
        self.every_step = every_step
        self.invariant: list[Region] = []  # the last one confirmed

    def attempt(self) -> Outcome:
        view = View(self.system, self.goal, self.levels, self.every_step)
        queues = list(
            map(self.ladder, map(self.levels.__getitem__, view.channels), view.capacities)
        )
        exact = max((q.exact for q in queues), default=0)
        trying = f"none found with up to {exact} of a channel's messages kept exactly"
        note(trying)
        found = Fixpoint(view, queues).run(lambda size: note(f"{trying} ({size:,} regions)"))
        if isinstance(found, Alarm):
            return self._after(found)
        confirm(view, found)
        self.invariant = found
        return "proved"

    def refine(self, blamed: Collection[int]) -> bool:
        """Only the coarsest of them, so that no channel's turn is put off for ever."""
        ranks = {channel: self.levels.get(channel, _LEVEL_OF_UNFOLLOWED) for channel in blamed}
        lowest = min(ranks.values(), default=0)
        coarsest = [channel for channel in blamed if ranks[channel] == lowest]
        for channel in self.levels.keys() & coarsest:
            self.levels[channel] += 1
        self._extend([channel for channel in coarsest if channel not in self.levels])
        return bool(coarsest)


class BackwardProver(Prover):
    def attempt(self) -> Outcome:
        view = View(self.system, self.goal, self.levels)
        backward = Backward(view)
        found = backward.run(lambda size: note(f"went back through {size:,} least contents"))
        if isinstance(found, Alarm):
            return self._after(found)
        backward.confirm(found)
        return "proved"

    def refine(self, blamed: Collection[int]) -> bool:
        new = [channel for channel in blamed if channel not in self.levels]
        self._extend(new)
        return bool(new)
