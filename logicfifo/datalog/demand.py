"""Rules that work out which subjects the verifier must be asked about.

In `final(P, S), not reachable(P, S)` only the final states matter.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from logicfifo.datalog import syntax
from logicfifo.datalog.analysis import needs, ordered
from logicfifo.datalog.syntax import Atom, Body, Count, Literal, Predicate, Rule, Variable
from logicfifo.datalog.verdicts import domain
from logicfifo.datalog.vocabulary import VERIFIER


def demanded(predicate: Predicate) -> Predicate:
    return Predicate(predicate.name, domain(predicate)[1], "demand")


def demand_rules(body: Body, in_doubt: Collection[Predicate], outer: Body = ()) -> Iterator[Rule]:
    """One for each of the verifier's atoms. They use nothing that is `in_doubt`."""
    context = (*outer, *(literal for literal in body if _is_plain(literal, in_doubt)))
    for literal in body:
        if isinstance(literal, Count):
            yield from demand_rules(literal.body, in_doubt, context)
        elif isinstance(literal, Atom) and literal.predicate in VERIFIER:
            source, width = domain(literal.predicate)
            subject = tuple(
                Variable("_ any", term.serial)
                if isinstance(term, Variable) and term.anonymous
                else term
                for term in literal.terms[:width]
            )
            rest = tuple(Variable("_ rest", index) for index in range(width, source.arity))
            linked = _linked(Atom(source, subject + rest), context)
            yield Rule(Atom(demanded(literal.predicate), subject), ordered(linked))


def _is_plain(literal: Literal, in_doubt: Collection[Predicate]) -> bool:
    if isinstance(literal, Atom):
        return literal.predicate not in in_doubt
    return isinstance(literal, syntax.Comparison)


def _linked(start: Atom, context: Sequence[Literal]) -> Body:
    """The atoms joined to `start` by their variables, and the tests on those variables."""
    joins = [literal for literal in context if isinstance(literal, Atom) and not literal.negated]
    tests = [literal for literal in context if literal not in joins]
    linked = [start]
    while joined := [
        a for a in joins if not set(syntax.variables([a])).isdisjoint(syntax.variables(linked))
    ]:
        linked += joined
        joins = [atom for atom in joins if atom not in joined]
    bound = set(syntax.variables(linked))
    return (*linked, *(test for test in tests if bound.issuperset(needs(test))))
