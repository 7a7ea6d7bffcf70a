"""Declarative queries over a model, its reduction and the verifier's answers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from logicfifo.datalog.errors import Undecided
from logicfifo.model.machines import Model

if TYPE_CHECKING:
    from logicfifo.datalog.knowledge import KnowledgeBase
    from logicfifo.model.queries import Runs

__all__ = ["Undecided", "knowledge_base"]


def knowledge_base(
    model: Model, *, runs: Runs = "input", timeout: float = 60, memory: int | None = None
) -> KnowledgeBase:
    """Open a model for queries. Nothing is computed until one needs it.

    `runs` says which runs `reachable` and its kin are about. `timeout` is in seconds, 0 for none,
    and `memory` in bytes; both are for each piece of work.
    """
    from logicfifo.datalog.knowledge import KnowledgeBase
    from logicfifo.datalog.settings import Settings
    from logicfifo.runtime.limits import validate_call

    validate_call("knowledge_base", model, timeout, memory or None)  # 0 is the default too
    if runs not in ("input", "output", "all"):
        raise ValueError(f"runs is 'input', 'output' or 'all', not {runs!r}")
    return KnowledgeBase(model, Settings(runs, timeout, memory))
