"""The two methods, and each question as linear constraints that have no solution."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from itertools import islice

from logicfifo.methods.linear.conservation import Vector, conserved
from logicfifo.methods.linear.equation import StateEquation, changes
from logicfifo.methods.linear.filling import lengths
from logicfifo.methods.linear.formulas import Formulas
from logicfifo.methods.linear.markings import Fact, Markings, Undecided
from logicfifo.methods.linear.net import Net
from logicfifo.methods.question import Question
from logicfifo.model.results import Finding
from logicfifo.model.wording import WORDING
from logicfifo.system.goals import FALSE, Goal, alternatives
from logicfifo.system.stepping import Stepper
from logicfifo.system.steps import members
from logicfifo.vass.smt import Solver, conjunction, linear

_FIRST_EFFORT = 16  # configurations, before a channel's length is tried as its limit
_EFFORT_PER_PLACE = 40  # for all channels together
_LEAST_EFFORT = 4000

_CONSERVED = "Weighted sums of local states and messages that no step changes"
_EQUATION = "The state equation, which counts how often each step is taken,"


def invariants(question: Question) -> Finding | None:
    return _attempt(_by_invariants, question)


def state_equation(question: Question) -> Finding | None:
    return _attempt(_by_equation, question)


def _attempt(
    prove: Callable[[Question, Net], Finding | None], question: Question
) -> Finding | None:
    if all(machine.size is not None for machine in question.system.machines):
        with suppress(Undecided):
            return prove(question, Net(question.system))
    return None


def _by_invariants(question: Question, net: Net) -> Finding | None:
    weights = conserved(net)
    if not any(weights):
        return None
    if question.query.ask != "unbounded":
        if refutation(net, weights, question.goal) is None:
            return None
        return Finding(proof=f"{_CONSERVED} rule out {WORDING[question.query.ask].avoided}.")
    solver = Solver("QF_LRA")
    solver.declare(growth := [f"m{place}" for place in net.messages], "Real", natural=True)
    for fact in _by_fact(weights[: len(growth)]):
        solver.add(f"(= {linear((growth[place], k) for place, k in fact.items())} 0)")
    if _may_grow(net, solver, growth):
        return None
    capacity = _capacities(question, _allowed(net, weights, FALSE))
    return Finding(proof=f"{_CONSERVED} limit the length of every channel.", capacity=capacity)


def refutation(net: Net, weights: Sequence[Vector], goal: Goal) -> list[list[Fact]] | None:
    """For each of the goal's alternatives, the invariants that rule it out."""
    markings, reasons = _allowed(net, weights, goal), []
    formulas = Formulas(markings)
    for case in alternatives(goal):
        if markings.may_hold(formulas.of(case)):
            return None
        reasons.append(markings.used())
    return reasons


def _allowed(net: Net, weights: Sequence[Vector], goal: Goal) -> Markings:
    tests: list[list[Goal]] = [[] for _ in net.locals]
    for test in dict.fromkeys(goal.tests()):
        for process in members(test.slots & net.system.everyone):
            tests[process].append(test)

    def kind(process: int, place: int) -> Hashable:
        marks = (test.mark(process, net.states[place]) for test in tests[process])
        return frozenset(weights[place].items()), *marks

    markings = Markings(net, kind)
    for fact in _by_fact(weights):
        markings.assume(fact)
    return markings


def _by_fact(weights: Sequence[Vector]) -> list[Vector]:
    facts: dict[int, Vector] = {}
    for place, vector in enumerate(weights):
        for number, weight in vector.items():
            facts.setdefault(number, {})[place] = weight
    return list(facts.values())


def _by_equation(question: Question, net: Net) -> Finding | None:
    ask = question.query.ask
    if question.query.wants_loop and _may_repeat(net, ask == "unbounded"):
        return None
    if ask == "terminates":
        return Finding(proof="No steps can be repeated for ever without running out of messages.")
    equation = StateEquation(net)
    if ask == "unbounded":
        capacity = _capacities(question, equation.markings)
        return Finding(proof=f"{_EQUATION} limits the length of every channel.", capacity=capacity)
    cases = map(Formulas(equation.markings).of, alternatives(question.goal))
    if not all(map(equation.rules_out, cases)):
        return None
    return Finding(proof=f"{_EQUATION} rules out {WORDING[ask].avoided}.")


def _may_repeat(net: Net, growing: bool) -> bool:
    """Whether some steps restore every state and use up no message.

    By Dickson's lemma an infinite run has such steps, and in an unbounded system some that gain.
    """
    solver, firings = Solver("QF_LRA"), [f"f{arc}" for arc in range(len(net.every_arc))]
    solver.declare(firings, "Real", natural=True)
    for place, change in enumerate(terms := changes(net, firings)):
        solver.add(f"({'>=' if place in net.messages else '='} {linear(change)} 0)")
    if growing:
        return _may_grow(net, solver, [linear(terms[place]) for place in net.messages])
    solver.add(f"(>= {linear((times, 1) for times in firings)} 1)")
    return solver.check() is not False


def _may_grow(net: Net, solver: Solver, growth: Sequence[str]) -> bool:
    """A channel with a capacity does not grow, but the count of what it has lost may."""
    unlimited = []
    for slot, queue in net.system.queues.items():
        gains = [growth[place] for place in net.held[slot].values()]
        if queue.channel.capacity is None:
            unlimited += gains
        elif not queue.channel.lossy:
            solver.add(conjunction(f"(= {gain} 0)" for gain in gains))
    solver.add(f"(>= {linear((gain, 1) for gain in unlimited)} 1)")
    return solver.check() is not False


def _capacities(question: Question, markings: Markings) -> Mapping[str, int] | None:
    """If, for each channel, a run is soon found that fills it as far as any marking does."""
    system = question.system
    if question.model.bounds(question.query):
        return None
    stepper, capacity = Stepper(system, system.everyone), {}
    left = _LEAST_EFFORT + _EFFORT_PER_PLACE * len(markings.net.places)
    for name, channel in system.slots.items():
        found, longest, effort = lengths(system, stepper, channel), 0, _FIRST_EFFORT
        while batch := list(islice(found, effort)):
            left, longest = left - len(batch), max(longest, *batch)
            with suppress(Undecided):
                if not markings.may_hold(f"(> {markings.length(channel)} {longest})"):
                    break
            if left <= 0:
                return None
            effort = min(2 * effort, left)
        capacity[name] = longest
    return capacity
