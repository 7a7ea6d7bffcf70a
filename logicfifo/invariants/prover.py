"""Looks for an invariant, and looks more closely at the channels that each false alarm blames."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable
from typing import Any, Literal

from logicfifo.invariants.backward import Backward
from logicfifo.invariants.certificate import Region, confirm
from logicfifo.invariants.fixpoint import Alarm, Fixpoint
from logicfifo.invariants.goals import Everywhere, Goal
from logicfifo.invariants.links import Links
from logicfifo.invariants.paths import Attempt
from logicfifo.invariants.queues import Queues
from logicfifo.invariants.slices import Slice, Whole
from logicfifo.invariants.widening import Widening
from logicfifo.model.runs import Step
from logicfifo.runtime import note

Ladder = Callable[[int], Queues[Any]]  # from a level of precision, counted from 0

# Following one more channel is taken to cost as much as refining one from this level.
_LEVEL_OF_UNFOLLOWED = 2


def _growing(level: int) -> int:
    """0, 1, 2, 3, 4, 6, 8, 12, 16, ..."""
    return level if level < 4 else (2 + level % 2) << (level // 2 - 1)


def links(level: int) -> Queues[Any]:
    return Queues(Links(), _growing(level))


def widening(level: int) -> Queues[Any]:
    return Queues(Widening(_growing(level // 2 + 1)), _growing((level + 1) // 2))


class Prover(ABC):
    """The search for one goal."""

    def __init__(self, whole: Whole, goal: Goal) -> None:
        self.whole = whole
        self.goal = goal
        self.levels: dict[str, int] = {}  # for the channels that are followed
        self._follow(goal.channels)

    def attempt(self) -> Attempt | Literal["proved", "refined", "stuck"]:
        """One round. An Attempt is a real run to the goal."""
        system = Slice(self.whole, self.goal, self.levels)
        alarm = self._search(system)
        if alarm is None:
            return "proved"
        steps = [Step(system.processes[m.process].name, *m.transition) for m in alarm.moves]
        attempts = (Attempt(self.whole, steps, pattern) for pattern in alarm.patterns)
        best = min(attempts, key=lambda attempt: len(attempt.objecting))
        if not best.objecting:
            return best
        return "refined" if self.refine(best.objecting) else "stuck"

    @abstractmethod
    def _search(self, system: Slice) -> Alarm | None:
        """None only once an invariant has been confirmed."""

    @abstractmethod
    def refine(self, blamed: Collection[str]) -> bool:
        """Whether there was a way to."""

    def _follow(self, channels: Iterable[str]) -> None:
        # Known heads spare interleavings, unless there are few, or losses make any message a head.
        model = self.whole.model
        many = len(model.processes) > 2 or isinstance(self.goal, Everywhere)
        for name in channels:
            self.levels[name] = int(many and not model.channels[name].lossy)

    def _extend(self, channels: list[str]) -> None:
        """Also follows some that feed these, so that a long chain is taken in few rounds."""
        users, found = self.whole.users, list(channels)
        room = max(len(channels), len(self.levels) // 2)
        for channel in found:
            if len(found) >= room:
                break
            found += (
                other
                for other in self.whole.model.channels
                if users[channel, "!"] & users[other, "?"]
                and other not in self.levels
                and other not in found
            )
        self._follow(found[:room])


class ForwardProver(Prover):
    def __init__(self, whole: Whole, goal: Goal, ladder: Ladder) -> None:
        super().__init__(whole, goal)
        self.ladder = ladder
        self.invariant: list[Region] = []  # the last one confirmed

    def _search(self, system: Slice) -> Alarm | None:
        queues = [self.ladder(self.levels[channel]) for channel in system.channels]
        exact = max((q.exact for q in queues), default=0)
        trying = f"none found with up to {exact} of a channel's messages kept exactly"
        note(trying)
        found = Fixpoint(system, queues).run(lambda size: note(f"{trying} ({size:,} regions)"))
        if isinstance(found, Alarm):
            return found
        confirm(system, found)
        self.invariant = found
        return None

    def refine(self, blamed: Collection[str]) -> bool:
        """Only the coarsest of them, so that no channel's turn is put off for ever."""
        ranks = {channel: self.levels.get(channel, _LEVEL_OF_UNFOLLOWED) for channel in blamed}
        lowest = min(ranks.values(), default=0)
        coarsest = [channel for channel in blamed if ranks[channel] == lowest]
        for channel in self.levels.keys() & coarsest:
            self.levels[channel] += 1
        self._extend([channel for channel in coarsest if channel not in self.levels])
        return bool(coarsest)


class BackwardProver(Prover):
    def _search(self, system: Slice) -> Alarm | None:
        backward = Backward(system)
        found = backward.run(lambda size: note(f"went back through {size:,} least contents"))
        if isinstance(found, Alarm):
            return found
        backward.confirm(found)
        return None

    def refine(self, blamed: Collection[str]) -> bool:
        new = [channel for channel in blamed if channel not in self.levels]
        self._extend(new)
        return bool(new)
