"""Whether an infinite run could stay inside an invariant."""

from __future__ import annotations

from collections.abc import Sequence

from logicfifo.graphs import components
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
    waiting = _strong_parts(edges)
    while waiting:
        part = waiting.pop()
        sent = {(m.channel, m.letter) for _, m, _ in part if m.kind == SEND}
        fed = [(s, m, t) for s, m, t in part if m.kind != RECEIVE or (m.channel, m.letter) in sent]
        if len(fed) == len(part):
            return True
        waiting += _strong_parts(fed)
    return False


def _strong_parts(edges: list[_Edge]) -> list[list[_Edge]]:
    onward: dict[int, list[int]] = {}
    for source, _, target in edges:
        onward.setdefault(source, []).append(target)
    found = components(onward, lambda node: onward.get(node, ()))
    part_of = {node: index for index, nodes in enumerate(found) for node in nodes}
    parts: dict[int, list[_Edge]] = {}
    for source, move, target in edges:
        if part_of[source] == part_of[target]:
            parts.setdefault(part_of[source], []).append((source, move, target))
    return list(parts.values())
