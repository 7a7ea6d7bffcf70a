"""Declarative queries over a model, its reduction and the verifier's answers."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from logicfifo.datalog.errors import Undecided
from logicfifo.model.machines import Model
from logicfifo.model.selection import asking

if TYPE_CHECKING:
    from logicfifo.datalog.knowledge import KnowledgeBase
    from logicfifo.model.queries import Runs

__all__ = ["Undecided", "knowledge_base"]


def knowledge_base(
    model: Model,
    *,
    runs: Runs = "input",
    timeout: float = 60,
    memory: int | None = None,
    ask: Iterable[str] | str = (),
) -> KnowledgeBase:
    """Open a model for queries. Nothing is computed until one needs it.

    `runs` says which runs `reachable` and its kin are about. `timeout` is in seconds, 0 for none,
    and `memory` in bytes; both are for each piece of work. The questions in `ask`, such as
    "blocked", take the place of the model's queries.
    """
    from logicfifo.datalog.knowledge import KnowledgeBase
    from logicfifo.datalog.settings import Settings
    from logicfifo.runtime.limits import validate_call

    validate_call("knowledge_base", model, timeout, memory or None)  # 0 is the default too
    if runs not in ("input", "output", "all"):
        raise ValueError(f"runs is 'input', 'output' or 'all', not {runs!r}")
    model, _ = asking(model, None, [ask] if isinstance(ask, str) else list(ask))
    return KnowledgeBase(model, Settings(runs, timeout, memory))
