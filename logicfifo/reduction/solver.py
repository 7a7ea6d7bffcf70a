"""The clingo driver. Grounding cannot be interrupted, so call it inside a racing task."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import cache

import clingo

from logicfifo.reduction.terms import Atoms, Term, Value
from logicfifo.runtime import FORK_LOCK

_PACKAGE = os.path.dirname(os.path.dirname(__file__))


@cache
def rule_text(name: str) -> str:
    """The file rules/NAME.lp: inside the package once installed, beside it in a checkout."""
    folder = os.path.join(_PACKAGE, "rules")
    if not os.path.isdir(folder):
        folder = os.path.join(_PACKAGE, os.pardir, "rules")
    with open(os.path.join(folder, f"{name}.lp"), encoding="utf-8") as file:
        return file.read()


def answer_set(program: str) -> Atoms:
    """The shown atoms of a stratified program, which has exactly one answer set."""
    with FORK_LOCK:
        control = clingo.Control(["--warn=none"])
        control.add("base", [], program)
        control.ground([("base", [])])
        with control.solve(yield_=True) as models:
            symbols = next(iter(models)).symbols(shown=True)
        read = value_reader()
        atoms: Atoms = {}
        for symbol in symbols:
            atoms.setdefault(symbol.name, []).append(tuple(map(read, symbol.arguments)))
        return atoms


def value_reader() -> Callable[[clingo.Symbol], Value]:
    """It converts each distinct symbol once: states are large terms that recur in many atoms."""

    @cache
    def read(symbol: clingo.Symbol) -> Value:
        kind = symbol.type
        if kind is clingo.SymbolType.String:
            return symbol.string
        if kind is clingo.SymbolType.Number:
            return symbol.number
        if kind is not clingo.SymbolType.Function:
            return Term(str(symbol))
        name = f"-{symbol.name}" if symbol.negative else symbol.name
        return Term(name, tuple(map(read, symbol.arguments)))

    return read
