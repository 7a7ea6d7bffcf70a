"""Whether an infinite run could stay inside an invariant."""

from __future__ import annotations

from collections.abc import Sequence

from logicfifo.graphs import cyclic_parts
from logicfifo.methods.invariants.certificate import Region
from logicfifo.methods.invariants.regions import Move
from logicfifo.system.steps import RECEIVE, SEND

_Edge = tuple[int, Move, int]


def may_run_for_ever(regions: Sequence[Region]) -> bool:
    """The steps that an infinite run repeats are strongly connected, and send all they receive."""
    edges = [
        (source, move, target)
        for source, region in enumerate(regions)
        for move, targets in region.onward.items()
        for target in targets
    ]
    waiting = cyclic_parts(edges)
    while waiting:
        part = waiting.pop()
        sent = {(m.channel, m.letter) for _, m, _ in part if m.kind == SEND}
        fed = [(s, m, t) for s, m, t in part if m.kind != RECEIVE or (m.channel, m.letter) in sent]
        if len(fed) == len(part):
            return True
        waiting += cyclic_parts(fed)
    return False
