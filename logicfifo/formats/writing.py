"""Writing a model in other formats: each folder's `writer` has `write(request)`."""

from __future__ import annotations

import importlib

from logicfifo.formats.common.request import Export, Request
from logicfifo.formats.common.unfolding import with_fewer_values, without_data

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
    if request.format in ("scm", "fsm"):
        request = without_data(request, has_where=False)
    elif request.format in ("spec", "pnml", "lp"):
        request = with_fewer_values(request)
    elif request.unfold and request.model.program:
        request = without_data(request, has_where=True)
    writer = importlib.import_module(f"logicfifo.formats.{WRITERS[request.format]}.writer")
    result: Export = writer.write(request)
    return result
