"""The library's properties of a model, gathered as the JSON of `logicfifo info`."""

from __future__ import annotations

from typing import Any

from logicfifo.datalog.engine import Engine
from logicfifo.datalog.relations import Relation, finder, order, value_of
from logicfifo.datalog.untaken import untaken
from logicfifo.datalog.vocabulary import PROPERTIES
from logicfifo.model.errors import LimitError
from logicfifo.model.lazy import LazyProcess
from logicfifo.model.machines import Process
from logicfifo.runtime import Limits

CLASSES = ("input_bounded", "letter_bounded", "linear", "monogeneous", "normal_form")

_SHARE_OF_EXTRAS = 1 / 6  # of the time limit, for work that may well end in "unknown" anyway
_SECONDS_FOR_EXTRAS = 60.0  # where there is no time limit

# Each batch has the time limit to itself, so that a slow test does not cost the others.
_BATCHES = (
    (
        *("deterministic", "nondeterministic_state", "mixed_state", "flat"),
        *("sender", "receiver", "talks_to", "never_received", "never_sent"),
    ),
    ("input_bounded", "letter_bounded", "linear", "monogeneous"),
    ("normal_form", "outside_normal_form"),
)


def overview(engine: Engine) -> dict[str, Any]:
    """A test gives "yes", "no" or "unknown". A list that a limit cut short is None."""
    model = engine.model
    try:
        machines = engine.machines.whole.processes
    except LimitError:
        machines = {}
    if model.program:  # a few lines may unfold to machines on which inference takes minutes
        engine.try_inference(_for_extras(engine))
    found = _Findings(engine)

    def states(predicate: str, name: str) -> list[str] | None:
        listed = found.values(predicate, name)
        return listed and _as_written(model.processes[name], machines[name], listed)

    transitions = untaken(engine.verdicts.behaviour, _for_extras(engine))
    processes = {
        name: {
            "states": len(machines[name].states) if machines else None,
            "transitions": len(machines[name].transitions) if machines else None,
            "deterministic": found.test("deterministic", name),
            "flat": found.test("flat", name),
            "nondeterministic_states": states("nondeterministic_state", name),
            "mixed_states": states("mixed_state", name),
            "talks_to": found.values("talks_to", name),
        }
        for name in model.processes
    }
    channels = {
        name: {
            "messages": list(channel.messages),
            "bound": channel.bound and channel.bound.text,
            "lossy": channel.lossy,
            "senders": found.values("sender", name),
            "receivers": found.values("receiver", name),
            "never_received": found.values("never_received", name),
            "never_sent": found.values("never_sent", name),
            **{test: found.test(test, name) for test in CLASSES},
            "outside_normal_form": found.values("outside_normal_form", name),
        }
        for name, channel in model.channels.items()
    }
    cut_short = (why for r in found.relations.values() if r.open for why in r.reasons)
    return {
        "file": model.file,
        "name": model.name,
        "processes": processes,
        "channels": channels,
        "classes": {test: found.test(test) for test in ("flat", *CLASSES)},
        "transitions": transitions,
        "cut_short": list(dict.fromkeys(cut_short)),
    }


def _for_extras(engine: Engine) -> Limits:
    limits = engine.settings.limits()
    return limits.within(
        limits.remaining * _SHARE_OF_EXTRAS if limits.deadline else _SECONDS_FOR_EXTRAS
    )


def _as_written(process: Process, machine: Process, states: list[str]) -> list[str]:
    """Without the variables' values."""
    if not isinstance(process, LazyProcess):
        return states
    wanted, rules = set(states), process.instance.behaviour.rules
    places = {process.state(state).place for state in machine.states if state in wanted}
    inside = (rules[place.rule] for place in places if place.rule is not None)
    names = {place.state for place in places if place.state is not None}
    return sorted(names | {f"{rule.source}~{rule.target}" for rule in inside})


class _Findings:
    def __init__(self, engine: Engine) -> None:
        self.relations: dict[tuple[str, int], Relation] = {}
        for batch in _BATCHES:
            found = engine.relations([p for p in PROPERTIES if p.name in batch])
            self.relations.update(((p.name, p.arity), found[p]) for p in found)
        self._finders = {key: finder(relation.rows) for key, relation in self.relations.items()}

    def test(self, name: str, *subject: str) -> str:
        relation, row = self.relations[name, len(subject)], tuple(map(value_of, subject))
        if row in relation.rows:
            return "yes"
        return "unknown" if relation.open or row in relation.undecided else "no"

    def values(self, name: str, subject: str) -> list[str] | None:
        if not self.relations[name, 2].settled:
            return None
        values = (value for _, value in self._finders[name, 2]([value_of(subject)]))
        return [str(value) for value in sorted(values, key=order)]
