"""Warnings about text that is valid, and probably not what was meant."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from functools import cache

from logicfifo.datalog.syntax import Constant, Literal, Rule, Variable, atoms
from logicfifo.datalog.vocabulary import PUBLIC, REDUCTION, built_in
from logicfifo.files.text import warn
from logicfifo.model.errors import suggestion
from logicfifo.model.machines import Model

_KINDS = {"From": "State", "To": "State", "Sender": "Process", "Receiver": "Process"}
_MOST_WARNINGS = 10


def warn_of_hiding(rules: Iterable[Rule]) -> None:
    for predicate, head in {rule.head.predicate: rule.head for rule in rules}.items():
        if built_in(*predicate[:2]) in PUBLIC:
            warn(f"your {predicate} hides the built-in one", head.place.file, head.place.line)


def warn_of_strange_names(model: Model, body: Iterable[Literal]) -> None:
    """A misspelt name matches nothing, which makes its negation true."""
    names = cache(lambda kind: _names(model, kind))
    warned: set[tuple[str, str]] = set()
    for atom in atoms(body):
        predicate = atom.predicate
        if predicate not in PUBLIC or predicate in REDUCTION or predicate.name.startswith("bound_"):
            continue
        for column, term in zip(PUBLIC[predicate], atom.terms, strict=True):
            kind = _KINDS.get(column, column)
            text = term.name if isinstance(term, Variable) else str(term.value)
            if (known := names(kind)) is None or (kind, text) in warned:
                continue
            if isinstance(term, Constant) and text not in known:
                cause = f"no {kind.lower()} is named '{text[:60]}'"
                cause += f"; {fix}" if (fix := suggestion(text, known)) else ""
            elif isinstance(term, Variable) and text in known and not term.anonymous:
                cause = f'{text} is a variable here; write "{text}" for the {kind.lower()}'
            else:
                continue
            warn(cause, atom.place.file, atom.place.line)
            warned.add((kind, text))
            if len(warned) == _MOST_WARNINGS:
                return


def _names(model: Model, kind: str) -> Collection[str] | None:
    processes = model.processes.values()
    found: dict[str, Iterable[str]] = {
        "Process": model.processes,
        "Channel": model.channels,
        "Query": model.queries,
        "Answer": ("yes", "no"),
        "Kind": ("send", "receive"),
        "State": (state for process in processes for state in process.states),
        "Message": (message for channel in model.channels.values() for message in channel.messages),
        "Action": (str(step.action) for process in processes for step in process.transitions),
    }
    if kind not in found:
        return None
    return dict.fromkeys([*found[kind], *["tau"] * (kind == "Action")])
