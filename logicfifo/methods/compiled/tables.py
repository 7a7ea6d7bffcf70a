"""A system and a goal as the arrays that `kernels/search.py` reads."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import accumulate

from logicfifo.graphs import closure
from logicfifo.kernels import search as kernel
from logicfifo.kernels.tables import mixed
from logicfifo.system.goals import AllOf, AnyOf, Goal, Starting, Switch
from logicfifo.system.numbered import System
from logicfifo.system.stepping import Stepper
from logicfifo.system.steps import RECEIVE, ROOM, SEND, UPDATE, Effect, Step, Table, members
from logicfifo.system.symmetry import Swap

_FAR = 1 << 20
_LARGEST = (1 << 31) - 1


class Tables:
    def __init__(
        self,
        system: System,
        goal: Goal,
        standing: Callable[[Step], int],
        chains: Sequence[Sequence[Swap]],
    ) -> None:
        self._system = system
        self._stepper = Stepper(system, system.everyone)
        sizes = [machine.size or 0 for machine in system.machines]
        sizes += [queue.monitor.size for queue in system.queues.values() if queue.monitor]
        self._sizes, self._bases = sizes, [0, *accumulate(sizes)]
        self._letters = [
            (slot, a) for slot, queue in system.queues.items() for a in sorted(queue.sent)
        ]
        self._numbers = {pair: number for number, pair in enumerate(self._letters)}
        self._data: list[int] = []
        self._asked: dict[int, Goal] = {}
        self._node, self._rivals, self._table = (
            cache(self._goal),
            cache(self._rivals_of),
            cache(self._by_state),
        )
        self._most = cache(self._can_still_write)
        rows = [
            machine.rows[state] for machine in system.machines for state in range(machine.size or 0)
        ]
        self.steps = [step for row in rows for step in row]
        coded = cache(self._effects)
        effects = [coded(step.effects) for step in self.steps]
        self.arrays: dict[str, Sequence[int]] = {
            "shape": (len(system.machines), system.control, self._node(goal)),
            "start": self._bases[:-1] + [0] * len(system.queues),
            "bases": self._bases[:-1]
            + [not queue.channel.ordered for queue in system.queues.values()],
            "rows": [0, *accumulate(map(len, rows))],
            "effects_at": [0, *accumulate(map(len, effects))],
            "effects": [number for each in effects for number in each],
            "targets": [
                n for s in self.steps for n in (s.process, self._bases[s.process] + s.target)
            ],
            "standing": [standing(step) for step in self.steps],
            "rivals_at": [self._rivals(*self._stepper.footprint(row)) for row in rows],
            "data": self._data,
            **self._symmetry(chains),
        }

    def holds(self, node: int, values: Sequence[int], letters: Callable[[int], list[int]]) -> bool:
        """For a test that the kernel leaves to us."""
        goal, at = self._asked[node], list(self._system.initial)
        for slot, value in zip(members(goal.slots), values, strict=True):
            if slot < self._system.control:
                at[slot] = value - self._bases[slot]
            else:
                at[slot] = "".join(self._letters[number][1] for number in letters(value))
        return goal.holds(tuple(at))

    def _put(self, numbers: Iterable[int]) -> int:
        numbers = list(numbers)  # working them out may put others
        self._data += numbers
        return len(self._data) - len(numbers)

    def _effects(self, effects: tuple[Effect, ...]) -> list[int]:
        found: list[int] = []
        for kind, slot, operand in sorted(effects, key=lambda effect: effect.kind != RECEIVE):
            if kind in (SEND, RECEIVE):
                code = (
                    (kernel.APPEND, kernel.POP)
                    if self._system.queues[slot].channel.ordered
                    else (kernel.ADD, kernel.REMOVE)
                )
                found += (code[kind == RECEIVE], slot, self._numbers[slot, operand])
            elif kind == ROOM:
                found += (kernel.ROOM, slot, min(operand, _LARGEST))
            elif kind == UPDATE:
                found += (kernel.UPDATE, slot, self._table(slot, operand))
        return found

    def _by_state(self, slot: int, table: Table) -> int:
        base, following = self._bases[slot], table.following
        return (
            self._put(
                base + following[s] if s in following else -1 for s in range(self._sizes[slot])
            )
            - base
        )

    def _rivals_of(self, process: int, writes: int, awaits: int) -> int:
        always, awaited = self._stepper.interference(process, writes, awaits)
        found = [
            number
            for slot, capacity, places in [(-1, 0, always), *awaited]
            for place in members(places)
            for other in members(self._system.writers(1 << place) & ~(1 << process))
            for number in (slot, min(capacity, _LARGEST), other, self._most(other, 1 << place))
        ]
        return self._put([len(found), *found])

    def _can_still_write(self, process: int, place: int) -> int:
        most = self._system.machines[process].most[place]
        return (
            self._put(most[state] != 0 for state in range(self._sizes[process]))
            - self._bases[process]
        )

    def _goal(self, goal: Goal) -> int:
        if isinstance(goal, AllOf | AnyOf):
            kind = kernel.ALL if isinstance(goal, AllOf) else kernel.ANY
            return self._put([kind, len(goal.parts), *map(self._node, goal.parts)])
        if isinstance(goal, Switch):
            states, base = range(self._sizes[goal.slot]), self._bases[goal.slot]
            branches = self._put(self._node(goal.branches[state]) for state in states) - base
            distances = self._put(min(goal.distances[state], _FAR) for state in states) - base
            return self._put([kernel.SWITCH, goal.slot, branches, distances])
        if isinstance(goal, Starting):
            letters = sorted(self._system.queues[goal.channel].sent)
            base = self._numbers[goal.channel, letters[0]] if letters else 0
            table = self._put(letter in goal.firsts for letter in letters) - base
            return self._put([kernel.FIRST, goal.channel, table, "" in goal.firsts])
        node = self._put([kernel.ASK, goal.slots.bit_count(), *members(goal.slots)])
        self._asked[node] = goal
        return node

    def _symmetry(self, chains: Sequence[Sequence[Swap]]) -> dict[str, Sequence[int]]:
        firsts = [0, *accumulate(len(chain) + 1 for chain in chains)]
        swapped = [
            first + k
            for first, chain in zip(firsts, chains, strict=False)
            for k in range(len(chain))
        ]
        swaps = [swap for chain in chains for swap in chain]
        states = [
            [
                self._bases[swap.slots[p]] + swap.states[p][s] if s in swap.states[p] else -1
                for p, size in enumerate(self._sizes)
                for s in range(size)
            ]
            for swap in swaps
        ]
        letters = [
            [self._numbers[swap.slots[c], swap.letters[c][a]] for c, a in self._letters]
            for swap in swaps
        ]
        return {
            "sizes": (self._bases[-1], len(self._letters), firsts[-1]),
            "swapped": swapped,
            "slot_maps": [slot for swap in swaps for slot in swap.slots],
            "state_maps": [number for each in states for number in each],
            "letter_maps": [number for each in letters for number in each],
            "state_roles": _roles(states, swapped, firsts[-1]),
            "letter_roles": _roles(letters, swapped, firsts[-1]),
        }


def _roles(maps: Sequence[Sequence[int]], swapped: Sequence[int], count: int) -> list[int]:
    """For each member and each state or letter, a hash of what the one is to the other."""
    size = len(maps[0]) if maps else 0
    moves = [
        [
            (each, (member + (member == low) - (member == low + 1)) * size)
            for each, low in zip(maps, swapped, strict=True)
        ]
        for member in range(count)
    ]
    roles = [0] * (count * size)
    for start in range(len(roles)):
        if not roles[start] and maps[0][start % size] >= 0:
            role = mixed(mixed(0, start), 1) | 1
            for pair in closure(
                [start], lambda p: [base + each[p % size] for each, base in moves[p // size]]
            ):
                roles[pair] = role
    return roles
