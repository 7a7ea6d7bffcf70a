"""Safety and boundedness, from the whole reachable set."""

from __future__ import annotations

from logicfifo.methods.question import Question
from logicfifo.methods.saturation.growing import merger_for, spaces
from logicfifo.model.results import Finding
from logicfifo.model.wording import WORDING
from logicfifo.system.goals import FALSE


def prove(question: Question) -> Finding | None:
    system = question.system
    if not system.is_listed:
        return None
    merger = merger_for(question, question.goal if question.query.is_safety else FALSE)
    for space in spaces(question, merger):
        if question.query.is_safety and (found := space.select(space.reachable, question.goal)):
            steps = space.path(system.initial, space.reachable, found)
            return Finding(witness=merger.witness(steps))
    capacity = {name: space.longest[slot] for name, slot in system.slots.items()}
    return Finding(proof=exhausted(question), capacity=capacity)


def exhausted(question: Question) -> str:
    absent = WORDING[question.query.ask].absent
    return f"A decision diagram holds all the reachable configurations, and shows that {absent}."
