"""The place invariants: weighted sums of the tokens that no step changes.

Weights on messages fix those on a process's states, along a spanning tree of its graph. Each other
arc closes a cycle, whose messages must weigh nothing. So only the messages are unknowns, and sparse
elimination on the distinct cycles finds them all, in integers.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import gcd, lcm

from logicfifo.methods.linear.net import Arc, Net

Vector = dict[int, int]  # with no zeros

_LANE = 32  # bits for one message's count on a cycle, which is less than twice the states


def conserved(net: Net) -> list[Vector]:
    """For each place, its weight in each invariant of a basis. Every sum is always 0."""
    cycles = {frozenset(cycle.items()) for arcs in net.arcs for cycle in _cycles(arcs)}
    rows = sorted(sorted(cycle) for cycle in cycles)
    weights: list[Vector] = [{} for _ in net.places]
    for number, solution in enumerate(kernel([dict(row) for row in rows], net.messages)):
        for message, weight in solution.items():
            weights[message][number] = weight
    done = set(net.initial)
    for source, target, message, change in net.every_arc:
        if target not in done:
            done.add(target)
            weights[target] = _sum(1, weights[source], -change, weights[message])
    confirm(net, weights)
    return weights


def confirm(net: Net, weights: Sequence[Mapping[int, int]]) -> None:
    """Raises unless every sum is 0 at the start, and every arc leaves it as it is."""
    if any(weights[place] for place in net.initial):
        raise AssertionError("a linear invariant does not hold at the start")
    for source, target, message, change in net.every_arc:
        before, after = weights[source], weights[target]
        moved = weights[message] if change else {}
        if (moved or before != after) and any(
            before.get(n, 0) != after.get(n, 0) + change * moved.get(n, 0)
            for n in (*before, *after, *moved)
        ):
            raise AssertionError(f"a linear invariant is broken from {net.places[source]}")


def kernel(rows: list[Vector], columns: range) -> list[Vector]:
    """A basis of the vectors that are orthogonal to every row."""
    solved: dict[int, Vector] = {}  # by pivot, which no other of them has
    having: dict[int, set[int]] = {column: set() for column in columns}
    for row in sorted(rows, key=len):
        for pivot in row.keys() & solved.keys():
            row = _without(row, pivot, solved[pivot])
        if not row:
            continue
        pivot = min(row, key=lambda column: (len(having[column]), abs(row[column]), column))
        changed = {other: _without(solved[other], pivot, row) for other in having[pivot]}
        for other, new in (changed | {pivot: row}).items():
            for column in solved.get(other, {}).keys() - new.keys():
                having[column].remove(other)
            for column in new:
                having[column].add(other)
            solved[other] = new
    basis = []
    for free in (column for column in columns if column not in solved):
        scale = lcm(*(solved[pivot][pivot] for pivot in having[free]))
        tied = {p: -solved[p][free] * scale // solved[p][p] for p in sorted(having[free])}
        basis.append({free: scale, **tied})
    return basis


def _without(row: Vector, column: int, other: Vector) -> Vector:
    combined = _sum(other[column], row, -row[column], other)
    common = gcd(*combined.values())
    return {key: value // common for key, value in combined.items()}


def _sum(factor: int, vector: Vector, other_factor: int, other: Vector) -> Vector:
    total = {key: factor * value for key, value in vector.items()}
    for key, value in other.items() if other_factor else ():
        total[key] = total.get(key, 0) + other_factor * value
        if not total[key]:
            del total[key]
    return total


def _cycles(arcs: Sequence[Arc]) -> Iterator[Vector]:
    """A path's counts are packed into one integer, since few of the many cycles differ."""
    messages = list({arc.message: None for arc in arcs if arc.change})
    units = {message: 1 << _LANE * lane for lane, message in enumerate(messages)}
    counts, cycles = {arc.source: 0 for arc in arcs[:1]}, set()
    for source, target, message, change in arcs:
        packed = counts[source] + change * units[message] if change else counts[source]
        cycles.add(abs(packed - counts.setdefault(target, packed)))
    for packed in cycles - {0}:
        cycle = {}
        while packed:
            lane = ((packed & -packed).bit_length() - 1) // _LANE
            half = 1 << _LANE - 1
            count = cycle[messages[lane]] = ((packed >> _LANE * lane) + half) % (2 * half) - half
            packed -= count << _LANE * lane
        yield cycle
