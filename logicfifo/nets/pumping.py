"""The most tokens that some places hold, by Karp and Miller's tree ("Parallel program schemata").

A place may be unbounded although no single loop shows it: one loop fills a second place, which the
next loop uses up. So the evidence is a series of loops, each of which loses tokens only from places
that earlier ones fill.
"""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

from logicfifo.runtime.child import note
from logicfifo.vass.formulas import at_least
from logicfifo.vass.questions import Reach
from logicfifo.vass.runs import BrokenRun, Repeat, Run, repeated, summarise
from logicfifo.vass.system import Amounts, Vass

SHOWN = 1_000_000  # tokens, that the witness of an unbounded sum reaches

_LONGEST_WALK = 3000

Marking = tuple[int | None, ...]  # None is as many as one likes
Stages = list[tuple[Run, Run]]  # steps to take once, then a loop to take at will


class Peak(NamedTuple):
    value: int | None  # None if there is no greatest
    run: Run | None = None  # to so many tokens, or else to SHOWN


class _Node(NamedTuple):
    marking: Marking
    parent: _Node | None = None
    rule: int = -1
    covered: tuple[int, ...] = ()  # the lengths of the loops that end here and fill a place


def by_tree(vass: Vass, measured: Amounts) -> Peak:
    """Ends on every net, given time. It takes the fullest node and the oldest in turns."""
    best = root = _Node(vass.initial)
    most = _total(root.marking, measured)
    seen, oldest, fullest = {root.marking}, deque([root]), [((0, 0, 0), root)]
    done: set[Marking] = set()
    for turn in count():
        if not oldest or not fullest:
            break
        node = oldest.popleft() if turn % 2 else heapq.heappop(fullest)[1]
        if node.marking in done:
            continue
        done.add(node.marking)
        if not len(done) % 4096:
            note(f"{len(done):,} markings, with up to {most:,} tokens")
        for rule in range(len(vass.rules)):
            after = _fired(vass, node.marking, rule)
            if after is None or after in seen:
                continue
            child = _pumped(after, node, rule)
            if _is_filled(child.marking, measured):
                return _unbounded(vass, measured, child)
            if child.marking not in seen:
                seen.add(child.marking)
                if (total := _total(child.marking, measured)) > most:
                    best, most = child, total
                oldest.append(child)
                heapq.heappush(fullest, ((-child.marking.count(None), -total, -len(seen)), child))
    return Peak(most, _run(vass, _stages(best), {}))


def along_runs(vass: Vass, measured: Amounts) -> Peak | None:
    """Looks for the loops only in runs to ever more tokens, which a directed search finds."""
    from logicfifo.vass.methods.search import prove

    start = _total(vass.initial, measured)
    for power in range(1, _LONGEST_WALK.bit_length()):
        verdict = prove(Reach(vass, at_least(dict(measured), start + 2**power)))
        if not (verdict and verdict.exists):
            break
        node = _Node(vass.initial)
        for rule in islice(_unrolled(verdict.stem), _LONGEST_WALK):
            after = _fired(vass, node.marking, rule)
            assert after is not None
            node = _pumped(after, node, rule)
            if _is_filled(node.marking, measured):
                return _unbounded(vass, measured, node)
    return None


def _unrolled(run: Run) -> Iterator[int]:
    for step in run:
        if isinstance(step, Repeat):
            for _ in range(min(step.times, _LONGEST_WALK)):
                yield from _unrolled(step.steps)
        else:
            yield step


def _total(marking: Marking, measured: Amounts) -> int:
    return sum(weight * (marking[place] or 0) for place, weight in measured)


def _is_filled(marking: Marking, measured: Amounts) -> bool:
    return any(marking[place] is None for place, _ in measured)


def _fired(vass: Vass, marking: Marking, rule: int) -> Marking | None:
    _, take, give = vass.rules[rule]
    if any((held := marking[place]) is not None and held < amount for place, amount in take):
        return None
    after = list(marking)
    for sign, side in ((-1, take), (1, give)):
        for place, amount in side:
            if (held := after[place]) is not None:
                after[place] = held + sign * amount
    return tuple(after)


def _pumped(marking: Marking, parent: _Node, rule: int) -> _Node:
    covered = []
    ancestor: _Node | None = parent
    for length in count(1):
        if ancestor is None:
            break
        for old, new in zip(ancestor.marking, marking, strict=True):
            if new is not None and (old is None or old > new):
                break
        else:
            pairs = zip(ancestor.marking, marking, strict=True)
            if (filled := tuple(new if new == old else None for old, new in pairs)) != marking:
                marking = filled
                covered.append(length)
        ancestor = ancestor.parent
    return _Node(marking, parent, rule, tuple(covered))


def _stages(node: _Node) -> Stages:
    path = []
    while node.parent:
        path.append(node)
        node = node.parent
    path.reverse()
    rules, start = tuple(step.rule for step in path), 0
    stages: Stages = []
    for end, step in enumerate(path, 1):
        for length in step.covered:
            stages.append((rules[start:end], rules[end - length : end]))
            start = end
    return [*stages, (rules[start:], ())]


def _unbounded(vass: Vass, measured: Amounts, node: _Node) -> Peak:
    stages = _stages(node)
    filled = set().union(*filled_by(vass, stages))
    for place, _ in measured:
        if place in filled:
            return Peak(None, _run(vass, stages, {place: SHOWN}))
    raise BrokenRun("the loops fill none of the places")


def filled_by(vass: Vass, stages: Stages) -> list[set[int]]:
    """The places that each loop is the first to fill. Raises BrokenRun unless all can be pumped."""
    held = dict(enumerate(vass.initial))  # the places that are not filled yet
    filled = []
    for stage in stages:
        stem, loop = (summarise(vass, run) for run in stage)
        for part in (stem, loop):
            if any(held.get(place, amount) < amount for place, amount in part.need.items()):
                raise BrokenRun("a step is not enabled")
            held = {place: value + part.effect.get(place, 0) for place, value in held.items()}
        if any(change < 0 and place in held for place, change in loop.effect.items()):
            raise BrokenRun("a loop uses up a place that nothing fills")
        filled.append({place for place, change in loop.effect.items() if change} & held.keys())
        held = {place: value for place, value in held.items() if place not in filled[-1]}
    return filled


def _run(vass: Vass, stages: Stages, wanted: dict[int, int]) -> Run:
    """From the end backwards, each loop is repeated as often as what follows it needs."""
    pieces: list[Run] = []
    for (stem, loop), filled in zip(stages[::-1], filled_by(vass, stages)[::-1], strict=True):
        gain = summarise(vass, loop).effect
        times = max((-(-wanted.get(place, 0) // gain[place]) for place in filled), default=0)
        pieces.append(stem + repeated(times, loop))
        piece = summarise(vass, pieces[-1])
        wanted = {
            place: max(piece.need.get(place, 0), wanted.get(place, 0) - piece.effect.get(place, 0))
            for place in wanted | piece.need
        }
    return tuple(step for piece in reversed(pieces) for step in piece)
