"""The four methods, and each question as goals for a prover."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from functools import partial

from logicfifo.languages.automata import Dfa
from logicfifo.methods.invariants.cycles import may_run_for_ever
from logicfifo.methods.invariants.paths import Attempt
from logicfifo.methods.invariants.prover import (
    BackwardProver,
    ForwardProver,
    Prover,
    linked,
    widened,
)
from logicfifo.methods.invariants.trails.prover import TrailProver
from logicfifo.methods.question import Question
from logicfifo.model.results import Finding
from logicfifo.model.wording import WORDING
from logicfifo.system.goals import Goal, Holding, alternatives, any_of
from logicfifo.system.numbered import System
from logicfifo.system.witnesses import witness

_LEAD = "A regular invariant on the channels' contents"


def links(question: Question) -> Finding | None:
    if question.query.ask == "unbounded":
        return _prove_bounded(question.system)
    if question.query.ask == "terminates":
        return _prove_termination(question.system)
    return _decide(question, partial(ForwardProver, ladder=linked))


def trails(question: Question) -> Finding | None:
    return _decide(question, TrailProver)


def widening(question: Question) -> Finding | None:
    return _decide(question, partial(ForwardProver, ladder=widened))


def subwords(question: Question) -> Finding | None:
    return _decide(question, BackwardProver)


def _decide(question: Question, prover_for: Callable[[System, Goal], Prover]) -> Finding | None:
    """The goal's alternatives are refuted one by one, or together if they look at the same."""
    groups: dict[int, list[Goal]] = {}
    for case in alternatives(question.goal):
        groups.setdefault(case.slots, []).append(case)
    waiting = deque(prover_for(question.system, any_of(group)) for group in groups.values())
    all_proved = True
    while waiting:
        prover = waiting.popleft()
        outcome = prover.attempt()
        if isinstance(outcome, Attempt):
            return Finding(witness=witness(question.system, outcome.steps))
        if outcome == "refined":
            waiting.append(prover)
        elif outcome == "stuck":
            all_proved = False
    proof = f"{_LEAD} rules out {WORDING[question.query.ask].avoided}."
    return Finding(proof=proof) if all_proved else None


def _prove_bounded(system: System) -> Finding | None:
    """Raises each channel's capacity to what a real run needs, until an invariant confirms it."""
    if not all(queue.channel.ordered for queue in system.queues.values()):
        return None
    capacity = dict.fromkeys(system.slots, 0)
    for name, channel in system.slots.items():
        prover = ForwardProver(system, _longer_than(system, channel, 0), linked)
        while (outcome := prover.attempt()) != "proved":
            if outcome == "stuck":
                return None
            if isinstance(outcome, Attempt):
                capacity[name] = len(outcome.left[channel])
                prover.goal = _longer_than(system, channel, capacity[name])
    return Finding(proof=f"{_LEAD} limits the length of every channel.", capacity=capacity)


def _longer_than(system: System, channel: int, size: int) -> Goal:
    letters = sorted(system.queues[channel].sent)
    edges = tuple(dict.fromkeys(letters, min(n, size) + 1) for n in range(size + 2))
    return Holding(channel, Dfa(edges, frozenset({size + 1})))


def _prove_termination(system: System) -> Finding | None:
    prover = ForwardProver(system, None, linked)
    while prover.attempt() != "proved" or may_run_for_ever(prover.invariant):
        if not prover.refine(list(prover.levels)):
            return None
    return Finding(
        proof="Within a regular invariant on the channels' contents, "
        "no steps can be repeated for ever without running out of messages."
    )
