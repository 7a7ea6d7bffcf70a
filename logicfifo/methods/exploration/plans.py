"""Splits the search for a goal into searches of small slices."""

from __future__ import annotations

import sys

from logicfifo.methods.exploration.safety import Hunt, Path, hunt
from logicfifo.methods.exploration.scheduling import Search, all_of, first_of, helped
from logicfifo.system import goals
from logicfifo.system.goals import TRUE, AnyOf, Goal, alternatives, any_of, conjuncts
from logicfifo.system.numbered import System
from logicfifo.system.slices import influence, joined
from logicfifo.system.steps import mask_of

Paths = dict[int, Path]  # by slice; the slices are independent, so their paths can be joined


def find(system: System, goal: Goal, deep: bool) -> Search[Path | None]:
    """Alternatives share a search where one's slice includes the other's."""
    plan, deciding = _Plan(system, deep), influence(system).deciding
    shared: dict[int, list[Goal]] = {}
    searches = []
    for case in sorted(alternatives(goal), key=lambda case: -deciding(case).bit_count()):
        needs = deciding(case)
        if search := plan.in_parts(case):
            searches.append(plan.with_sources(search, case))
        elif not needs & ~case.halts:
            searches.append(plan.with_sources(_join([plan.solve(needs, case)]), case))
        else:
            shared.setdefault(next((s for s in shared if not needs & ~s), needs), []).append(case)
    searches += [_join([plan.solve(needs, any_of(some))]) for needs, some in shared.items()]
    return first_of(searches)


class _Plan:
    def __init__(self, system: System, deep: bool) -> None:
        self._system = system
        self._deep = deep
        self._influence = influence(system)

    def solve(self, processes: int, goal: Goal) -> Search[Paths | None]:
        path = yield from hunt(Hunt(self._system, processes, goal), self._deep)
        return None if path is None else {processes: path}

    def in_parts(self, case: Goal) -> Search[Path | None] | None:
        """Each independent group does its own share, and one of them also meets the widest `or`."""
        choices = (part for part in conjuncts(case) if isinstance(part, AnyOf))
        widest = max(choices, key=lambda choice: len(choice.parts), default=None)
        rest = [part for part in conjuncts(case) if part is not widest]
        options = list(widest.parts) if widest else []
        groups = joined(map(self._influence.deciding, rest + options))
        if len(groups) < 2:
            return None
        own = {group: goals.all_of(self._within(group, rest)) for group in groups}
        shares = {group: any_of(self._within(group, options)) for group in groups}
        meeting = first_of(self.solve(g, goals.all_of([own[g], shares[g]])) for g in groups)
        return _join([self.solve(g, own[g]) for g in groups], meeting if widest else None)

    def with_sources(self, search: Search[Path | None], case: Goal) -> Search[Path | None]:
        """Processes that depend on no others, and never stop, rule out a standstill."""
        layers = map(mask_of, self._influence.layers)
        sources = [s for s in layers if self._influence.cone(s) == s and not s & ~case.halts]
        own = {source: goals.all_of(self._within(source, conjuncts(case))) for source in sources}
        parts = [self.solve(s, goal) for s, goal in own.items() if goal not in (TRUE, case)]
        return helped(search, _join(parts), lambda p: p is None, sys.maxsize) if parts else search

    def _within(self, processes: int, parts: tuple[Goal, ...] | list[Goal]) -> list[Goal]:
        return [part for part in parts if not self._influence.deciding(part) & ~processes]


def _join(
    searches: list[Search[Paths | None]], overriding: Search[Paths | None] | None = None
) -> Search[Path | None]:
    """One run that does what each search found, where `overriding` has the last word."""
    preferred: Paths = {}

    def remembered(search: Search[Paths | None]) -> Search[Paths | None]:
        paths = yield from search
        preferred.update(paths or {})
        return paths

    found = yield from all_of([*searches, remembered(overriding)] if overriding else searches)
    if found is None:
        return None
    paths = {processes: path for some in found for processes, path in some.items()} | preferred
    return [step for processes in sorted(paths) for step in paths[processes]]
