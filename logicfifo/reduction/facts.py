"""Writes a model as ASP facts. `rules/facts.lp` declares them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from logicfifo.languages.automata import Dfa
from logicfifo.model.machines import Action, Model
from logicfifo.reduction.plans import Plan, rings
from logicfifo.reduction.terms import Term, term


def as_program(facts: Iterable[Term]) -> str:
    return "".join(f"{fact}.\n" for fact in facts)


def model_facts(model: Model) -> Iterator[Term]:
    for name, process in model.processes.items():
        yield term("process", name)
        yield term("initial", name, process.initial)
        yield from (term("state", name, state) for state in process.states)
        yield from (term("final", name, state) for state in sorted(process.final))
        for source, action, target in process.transitions:
            yield term("transition", name, source, action_term(action), target)
    for name, channel in model.channels.items():
        yield term("channel", name)
        yield from (term("message", name, message) for message in channel.messages)
        if channel.lossy:
            yield term("lossy", name)
        if channel.capacity is not None:
            yield term("channel_capacity", name, channel.capacity)
        if not channel.ordered:
            yield term("without_order", name)


def ring_facts(model: Model, plan: Plan) -> Iterator[Term]:
    return (term("ring_slots", name, slots) for name, slots in rings(model, plan).items())


def plan_facts(plan: Plan) -> Iterator[Term]:
    for channel, bound in plan.bounds.items():
        yield term("bound", channel, term(bound.restricts))
        if bound.complete:
            yield term("complete", channel)
        if bound.open_ended:
            yield term("open_ended", channel)
        yield from _edges("bound_edge", channel, bound.language)
        for state in sorted(bound.language.accepting):
            yield term("bound_accepting", channel, state)
        for index, word in enumerate(bound.words, 1):
            for position, message in enumerate(word, 1):
                yield term("bound_letter", channel, index, position, message)
    for channel, guide in plan.guides.items():
        yield from _edges("guide_edge", channel, guide)
    if plan.single:
        yield term("single_product")


def action_term(action: Action) -> Term:
    if action.kind == "tau":
        return term("tau")
    return term("send" if action.kind == "!" else "receive", action.channel, action.message)


def _edges(predicate: str, channel: str, language: Dfa[str]) -> Iterator[Term]:
    for source, row in enumerate(language.edges):
        for message, target in row.items():
            yield term(predicate, channel, source, message, target)
