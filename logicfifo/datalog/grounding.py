"""Has clingo compute the relations that rules define.

clingo sees only integers and made-up identifiers. A small number stands for itself, and any other
value gets a code past the small numbers, in the same order. So no text of the user's reaches it,
and nothing can wrap at 32 bits.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import cast

from logicfifo.datalog import syntax
from logicfifo.datalog.doubt import Doubt, possible
from logicfifo.datalog.relations import Relation, Row, Value, order
from logicfifo.datalog.syntax import (
    Atom,
    Body,
    Count,
    Literal,
    Predicate,
    Rule,
    Sum,
    Term,
    Variable,
)
from logicfifo.reduction.solver import answer_set

SMALL = 10**9  # twice this fits in 32 bits

Tables = Mapping[Predicate, Collection[Row]]


def derive(
    strata: Iterable[Sequence[Rule]], given: Mapping[Predicate, Relation], wanted: list[Predicate]
) -> dict[Predicate, Relation]:
    """The wanted relations. Raises InputError where arithmetic leaves the small numbers."""
    doubt = Doubt(given)
    facts = doubt.facts(given)
    rules = list(_counting_once(rule for stratum in strata for rule in doubt.rewrite(stratum)))
    found = _solve(rules, facts, wanted + [possible(p) for p in wanted if doubt.has_twin(p)])
    relations = {}
    for predicate in wanted:
        rows, is_open = found[predicate], predicate in doubt.open
        undecided = found.get(possible(predicate), rows) - rows
        reasons = doubt.reasons[predicate] if undecided or is_open else ()
        relations[predicate] = Relation(rows, undecided, is_open, reasons)
    return relations


def _counting_once(rules: Iterable[Rule]) -> Iterator[Rule]:
    """Each count gets its own rule, or clingo would redo it for every match of the other atoms."""
    serials = itertools.count()
    for rule in rules:
        body: Body = ()
        for literal in rule.body:
            if not isinstance(literal, Count):
                body += (literal,)
                continue
            total = Variable("_ total", next(serials))
            group = tuple(v for v in syntax.variables(literal.body) if v not in literal.local)
            groups = Atom(Predicate(str(total.serial), len(group), "groups"), group)
            totals = Atom(Predicate(str(total.serial), len(group) + 1, "totals"), (*group, total))
            yield Rule(groups, body)
            yield Rule(totals, (groups, replace(literal, operator="=", terms=(total,))))
            body += (totals, syntax.Comparison(literal.operator, (literal.terms[0], total)))
        yield Rule(rule.head, body)


def _solve(rules: list[Rule], facts: Tables, shown: list[Predicate]) -> dict[Predicate, set[Row]]:
    values = {value for rows in facts.values() for row in rows for value in row}
    literals = (x for rule in rules for x in syntax.flattened((rule.head, *rule.body)))
    values.update(t.value for x in literals for t in x.terms if isinstance(t, syntax.Constant))
    writer = _Writer(values)
    lines = [line for predicate, rows in facts.items() for line in writer.facts(predicate, rows)]
    lines += [line for rule in rules for line in writer.rule(rule)]
    lines += [f"#show {writer.name(predicate)}/{predicate.arity}." for predicate in shown]
    atoms = answer_set("\n".join([*lines, "#show overflow/1."]))
    coded = cast(dict[str, list[tuple[int, ...]]], atoms)
    if "overflow" in coded:
        raise writer.sums[min(coded["overflow"])[0]].error(
            f"arithmetic passes the limit of {SMALL - 1:,}",
            "compare large numbers without adding to them",
        )
    decoded = {code: value for value, code in writer.codes.items()}
    return {
        p: {
            tuple([decoded.get(code, code) for code in row])
            for row in coded.get(writer.name(p), ())
        }
        for p in shown
    }


class _Writer:
    def __init__(self, values: set[Value]) -> None:
        low = sorted(v for v in values if isinstance(v, int) and v <= -SMALL)
        high = sorted((v for v in values if isinstance(v, str) or v >= SMALL), key=order)
        self.codes: dict[Value, int] = {v: -SMALL - i for i, v in enumerate(reversed(low))}
        self.codes.update((value, SMALL + index) for index, value in enumerate(high))
        self.first_name = SMALL + sum(isinstance(value, int) for value in high)
        self.sums: list[syntax.Place] = []
        self._names: dict[Predicate | Variable, str] = {}

    def name(self, thing: Predicate | Variable) -> str:
        initial = "V" if isinstance(thing, Variable) else "p"
        return self._names.setdefault(thing, f"{initial}{len(self._names)}")

    def facts(self, predicate: Predicate, rows: Iterable[Row]) -> Iterator[str]:
        name, codes = self.name(predicate), self.codes
        return (f"{name}({','.join([str(codes.get(v, v)) for v in row])})." for row in rows)

    def rule(self, rule: Rule) -> Iterator[str]:
        head = self._literal(rule.head)
        yield f"{head} :- {self._body(rule.body)}." if rule.body else f"{head}."
        yield from self._guards(rule.body, ())

    def _guards(self, body: Body, context: Body) -> Iterator[str]:
        """Rules that derive `overflow` where a sum meets or makes a number that is not small."""
        for index, literal in enumerate(body):
            before = (*context, *body[:index])
            if isinstance(literal, Count):
                yield from self._guards(literal.body, before)
            elif isinstance(literal, Sum):
                self.sums.append(literal.place)
                _, left, right = map(self._term, literal.terms)
                start = [*map(self._literal, before)]
                start += [_compared(operand, "<", self.first_name) for operand in (left, right)]
                for large in (left, right, f"{left}{literal.operator}{right}"):
                    test = f"|{large}| >= {SMALL}"
                    yield f"overflow({len(self.sums) - 1}) :- {', '.join([*start, test])}."

    def _body(self, body: Body) -> str:
        return ", ".join(map(self._literal, body))

    def _literal(self, literal: Literal) -> str:
        terms = [self._term(term) for term in literal.terms]
        match literal:
            case Atom(predicate, negated=True):
                free = (isinstance(term, Variable) and term.anonymous for term in literal.terms)
                terms = ["_" if is_free else t for t, is_free in zip(terms, free, strict=True)]
                return f"not {self.name(predicate)}({','.join(terms)})"
            case Atom(predicate):
                return f"{self.name(predicate)}({','.join(terms)})"
            case syntax.Comparison(operator):
                return _compared(terms[0], operator, terms[1])
            case Sum(operator):
                small = ", ".join(f"|{term}| < {SMALL}" for term in terms)
                return f"{_compared(terms[0], '=', terms[1] + operator + terms[2])}, {small}"
            case Count(_, _, counted, body):
                tally = ",".join(["0", *map(self.name, counted)])
                return f"{terms[0]} = #count {{ {tally} : {self._body(body)} }}"
            case syntax.Between():
                return f"{terms[0]} = {terms[1]}..{terms[2]}"

    def _term(self, term: Term) -> str:
        if isinstance(term, Variable):
            return self.name(term)
        return f"({self.codes.get(term.value, term.value)})"


def _compared(left: str, operator: str, right: str | int) -> str:
    """As tuples, or clingo would infer ranges from inequalities and might enumerate them."""
    return f"({left},) {operator} ({right},)"
