"""Searches in graphs given by a successor function. Imports nothing of ours."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)
Label = TypeVar("Label")


class Lazy(dict[Key, Label]):
    """Works out each entry when it is first looked up."""

    def __init__(self, make: Callable[[Key], Label]) -> None:
        self._make = make

    def __missing__(self, key: Key) -> Label:
        value = self[key] = self._make(key)
        return value


def closure(seeds: Iterable[Key], neighbours: Callable[[Key], Iterable[Key]]) -> set[Key]:
    found = set(seeds)
    stack = list(found)
    while stack:
        for neighbour in neighbours(stack.pop()):
            if neighbour not in found:
                found.add(neighbour)
                stack.append(neighbour)
    return found


def shortest_path(
    start: Key, edges: Callable[[Key], Iterable[tuple[Label, Key]]], is_goal: Callable[[Key], bool]
) -> list[Label] | None:
    """The labels along it."""
    entered_by: dict[Key, tuple[Label, Key] | None] = {start: None}
    queue = deque([start])
    while queue:
        node = queue.popleft()
        if is_goal(node):
            labels = []
            while link := entered_by[node]:
                label, node = link
                labels.append(label)
            return labels[::-1]
        for label, following in edges(node):
            if following not in entered_by:
                entered_by[following] = (label, node)
                queue.append(following)
    return None


def components(roots: Iterable[Key], successors: Callable[[Key], Iterable[Key]]) -> list[list[Key]]:
    """The strongly connected ones, each after all that it leads to (Tarjan, iteratively)."""
    number: dict[Key, int] = {}
    low: dict[Key, int] = {}  # only for nodes still on the stack
    stack: list[Key] = []
    found: list[list[Key]] = []
    for root in roots:
        if root in number:
            continue
        number[root] = low[root] = len(number)
        stack.append(root)
        path = [(root, iter(successors(root)), 0)]
        while path:
            node, untried, height = path[-1]
            for following in untried:
                if following not in number:
                    number[following] = low[following] = len(number)
                    path.append((following, iter(successors(following)), len(stack)))
                    stack.append(following)
                    break
                if following in low:
                    low[node] = min(low[node], low[following])
            else:
                path.pop()
                if low[node] < number[node]:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
                    continue
                found.append(stack[height:])
                del stack[height:]
                for member in found[-1]:
                    del low[member]
    return found


def cyclic_parts(edges: Sequence[tuple[Key, Label, Key]]) -> list[list[tuple[Key, Label, Key]]]:
    """The edges inside each strongly connected component that has some."""
    onward = Lazy[Key, list[Key]](lambda _: [])
    for source, _, target in edges:
        onward[source].append(target)
    found = components(list(onward), onward.__getitem__)
    part_of = {node: index for index, nodes in enumerate(found) for node in nodes}
    parts: dict[int, list[tuple[Key, Label, Key]]] = {}
    for edge in edges:
        if (index := part_of[edge[0]]) == part_of[edge[2]]:
            parts.setdefault(index, []).append(edge)
    return list(parts.values())
