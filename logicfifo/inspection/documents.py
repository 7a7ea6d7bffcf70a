"""The lists in a stage's JSON."""

from __future__ import annotations

from typing import Any, cast

from logicfifo.reduction.notation import Notation, brief, factors_of, parts_of, zero_tests_of
from logicfifo.reduction.terms import Atoms, Row, Term, Value

_MACHINES = {
    "product": ("product_state", "product_transition"),
    "trimmed": ("trimmed_state", "trimmed_transition"),
    "counter": ("counter_state", "counter_transition"),
    "vass": ("vass_state", "vass_rule"),
}
_COUNTING = {
    "counter": ("counter", "counts", "room_counter", "room_operation", "zero_test"),
    "vass": ("counter", "counts", "room_counter", "room_operation", "must_be_zero"),
}
_OF_PRODUCT = {"initial": "product_initial", "accepting": "product_accepting"}
MARKS = {  # for a predicate that lists states: each mark, and the predicate of those that have it
    "state": {"initial": "initial", "final": "final"},
    "automaton_state": {"initial": "automaton_initial", "accepting": "automaton_accepting"},
    "removed_state": _OF_PRODUCT,
    **{states: _OF_PRODUCT for states, _ in _MACHINES.values()},
}


def needed(stage: str) -> tuple[str, ...]:
    if stage not in _MACHINES:
        return () if stage == "facts" else ("letter",)
    product = ("letter", "factor", "product_initial", "product_accepting")
    return (*product, *_MACHINES[stage], *_COUNTING.get(stage, ()))


def sizes(stage: str, atoms: Atoms) -> dict[str, int]:
    named = dict(zip(("state", "transition"), _MACHINES.get(stage, ()), strict=False))
    found = {noun: len(atoms[predicate]) for noun, predicate in named.items()}
    if stage in _COUNTING:
        found["counter"] = len(atoms["counter"]) + len(atoms["room_counter"])
    return found


def lists(stage: str, atoms: Atoms) -> dict[str, list[dict[str, Any]]]:
    if stage not in _MACHINES:
        return {}
    reader = _Reader(atoms)
    states, transitions = _MACHINES[stage]
    found = {
        "states": [reader.state(*row) for row in atoms[states]],
        "transitions": [reader.transition(row) for row in atoms[transitions]],
    }
    if stage in _COUNTING:
        found["counters"] = reader.counters()
    return found


class _Reader:
    def __init__(self, atoms: Atoms) -> None:
        self.atoms = atoms
        self.notation = Notation(atoms["letter"])
        self.factors = factors_of(atoms["factor"])
        self.initial = set(atoms["product_initial"])
        self.accepting = set(atoms["product_accepting"])
        self.tests = zero_tests_of(atoms.get("zero_test", ()))
        self.on_room = {a: cast(Term, each) for a, each in atoms.get("room_operation", ())}
        self.due: dict[tuple[Value, Value], list[str]] = {}
        for channel, place, counter in atoms.get("must_be_zero", ()):
            self.due.setdefault((Term("receive", (channel,)), place), []).append(brief(counter))

    def state(self, machine: Value, state: Value) -> dict[str, Any]:
        ends = self.factors.get(machine, [])
        control, automata = parts_of(state, len(ends))
        placed = list(zip(ends, automata, strict=True))
        entry = {
            "machine": brief(machine),
            "name": brief(state),
            "control": brief(control),
            "automata": {brief(end): brief(place) for end, place in placed},
            "initial": (machine, state) in self.initial,
            "accepting": (machine, state) in self.accepting,
        }
        if "must_be_zero" in self.atoms:
            entry["must_be_zero"] = [x for pair in placed for x in self.due.get(pair, ())]
        return entry

    def transition(self, row: Row) -> dict[str, Any]:
        machine, source, process, action, *operation, target = row
        entry: dict[str, Any] = {
            "machine": brief(machine),
            "from": brief(source),
            "process": brief(process),
            "action": self.notation.plain(action),
            "relabelled": self.notation.text(action),
            "to": brief(target),
        }
        for each in operation:
            assert isinstance(each, Term)
            entry["operation"] = each.name
            entry["counter"] = brief(each.arguments[0]) if each.arguments else None
            if "zero_test" in self.atoms:
                entry["zero_tests"] = self.tests.get(action, []) if each.arguments else []
            if action in self.on_room and process != Term("any"):
                room = self.on_room[action]
                entry["room"] = {"operation": room.name, "counter": brief(room.arguments[0])}
        return entry

    def counters(self) -> list[dict[str, Any]]:
        words: dict[Value, list[Value]] = {}
        for channel, letter, counter in self.atoms["counts"]:
            words.setdefault(counter, []).append(self.notation.messages[channel, letter])
        rooms: list[dict[str, Any]] = [
            {"name": brief(counter), "channel": channel, "word": [], "start": capacity}
            for channel, counter, capacity in self.atoms["room_counter"]
        ]
        return [
            {"name": brief(counter), "channel": channel, "word": words.get(counter, [])}
            for channel, counter in self.atoms["counter"]
        ] + rooms
