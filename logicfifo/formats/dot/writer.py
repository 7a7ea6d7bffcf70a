"""The processes, for Graphviz."""

from __future__ import annotations

from logicfifo.formats.common.request import Export, Request
from logicfifo.model.queries import default_queries
from logicfifo.views.behaviours import model_dot


def write(request: Request) -> Export:
    model = request.model
    asks_something = request.query or model.queries != default_queries()
    channels = model.channels.values()
    losses = [
        *(request.lost_queries(lambda _: "queries") if asks_something else ()),
        *request.loss("the bounds of these channels", (c.name for c in channels if c.bound)),
        *request.loss("that these channels are lossy", (c.name for c in channels if c.lossy)),
        *request.loss("the capacities of these channels", (c.name for c in channels if c.capacity)),
        *request.loss(
            "that these channels have no order", (c.name for c in channels if not c.ordered)
        ),
    ]
    return Export(model_dot(model), losses)
