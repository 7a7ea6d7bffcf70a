"""A query, as a question about a VASS."""

from __future__ import annotations

from dataclasses import dataclass

from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.reduction.assembly import Assembly, Label
from logicfifo.reduction.exactness import inexact_reason
from logicfifo.reduction.network import Network
from logicfifo.reduction.plans import Plan, query_plan
from logicfifo.reduction.queues import Coordinate
from logicfifo.reduction.stuck import StuckTargets
from logicfifo.reduction.targets import target_formula
from logicfifo.vass.formulas import Formula, all_of, any_of
from logicfifo.vass.questions import Lasso, Question, Reach


@dataclass(frozen=True)
class Encoding:
    """If the query has a witness, the question has a run. The converse holds unless `inexact`."""

    network: Network
    question: Question
    labels: list[Label]  # what each rule stands for
    counter_names: list[str]
    inexact: str | None  # why a run of the VASS may be no witness
    excuses: tuple[Formula, ...] = ()  # where a lasso may miss each set: see vass/closing.py
    observer: Coordinate | None = None  # for a temporal formula


def encode(model: Model, query: Query, plan: Plan | None = None) -> Encoding:
    network = Network(model, plan or query_plan(model, query))
    assembly = Assembly(network)
    question: Question
    if query.wants_loop:
        question = Lasso(network.vass, growing=query.ask == "unbounded")
    else:
        goal = _goal(assembly, query)
        question = Reach(assembly.vass(), all_of([network.accepting(), goal]))
    inexact = inexact_reason(model, query, network.plan)
    if assembly.approximates and not inexact:
        inexact = "`where` splits into too many cases, and a part of it is taken to hold"
    return Encoding(network, question, assembly.labels, assembly.counter_names, inexact)


def _goal(assembly: Assembly, query: Query) -> Formula:
    if query.ask == "failure":
        return any_of(
            assembly.network.in_states(name, set(filter(process.has_failed, process.states)))
            for name, process in assembly.network.model.processes.items()
        )
    if query.ask == "reception":
        return StuckTargets(assembly).reception()
    stuck = StuckTargets(assembly).deadlock() if query.ask == "deadlock" else None
    return target_formula(assembly, query.target, stuck)
