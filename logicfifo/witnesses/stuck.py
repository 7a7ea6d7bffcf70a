"""The end of a run that is to show a blocked process, an orphan, or a target out of reach.

That relief never comes is the method's to prove. A short search from the end can only refute it.
"""

from __future__ import annotations

from collections import deque
from dataclasses import replace

from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.model.runs import Step
from logicfifo.model.semantics import Configuration, successors
from logicfifo.witnesses.goals import matches
from logicfifo.witnesses.tracker import InvalidWitness, Tracker

_MOST_WORK = 300_000  # slots and messages copied


def confirm_stuck(query: Query, stuck: str, end: Tracker) -> None:
    model = end.model
    if query.ask == "blocked" and (
        stuck not in model.processes or end.states[stuck] in model.processes[stuck].final
    ):
        raise InvalidWitness("the run names no process that has yet to finish")
    if query.ask == "orphan" and (stuck not in model.channels or not end.contents(stuck).size):
        raise InvalidWitness("the run names no channel that holds a message")
    size = len(model.processes) + sum(1 + end.contents(name).size for name in model.channels)
    if size > _MOST_WORK:
        return
    words = tuple(tuple(end.contents(name)) for name in model.channels)
    seen = {start := Configuration(tuple(end.states.values()), words)}
    queue, work = deque([start]), 0
    while queue and work < _MOST_WORK:
        ways = list(successors(model, at := queue.popleft()))
        if _is_relieved(model, query, stuck, at, [step for step, _ in ways]):
            raise InvalidWitness("what the run is to rule out can still happen after it")
        queue += (new := dict.fromkeys(each for _, each in ways if each not in seen))
        seen.update(new)
        work += (size + 30) * (1 + len(ways))


def _is_relieved(
    model: Model, query: Query, stuck: str, at: Configuration, steps: list[Step]
) -> bool:
    if query.ask == "blocked":
        return any(step.process == stuck for step in steps)
    if query.ask == "orphan":
        return any(step.action[:2] == ("?", stuck) for step in steps)
    return matches(model, replace(query, ask="reach"), at)
