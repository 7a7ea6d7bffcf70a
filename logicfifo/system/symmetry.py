"""Members of a family that can be exchanged. Types suggest it, and the machines confirm it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache

from logicfifo.graphs import Lazy
from logicfifo.model import terms
from logicfifo.model.lazy import LazyProcess
from logicfifo.model.program import Program, Type, combinations, member, message
from logicfifo.system.computed import Computed
from logicfifo.system.goals import AllOf, AnyOf, Goal, Related, Starting, Switch
from logicfifo.system.numbered import System
from logicfifo.system.steps import ROOM, UNORDERED, Effect, Step

_MOST_MEMBERS = 64
_MOST_FAILURES = 4  # for one type


class Asymmetric(Exception):
    pass


class Swap:
    """Exchanges two values of a type. Raises Asymmetric unless that maps the system onto itself."""

    def __init__(self, system: System, program: Program, kind: Type, pair: tuple[int, int]) -> None:
        self._system = system
        self._kind, self._pair = kind, {pair[0]: pair[1], pair[1]: pair[0]}
        self._processes = [
            process for process in system.processes if isinstance(process, LazyProcess)
        ]
        self.slots = list(range(len(system.initial)))
        self.letters: dict[int, Mapping[str, str]] = {}  # by channel
        self.states: dict[int, dict[int, int]] = {}  # by process
        self.origins: dict[Step, Step] = {}  # the step that becomes each one
        self._map_channels(program)
        self._effects = Lazy(self._swapped_effects)
        numbers = {process.name: number for number, process in enumerate(self._processes)}
        for number, process in enumerate(self._processes):
            behaviour, types = (
                process.instance.behaviour,
                list(process.instance.behaviour.indices.values()),
            )
            indices = self._swapped(types, process.instance.indices.values())
            self.slots[number] = numbers[member(behaviour.name, types, indices)]
        # The small ones first, to fail soon.
        for number in sorted(
            range(len(self._processes)), key=lambda p: system.machines[p].size or 0
        ):
            self.states[number] = self._map_states(number)

    def _swapped(self, types: Sequence[Type], values: Iterable[int]) -> list[int]:
        pairs = zip(types, values, strict=True)
        return [
            self._pair.get(value, value) if each is self._kind else value for each, value in pairs
        ]

    def _map_channels(self, program: Program) -> None:
        system = self._system
        for name, (dimensions, kinds) in program.channels.items():
            spelt = system.queues[
                system.slots[member(name, dimensions, (d.low for d in dimensions))]
            ].letters
            letters = {
                spelt[message(kind, types, fields)]: spelt[
                    message(kind, types, self._swapped(types, fields))
                ]
                for kind in kinds
                for types in [program.messages.get(kind, ())]
                for fields in combinations(types)
            }
            for indices in combinations(dimensions):
                one, other = (
                    system.slots[member(name, dimensions, at)]
                    for at in (indices, self._swapped(dimensions, indices))
                )
                self.slots[one], self.letters[one] = other, letters
                if {letters[letter] for letter in system.queues[one].sent} != system.queues[
                    other
                ].sent:
                    raise Asymmetric

    def _swapped_effects(self, effects: tuple[Effect, ...]) -> tuple[Effect, ...]:
        found = (
            Effect(
                kind,
                self.slots[slot],
                operand if kind in (ROOM, UNORDERED) else self.letters[slot][operand],
            )
            for kind, slot, operand in effects
        )
        return tuple(sorted(found, key=lambda effect: effect.slot))

    def _map_states(self, process: int) -> dict[int, int]:
        """Follows both machines from the start, and pairs off their steps."""
        ours, theirs = (self._system.machines[p].rows for p in (process, self.slots[process]))
        found, waiting = {0: 0}, [0]
        for state in waiting:
            candidates: dict[tuple[Effect, ...], list[Step]] = {}
            for step in theirs[found[state]]:
                candidates.setdefault(step.effects, []).append(step)
            if len(ours[state]) != len(theirs[found[state]]):
                raise Asymmetric
            for step in ours[state]:
                alike = candidates.get(self._effects[step.effects])
                if not alike:
                    raise Asymmetric
                twin = alike[0] if len(alike) == 1 else self._closest(step, alike, found)
                alike.remove(twin)
                if step.target not in found:
                    waiting.append(step.target)
                if found.setdefault(step.target, twin.target) != twin.target:
                    raise Asymmetric
                self.origins[twin] = step
        if len(set(found.values())) < len(found):
            raise Asymmetric
        return found

    def _closest(self, step: Step, alike: list[Step], found: Mapping[int, int]) -> Step:
        """A guess, by the variables' values."""
        if step.target in found:
            return next((each for each in alike if each.target == found[step.target]), alike[0])
        process, names = self._processes[step.process], self._system.names
        target, wanted = process.state(names[step.process][step.target]), {}
        for name, (dimensions, kind, _) in process.instance.variables.items():
            for at in combinations(dimensions):
                if (value := target.values.get(member(name, dimensions, at))) is not None:
                    wanted[member(name, dimensions, self._swapped(dimensions, at))] = self._swapped(
                        [kind], [value]
                    )[0]

        def fits(twin: Step) -> bool:
            other = self._processes[twin.process].state(names[twin.process][twin.target])
            return other.place == target.place and wanted.items() <= other.values.items()

        return next(filter(fits, alike), alike[0])

    def keeps(self, goal: Goal) -> bool:
        return _Description(self, True).of(goal) == _Description(self, False).of(goal)


