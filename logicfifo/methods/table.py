"""Every method, with the questions that it takes and its share of the time.

A method is a function `prove(question)`. It returns a Finding, or passes with None or an Unsettled,
or runs for ever. Its witnesses are replayed for it.
"""

from __future__ import annotations

import importlib
from collections.abc import Callable
from typing import Literal, NamedTuple

from logicfifo.methods.question import Question
from logicfifo.model.errors import LimitError
from logicfifo.model.results import Finding
from logicfifo.runtime import Unsettled, note

Takes = Callable[[Question], bool]
Shares = tuple[float, float, float]  # where queues seem to stay short, to grow, or to grow and lose
Basis = Literal["system", "counters", "traffic"]  # the last is counters, with inferred traffic
Line = tuple[str, str, Takes, Shares]


class Method(NamedTuple):
    name: str
    route: str  # the `--method` that selects it, and the name that its answers carry
    entry: str  # its function, under logicfifo.methods
    takes: Takes
    shares: Shares
    on: Basis = "system"
    is_best: Takes | None = None  # where this holds, it has the largest share, whatever the shape

    @property
    def module(self) -> str:
        return f"logicfifo.methods.{self.entry.rpartition('.')[0]}"

    def prove(self, question: Question) -> Finding | Unsettled | None:
        function = getattr(importlib.import_module(self.module), self.entry.rpartition(".")[2])
        try:
            found: Finding | Unsettled | None = function(question)
        except LimitError as error:
            note(str(error))
            return None
        return found


def every(question: Question) -> bool:
    return safety(question) or loops(question)


def safety(question: Question) -> bool:
    return question.query.is_safety


def in_order(question: Question) -> bool:
    return safety(question) and all(channel.ordered for channel in question.model.channels.values())


def loops(question: Question) -> bool:
    return question.query.wants_loop


def stable(question: Question) -> bool:
    return question.query.is_stable


def temporal(question: Question) -> bool:
    return question.query.ask == "ltl"


def reducible(question: Question) -> bool:
    return every(question) or temporal(question)


def endless(question: Question) -> bool:
    return question.query.ask in ("ltl", "terminates")


def growth(question: Question) -> bool:
    return question.query.ask == "unbounded"


def safety_or_growth(question: Question) -> bool:
    return safety(question) or growth(question)


def on_output(question: Question) -> bool:
    return every(question) and question.query.runs == "output" and not question.free


def only_contents_vary(question: Question) -> bool:
    """With one or two processes and no loop, the control states are few."""
    machines = question.system.machines
    return len(machines) <= 2 and not any(machine.can_loop for machine in machines)


def _route(route: str, package: str, *lines: Line, on: Basis = "system") -> list[Method]:
    return [
        Method(name, route, f"{package}.{entry}", takes, shares, on)
        for name, entry, takes, shares in lines
    ]


# The paper's decision procedure, for a question in which every channel has a bound.
DECIDER = Method("counter machine", "", "reducing.own_bounds", reducible, (8, 8, 8), "counters")

# On a small model, the first one that takes a question has a moment alone.
METHODS = (
    *_route(
        "exploration",
        "exploration",
        ("exploration", "searches.broad", every, (0.3, 2, 0.5)),
        ("deep exploration", "searches.deep", every, (0.1, 0.4, 0.2)),
        ("loop check", "searches.without_loops", growth, (4, 4, 4)),
        ("unfolding", "solving.growing", in_order, (0.05, 0.3, 0.05)),
    ),
    Method(
        "whole unfolding",
        "exploration",
        "exploration.solving.whole",
        in_order,
        (0.5, 2, 0.2),
        is_best=only_contents_vary,
    ),
    *_route(
        "compiled",
        "compiled.searches",
        ("compiled search", "broad", safety, (5, 1, 0.2)),
        ("nearest first", "nearest", safety, (2, 1.5, 0.7)),
        ("random runs", "random_runs", safety, (0.6, 0.3, 0.7)),
    ),
    *_route(
        "saturation",
        "saturation",
        ("saturation", "safety.prove", safety_or_growth, (5, 1.2, 0.2)),
        ("saturation (stuck)", "stable.prove", stable, (5, 1, 1)),
        ("saturation (loops)", "temporal.prove", endless, (5, 1, 1)),
    ),
    *_route("stable", "stable", ("stubborn search (stuck)", "searches.prove", stable, (3, 5, 5))),
    *_route(
        "exploration",
        "temporal",
        ("fair cycles", "search.prove", temporal, (1, 2, 0.7)),
        ("fair runs", "walks.prove", temporal, (0.5, 1, 0.4)),
    ),
    *_route(
        "invariant",
        "temporal.proofs",
        ("fair tails", "tails", temporal, (0.2, 4, 8)),
        ("fair regions (trails)", "trails", temporal, (0.1, 2, 8)),
        ("fair regions (links)", "links", temporal, (0.2, 2, 0.7)),
    ),
    *_route(
        "linear",
        "linear.proofs",
        ("linear invariants", "invariants", safety_or_growth, (1.5, 4, 0.5)),
        ("state equation", "state_equation", every, (0.4, 1, 0.1)),
    ),
    *_route(
        "invariant",
        "invariants.engines",
        ("invariant (trails)", "trails", safety, (0.1, 1.5, 6)),
        ("invariant (links)", "links", every, (0.2, 1.5, 1)),
        ("invariant (subwords)", "subwords", safety, (0.05, 0.3, 0.5)),
        ("invariant (widening)", "widening", safety, (0.05, 0.5, 0.2)),
    ),
    Method("weights", "counting", "reducing.weights", loops, (0.5, 2, 2), "counters"),
    Method("counting", "counting", "reducing.counting", reducible, (0.1, 0.5, 0.1), "traffic"),
    *_route(
        "inferred-bounds",
        "reducing",
        ("inferred bounds", "inferred_bounds", reducible, (0.1, 1, 0.2)),
        ("no bounds", "ignoring_bounds", on_output, (4, 4, 4)),
        on="traffic",
    ),
    *_route(
        "growing-bounds",
        "reducing",
        ("growing bounds", "growing_bounds", reducible, (0.05, 0.25, 0.05)),
        on="traffic",
    ),
)

# Where the decision procedure is slow, these get a short try beside it.
UNDERSTUDIES = [
    each._replace(on="counters") if each.takes is on_output else each
    for each in METHODS
    if each.route in ("exploration", "compiled", "saturation") or each.takes is on_output
]

# For a system known to be bounded, these find the most that each channel holds.
SIZERS = (
    Method("sizes by exploration", "", "exploration.searches.broad", growth, (1, 1, 1)),
    Method("sizes by saturation", "", "saturation.safety.prove", growth, (2, 1, 1)),
    Method("sizes by counters", "", "reducing.capacity", growth, (0.5, 3, 3), "traffic"),
)

ROUTES = tuple(dict.fromkeys(method.route for method in METHODS))
