"""How configurations are laid out in a diagram's levels, and relations over them.

A process or a monitor is one level. A channel is one or more cells: each but the last holds at most
one letter, and the last holds all the rest. Its front is its lowest level. So few cells are always
enough, and more keep the contents from being multiplied out.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from logicfifo.graphs import Lazy
from logicfifo.kernels.forest import Forest
from logicfifo.system.numbered import System
from logicfifo.system.steps import Configuration

Moves = Iterable[tuple[Any, int]]  # what a level holds afterwards, and the relation below it

_MOST_WORDS = 120  # in one level, besides a few of each length


class TooManyWords(Exception):
    """Its arguments are the channel that needs more cells, and how long it has got."""


class Layout(NamedTuple):
    order: Sequence[int]  # of the slots, from the top
    cells: Mapping[int, int]  # by channel
    longest: int  # a send waits at this length, as if it were a capacity


class Levels:
    def __init__(self, system: System, layout: Layout, tick: Callable[[int], None]) -> None:
        self.system = system
        self.layout = layout
        self.parts = [(-1, 0)]  # for each level, its slot and its cell
        self.of: dict[int, range] = {}  # each slot's levels, from the front
        for slot in reversed(layout.order):
            first = len(self.parts)
            self.parts += ((slot, cell) for cell in range(layout.cells.get(slot, 1)))
            self.of[slot] = range(first, len(self.parts))
        self.top = len(self.parts) - 1
        self.forest = Forest(self.top, self._moves_of, tick)
        self.held: list[Any] = [None]  # what each value stands for
        self.level_of = [0]
        self.may_give_up = False  # with TooManyWords; only while another layout can be tried
        self.values = [Lazy(partial(self._new_value, level)) for level in range(self.top + 1)]
        self._relations: dict[Hashable, int] = {}
        self._moves: list[Callable[[Any], Moves]] = [lambda _: ()]

    def relation(self, key: Hashable, level: int, moves: Callable[..., Moves], *given: Any) -> int:
        """The key determines it. `moves` takes `given`, and then what the level holds."""
        if (found := self._relations.get(key)) is None:
            found = self._relations[key] = self.forest.new_relation(level)
            self._moves.append(partial(moves, *given))
        return found

    def moves(self, relation: int, held: Any) -> Moves:
        return self._moves[relation](held)

    def path_of(self, at: Configuration) -> list[int]:
        """Its values, from level 1 up."""
        found = []
        for level, (slot, cell) in enumerate(self.parts[1:], 1):
            held = at[slot]
            if slot in self.system.queues:
                held = held[cell:] if level == self.of[slot][-1] else held[cell : cell + 1]
            found.append(self.values[level][held])
        return found

    def configuration(self, path: Sequence[int]) -> Configuration:
        held = [None, *(self.held[value] for value in path)]
        parts = ([held[level] for level in self.of[slot]] for slot in range(len(self.of)))
        return tuple(each[0] if len(each) == 1 else "".join(map(str, each)) for each in parts)

    def _new_value(self, level: int, held: Any) -> int:
        slot, cell = self.parts[level]
        is_long = self.may_give_up and isinstance(held, str) and len(held) > 2
        if is_long and self.system.queues[slot].channel.ordered:
            spare = len(self.system.queues[slot].sent) ** 2 + 8 * len(held)
            if len(self.values[level]) > _MOST_WORDS + spare:
                raise TooManyWords(slot, cell + len(held))
        self.held.append(held)
        self.level_of.append(level)
        return self.forest.new_value()

    def _moves_of(self, relation: int, value: int) -> list[int]:
        values, found = self.values[self.level_of[value]], list[int]()
        for held, below in self._moves[relation](self.held[value]):
            found += (values[held], below)
        return found
