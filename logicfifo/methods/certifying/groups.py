"""Chooses whose steps to follow from a configuration, by the checker's own conditions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from logicfifo.certificates.faults import Judge
from logicfifo.certificates.views import At, Step, View
from logicfifo.graphs import Lazy, closure


class Choice(NamedTuple):
    movers: frozenset[int]
    steps: list[tuple[Step, At]]
    keys: list[Step]  # if there are some, one of them must lead to an earlier region


class Chooser:
    def __init__(self, view: View, judges: Sequence[Judge], watched: Sequence[int]) -> None:
        """The faults stay as they are while the `watched` processes stand still."""
        self._view, self._judges, self._watched = view, judges, watched
        self._everyone = frozenset(view.everyone)

    def choose(self, at: At, may_detour: bool) -> Choice:
        """The stubborn set that keeps the queues shortest, of those that the faults allow."""
        view = self._view
        steps = Lazy[int, list[tuple[Step, At]]](lambda process: list(view.steps(at, [process])))
        for movers in self._candidates(at, steps):
            taken = [step for process in movers for step in steps[process]]
            if movers == self._everyone:
                break
            later = view.meanwhile(at, movers)
            keys = [step for step, _ in taken if may_detour and view.is_certain(at, step)]
            is_settled = True
            for judge in self._judges:
                if judge.may_hold(later):
                    is_settled, keys = False, [step for step in keys if judge.survives(at, step)]
                    if not keys:
                        break
            if is_settled or keys:
                return Choice(movers, taken, [] if is_settled else keys)
        return Choice(self._everyone, [step for p in view.everyone for step in steps[p]], [])

    def _candidates(
        self, at: At, steps: Lazy[int, list[tuple[Step, At]]]
    ) -> Iterator[frozenset[int]]:
        view, lengths = self._view, self._view.languages.lengths
        futures = [(p, view.machines.futures[p][at[p]]) for p in view.everyone]

        def rivals_of(process: int) -> list[int]:
            ends = view.rivalled(at, process)
            return [other for other, future in futures if future & ends and other != process]

        def cost(movers: frozenset[int]) -> tuple[float, int, int]:
            taken = [step for process in movers for step, _ in steps[process]]
            sends = (lengths[at[s.slot]][1] + 1 for s in taken if s.slot and s.kind == "!")
            return max(sends, default=0), len(taken), -len(movers)

        yield frozenset()
        rivals, tried = Lazy(rivals_of), set()
        for process in view.everyone:
            if (
                steps[process]
                and not rivals[process]
                and not cost(alone := frozenset([process]))[0]
            ):
                tried.add(alone)
                yield alone
        seeds = [*([process] for process in view.everyone), self._watched]
        groups = dict.fromkeys(frozenset(closure(some, rivals.__getitem__)) for some in seeds)
        yield from sorted((group for group in groups if group and group not in tried), key=cost)
