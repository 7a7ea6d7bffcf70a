"""Numbering, for an invariant's languages and regions."""

from __future__ import annotations

from collections.abc import Sequence

from logicfifo.certificates.languages import Languages
from logicfifo.certificates.reading import Invariant, Region
from logicfifo.graphs import components
from logicfifo.languages.automata import Dfa


def add_states(languages: Languages, words: Dfa[str]) -> dict[int, int]:
    """The node of each state. Later states come first, so that the checker sees what is finite."""
    order = [s for part in components([0], lambda s: words.edges[s].values()) for s in part]
    nodes = {state: node for node, state in enumerate(order, len(languages.edges))}
    for state in order:
        edges = {message: nodes[target] for message, target in words.edges[state].items()}
        languages.add(state in words.accepting, edges)
    return nodes


def in_order(invariant: Invariant, order: Sequence[int]) -> Invariant:
    place = {old: new for new, old in enumerate(order)}
    regions = [
        Region(values, movers, [place[other] for other in onward])
        for values, movers, onward in map(invariant.regions.__getitem__, order)
    ]
    return invariant._replace(start=place[invariant.start], regions=regions)
