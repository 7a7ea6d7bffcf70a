"""A target's `where`, as a formula over the counter machine."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache, partial, reduce

from logicfifo.model.terms import Apply, Leaf, Length, Term, channels_of, evaluate, processes_of
from logicfifo.reduction import quantities as q
from logicfifo.reduction.assembly import Assembly, Stop
from logicfifo.reduction.linear import Linear, Signs, Truth, conjunction, disjunction
from logicfifo.vass.formulas import TRUE, Formula

_TRUTHS = ("and", "or", "not", "<=", "==")


class Conditions:
    def __init__(self, assembly: Assembly, signs: Signs, stop: Stop) -> None:
        self._assembly = assembly
        self._network = assembly.network
        self._signs = signs
        self._stop = stop
        self._truth: Callable[[Term], Truth] = cache(self._truth_or_unknown)
        self._number: Callable[[Term], q.Quantity] = cache(self._number_of)

    def formula(self, term: Term) -> Formula:
        return self._truth(term).yes

    def _truth_or_unknown(self, term: Term) -> Truth:
        try:
            return self._truth_of(term)
        except q.NotLinear:
            self._assembly.approximates = True
            return Truth(TRUE, TRUE)

    def _truth_of(self, term: Term) -> Truth:
        if not isinstance(term, Apply) or term.operator not in _TRUTHS or _is_local(term):
            return self._equals(self._number(term), 0).negated()
        if term.operator == "not":
            return self._truth(term.arguments[0]).negated()
        if term.operator in ("and", "or"):
            join = conjunction if term.operator == "and" else disjunction
            return join(map(self._truth, term.arguments))
        left, limit = term.arguments
        assert isinstance(limit, int)
        if isinstance(left, Apply) and left.operator == "+":
            value = q.total(list(map(self._number, left.arguments)), enough=limit + 1)
        else:
            value = self._number(left)
        if term.operator == "==":
            return self._equals(value, limit)
        return q.not_below(self._signs, q.exactly(Linear(limit)), value)

    def _equals(self, value: q.Quantity, constant: int) -> Truth:
        other = q.exactly(Linear(constant))
        return conjunction(q.not_below(self._signs, *x) for x in ((value, other), (other, value)))

    def _number_of(self, term: Term) -> q.Quantity:
        if isinstance(term, int):
            return q.exactly(Linear(term))
        if isinstance(term, Length):
            return q.exactly(self._length(term.channel))
        if not isinstance(term, Apply) or _is_local(term):
            return q.exactly(self._by_state(term))
        if term.operator in _TRUTHS:
            return q.either(self._truth(term), q.exactly(Linear(1)), q.exactly(Linear(0)))
        if term.operator == "if":
            test, then, otherwise = term.arguments
            return q.either(self._truth(test), self._number(then), self._number(otherwise))
        parts = list(map(self._number, term.arguments))
        if term.operator == "+":
            return q.total(parts)
        if term.operator == "max":
            return reduce(partial(q.greater, self._signs), parts)
        if term.operator == "min":
            return q.negative(reduce(partial(q.greater, self._signs), map(q.negative, parts)))
        first, second = parts
        if term.operator == "*":
            return q.product(first, second)
        return q.divided(first, second, remainder=term.operator == "%")

    def _length(self, channel: str) -> Linear:
        if self._network.has_medium(channel):
            return Linear(0, (), ((self._stop.lengths[channel], 1),))
        moved: Mapping[int, int] = self._stop.stand_ins
        counters = sorted(moved.get(x, x) for x in self._network.channel_counters(channel))
        return Linear(0, (), tuple((counter, 1) for counter in counters))

    def _by_state(self, term: Term) -> Linear:
        (name,) = processes_of(term)
        process = self._network.model.processes[name]
        component, states = self._network.control[name]

        def value(state: str, leaf: Leaf) -> int:
            assert not isinstance(leaf, Length)
            return process.value(state, leaf)

        values = {s: int(evaluate(term, partial(value, str(s)))) for s in dict.fromkeys(states)}
        return Linear.by_state(component, [values[state] for state in states])


def _is_local(term: Term) -> bool:
    return len(processes_of(term)) == 1 and not channels_of(term)
