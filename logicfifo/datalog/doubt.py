"""Three-valued rules as two-valued ones, so that an unknown never passes for false.

A predicate in doubt gets a twin that holds what is possibly true. `not p` is certain only where
p is not even possible, and possible wherever p is not certain: Kleene's logic.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from logicfifo.datalog import syntax
from logicfifo.datalog.relations import Relation, Row
from logicfifo.datalog.syntax import Atom, Body, Count, Literal, Predicate, Rule, Variable


def possible(predicate: Predicate) -> Predicate:
    return predicate._replace(scope=f"possible {predicate.scope}")


class Doubt:
    """Which predicates are in doubt, and why. Give it the strata in order."""

    def __init__(self, given: Mapping[Predicate, Relation]) -> None:
        self.reasons = {
            p: relation.reasons for p, relation in given.items() if not relation.settled
        }
        self.open = {p for p, relation in given.items() if relation.open}  # these have no twin
        self._serials = itertools.count(1)

    def has_twin(self, predicate: Predicate) -> bool:
        return predicate in self.reasons and predicate not in self.open

    def facts(self, given: Mapping[Predicate, Relation]) -> dict[Predicate, Collection[Row]]:
        facts = {predicate: relation.rows for predicate, relation in given.items()}
        for predicate in filter(self.has_twin, given):
            facts[possible(predicate)] = [*given[predicate].rows, *given[predicate].undecided]
        return facts

    def rewrite(self, stratum: Sequence[Rule]) -> list[Rule]:
        """Rules for what is certain, and for the twins."""
        reasons = self.behind(literal for rule in stratum for literal in rule.body)
        if not reasons:
            return list(stratum)
        heads = {rule.head.predicate for rule in stratum}
        self.reasons.update(dict.fromkeys(heads, reasons))
        twins = [
            Rule(replace(rule.head, predicate=possible(rule.head.predicate)), body)
            for rule in stratum
            if (body := self.body(rule.body, certain=False)) is not None
        ]
        if len(twins) < len(stratum):
            self.open |= heads
            twins = []
        bodies = ((rule.head, self.body(rule.body, certain=True)) for rule in stratum)
        return [Rule(head, body) for head, body in bodies if body is not None] + twins

    def behind(self, body: Iterable[Literal]) -> tuple[str, ...]:
        """The reasons for any doubt about these literals."""
        reasons = (
            why for atom in syntax.atoms(body) for why in self.reasons.get(atom.predicate, ())
        )
        return tuple(dict.fromkeys(reasons))

    def body(self, body: Body, certain: bool) -> Body | None:
        """None where it would take the twin of an open relation: never certain, always possible."""
        rewritten: list[Literal] = []
        for literal in body:
            if (parts := self._literal(literal, certain)) is None:
                return None
            rewritten += parts
        return tuple(rewritten)

    def _literal(self, literal: Literal, certain: bool) -> Body | None:
        if not self.behind([literal]):
            return (literal,)
        if isinstance(literal, Count):
            return self._count(literal, certain)
        assert isinstance(literal, Atom)
        if certain != literal.negated:
            return (literal,)
        if literal.predicate in self.open:
            return None
        return (replace(literal, predicate=possible(literal.predicate)),)

    def _count(self, count: Count, certain: bool) -> Body | None:
        """The true count lies between that of the certain and that of the possible."""
        least, most = self.body(count.body, certain=True), self.body(count.body, certain=False)
        if count.operator not in ("=", "!="):
            body = least if certain == (count.operator in ("<", "<=")) else most
            return None if body is None else (replace(count, body=body),)
        if least is None or most is None:
            return None
        low, high, value = (Variable("_ count", next(self._serials)) for _ in range(3))
        return (
            replace(count, operator="=", terms=(low,), body=least),
            replace(count, operator="=", terms=(high,), body=most),
            *([syntax.Comparison("=", (low, high))] if certain else []),
            syntax.Between((value, low, high)),
            syntax.Comparison(count.operator, (count.terms[0], value)),
        )
