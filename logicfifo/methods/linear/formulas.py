"""A goal as a formula of the same shape on markings, which holds wherever the goal does."""

from __future__ import annotations

from functools import cache, reduce

from logicfifo.methods.linear.markings import Markings
from logicfifo.model.terms import Apply, Length, Term, channels_of, evaluator, processes_of
from logicfifo.system.computed import Computed, Terms
from logicfifo.system.goals import FALSE, AllOf, AnyOf, Goal, Related, Starting, Switch
from logicfifo.vass.smt import conjunction, disjunction, linear, number

_TRUTHS = ("and", "or", "not", "<=", "==")


class Formulas:
    """Goals have no negation, so a test that is taken to hold only adds markings."""

    def __init__(self, markings: Markings) -> None:
        self._markings = markings
        self._net = markings.net
        self._terms = Terms(markings.net.system)
        self.of = cache(lambda goal: self._named(self._goal(goal), "Bool"))
        self._truth = cache(lambda term: self._named(self._as_truth(term), "Bool"))
        self._number = cache(lambda term: self._named(self._as_number(term), "Int"))

    def _named(self, text: str, sort: str) -> str:
        name = self._markings.name()
        self._markings.solver.command(f"(define-fun {name} () {sort} {text})")
        return name

    def _goal(self, goal: Goal) -> str:
        if isinstance(goal, AllOf | AnyOf):
            return (conjunction if isinstance(goal, AllOf) else disjunction)(
                map(self.of, goal.parts)
            )
        if isinstance(goal, Switch) and goal.slot < len(self._net.locals):
            return self._switch(goal)
        if isinstance(goal, Starting):
            return self._starting(goal)
        if isinstance(goal, Related):
            return self._counted(goal)
        return self._truth(goal.term) if isinstance(goal, Computed) else "true"

    def _switch(self, goal: Switch) -> str:
        places: dict[Goal, list[int]] = {}
        for place in self._markings.locals[goal.slot]:
            places.setdefault(goal.branches[self._net.states[place]], []).append(place)
        return disjunction(
            f"(and (>= {self._markings.total(some)} 1) {self.of(branch)})"
            for branch, some in places.items()
            if branch is not FALSE
        )

    def _starting(self, goal: Starting) -> str:
        places, held = self._net.held[goal.channel], self._markings.held
        fitting = linear((held[place], 1) for m, place in places.items() if m in goal.firsts)
        empty = [f"(<= {self._markings.length(goal.channel)} 0)"] if "" in goal.firsts else []
        return disjunction([f"(>= {fitting} 1)", *empty])

    def _counted(self, goal: Related) -> str:
        """One unit flows through the automaton, and reads as many of each message as there are."""
        markings, edges = self._markings, goal.reader.edges
        balance: list[list[tuple[str, int]]] = [[] for _ in edges]
        read = {
            (channel, letter): [(markings.held[place], -1)]
            for channel in goal.channels
            for letter, place in self._net.held[channel].items()
        }
        for state, row in enumerate(edges):
            for symbol, target in row.items():
                if symbol in read:
                    read[symbol].append((times := markings.fresh(), 1))
                    balance[state].append((times, -1))
                    balance[target].append((times, 1))
        flows = (
            f"({'>=' if state in goal.reader.accepting else '='} {linear(terms, int(not state))} 0)"
            for state, terms in enumerate(balance)
        )
        return conjunction([*flows, *(f"(= {linear(terms)} 0)" for terms in read.values())])

    def _as_truth(self, term: Term) -> str:
        if not isinstance(term, Apply) or term.operator not in _TRUTHS or _is_local(term):
            return f"(not (= {self._number(term)} 0))"
        part = self._number if term.operator in ("<=", "==") else self._truth
        return f"({term.operator.replace('==', '=')} {' '.join(map(part, term.arguments))})"

    def _by_place(self, term: Term) -> str:
        """Whatever is computed from one process's state is a weighted sum of its places."""
        value = evaluator(term, lambda leaf: self._terms.values(leaf).__getitem__)
        places = self._markings.locals[self._terms.indices[processes_of(term)[0]]]
        return linear((self._markings.tokens[p], int(value(self._net.states[p]))) for p in places)

    def _as_number(self, term: Term) -> str:
        markings = self._markings
        if isinstance(term, int):
            return number(int(term))
        if isinstance(term, Length):
            return markings.length(self._net.system.slots[term.channel])
        if not isinstance(term, Apply) or _is_local(term):
            return self._by_place(term)
        operator, first, last = term.operator, term.arguments[0], term.arguments[-1]
        if operator in _TRUTHS:
            return f"(ite {self._truth(term)} 1 0)"
        parts = [self._number(part) for part in term.arguments]
        if operator == "if":
            return f"(ite {self._truth(first)} {parts[1]} {parts[2]})"
        if operator == "+":
            return linear((part, 1) for part in parts)
        if operator in ("min", "max"):
            test = "<=" if operator == "min" else ">="
            return reduce(lambda a, b: self._named(f"(ite ({test} {a} {b}) {a} {b})", "Int"), parts)
        if operator == "*" and isinstance(first, int):
            return linear([(parts[1], first)])
        if operator in ("//", "%") and isinstance(last, int) and last > 0:
            return f"({'div' if operator == '//' else 'mod'} {parts[0]} {last})"
        return markings.fresh(natural=False)  # it is not linear, so it may be anything


def _is_local(term: Term) -> bool:
    return len(processes_of(term)) == 1 and not channels_of(term)
