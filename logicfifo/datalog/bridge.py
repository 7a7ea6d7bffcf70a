"""pyDatalog's engine, used without its text interface, which passes text to `eval`."""

from __future__ import annotations

import contextlib
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from pyDatalog import Logic, pyEngine, pyParser

from logicfifo.datalog.relations import Row, finder, order
from logicfifo.datalog.syntax import Atom, Body, Comparison, Predicate, Term, Variable, atoms
from logicfifo.graphs import closure
from logicfifo.model.errors import InputError

# Takes a call's arguments, with None where one is free, and gives the rows that match.
Lookup = Callable[[list[Any]], Iterable[Sequence[Any]]]

_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@contextlib.contextmanager
def own_logic(logic: Any = None) -> Iterator[Any]:
    """Make a logic, or a new one, this thread's, and put the earlier one back afterwards."""
    storage = Logic.tl
    earlier = getattr(storage, "logic", None)
    try:
        fresh = Logic()  # also sets up the thread's other state
        storage.logic = logic or fresh
        yield storage.logic
    finally:
        storage.logic = earlier or Logic()
        pyParser.clear()


def serve(name: str, arity: int, lookup: Lookup) -> None:
    """Define a predicate of the current logic, whose facts are fetched as they are asked for."""

    def primitive(literal: Any, subgoal: Any) -> None:
        terms = literal.terms
        pattern = [term.id if term.is_const() else None for term in terms]
        first: dict[object, int] = {}
        free = [(i, first.setdefault(t.id, i)) for i, t in enumerate(terms) if not t.is_const()]
        repeats = [(i, j) for i, j in free if i != j]
        for row in lookup(pattern):
            if not repeats or all(row[i] == row[j] for i, j in repeats):
                fact = list(terms)
                for i, _ in free:
                    fact[i] = pyEngine.Const(row[i])
                subgoal.fact(pyEngine.Literal(literal.pred, fact))

    pyEngine.insert(pyEngine.Pred(name, arity)).prim = primitive


def offer(name: str, arity: int, lookup: Lookup) -> None:
    """Like `serve`, until the user states a fact or a clause for it. The logic must be watched."""
    database, source = Logic.tl.logic.Db, f"built-in {name}"
    serve(source, arity, lookup)
    if (key := f"{name}/{arity}") not in database:
        terms = [pyEngine.Var(f"X{index}") for index in range(arity)]
        clause = pyEngine.Clause(pyEngine.Literal(name, terms), [pyEngine.Literal(source, terms)])
        pyEngine.assert_(clause)
        database.offers[key] = clause


def watch(logic: Any) -> None:
    """From now on, the user's clauses displace what is offered, and recursive ones are refused.

    pyDatalog answers some recursive clauses wrongly, and never returns from others.
    """
    logic.Db = _WatchedDatabase(logic.Db)


class _WatchedDatabase(dict[str, Any]):
    """pyDatalog files a predicate here again after each new fact or clause for it."""

    def __init__(self, predicates: Mapping[str, Any]) -> None:
        super().__init__(predicates)
        self.offers: dict[str, Any] = {}

    def __setitem__(self, key: str, predicate: Any) -> None:
        super().__setitem__(key, predicate)
        if key in self.offers:
            pyEngine.retract(self.offers.pop(key))
        for clause in list(predicate.clauses.values()):
            if predicate in closure(_called([clause]), lambda p: _called(p.clauses.values())):
                pyEngine.retract(clause)
                predicate.recursive = False
                raise InputError(
                    f"the clause for {predicate.id} is recursive, which pyDatalog can get wrong",
                    fix="give the rules as text to the knowledge base's add_rules",
                )


def _called(clauses: Iterable[Any]) -> Iterator[Any]:
    for clause in clauses:
        for literal in clause.body:
            yield getattr(literal.pred, "base_pred", None) or literal.pred


def answers(
    body: Body, shown: Sequence[Variable], facts: Mapping[Predicate, Iterable[Row]]
) -> set[Row]:
    """The values of `shown` that satisfy a safely ordered body of atoms and comparisons."""
    names = {atom.predicate: f"p{index}" for index, atom in enumerate(atoms(body))}
    with own_logic():
        for predicate, name in names.items():
            serve(name, predicate.arity, finder(facts[predicate]))
        for sign, holds in _ORDERINGS.items():
            serve(f"order{sign}", 2, _ordering(holds))
        literals = []
        for literal in body:
            if isinstance(literal, Atom):
                name = "~" * literal.negated + names[literal.predicate]
            else:
                assert isinstance(literal, Comparison)
                name = {"=": "==", "!=": "!="}.get(literal.operator, f"order{literal.operator}")
            literals.append(pyEngine.Literal(name, [_term(term) for term in literal.terms]))
        goal = pyEngine.Literal("goal", [_term(variable) for variable in shown])
        pyEngine.assert_(pyEngine.Clause(goal, literals))
        return set(goal.ask())


def _ordering(holds: Callable[[Any, Any], bool]) -> Lookup:
    return lambda pair: [pair] if holds(order(pair[0]), order(pair[1])) else []


def _term(term: Term) -> Any:
    if isinstance(term, Variable):
        return pyEngine.Var(f"{term.name} {term.serial}")
    return pyEngine.Const(term.value)
