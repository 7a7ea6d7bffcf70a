"""Warnings about text that is valid, and probably not what was meant."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from functools import cache
from typing import get_args

from logicfifo.datalog.syntax import Atom, Constant, Literal, Rule, Variable, atoms
from logicfifo.datalog.tokens import written
from logicfifo.datalog.vocabulary import PUBLIC, REDUCTION, built_in
from logicfifo.files.text import warn
from logicfifo.inspection.written import named_states
from logicfifo.model.errors import suggestion
from logicfifo.model.lazy import LazyProcess
from logicfifo.model.machines import Model
from logicfifo.model.queries import Fairness

_KINDS = {
    **{"From": "State", "To": "State", "Sender": "Process", "Receiver": "Process"},
    **{"Source": "Name", "Target": "Name"},
}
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
            if kind == "State" and model.program and any(mark in text for mark in "{~("):
                continue  # only unfolding would tell
            if kind == "State" and isinstance(term, Constant) and _has_values(model, atom, text):
                cause = (
                    f"a state has its variables' values too, and '{text}' is only its name; "
                    f"write state_name(P, S, {written(term.value)}), or use reachable_name"
                )
            elif isinstance(term, Constant) and text not in known:
                cause = f"no {'state' if kind == 'Name' else kind.lower()} is named '{text[:60]}'"
                cause += f"; {fix}" if (fix := suggestion(text, known)) else ""
            elif isinstance(term, Variable) and text in known and not term.anonymous:
                cause = f'{text} is a variable here; write "{text}" for the {kind.lower()}'
            else:
                continue
            warn(cause, atom.place.file, atom.place.line)
            warned.add((kind, text))
            if len(warned) == _MOST_WARNINGS:
                return


def _has_values(model: Model, atom: Atom, state: str) -> bool:
    """The atom may be about a process with variables that has a state of this name."""
    first = atom.terms[PUBLIC[atom.predicate].index("Process")]
    return any(
        isinstance(process, LazyProcess) and process.types and state in named_states(process)
        for name, process in model.processes.items()
        if not isinstance(first, Constant) or str(first.value) == name
    )


def _names(model: Model, kind: str) -> Collection[str] | None:
    processes = model.processes.values()
    with_data = [process for process in processes if isinstance(process, LazyProcess)]
    found: dict[str, Iterable[str]] = {
        "Process": model.processes,
        "Channel": model.channels,
        "Query": model.queries,
        "Answer": ("yes", "no"),
        "Fairness": get_args(Fairness),
        "How": ("lost", "skipped"),
        "Kind": ("send", "receive"),
        "State": (s for p in processes for s in (named_states(p) if with_data else p.states)),
        "Name": (state for process in processes for state in named_states(process)),
        "Variable": (variable for process in with_data for variable in process.types),
        "Constant": model.program.constants if model.program else (),
        "Message": (message for channel in model.channels.values() for message in channel.messages),
        "Action": _actions(model),
    }
    if kind not in found:
        return None
    return dict.fromkeys([*found[kind], *["tau"] * (kind == "Action")])


def _actions(model: Model) -> Iterable[str]:
    if model.program is None:
        return (str(t.action) for process in model.processes.values() for t in process.transitions)
    channels = model.channels.values()
    return (f"{c.name}{mark}{message}" for c in channels for message in c.messages for mark in "!?")


def known_names(model: Model) -> Iterable[str]:
    """All that a goal may spell out, as far as that takes no unfolding."""
    kinds = ("Process", "Channel", "Query", "State", "Action", "Message", "Variable", "Constant")
    return (name for kind in kinds for name in _names(model, kind) or ())
