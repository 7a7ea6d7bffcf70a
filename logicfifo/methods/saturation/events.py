"""A system's steps as relations over the levels."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from logicfifo.methods.saturation.levels import Levels, Moves
from logicfifo.system.steps import MANY, RECEIVE, ROOM, SEND, UPDATE, Effect, Step

Variant = tuple[Effect, ...]

_SEEKING, _BEHIND_A_LETTER = "seeking", "behind a letter"


class Event:
    """Steps of one process that differ only in their states and their letter.

    Going down the levels, a relation remembers the letter once some level has settled it. Within a
    channel it also carries the letter that moves up a cell, or whether a free cell has been taken.
    """

    def __init__(self, levels: Levels, steps: Sequence[Step]) -> None:
        self._levels = levels
        self.steps = steps
        self.process = steps[0].process
        self._variants = list(dict.fromkeys(step.effects for step in steps))
        numbers = {variant: number for number, variant in enumerate(self._variants)}
        self._targets: dict[tuple[int, int | None], list[tuple[int, int]]] = {}
        for step in steps:
            for known in (None, numbers[step.effects]):
                way = (step.target, numbers[step.effects])
                self._targets.setdefault((step.source, known), []).append(way)
        ((self.kind, self.channel, _),) = steps[0].traffic or [Effect(-1, -1, "")]
        self._letters = [effects[0].operand if effects else "" for effects in self._variants]
        self._by_letter = {letter: number for number, letter in enumerate(self._letters)}
        touched = {*levels.of[self.process], *levels.of.get(self.channel, ())}
        touched |= {levels.of[s][-1] for kind, s, _ in steps[0].effects if kind in (ROOM, UPDATE)}
        self._stages = sorted(touched, reverse=True)
        self.top = self._stages[0]
        self.relation = self._below(self.top + 1, None)

    def _below(self, level: int, variant: int | None, carried: str = "") -> int:
        """The relation for the levels under this one."""
        stage = next((stage for stage in self._stages if stage < level), 0)
        key = (self, stage, variant, carried)
        return stage and self._levels.relation(key, stage, self._moves, stage, variant, carried)

    def _moves(self, level: int, variant: int | None, carried: str, held: Any) -> Moves:
        slot, cell = self._levels.parts[level]
        if slot == self.process:
            ways = self._targets.get((held, variant), ())
            return [(target, self._below(level, number)) for target, number in ways]
        if slot not in self._levels.system.queues:
            tables = ((n, self._operand(n, UPDATE).following) for n in self._options(variant))
            return [(table[held], self._below(level, n)) for n, table in tables if held in table]
        if self.kind == RECEIVE:
            return self._receive(level, variant, carried, held)
        if level == self._levels.of[slot][-1]:
            capacity = self._levels.system.queues[slot].channel.capacity or MANY
            most = min(capacity, self._levels.layout.longest) if self.kind == SEND else capacity
            if held and cell + len(held) >= most:
                return ()
            carried = _SEEKING
        if self.kind != SEND:
            return [(held, self._below(level, variant))]
        return self._send(level, variant, carried, held)

    def _receive(
        self, level: int, variant: int | None, carried: str, held: str
    ) -> Iterator[tuple[str, int]]:
        if level > self._levels.of[self.channel][0]:
            yield held[1:] + carried, self._below(level, variant, held[:1])
            return
        is_ordered = self._levels.system.queues[self.channel].channel.ordered
        for letter in held[:1] if is_ordered else dict.fromkeys(held):
            if (number := self._by_letter.get(letter)) is not None and variant in (None, number):
                yield held.replace(letter, "", 1) + carried, self._below(level, number)

    def _send(
        self, level: int, variant: int | None, carried: str, held: str
    ) -> Iterator[tuple[str, int]]:
        cells = self._levels.of[self.channel]
        if carried == _BEHIND_A_LETTER:
            yield from [(held, self._below(cells[0], variant))] if held else ()
            return
        if held and level < cells[-1]:
            return
        is_ordered = self._levels.system.queues[self.channel].channel.ordered
        for number in self._options(variant):
            longer = held + self._letters[number]
            if held or level == cells[0]:
                yield (
                    longer if is_ordered else "".join(sorted(longer)),
                    self._below(cells[0], number),
                )
            else:
                yield longer, self._below(level, number, _BEHIND_A_LETTER)
        if not held and level > cells[0]:
            yield held, self._below(level, variant, _SEEKING)

    def _options(self, variant: int | None) -> Iterable[int]:
        return range(len(self._variants)) if variant is None else (variant,)

    def _operand(self, variant: int, kind: int) -> Any:
        return next(effect.operand for effect in self._variants[variant] if effect.kind == kind)


def alike_steps(steps: Iterable[Step]) -> list[tuple[Step, ...]]:
    """Each group makes one event."""
    groups: dict[object, list[Step]] = {}
    for step in steps:
        groups.setdefault((step.process, *(effect[:2] for effect in step.effects)), []).append(step)
    return [tuple(group) for group in groups.values()]


def any_event(levels: Levels, events: Iterable[Event]) -> int:
    """One relation for them all; 0 if there is none, although 0 would otherwise change nothing."""
    by_top: dict[int, list[int]] = {}
    for event in events:
        by_top.setdefault(event.top, []).append(event.relation)
    below = 0
    for level in sorted(by_top):
        key = (*by_top[level], below)
        below = levels.relation(key, level, _either, levels, by_top[level], below)
    return below


def _either(levels: Levels, relations: Sequence[int], below: int, held: Any) -> Moves:
    found = [move for relation in relations for move in levels.moves(relation, held)]
    return [*found, (held, below)] if below else found
