"""A version 2 model written out, for the tools that need every state at once."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from logicfifo.data.unfolding import unfolded
from logicfifo.model.lazy import LazyProcess, State
from logicfifo.model.machines import Model, Process, Transition
from logicfifo.runtime import note

_MANY_STATES = 5_000


def listed(model: Model) -> Model:
    """Plain machines that forget no variable, with no queries. Call it inside a racing task."""
    if model.program is None:
        return model
    machines = unfolded(model, None).processes.values()
    return of_processes(model, [plain(process, _transitions(process)) for process in machines])


def _transitions(process: Process) -> Iterable[Transition]:
    """Leaves word of what is to blame, in case a limit ends the task."""
    assert isinstance(process, LazyProcess)
    first: list[str] = [process.initial]
    seen = set(first)
    for state in first:
        fresh = {t.target for t in process.outgoing[state]} - seen
        seen |= fresh
        first += fresh
        if len(seen) > _MANY_STATES:
            note(process.blame())
            transitions = process.transitions
            note(f"{process.name} has unfolded to {len(process.states):,} states")
            return transitions
    return process.transitions


def of_processes(model: Model, processes: Iterable[Process]) -> Model:
    return replace(model, processes={p.name: p for p in processes}, queries={}, program=None)


def plain(process: Process, transitions: Iterable[Transition]) -> Process:
    """With just these of its transitions. Its states still have their places and values."""
    bare = Process(process.name, process.initial, tuple(transitions))
    return replace(
        bare,
        final=frozenset(state for state in bare.states if state in process.final),
        unnamed=frozenset(s for s in bare.states if isinstance(s, State) and s.place.state is None),
    )
