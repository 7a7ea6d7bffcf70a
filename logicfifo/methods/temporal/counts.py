"""Adds the channels without order to a cover, by counting each message up to a ceiling."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from functools import cache, lru_cache

from logicfifo.languages.nfa import Nfa, Row
from logicfifo.methods.temporal.covers import Arc, Area, Cover
from logicfifo.methods.temporal.moves import EMPTY, Line, use_of
from logicfifo.system.numbered import System
from logicfifo.system.steps import RECEIVE, SEND, Step

Bags = tuple[str, ...]  # sorted words, in which a letter at the ceiling stands for any more of it


class _Counted(Area):
    def __init__(
        self,
        system: System,
        inner: Area,
        channels: Sequence[int],
        bags: Mapping[int, str],
        most: int,
    ) -> None:
        def contents() -> list[Nfa]:
            known = {slot: _language(word, most) for slot, word in bags.items()}
            rest = iter(inner.contents())
            return [known.get(slot) or next(rest) for slot in channels]

        super().__init__(system, channels, inner.control, contents)
        self._inner = inner
        self._bags = bags

    def heads(self, line: Line) -> Set[str]:
        if line.letter is None:
            return self._inner.heads(line)
        return {line.letter if line.letter in self._bags[line.slot] else EMPTY}


def counted(system: System, cover: Cover, ceiling: int) -> Cover:
    slots = [slot for slot, queue in system.queues.items() if not queue.channel.ordered]

    def after(bags: Bags, step: Step) -> Iterator[Bags]:
        if not step.effects or (use := use_of(step))[1].letter is None:
            yield bags
            return
        kind, (slot, _), letter = use
        index, capacity = slots.index(slot), system.queues[slot].channel.capacity
        word = bags[index]
        words = [word] if word.count(letter) == ceiling or kind not in (SEND, RECEIVE) else []
        if kind == RECEIVE:
            words += [word.replace(letter, "", 1)] if letter in word else []
        elif len(word) == capacity:
            return
        elif not words:
            words = ["".join(sorted(word + letter))]
        yield from ((*bags[:index], each, *bags[index + 1 :]) for each in words)

    @cache
    def outcomes(bags: Bags, steps: frozenset[Step]) -> list[tuple[frozenset[Step], Bags]]:
        found: dict[Bags, list[Step]] = {}
        for step in steps:
            for following in after(bags, step):
                found.setdefault(following, []).append(step)
        return [(frozenset(found[following]), following) for following in sorted(found)]

    nodes = [(0, ("",) * len(slots))]
    numbers = {nodes[0]: 0}
    arcs: list[list[Arc]] = []
    for area, bags in nodes:
        arcs.append([])
        for group, to in cover.arcs[area]:
            for steps, following in outcomes(bags, group):
                if numbers.setdefault((to, following), len(nodes)) == len(nodes):
                    nodes.append((to, following))
                arcs[-1].append((steps, numbers[to, following]))
    channels = sorted([*cover.channels, *slots])
    areas = [
        _Counted(system, cover.areas[area], channels, dict(zip(slots, bags, strict=True)), ceiling)
        for area, bags in nodes
    ]
    return Cover(channels, areas, arcs)


@lru_cache(maxsize=1 << 12)
def _language(word: str, ceiling: int) -> Nfa:
    rows: list[Row] = [{letter: (place + 1,)} for place, letter in enumerate(word)]
    more = {letter: (len(word),) for letter in set(word) if word.count(letter) == ceiling}
    return Nfa([*rows, more], frozenset({len(word)}))
