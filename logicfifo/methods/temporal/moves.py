"""Which steps are sure to be possible, where only so much is known of the channels."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Set
from functools import lru_cache, partial
from typing import NamedTuple, Protocol

from logicfifo.graphs import Lazy
from logicfifo.methods.question import Question
from logicfifo.system.numbered import System
from logicfifo.system.steps import LOSE, RECEIVE, ROOM, UNORDERED, Configuration, Step
from logicfifo.witnesses.fairness import identity

EMPTY = ""  # as a head


class Line(NamedTuple):
    """Messages that are read in the order sent: a channel, or one letter of an unordered one."""

    slot: int
    letter: str | None = None


class Sight(Protocol):
    """What is known of some configurations that share their control state."""

    @property
    def control(self) -> Configuration: ...

    def heads(self, line: Line) -> Set[str]:
        """At least all that can stand first."""

    def has_room(self, slot: int) -> bool:
        """True only if it is sure."""


class Exactly(NamedTuple):
    system: System
    control: Configuration  # with the channels

    def heads(self, line: Line) -> Set[str]:
        word = self.control[line.slot]
        if line.letter is None:
            return {word[:1]}
        return {line.letter if line.letter in word else EMPTY}

    def has_room(self, slot: int) -> bool:
        return len(self.control[slot]) != self.system.queues[slot].channel.capacity


class _Needs(NamedTuple):
    """Each of these is enough for one of a state's steps."""

    nothing: bool
    room: set[int]
    heads: dict[Line, set[str]]


class Chance:
    """Tells whether one of the wanted steps is sure to be possible. Bounds play no part."""

    def __init__(self, system: System, wanted: Callable[[Step], bool] = lambda _: True) -> None:
        self._system = system
        self._wanted = wanted
        self._everyone = range(len(system.machines))
        self._needs = Lazy[int, Lazy[int, _Needs]](lambda p: Lazy(partial(self._needs_of, p)))

    def is_sure(self, sight: Sight) -> bool:
        control, room, heads = sight.control, set[int](), dict[Line, set[str]]()
        for process in self._everyone:
            needs = self._needs[process][control[process]]
            if needs.nothing:
                return True
            room |= needs.room
            for line, letters in needs.heads.items():
                heads[line] = letters.union(heads.get(line, ()))
        return self._are_met(_Needs(False, room, heads), sight)

    def is_sure_for(self, process: int, sight: Sight) -> bool:
        needs = self._needs[process][sight.control[process]]
        return needs.nothing or self._are_met(needs, sight)

    def _are_met(self, needs: _Needs, sight: Sight) -> bool:
        return any(sight.heads(line) <= letters for line, letters in needs.heads.items()) or any(
            sight.has_room(slot) or self._takes_any(needs, sight, slot) for slot in needs.room
        )

    def _takes_any(self, needs: _Needs, sight: Sight, slot: int) -> bool:
        """Whatever a full channel offers."""
        channel, _, sent, _ = self._system.queues[slot]
        lines = [Line(slot)] if channel.ordered else [Line(slot, letter) for letter in sent]
        return all(sight.heads(line) <= {EMPTY, *needs.heads.get(line, ())} for line in lines)

    def _needs_of(self, process: int, state: int) -> _Needs:
        room: set[int] = set()
        heads: dict[Line, set[str]] = {}
        for step in filter(self._wanted, self._system.machines[process].rows[state]):
            if not step.awaits:
                return _Needs(True, room, heads)
            kind, line, letter = use_of(step)
            if kind == RECEIVE:
                heads.setdefault(line, set()).add(letter)
            else:
                room.add(line.slot)
        return _Needs(False, room, heads)


@lru_cache(maxsize=1 << 17)
def use_of(step: Step) -> tuple[int, Line, str]:
    """Whether it sends, loses or receives, where, and what. It must do one of them."""
    kind, slot, letter = step.effects[0]
    return kind, Line(slot, letter if step.effects[-1].kind == UNORDERED else None), letter


def kinds_of_step(question: Question) -> Callable[[Step], int]:
    """Equal numbers for the steps that are one to strong fairness."""
    model, system, numbers = question.model, question.system, dict[Hashable, int]()
    kinds = Lazy[Step, int](
        lambda step: numbers.setdefault(identity(model, system.named(step)), len(numbers))
    )
    return kinds.__getitem__


def is_lost(step: Step) -> bool:
    return bool(step.effects) and step.effects[0].kind == LOSE


def is_open(step: Step, at: Configuration) -> bool:
    """Whether it is possible, if bounds are ignored."""
    if not step.awaits:
        return True
    kind, (slot, alone), letter = use_of(step)
    if kind == RECEIVE:
        return letter in (at[slot][:1] if alone is None else at[slot])
    return all(len(at[slot]) < most for kind, _, most in step.effects if kind == ROOM)


def open_steps(system: System, at: Configuration) -> list[Step]:
    return [
        step
        for process, machine in enumerate(system.machines)
        for step in machine.rows[at[process]]
        if is_open(step, at)
    ]
