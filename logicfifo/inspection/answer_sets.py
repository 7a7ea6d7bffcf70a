"""A stage's answer set, with the user's rules on top."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import clingo
from clingo import ast

from logicfifo.data.listing import listed
from logicfifo.data.unfolding import unfolded
from logicfifo.files.text import warn
from logicfifo.inspection import documents
from logicfifo.inspection.user_rules import (
    Log,
    UserRules,
    chooses_output,
    defined_predicates,
)
from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.machines import Model
from logicfifo.reduction.plans import Plan
from logicfifo.reduction.program import rules_and_facts
from logicfifo.reduction.solver import value_reader
from logicfifo.reduction.stages import COLUMNS, OBSERVER, STAGES
from logicfifo.reduction.terms import Atoms, Row, Term, Value, order, row_order, write

Signature = tuple[str, int]


@dataclass(frozen=True)
class AnswerSet:
    """One stage of the reduction. `atoms` and `to_json` are public."""

    stage: str
    shown: dict[Signature, list[Row]]  # a shown term that is no atom has the empty name
    context: Atoms  # what the JSON and the notation need, shown or not

    @property
    def atoms(self) -> list[str]:
        return [
            write(Term(name, row) if name else row[0])
            for (name, _), rows in self.shown.items()
            for row in rows
        ]

    def to_json(self) -> dict[str, Any]:
        lists = documents.lists(self.stage, self.context)
        return {"stage": self.stage, **lists, "atoms": self.atoms}


@dataclass(frozen=True)
class Request:
    model: Model
    stage: str
    plan: Plan
    rules: UserRules
    show: Sequence[str]

    def answer_set(self) -> AnswerSet:
        """This grounds a program, so call it inside a racing task."""
        control, wanted, statements = self._grounded()
        read = value_reader()
        with control.solve(yield_=True) as models:
            result = None
            for model in models:
                if result and not model.cost:
                    warn("the rules have several answer sets; this is the first", self.rules.files)
                    break
                own = [] if self.show else model.symbols(shown=True)
                result = self._read(control, model, wanted, own if statements else [], read)
        if result is None:
            raise InputError("with these rules there is no answer set", self.rules.files)
        return result

    def program(self) -> str:
        """One file for plain clingo, which shows the same atoms. Also for a racing task."""
        _, wanted, statements = self._grounded()
        hidden = (ast.ASTType.ShowSignature, ast.ASTType.ShowTerm) if self.show else ()
        own = [f"{s}\n" for s in statements if s.ast_type not in hidden]
        shows = [f"#show {name}/{arity}.\n" for name, arity in wanted]
        return "".join([self._base, "\n#show.\n", *shows, *own])

    @cached_property
    def _base(self) -> str:
        # A plain machine has no values for a formula to look at.
        has_values = self.model.program and self.plan.formula is not None
        machines = unfolded(self.model, None) if has_values else listed(self.model)
        return rules_and_facts(machines, self.stage, self.plan)

    def _grounded(self) -> tuple[clingo.Control, list[Signature], list[ast.AST]]:
        log = Log()
        control = clingo.Control(["--models=0"], logger=log)
        control.add("base", [], self._base + "#show.\n")
        statements = self.rules.statements()
        try:
            with ast.ProgramBuilder(control) as builder:
                for statement in statements:
                    builder.add(statement)
            control.ground([("base", [])])
        except RuntimeError as error:
            if not self.rules.texts or "bad_alloc" in str(error):
                raise
            raise self.rules.error(log, error) from None
        for message in map(self.rules.located, log.warnings):
            warn(*message)
        stage = STAGES[self.stage] if self.plan.formula is None else OBSERVER
        own = [(name, len(columns)) for name, columns in stage.predicates.items()]
        usual = own + defined_predicates(statements)
        if self.show:
            known = [(name, arity) for name, arity, _ in control.symbolic_atoms.signatures]
            wanted = [found for text in self.show for found in _signatures(text, known, usual)]
        else:
            wanted = [] if chooses_output(statements) else usual
        return control, list(dict.fromkeys(wanted)), statements

    def _read(
        self,
        control: clingo.Control,
        model: clingo.Model,
        wanted: list[Signature],
        chosen: Iterable[clingo.Symbol],
        read: Callable[[clingo.Symbol], Value],
    ) -> AnswerSet:
        found: dict[Signature, list[Row]] = {}
        marks = [m for name, _ in wanted for m in documents.MARKS.get(name, {}).values()]
        needed = [(name, len(COLUMNS[name])) for name in (*documents.needed(self.stage), *marks)]
        for signature in dict.fromkeys(wanted + needed):
            atoms = control.symbolic_atoms.by_signature(*signature)
            true = (a.symbol for a in atoms if not self.rules.texts or model.contains(a.symbol))
            rows = (tuple(map(read, symbol.arguments)) for symbol in true)
            found[signature] = sorted(rows, key=row_order)
        shown = {signature: found[signature] for signature in wanted}
        for value in sorted(set(map(read, chosen)), key=order):
            name, row = value if isinstance(value, Term) and value.name else ("", (value,))
            shown.setdefault((name, len(row)), []).append(row)
        return AnswerSet(self.stage, shown, {name: found[name, arity] for name, arity in needed})


def _signatures(text: str, known: list[Signature], usual: list[Signature]) -> list[Signature]:
    match = re.fullmatch(r"\s*(\S+?)\s*(?:/\s*([0-9]{1,4})\s*)?", text)
    name, arity = match.groups() if match else (text, None)
    found = [s for s in known if s[0] == name and (arity is None or s[1] == int(arity))]
    if found:
        return found
    later = [stage for stage, entry in STAGES.items() if name in entry.predicates]
    if later and all(name != other for other, _ in known):
        raise InputError(f"{name} belongs to a later stage", fix=f"use --stage {later[0]}")
    if name in OBSERVER.predicates and all(name != other for other, _ in known):
        raise InputError(f"{name} needs a temporal formula", fix="use --observer QUERY")
    offered = usual + [signature for signature in known if signature[0] in COLUMNS]
    fix = suggestion(text, (f"{name}/{arity}" for name, arity in offered))
    raise InputError(f"there is no predicate {text}", fix=fix)
