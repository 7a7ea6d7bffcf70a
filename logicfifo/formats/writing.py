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
    writer = importlib.import_module(f"logicfifo.formats.{WRITERS[request.format]}.writer")
    result: Export = writer.write(request)
    return result
