"""The steps that a cycle inside some sets could take, judged by what each level holds there."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from logicfifo.graphs import cyclic_parts
from logicfifo.system.steps import RECEIVE, SEND, Step


def cyclic_steps(cells: Iterable[tuple[int, int, object]], steps: Sequence[Step]) -> Sequence[Step]:
    """On a cycle each process comes round, and each letter is received as often as it is sent."""
    held: set[tuple[int, object]] = set()
    for slot, _, value in cells:
        held.update((slot, each) for each in (value if isinstance(value, str) else [value]))
    kept = [
        step
        for step in steps
        if (step.process, step.source) in held
        and (step.process, step.target) in held
        and all((slot, letter) in held for _, slot, letter in step.traffic)
    ]
    while True:
        kept = _coming_round(_balanced(before := kept))
        if len(kept) == len(before):
            return kept


def _balanced(steps: Sequence[Step]) -> list[Step]:
    done = {effect for step in steps for effect in step.traffic}
    return [
        step
        for step in steps
        if all((SEND + RECEIVE - kind, slot, letter) in done for kind, slot, letter in step.traffic)
    ]


def _coming_round(steps: Sequence[Step]) -> list[Step]:
    edges = [((step.process, step.source), step, (step.process, step.target)) for step in steps]
    inside = {step for part in cyclic_parts(edges) for _, step, _ in part}
    return [step for step in steps if step in inside]
