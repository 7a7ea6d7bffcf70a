"""A short search that follows whatever is new, and so sees most of what runs can do."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

from logicfifo.languages.compile import automaton
from logicfifo.model.machines import Action, Model
from logicfifo.model.queries import Query
from logicfifo.model.semantics import initial, successors
from logicfifo.runtime import Limits

Move = tuple[str, str, Action]  # process, state, action: its transitions are enabled together
Mark = tuple[Any, ...]  # a process, and something that a move of it shows
Marker = Callable[[str, str], Iterable[tuple[Action, Mark]]]  # for a process and its state
Wish = frozenset[Mark]  # granted if a run makes any of these

_PATIENCE = 3_000  # configurations with no new mark, and half as many again as came before
_MOST_CONFIGURATIONS = 500_000
_LONGEST_QUEUE = 500


def sample(
    model: Model, query: Query, marker: Marker, wishes: Sequence[Wish] | None, limits: Limits
) -> tuple[set[Mark], bool]:
    """The marks made, and whether every run was seen. It stops once the wishes are granted."""

    @cache
    def marks_from(process: str, state: str) -> dict[Action, list[Mark]]:
        found: dict[Action, list[Mark]] = {}
        for action, mark in marker(process, state):
            found.setdefault(action, []).append(mark)
        return found

    bounds = {channel: automaton(bound) for channel, bound in model.bounds(query).items()}
    slots = {channel: slot for slot, channel in enumerate(bounds)}
    restricted = "?" if query.runs == "output" else "!"
    start = (initial(model), (0,) * len(bounds))
    taken, made, waiting = set[Move](), set[Mark](), list(wishes or ())
    seen, frontier, exhaustive = {start}, [(0, 0, start)], True
    budget = _PATIENCE
    while frontier:
        while waiting and not waiting[-1].isdisjoint(made):
            waiting.pop()
        if (wishes and not waiting) or len(seen) > budget or not limits.remaining:
            return made, False
        staleness, _, (configuration, places) = heapq.heappop(frontier)
        for step, following in successors(model, configuration):
            kind, channel, message = step.action
            after = places
            if kind == restricted and channel in bounds:
                slot = slots[channel]
                if (place := bounds[channel].after([message], places[slot])) is None:
                    continue
                after = (*places[:slot], place, *places[slot + 1 :])
            move = (step.process, step.source, step.action)
            age = staleness + 1 if move in taken else 0
            if not age:
                taken.add(move)
                marks = marks_from(step.process, step.source).get(step.action, ())
                if not made.issuperset(marks):
                    made.update(marks)
                    budget = min(_PATIENCE + len(seen) * 3 // 2, _MOST_CONFIGURATIONS)
            if max(map(len, following.contents), default=0) > _LONGEST_QUEUE:
                exhaustive = False
            elif (node := (following, after)) not in seen:
                seen.add(node)
                heapq.heappush(frontier, (age, -len(seen), node))
    return made, exhaustive
