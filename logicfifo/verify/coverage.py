"""Which runs an answer is about, in plain words."""

from __future__ import annotations

from collections.abc import Sequence

from logicfifo.model.machines import Model
from logicfifo.model.queries import Query

_MOST_NAMES = 4


def covers(model: Model, query: Query) -> str:
    bounded = list(model.bounds(query))
    lossy = [name for name, channel in model.channels.items() if channel.lossy]
    losses = f", where {_listed(lossy)} may lose messages" if lossy else ""
    if not bounded:
        return f"all runs, with unbounded queues and sends that never block{losses}"
    traffic = "sent on" if query.runs == "input" else "received from"
    extent = "the start of a word" if query.over_prefixes else "a whole word"
    each = "each of " if len(bounded) > 1 else ""
    free = model.free_channels(query)
    others = f", with no restriction on {_listed(free)}" if free else ""
    return (
        f"the runs in which what is {traffic} {each}{_listed(bounded)} is {extent} of its bound"
        f"{others}, with unbounded queues and sends that never block{losses}"
    )


def _listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1} more channels"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]