class _Description:
    """Equal only for goals that hold in the same configurations."""

    def __init__(self, swap: Swap, is_swapped: bool) -> None:
        self._swap = swap
        self._is_swapped = is_swapped
        self.of = cache(self._of)

    def _slot(self, slot: int) -> int:
        return self._swap.slots[slot] if self._is_swapped else slot

    def _letter(self, slot: int, letter: str) -> tuple[int, str]:
        return self._slot(slot), self._swap.letters[slot][
            letter
        ] if self._is_swapped and letter else letter

    def _states(self, process: int) -> Iterator[tuple[int, int]]:
        return (
            (s, image if self._is_swapped else s) for s, image in self._swap.states[process].items()
        )

    def _of(self, goal: Goal) -> Hashable:
        if isinstance(goal, AllOf | AnyOf):
            return isinstance(goal, AllOf), frozenset(map(self.of, goal.parts))
        if isinstance(goal, Switch):
            branches = ((image, self.of(goal.branches[s])) for s, image in self._states(goal.slot))
            return self._slot(goal.slot), frozenset(branches)
        if isinstance(goal, Starting):
            return Starting, frozenset(self._letter(goal.channel, first) for first in goal.firsts)
        if isinstance(goal, Related):
            rows = (
                frozenset((self._letter(*pair), to) for pair, to in row.items())
                for row in goal.reader.edges
            )
            return frozenset(map(self._slot, goal.channels)), tuple(rows), goal.reader.accepting
        return self._term(goal, goal.term) if isinstance(goal, Computed) else object()

    def _term(self, goal: Computed, term: terms.Term) -> Hashable:
        if isinstance(term, terms.Apply):
            parts = tuple(self._term(goal, part) for part in term.arguments)
            return term.operator, frozenset(Counter(parts).items()) if term.is_unordered else parts
        if isinstance(term, int):
            return term
        slot = goal.slot_of(term)
        if isinstance(term, terms.Length):
            return terms.Length, self._slot(slot)
        return self._slot(slot), frozenset(
            (image, goal.seen(slot, s)[term]) for s, image in self._states(slot)
        )


def swaps(system: System, program: Program | None, goal: Goal) -> list[list[Swap]]:
    """For each set of interchangeable members, the swaps of each with the next."""
    if program is None or system.control > len(system.machines):
        return []
    processes = (process for process in system.processes if isinstance(process, LazyProcess))
    kinds = {id(t): t for process in processes for t in process.instance.behaviour.indices.values()}
    found: list[list[Swap]] = []
    for kind in (each for each in kinds.values() if each.size <= _MOST_MEMBERS):
        chain: list[Swap] = []
        failures = 0
        for value in kind.values[1:]:
            try:
                if not (swap := Swap(system, program, kind, (value - 1, value))).keeps(goal):
                    raise Asymmetric
                chain.append(swap)
            except Asymmetric:
                found, chain, failures = [*found, chain], [], failures + 1
                if failures == _MOST_FAILURES:
                    break
        found.append(chain)
    return [chain for chain in found if chain]
