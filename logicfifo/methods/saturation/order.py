"""An order of the slots in which little has to be remembered across each cut."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from math import log2

from logicfifo.system.numbered import System
from logicfifo.system.steps import back, front, members

_MOST_SIFTING = 12_000  # slots looked at


def slot_order(system: System) -> list[int]:
    """From the top. A depth-first order keeps rings and spokes whole, and sifting improves it."""
    links: list[set[int]] = [set() for _ in system.initial]
    for process, machine in enumerate(system.machines):
        for slot in {place // 2 for place in members(machine.reads | machine.writes)} - {process}:
            links[process].add(slot)
            links[slot].add(process)
    bits = [2.0] * system.control
    bits += [1.5 * log2(len(queue.sent) + 1) for queue in system.queues.values()]
    return _sifted(_depth_first(system, links), links, bits)


def _depth_first(system: System, links: Sequence[set[int]]) -> list[int]:
    """Writers come before readers, so that a letter is known by the time that it is written."""
    processes = range(len(system.machines))
    readers = [{r for s in links[p] for r in members(system.writers(front(s)))} for p in processes]
    order: dict[int, None] = {}
    for root in sorted(processes, key=lambda process: -len(links[process])):
        stack = [root]
        while stack:
            if (process := stack.pop()) in order:
                continue
            is_read = {s for s in links[process] if system.writers(front(s)) >> process & 1}
            written = (
                s
                for s in sorted(is_read)
                if any(w in order for w in members(system.writers(back(s))))
            )
            order |= dict.fromkeys([*written, process])
            order |= dict.fromkeys(s for s in sorted(links[process]) if links[s] <= order.keys())
            stack += sorted(readers[process], reverse=True)
    return [*order, *(slot for slot in range(len(links)) if slot not in order)]


def _sifted(order: list[int], links: Sequence[set[int]], bits: Sequence[float]) -> list[int]:
    """Moves each slot in turn to where the cuts cost least."""
    work, improved = 0, len(order) ** 2 <= _MOST_SIFTING
    while improved and work < _MOST_SIFTING:
        improved, work = False, work + len(order) ** 2
        for slot in list(order):
            start = order.index(slot)
            order.pop(start)
            above = [0.0, *accumulate(_cuts([*order, slot], links, bits))]
            below = [*reversed([*accumulate(reversed(_cuts([slot, *order], links, bits)))]), 0.0]
            costs = [one + other for one, other in zip(above, below, strict=True)]
            best = min(range(len(costs)), key=costs.__getitem__)
            best = best if costs[best] < 0.9999 * costs[start] else start
            improved |= best != start
            order.insert(best, slot)
    return order


def _cuts(order: Sequence[int], links: Sequence[set[int]], bits: Sequence[float]) -> list[float]:
    """The square of the bits that cross each. A link weighs as its channel or monitor does."""
    place = {slot: number for number, slot in enumerate(order)}
    change = [0.0] * len(order)
    for number, slot in enumerate(order):
        for other in links[slot]:
            change[number] += bits[max(slot, other)] * (1 if place[other] > number else -1)
    return [crossing**2 for crossing in accumulate(change[:-1])]
