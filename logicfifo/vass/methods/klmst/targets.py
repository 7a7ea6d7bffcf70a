"""What the decomposition needs to know of a target, without expanding its disjunctions."""

from __future__ import annotations

from logicfifo.vass.formulas import And, Formula, InState, Or, nodes


def possible_ends(target: Formula, size: int) -> frozenset[int]:
    """The control states where the target may hold, whatever it says of the counters."""
    everywhere = frozenset(range(size))
    states: dict[Formula, frozenset[int]] = {}
    for node in nodes(target):
        if isinstance(node, And):
            states[node] = everywhere.intersection(*(states[part] for part in node.parts))
        elif isinstance(node, Or):
            states[node] = frozenset().union(*(states[part] for part in node.parts))
        else:
            states[node] = node.states if isinstance(node, InState) else everywhere
    return states[target]
