"""Writing a model in other formats: each folder's `writer` has `write(request)`."""

from __future__ import annotations

import importlib

from logicfifo.formats.common.request import Export, Request

WRITERS = {
    "yaml": "yaml",
    "scm": "scm",
    "fsm": "kmc",
    "promela": "promela",
    "spec": "mist",
    "pnml": "pnml",
    "lp": "asp",
    "dot": "dot",
}


def export(request: Request) -> Export:
    """Raises InputError where the result would mean something other than what was asked for."""
    if request.format not in ("yaml", "lp", "dot", "promela") and _is_new(request):
        raise request.refusal("data, capacities, unordered channels or `where`")
    writer = importlib.import_module(f"logicfifo.formats.{WRITERS[request.format]}.writer")
    result: Export = writer.write(request)
    return result


def _is_new(request: Request) -> bool:
    model = request.model
    cases = (case for query in model.queries.values() for case in query.target.cases())
    odd = (channel.capacity or not channel.ordered for channel in model.channels.values())
    return bool(model.program) or any(odd) or any(case.where for case in cases)
