"""Steps, and the places that they read and write.

A configuration is one flat tuple of slots: each process's state, then each monitor's state, then
each channel's contents as a string of letters. A channel has two places, its front and its back.
Any other slot has only a front. Sets of processes, of slots and of places are bit masks.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from logicfifo.model.machines import Transition

Configuration = tuple[Any, ...]

SEND, RECEIVE, LOSE, UPDATE, ROOM, UNORDERED = range(6)
MANY = 1 << 60  # no limit


class Open(str):
    """In place of a channel's contents: some word that starts with these letters."""


class Table:
    """A slot's next value for each value. The step is not possible at the others."""

    def __init__(self, following: Mapping[int, int]) -> None:
        self.following = following


class Effect(NamedTuple):
    kind: int
    slot: int
    operand: Any  # a letter; a Table to UPDATE by; or the capacity that leaves ROOM


class Step:
    """A process changes its state, and does these effects in order. Whether it is possible is
    judged before the first.

    An UNORDERED effect marks a channel whose letters are kept sorted, and taken in any order.
    """

    __slots__ = (
        "awaits",
        "effects",
        "process",
        "reads",
        "source",
        "target",
        "transition",
        "writes",
    )

    def __init__(
        self, process: int, source: int, target: int, effects: tuple[Effect, ...], of: Transition
    ) -> None:
        self.process = process
        self.source = source
        self.target = target
        self.effects = effects
        self.transition = of
        self.reads = self.writes = front(process)  # what it reads decides whether it is possible
        self.awaits = 0  # the far ends among those: of a queue that it finds empty, or full
        for kind, slot, _ in effects:
            if kind == SEND:
                self.writes |= back(slot)
            elif kind == ROOM:
                self.reads |= both_ends(slot)
                self.awaits |= front(slot)
            elif kind in (RECEIVE, UPDATE):
                self.writes |= front(slot)
                self.reads |= both_ends(slot) if kind == RECEIVE else front(slot)
                self.awaits |= back(slot) if kind == RECEIVE else 0

    @property
    def traffic(self) -> list[Effect]:
        """Its sends and receives."""
        return [effect for effect in self.effects if effect.kind in (SEND, RECEIVE)]

    def with_effects(self, effects: Iterable[Effect]) -> Step:
        return Step(self.process, self.source, self.target, tuple(effects), self.transition)

    def changes(self, slot: int) -> Mapping[int, int] | None:
        """What it does to a slot that is no channel; None if nothing."""
        if slot == self.process:
            return {self.source: self.target}
        return next(
            (effect.operand.following for effect in self.effects if effect.slot == slot), None
        )

    def is_allowed(self, at: Configuration) -> bool:
        """Whether it is sure to be possible, given the letters that it takes.

        If `at` stops short of the channels, they are taken to have room.
        """
        for kind, slot, operand in self.effects:
            if kind == UPDATE and at[slot] not in operand.following:
                return False
            if kind == ROOM and slot < len(at) and may_be_full(at[slot], operand):
                return False
        return True

    def is_possible(self, at: Configuration) -> bool:
        bags = [slot for kind, slot, _ in self.effects if kind == UNORDERED]
        return self.is_allowed(at) and all(
            letter in (at[slot] if slot in bags else at[slot][:1])
            for kind, slot, letter in self.effects
            if kind == RECEIVE
        )

    def applied(self, at: Configuration) -> Configuration:
        """It must be possible. If `at` stops short of the channels, so does the result."""
        slots = list(at)
        slots[self.process] = self.target
        for kind, slot, operand in self.effects:
            if slot >= len(at):
                continue
            if kind == SEND:
                slots[slot] += operand
            elif kind == RECEIVE:
                slots[slot] = at[slot].replace(operand, "", 1)
            elif kind == UPDATE:
                slots[slot] = operand.following[at[slot]]
            elif kind == UNORDERED:
                slots[slot] = "".join(sorted(slots[slot]))
        return tuple(slots)


def may_be_full(contents: str, capacity: int) -> bool:
    return len(contents) >= capacity or isinstance(contents, Open)


def front(slot: int) -> int:
    return 1 << 2 * slot


def back(slot: int) -> int:
    return 2 << 2 * slot


def both_ends(slot: int) -> int:
    return 3 << 2 * slot


def members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def union(masks: Iterable[int]) -> int:
    total = 0
    for mask in masks:
        total |= mask
    return total


def mask_of(numbers: Iterable[int]) -> int:
    return union(1 << number for number in numbers)
