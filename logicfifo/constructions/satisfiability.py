"""Satisfiability as a question about one process with one channel.

The machine guesses an assignment and puts it in the channel, as t1 or f1, t2 or f2, ..., and #.
For each clause it sends that round once more, and must meet one of the clause's literals.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Literal

from logicfifo.constructions.dimacs import Formula
from logicfifo.formats import from_dict
from logicfifo.formats.common.assembly import Budget
from logicfifo.model.machines import Model

Variant = Literal["general", "distinct-letter", "flat"]
_Edge = tuple[str, str, str]  # source, actions, target
_END = 0  # the marker, among the literals


def sat_machine(formula: Formula, variant: Variant = "general", *, pump: bool = False) -> Model:
    """The query `satisfiable` is answered yes just if the formula is.

    With `pump`, the last state can send for ever. Then the query `unbounded` has the same answer,
    and `terminates` the opposite one.
    """
    if variant not in ("general", "distinct-letter", "flat"):
        raise ValueError(f"the variants are general, distinct-letter and flat, not {variant!r}")
    size = (1 + sum(map(len, formula.clauses))) * formula.variables + len(formula.clauses)
    Budget().add_transitions(2 * size)  # fewer than there will be: refuses before building
    gadgets = _Gadgets(formula, variant)
    edges = list(gadgets.edges())
    last = len(formula.clauses)
    bound = " ".join(map(gadgets.round_bound, range(last + 1)))
    goal = {"ask": "reach", "state": {"machine": "done"}, "contents": {"c": "eps"}}
    queries: dict[str, Any] = {"satisfiable": goal}
    if pump:
        edges.append(("done", f"c!{gadgets.message(_END, last)}", "done"))
        bound += "+"
        queries |= {ask: {"ask": ask} for ask in ("unbounded", "terminates")}
    machine = {
        "initial": "guess1",
        "transitions": [{"from": s, "action": actions, "to": t} for s, actions, t in edges],
    }
    channels = {"c": {"bound": bound}}
    parts = {"channels": channels, "processes": {"machine": machine}, "queries": queries}
    return from_dict({"name": f"sat-{variant}", **parts})


class _Gadgets:
    """In the state round<k>, the first k clauses hold."""

    def __init__(self, formula: Formula, variant: Variant) -> None:
        self.formula = formula
        self.variant = variant
        self.variables = range(1, formula.variables + 1)
        self.literals = [
            literal for variable in self.variables for literal in (variable, -variable)
        ]

    def message(self, literal: int, turn: int) -> str:
        name = "#" if literal == _END else f"t{literal}" if literal > 0 else f"f{-literal}"
        return f"{name}_{turn}" if self.variant == "distinct-letter" else name

    def round_bound(self, turn: int) -> str:
        values = (f"({self.message(v, turn)} | {self.message(-v, turn)})" for v in self.variables)
        return " ".join([*values, self.message(_END, turn)])

    def edges(self) -> Iterator[_Edge]:
        for literal in self.literals:
            yield (
                f"guess{abs(literal)}",
                f"c!{self.message(literal, 0)}",
                f"guess{abs(literal) + 1}",
            )
        yield f"guess{len(self.variables) + 1}", f"c!{self.message(_END, 0)}", "round0"
        for turn, clause in enumerate(self.formula.clauses, 1):
            # An empty clause has no way through. One that starts nowhere keeps its messages named.
            for literal in dict.fromkeys(clause or [_END]):
                start = f"clause{turn}_{self.message(literal, 0) if clause else 'empty'}"
                if clause:
                    yield f"round{turn - 1}", "tau", start
                check = self._chain if self.variant == "flat" else self._loops
                yield from check(start, literal, turn)
        yield from self._cleanup(len(self.formula.clauses))

    def _copy(self, literal: int, turn: int) -> str:
        return f"c?{self.message(literal, turn - 1)} c!{self.message(literal, turn)}"

    def _loops(self, start: str, wanted: int, turn: int) -> Iterator[_Edge]:
        met = f"{start}_met"
        for state in (start, met):
            yield from ((state, self._copy(literal, turn), state) for literal in self.literals)
        yield start, self._copy(wanted, turn), met
        yield met, self._copy(_END, turn), f"round{turn}"

    def _chain(self, start: str, wanted: int, turn: int) -> Iterator[_Edge]:
        states = [start, *(f"{start}_{variable}" for variable in self.variables)]
        for literal in self.literals:
            if literal != -wanted:
                yield states[abs(literal) - 1], self._copy(literal, turn), states[abs(literal)]
        yield states[-1], self._copy(_END, turn), f"round{turn}"

    def _cleanup(self, turn: int) -> Iterator[_Edge]:
        if self.variant != "flat":
            yield f"round{turn}", "tau", "done"
            yield from (
                ("done", f"c?{self.message(x, turn)}", "done") for x in (*self.literals, _END)
            )
            return
        states = [f"round{turn}", *(f"cleanup{variable}" for variable in self.variables)]
        for literal in self.literals:
            yield states[abs(literal) - 1], f"c?{self.message(literal, turn)}", states[abs(literal)]
        yield states[-1], f"c?{self.message(_END, turn)}", "done"
