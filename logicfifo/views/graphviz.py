"""Renders DOT text, where the `pictures` extra is installed."""

from __future__ import annotations

import importlib.util
import os
from collections.abc import Callable

from logicfifo.model.errors import InputError, LimitError
from logicfifo.runtime import Limits, Task, race


def available() -> bool:
    return importlib.util.find_spec("pygraphviz") is not None


def render(
    dot: str, form: str, limits: Limits, progress: Callable[[str], None] | None = None
) -> bytes:
    """In a child process, since a layout can take hours and cannot be interrupted."""
    if not available():
        raise InputError(
            f"drawing a graph as {form.upper()} needs Graphviz",
            fix="install it with: pip install pygraphviz, or use --to dot",
        )
    task = Task("Graphviz", lambda: _drawn(dot, form), imports=("pygraphviz",))
    outcome = race([task], limits, progress)
    if outcome.value is None:
        raise LimitError(
            f"Graphviz did not finish: {outcome.reason}\n"
            "  fix: draw one process with --process, raise --timeout, or use --to dot",
        )
    return outcome.value


def _drawn(dot: str, form: str) -> bytes:
    import pygraphviz

    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # its native code grumbles about fonts
    picture: bytes = pygraphviz.AGraph(string=dot).draw(format=form, prog="dot")
    return picture
