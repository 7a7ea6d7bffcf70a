"""Safety and stratification."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from logicfifo.datalog import syntax
from logicfifo.datalog.syntax import Atom, Body, Count, Literal, Predicate, Rule, Sum, Variable
from logicfifo.graphs import components

Definitions = Mapping[Predicate, Sequence[Rule]]


def safe(rule: Rule) -> Rule:
    """The rule with its body in order. Raises InputError unless every variable gets a value."""
    body = ordered(rule.body)
    _require(syntax.variables([rule.head]), set(syntax.variables(body)))
    return Rule(rule.head, body)


def ordered(body: Body, given: Collection[Variable] = ()) -> Body:
    """The literals in an order in which each has what it needs, with tests as early as can be."""
    bound, waiting, done = set(given), list(body), []
    while waiting:
        ready = [literal for literal in waiting if _is_ready(literal, bound)]
        if not ready:
            _require((v for literal in waiting for v in needs(literal)), bound)
        literal = min(ready, key=lambda literal: _cost(literal, bound))
        waiting.remove(literal)
        if isinstance(literal, Count):
            literal = replace(literal, body=ordered(literal.body, bound))
            _require(literal.counted, bound.union(_given_by(literal.body)))
        bound.update(_given_by([literal]))
        done.append(literal)
    return tuple(done)


def needs(literal: Literal) -> list[Variable]:
    """The variables that other literals must give a value first."""
    own = syntax.variables([literal])
    if isinstance(literal, Atom):
        return [v for v in own if literal.negated and not v.anonymous]
    if isinstance(literal, Sum):
        return own[1:]
    if isinstance(literal, Count):
        shared = [v for v in syntax.variables(literal.body) if v not in literal.local]
        return shared if literal.operator == "=" else shared + own
    return own


def strata(roots: Iterable[Predicate], definitions: Definitions) -> list[list[Predicate]]:
    """What the roots depend on, in groups of mutual recursion, each after those that it uses."""

    def used(predicate: Predicate) -> Iterator[Predicate]:
        return (
            a.predicate for rule in definitions.get(predicate, ()) for a in syntax.atoms(rule.body)
        )

    return components(roots, used)


def require_stratified(roots: Iterable[Predicate], definitions: Definitions) -> None:
    for stratum in strata(roots, definitions):
        members = set(stratum)
        for rule in (rule for predicate in stratum for rule in definitions.get(predicate, ())):
            for literal in rule.body:
                for atom in syntax.atoms([literal]):
                    if atom.predicate in members and (atom.negated or atom is not literal):
                        how = "'not'" if atom is literal else "a count of"
                        raise atom.place.error(
                            f"the rules are not stratified: {rule.head.predicate} depends on "
                            f"itself through {how} {atom.predicate}",
                            f"define {atom.predicate.name} so that it is not part of the recursion",
                        )


def _is_ready(literal: Literal, bound: set[Variable]) -> bool:
    if isinstance(literal, syntax.Comparison) and literal.operator == "=":
        return any(not isinstance(term, Variable) or term in bound for term in literal.terms)
    return bound.issuperset(needs(literal))


def _cost(literal: Literal, bound: set[Variable]) -> tuple[int, int]:
    """Sums come after every test that could spare them an overflow."""
    if isinstance(literal, Sum | Count):
        return 3, 0
    if not isinstance(literal, Atom) or literal.negated:
        return 0, 0
    free = [term for term in literal.terms if isinstance(term, Variable) and term not in bound]
    is_joined = not free or any(term in bound for term in literal.terms)
    return (1, len(free)) if is_joined else (2, len(free) - len(literal.terms))


def _given_by(body: Iterable[Literal]) -> list[Variable]:
    return syntax.variables(x for x in body if not (isinstance(x, Atom) and x.negated))


def _require(wanted: Iterable[Variable], bound: Collection[Variable]) -> None:
    missing = [variable for variable in wanted if variable not in bound]
    if missing:
        variable = min(missing, key=lambda v: v.name == "_sum")
        raise variable.place.error(
            f"the variable {variable.name} is unsafe: no positive atom gives it a value",
            f"add one; or write _ under 'not' for any value, or \"{variable.name}\" for a name"
            if not variable.anonymous
            else "_ stands only in an atom of the body",
        )
