"""Whether a format's fixed idea of a final state changes which stops are deadlocks."""

from __future__ import annotations

from collections.abc import Callable

from logicfifo.model.machines import Model, Process


def can_stop(process: Process, state: str) -> bool:
    return all(action.kind == "?" for _, action, _ in process.outgoing[state])


def changed_endings(model: Model, is_final: Callable[[Process, str], bool]) -> list[str]:
    """The processes whose final states differ from `is_final` in a way that can matter."""
    processes = model.processes.values()
    ours = [{s for s in p.final if can_stop(p, s)} for p in processes]
    theirs = [{s for s in p.states if is_final(p, s) and can_stop(p, s)} for p in processes]
    if not all(ours) and not all(theirs):
        return []  # there is no proper end either way
    return [p.name for p, a, b in zip(processes, ours, theirs, strict=True) if a != b]
