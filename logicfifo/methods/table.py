"""Every method, with the questions that it takes and its share of the time.

A method is a function `prove(question)`. It returns a Finding, or passes with None or an Unsettled,
or runs for ever. Its witnesses are replayed for it.
"""

from __future__ import annotations

import importlib
from collections.abc import Callable
from typing import Literal, NamedTuple

from logicfifo.methods.question import Question
from logicfifo.model.results import Finding
from logicfifo.runtime import Unsettled

Takes = Callable[[Question], bool]


class Method(NamedTuple):
    name: str
    route: str  # the `--method` that selects it, and the name that its answers carry
    entry: str  # its function, under logicfifo.methods
    takes: Takes
    share: float | Callable[[Question], float] = 1.0
    on: Literal["system", "counters", "traffic"] = (
        "system"  # `traffic` is `counters`, with inference
    )

    @property
    def module(self) -> str:
        return f"logicfifo.methods.{self.entry.rpartition('.')[0]}"

    def prove(self, question: Question) -> Finding | Unsettled | None:
        function = getattr(importlib.import_module(self.module), self.entry.rpartition(".")[2])
        found: Finding | Unsettled | None = function(question)
        return found


def every(question: Question) -> bool:
    return safety(question) or loops(question)


def safety(question: Question) -> bool:
    return question.query.is_safety


def in_order(question: Question) -> bool:
    return safety(question) and all(channel.ordered for channel in question.model.channels.values())


def loops(question: Question) -> bool:
    return question.query.wants_loop


def growth(question: Question) -> bool:
    return question.query.ask == "unbounded"


def safety_or_growth(question: Question) -> bool:
    return safety(question) or growth(question)


def on_output(question: Question) -> bool:
    return every(question) and question.query.runs == "output" and not question.free


def _unless_finite(question: Question) -> float:
    """A system that is bounded, or terminates, is finite: exploration usually gets there first."""
    return 0.3 if loops(question) else 1.0


def _if_lossy(question: Question) -> float:
    return 1.0 if any(channel.lossy for channel in question.model.channels.values()) else 0.3


# The paper's decision procedure, for a question in which every channel has a bound.
DECIDER = Method("counter machine", "", "reducing.own_bounds", every, 8, "counters")

# The likeliest come first.
METHODS = (
    Method("exploration", "exploration", "exploration.searches.broad", every),
    Method("linear invariants", "linear", "linear.proofs.invariants", safety_or_growth),
    Method("deep exploration", "exploration", "exploration.searches.deep", every, 0.4),
    Method("loop check", "exploration", "exploration.searches.without_loops", growth, 0.2),
    Method("whole unfolding", "exploration", "exploration.solving.whole", in_order, 3),
    Method("unfolding", "exploration", "exploration.solving.growing", in_order, 0.3),
    Method("invariant (trails)", "invariant", "invariants.engines.trails", safety, _if_lossy),
    Method("invariant (links)", "invariant", "invariants.engines.links", every, _unless_finite),
    Method("invariant (subwords)", "invariant", "invariants.engines.subwords", safety, _if_lossy),
    Method("invariant (widening)", "invariant", "invariants.engines.widening", safety, 0.5),
    Method("state equation", "linear", "linear.proofs.state_equation", every, 0.5),
    Method("weights", "counting", "reducing.weights", loops, 2, "counters"),
    Method("inferred bounds", "inferred-bounds", "reducing.inferred_bounds", every, 1, "traffic"),
    Method("no bounds", "inferred-bounds", "reducing.ignoring_bounds", on_output, 4, "counters"),
    Method("counting", "counting", "reducing.counting", every, 0.5, "traffic"),
    Method("growing bounds", "growing-bounds", "reducing.growing_bounds", every, 0.25, "traffic"),
)

# Where the decision procedure is slow, these get a short try beside it.
UNDERSTUDIES = [each for each in METHODS if each.route == "exploration" or each.takes is on_output]

# For a system known to be bounded, these find the most that each channel holds.
SIZERS = (
    Method("queue sizes by exploration", "exploration", "exploration.searches.broad", growth),
    Method("queue sizes by counters", "inferred-bounds", "reducing.capacity", growth, 1, "traffic"),
)

ROUTES = tuple(dict.fromkeys(method.route for method in METHODS))
