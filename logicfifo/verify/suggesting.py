"""Bounds to show with an answer that was found without them."""

from __future__ import annotations

from collections.abc import Mapping

from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.reduction.inference.exact import bound_text
from logicfifo.reduction.inference.plans import infer

_LONGEST = 400  # characters; nobody pastes more


def suggested_bounds(model: Model, query: Query) -> Mapping[str, str]:
    """Bounds that no run leaves: for all channels that have none, or else for none of them."""
    if query.runs == "output" and any(channel.lossy for channel in model.channels.values()):
        return {}  # they hold what is sent, and the query would apply them to what arrives
    _, inferred, rest = infer(model, query)
    texts = {} if rest else {channel: bound_text(bound) for channel, bound in inferred.items()}
    return texts if all(len(text) <= _LONGEST for text in texts.values()) else {}
