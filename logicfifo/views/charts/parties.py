"""Who is at each end of a channel, and so who gets a line in a chart."""

from __future__ import annotations

from logicfifo.data.unfolding import unfolded
from logicfifo.model.machines import Model
from logicfifo.model.runs import Step
from logicfifo.views.endings import Marks


def far_end_of(step: Step) -> tuple[str, str]:
    return step.action.channel, "?" if step.action.kind == "!" else "!"


def users_of(model: Model) -> dict[tuple[str, str], str]:
    """The first process that uses each end of each channel."""
    users: dict[tuple[str, str], str] = {}
    for process in (unfolded(model, None) if model.program else model).processes.values():
        for kind, channel in process.ends:
            users.setdefault((channel, kind), process.name)
    return users


def shown_processes(
    model: Model, steps: list[Step], users: dict[tuple[str, str], str], marks: Marks
) -> list[str]:
    """Those that act, those that they send to, and those that are marked."""
    involved = {*marks.processes, *(step.process for step in steps)}
    involved |= {users.get(far_end_of(step), "") for step in steps if step.action.kind == "!"}
    return [name for name in model.processes if name in involved] or list(model.processes)[:1]
