"""Which steps no other process can tell from the same steps taken earlier or later."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from logicfifo.formats.promela.channels import Channels
from logicfifo.formats.promela.proctypes import Proctype
from logicfifo.formats.promela.steps import Act, Point, Step

Graph = Mapping[Point, Sequence[Step]]
End = tuple[str, str]  # "!" or "?", and a channel


def owned_ends(
    graphs: Mapping[Proctype, Graph], channels: Channels, watched: Collection[str]
) -> dict[Proctype, list[End]]:
    """The ends of plain, ordered channels that one process alone uses, and no query looks at."""
    used = {
        owner: dict.fromkeys(
            (act.kind, act.channel.name)
            for steps in graph.values()
            for step in steps
            if (act := step.act) and act.channel.ordered
            if not channels.families[act.family].is_array
        )
        for owner, graph in graphs.items()
    }
    users = Counter(end for owner, ends in used.items() for end in ends for _ in owner.members)
    return {
        owner: [
            (kind, channel)
            for kind, channel in ends
            if users[kind, channel] == 1
            and channel not in watched
            and channel not in channels.bounds
            if not (("!", channel) in ends and ("?", channel) in ends)
        ]
        for owner, ends in used.items()
    }


def may_hurry(steps: Sequence[Step], owned: Collection[End]) -> bool:
    """Whichever of them is taken could have been taken as soon as any was possible."""
    acts = [step.act for step in steps]
    heard = {act.channel.name for act in acts if act and act.kind == "?"}
    if heard:
        return len(heard) == 1 and all(a and a.kind == "?" and _is(a, owned) for a in acts)
    return all(not act or (_is(act, owned) and not act.channel.capacity) for act in acts)


def may_wait(step: Step, owned: Collection[End]) -> bool:
    """It could have been put off until the process's next step (Lipton's right mover)."""
    act = step.act
    return bool(act and act.kind == "?" and _is(act, owned) and not act.channel.capacity)


def _is(act: Act, owned: Collection[End]) -> bool:
    return (act.kind, act.channel.name) in owned
