"""A process with variables, as a plain machine whose states are found when they are asked for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Set
from functools import cached_property
from typing import Any, NamedTuple

from logicfifo.graphs import Lazy
from logicfifo.model.errors import LimitError
from logicfifo.model.machines import Process, Transition
from logicfifo.model.program import Instance, Program, Type
from logicfifo.model.terms import At, Value

MAX_UNFOLDED = 1_000_000  # transitions of one process, where it is needed whole

Pending = tuple[tuple[int, ...], ...]  # the values that a statement's `for` has yet to take


class Place(NamedTuple):
    """A named state, or the statement at which a transition goes on. If neither, it has failed."""

    state: str | None = None
    rule: int | None = None
    statement: int = 0
    pending: Pending = ()


FAILED = Place()


class State(str):
    """As a string, it spells out its place and its values."""

    place: Place
    values: Mapping[str, int]  # of variables, and of the names that a transition has bound


class LazyProcess(Process):
    """`outgoing[state]` and `state in final` look at one state. The rest unfolds it all."""

    def __init__(self, program: Program, instance: Instance, has_ends: bool = True) -> None:
        # Process is frozen, so these bypass __setattr__.
        vars(self).update(name=instance.name, final=_Final(self))
        self.program = program
        self.instance = instance
        self.has_ends = has_ends
        self.found: dict[str, State] = {}
        self.types: dict[str, Type] = {
            element: variable.type
            for variable in instance.variables.values()
            for element in variable.initial
        }

    def _recipe(self) -> tuple[Any, ...]:
        return (self.program, self.instance, self.has_ends)

    def _transitions_from(self, state: State) -> tuple[Transition, ...]:
        raise NotImplementedError

    def _first_state(self) -> State:
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._recipe()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._recipe() == other._recipe()

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r})"

    def without_final_states(self) -> Process:
        program, instance, _, *rest = self._recipe()
        return type(self)(program, instance, False, *rest)

    @cached_property
    def initial(self) -> State:
        return self._first_state()

    @cached_property
    def outgoing(self) -> Mapping[str, tuple[Transition, ...]]:
        return Lazy(lambda state: self._transitions_from(self.state(state)))

    @cached_property
    def transitions(self) -> tuple[Transition, ...]:
        found: list[Transition] = []
        states: list[str] = [self.initial]
        seen = set(states)
        for state in states:
            found += self.outgoing[state]
            fresh = {t.target: None for t in self.outgoing[state] if t.target not in seen}
            seen.update(fresh)
            states += fresh
            if len(found) > MAX_UNFOLDED:
                raise LimitError(f"{self.blame()}, past the limit of {MAX_UNFOLDED:,} transitions")
        return tuple(found)

    @cached_property
    def states(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((self.initial, *(t.target for t in self.transitions))))

    @cached_property
    def unnamed(self) -> frozenset[str]:
        return frozenset(state for state in self.states if self.state(state).place.state is None)

    def state(self, name: str) -> State:
        return name if isinstance(name, State) else self.found[name]

    def value(self, state: str, leaf: At | Value) -> int:
        known = self.state(state)
        return (
            known.place.state == leaf.state if isinstance(leaf, At) else known.values[leaf.variable]
        )

    def has_failed(self, state: str) -> bool:
        return self.state(state).place == FAILED

    @cached_property
    def breadth(self) -> int:
        return sum(rule.work for rule in self.instance.behaviour.rules)

    def describe(self, state: str) -> str:
        place, values = self.state(state).place, self.state(state).values
        where = place.state or "(failed)"
        if place.rule is not None:
            rule = self.instance.behaviour.rules[place.rule]
            where = f"{rule.source}~{rule.target}"
        shown = []
        for name, variable in self.instance.variables.items():
            labels = [
                variable.type.label(values[e]) if e in values else "_" for e in variable.initial
            ]
            if any(element in values for element in variable.initial):
                shown.append(
                    f"{name}=[{' '.join(labels)}]" if variable.dimensions else f"{name}={labels[0]}"
                )
        return f"{where} ({', '.join(shown)})" if shown else where

    def blame(self) -> str:
        """Names the variables that have taken the most values so far."""
        seen: dict[str, set[tuple[int, ...]]] = {}
        for state in self.found.values():
            parts: dict[str, list[int]] = {}
            for element, value in state.values.items():
                parts.setdefault(element.partition("[")[0], []).append(value)
            for name, values in parts.items():
                seen.setdefault(name, set()).add(tuple(values))
        counts = Counter({name: len(values) for name, values in seen.items() if len(values) > 1})
        worst = ", ".join(f"{name} ({count:,} values)" for name, count in counts.most_common(3))
        because = f" because of {worst}" if worst else ""
        return f"the process {self.name} unfolds to over {len(self.found):,} states{because}"

    def _state(self, place: Place, values: Mapping[str, int]) -> State:
        """An array's elements are left out of the name where they have their type's first value."""
        shown = [
            f"{name}={kind.label(value) if kind else value}"
            for name, value in values.items()
            if not (kind := self.types.get(name)) or value != kind.low or name[-1] != "]"
        ]
        name = self._label(place) + (f"{{{', '.join(shown)}}}" if shown else "")
        while (known := self.found.get(name)) and (known.place, known.values) != (place, values):
            name += "'"
        if known is None:
            known = self.found[name] = State(name)
            known.place, known.values = place, values
        return known

    def _label(self, place: Place) -> str:
        if place.rule is None:
            return place.state or "(failed)"
        rule = self.instance.behaviour.rules[place.rule]
        rest = " ".join(",".join(map(str, each)) for each in place.pending if each)
        point = f"{rule.source}~{rule.target}.{place.rule + 1}.{place.statement + 1}"
        return f"{point}<{rest}>" if rest else point


class _Final(Set[str]):
    def __init__(self, process: LazyProcess) -> None:
        self._process = process

    @classmethod
    def _from_iterable(cls, states: Any) -> frozenset[Any]:
        return frozenset(states)

    def __contains__(self, state: object) -> bool:
        process = self._process
        named = process.state(state).place.state if isinstance(state, str) else None
        return process.has_ends and named in process.instance.behaviour.final

    def __iter__(self) -> Iterator[str]:
        return filter(self.__contains__, self._process.states)

    def __len__(self) -> int:
        return sum(1 for _ in self)
