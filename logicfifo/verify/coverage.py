"""Which runs an answer is about, in plain words."""

from __future__ import annotations

from collections.abc import Sequence

from logicfifo.model.machines import Model
from logicfifo.model.queries import Query

_MOST_NAMES = 4
_FAIR = {"none": "", "weak": "weakly fair ", "strong": "strongly fair "}


def covers(model: Model, query: Query) -> str:
    bounded = list(model.bounds(query))
    fair = _FAIR[query.fairness] if query.ask == "ltl" else ""
    if not bounded:
        return f"all {fair}runs, with {_queues(model)}"
    traffic = "sent on" if query.runs == "input" else "received from"
    extent = "the start of a word" if query.over_prefixes else "a whole word"
    each = "each of " if len(bounded) > 1 else ""
    free = model.free_channels(query)
    others = f", with no restriction on {_listed(free)}" if free else ""
    others += ", and all that may follow them" * query.is_stable
    return (
        f"the {fair}runs in which what is {traffic} {each}{_listed(bounded)} is {extent}"
        f" of its bound{others}, with {_queues(model)}"
    )


def _queues(model: Model) -> str:
    channels = model.channels.values()
    capacities = {channel.capacity for channel in channels}
    text = "unbounded queues and sends that never block"
    if limited := [channel.name for channel in channels if channel.capacity]:
        text = f"sends that block when {_listed(limited)} {'are' if limited[1:] else 'is'} full"
        if None in capacities:
            text += " and the other queues unbounded"
        elif len(capacities) == 1:
            text = f"sends that block while their queue holds {capacities.pop()}"
    lossy = [channel.name for channel in channels if channel.lossy]
    unordered = [channel.name for channel in channels if not channel.ordered]
    kinds = ((lossy, "lose"), (unordered, "reorder"))
    flaws = [f"{_listed(names)} may {verb} messages" for names, verb in kinds if names]
    return f"{text}, where {' and '.join(flaws)}" if flaws else text


def _listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1} more channels"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]
