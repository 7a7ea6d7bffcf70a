"""Which values a process may still read. The others can be forgotten."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from logicfifo.data.closures import Compiler
from logicfifo.model.program import Behaviour, Expr, Loop, Statement, member

Slots = frozenset[int]

_MOST_ROUNDS = 4096  # of a `for` that is followed value by value


class Liveness:
    """A backward analysis. `observed` slots are always live."""

    def __init__(self, compiler: Compiler, behaviour: Behaviour, observed: Slots) -> None:
        self._compiler = compiler
        self._observed = observed
        self.at_state = dict.fromkeys(behaviour.states, observed)
        self.at_statement: dict[tuple[int, int], Slots] = {}  # also between the rounds of its `for`
        effects = [[self._effect(each) for each in rule.statements] for rule in behaviour.rules]
        entering: dict[str, list[int]] = {state: [] for state in behaviour.states}
        for number, rule in enumerate(behaviour.rules):
            entering[rule.target].append(number)
        waiting = set(range(len(behaviour.rules)))
        while waiting:
            rule = behaviour.rules[number := waiting.pop()]
            live = self.at_state[rule.target]
            for index, (reads, sets) in reversed(list(enumerate(effects[number]))):
                repeats = rule.statements[index].loop
                self.at_statement[number, index] = (
                    (live if repeats else live - sets) | reads | observed
                )
                live = live - sets | reads | observed
            if not live <= self.at_state[rule.source]:
                self.at_state[rule.source] |= live
                waiting.update(entering[rule.source])

    def _effect(self, statement: Statement) -> tuple[Slots, Slots]:
        """What it may read, and what it surely sets."""
        slots = self._compiler.slots
        own = {slots[name] for name in (*statement.binds, *(loop.name for loop in statement.loop))}
        reads = {slot for each in statement.expressions for slot in self._reads(each)} - own
        sets = set(own)
        if statement.kind == ":=" and statement.target:
            for bound in self._sure_rounds(statement.loop, {}):
                sets.update(self._element(statement.target, bound))
        return frozenset(reads), frozenset(sets)

    def _reads(self, expr: Expr) -> Iterator[int]:
        compiler = self._compiler
        inner = {loop.name for part in expr.walk() for loop in part.loop}
        for part in expr.walk():
            if part.operator == "name" and part.text in compiler.variables:
                yield from self._element(part, {}) or compiler.span(part.text)
            elif part.operator == "name" and part.text in compiler.slots and part.text not in inner:
                yield compiler.slots[part.text]

    def _element(self, reference: Expr, bound: Mapping[str, int]) -> list[int]:
        """Its slot, if that is known."""
        compiler = self._compiler
        dimensions = compiler.variables[reference.text].dimensions
        indices = [compiler.constant(index, bound) for index in reference.arguments]
        known = [
            i for i, d in zip(indices, dimensions, strict=True) if i is not None and i in d.values
        ]
        is_known = len(known) == len(indices)
        return [compiler.slots[member(reference.text, dimensions, known)]] if is_known else []

    def _sure_rounds(
        self, loops: Sequence[Loop], bound: Mapping[str, int]
    ) -> Iterator[Mapping[str, int]]:
        if not loops:
            yield bound
            return
        loop, constant = loops[0], self._compiler.constant
        low, high = constant(loop.low, bound), constant(loop.high, bound)
        if low is not None and high is not None and high - low < _MOST_ROUNDS:
            for value in range(low, high + 1):
                inner = {**bound, loop.name: value}
                if loop.condition is None or constant(loop.condition, inner):
                    yield from self._sure_rounds(loops[1:], inner)
