"""Sets of words, as the nodes of one deterministic automaton, and expressions, by derivatives."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from math import inf

from logicfifo.graphs import closure
from logicfifo.model.expressions import Choice, Node, Repetition, Sequence, Symbol

Rest = tuple[Node, ...]  # what an expression has yet to match, one part after another


class Languages:
    def __init__(self, nodes: Iterable[tuple[bool, Mapping[str, int]]] = ()) -> None:
        self.accepting: list[bool] = []
        self.edges: list[Mapping[str, int]] = []
        self.lengths: list[tuple[float, float]] = []  # those of its words lie between these
        self.covers, self.word = cache(self._covers), cache(self._word)
        for accepting, edges in nodes:
            self.add(accepting, edges)

    def add(self, accepting: bool, edges: Mapping[str, int]) -> int:
        node = len(self.edges)
        onward = [self.lengths[to] if to < node else (0, inf) for to in edges.values()]
        least = 0 if accepting else 1 + min((low for low, _ in onward), default=0)
        self.lengths.append((least, max((1 + high for _, high in onward), default=0)))
        self.accepting.append(accepting)
        self.edges.append(edges)
        return node

    def _word(self, node: int) -> tuple[str, ...] | None:
        """Its messages in sorted order, if it plainly has just one word."""
        word: list[str] = []
        while (
            len(self.edges[node]) == 1 and not self.accepting[node] and len(word) < len(self.edges)
        ):
            ((message, node),) = self.edges[node].items()
            word.append(message)
        return tuple(sorted(word)) if self.accepting[node] and not self.edges[node] else None

    def _covers(
        self, cover: frozenset[int], node: int, last: str | None = None, room: int | None = None
    ) -> bool:
        """Whether the cover has each word of the node that is shorter than `room`, plus `last`."""
        layer, length = {(node, cover)}, 0
        seen = set(layer)
        while layer and length != room:
            for ours, theirs in layer:
                ends = theirs if last is None else self._after(theirs, last)
                if self.accepting[ours] and not any(self.accepting[end] for end in ends):
                    return False
            steps = (
                (to, m, theirs) for ours, theirs in layer for m, to in self.edges[ours].items()
            )
            layer = {(to, self._after(theirs, m)) for to, m, theirs in steps} - seen
            seen |= layer
            length += 1
        return True

    def _after(self, nodes: frozenset[int], message: str) -> frozenset[int]:
        return frozenset(self.edges[n][message] for n in nodes if message in self.edges[n])

    def includes(self, node: int, tree: Node) -> bool:
        """Whether it has every word of the expression."""

        def onward(pair: tuple[Rest, frozenset[int]]) -> Iterator[tuple[Rest, frozenset[int]]]:
            return ((rest, self._after(pair[1], s.message)) for s, rest in _derivatives(pair[0]))

        whole: Rest = (tree,)
        pairs = closure([(whole, frozenset([node]))], onward)
        ends = (nodes for rest, nodes in pairs if all(map(_may_be_empty, rest)))
        return all(any(self.accepting[node] for node in nodes) for nodes in ends)

    def may_match(self, tree: Node, nodes: Mapping[str, int]) -> bool:
        """Whether it matches an interleaving of words of these, by its symbols' channels."""
        position = {channel: index for index, channel in enumerate(nodes)}

        def onward(pair: tuple[Rest, tuple[int, ...]]) -> Iterator[tuple[Rest, tuple[int, ...]]]:
            for symbol, rest in _derivatives(pair[0]):
                at, index = pair[1], position[symbol.channel]
                if (to := self.edges[at[index]].get(symbol.message)) is not None:
                    yield rest, (*at[:index], to, *at[index + 1 :])

        whole: Rest = (tree,)
        pairs = closure([(whole, tuple(nodes.values()))], onward)
        ends = (at for rest, at in pairs if all(map(_may_be_empty, rest)))
        return any(all(self.accepting[node] for node in at) for at in ends)


def channels_in(tree: Node) -> set[str]:
    if isinstance(tree, Symbol):
        return {tree.channel}
    parts = (tree.part,) if isinstance(tree, Repetition) else tree.parts
    return {channel for part in parts for channel in channels_in(part)}


def _may_be_empty(tree: Node) -> bool:
    if isinstance(tree, Sequence | Choice):
        return (all if isinstance(tree, Sequence) else any)(map(_may_be_empty, tree.parts))
    return isinstance(tree, Repetition) and (not tree.least or _may_be_empty(tree.part))


@lru_cache(maxsize=1 << 16)
def _derivatives(parts: Rest) -> list[tuple[Symbol, Rest]]:
    """Each first symbol, with what may follow it (Antimirov, 1996)."""
    found: list[tuple[Symbol, Rest]] = []
    for index, tree in enumerate(parts):
        if isinstance(tree, Symbol):
            own: list[tuple[Symbol, Rest]] = [(tree, ())]
        elif isinstance(tree, Sequence):
            own = _derivatives(tree.parts)
        elif isinstance(tree, Choice):
            own = [each for part in tree.parts for each in _derivatives((part,))]
        else:
            again = Repetition(tree.part, max(0, tree.least - 1), tree.most and tree.most - 1)
            own = [(s, (*r, again)) for s, r in _derivatives((tree.part,)) if tree.most != 0]
        found += ((symbol, rest + parts[index + 1 :]) for symbol, rest in own)
        if not _may_be_empty(tree):
            break
    return found
