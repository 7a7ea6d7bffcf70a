"""Breadth first, nearest first, and random runs."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable, Sequence
from functools import cache
from itertools import count

from logicfifo.kernels import search as kernel
from logicfifo.methods.compiled.tables import Tables
from logicfifo.methods.question import Question
from logicfifo.model.errors import LimitError
from logicfifo.model.results import Finding
from logicfifo.model.wording import WORDING
from logicfifo.runtime import closing, note
from logicfifo.system.fusing import Fusion
from logicfifo.system.goals import Goal
from logicfifo.system.merging import Merger
from logicfifo.system.numbered import System
from logicfifo.system.shortening import shortened
from logicfifo.system.steps import Step
from logicfifo.system.symmetry import swaps

_SECONDS_BETWEEN_NOTES = 0.2
_MOST_WORDS = 1_000_000  # that random runs keep


def broad(question: Question) -> Finding | None:
    return Engine(question).explore(nearest_first=False) if question.system.is_listed else None


def nearest(question: Question) -> Finding | None:
    """Depth first, towards the states that the goal wants and with short queues."""
    return Engine(question).explore(nearest_first=True) if question.system.is_listed else None


def random_runs(question: Question) -> Finding | None:
    if not question.system.is_listed:
        return None
    engine = Engine(question, with_symmetry=False)
    for run in count(1):
        if engine.search.words.count > _MOST_WORDS:
            engine.search = engine.new_search()
        # Most runs are short and keep the queues short; every so often one is twice as long.
        scale = (run & -run).bit_length()
        steps = engine.search.wander(
            run * 7919 % 0x7FFFFFFF or 1, 40 << min(scale, 12), 1 + run % 3 << run // 3 % scale
        )
        if steps is not None:
            return engine.finding([engine.tables.steps[step] for step in steps if step >= 0])
        engine.say(f"{run:,} runs")
    return None


class Engine:
    def __init__(self, question: Question, with_symmetry: bool = True) -> None:
        """Merging picks one of each class, and so hides symmetry. It is the one or the other."""
        self._question, system, goal = question, question.system, question.goal
        standing = _standing(system, goal)
        self._merger = Merger(system, rounds=0)
        self._fusion = Fusion(system, lambda step: standing(step) != kernel.SPOILS)
        self._chains = (
            swaps(self._fusion.fused, question.model.program, goal) if with_symmetry else []
        )
        if not self._chains and (merger := Merger(system, goal)).merged is not system:
            self._merger = merger
            self._fusion = Fusion(merger.merged, lambda step: standing(step) != kernel.SPOILS)
        parts = self._fusion.parts
        self.tables = Tables(
            self._fusion.fused, goal, lambda step: standing(parts(step)[0]), self._chains
        )
        self.search = self.new_search()
        self._noted = time.monotonic()

    def new_search(self) -> kernel.Search:
        known: dict[Hashable, bool] = {}

        def ask(node: int, values: list[int]) -> bool:
            if (key := (node, *values)) not in known:
                if len(known) > _MOST_WORDS:
                    known.clear()
                known[key] = self.tables.holds(node, values, search.words.letters)
            return known[key]

        search = kernel.Search(self.tables.arrays, ask, self._tick)
        return search

    def explore(self, nearest_first: bool) -> Finding:
        try:
            record = self.search.explore(nearest_first)
        except OverflowError:
            raise LimitError(
                f"{self.search.count:,} configurations, with ever longer queues"
            ) from None
        if record:
            return self.finding(self._unswapped(self.search.trace(record)))
        symmetric = ", and the members of a family are taken in one order" * bool(self._chains)
        absent = WORDING[self._question.query.ask].absent
        return Finding(
            proof=f"Once the orders of steps that cannot matter are set aside{symmetric}, a search "
            f"of all {self.search.count:,} configurations shows that {absent}."
        )

    def finding(self, path: Sequence[Step]) -> Finding:
        closing()
        steps = [part for step in path for part in self._fusion.parts(step)]
        return Finding(
            witness=self._merger.witness(shortened(self._merger.merged, self._question.goal, steps))
        )

    def say(self, text: str) -> None:
        if time.monotonic() - self._noted > _SECONDS_BETWEEN_NOTES:
            self._noted = time.monotonic()
            note(text)

    def _tick(self, configurations: int, size: int) -> None:
        self.say(f"{configurations:,} configurations, of {size // configurations} bytes each")

    def _unswapped(self, trace: Sequence[tuple[int, list[int]]]) -> list[Step]:
        """Each step was taken after all the swaps before it."""
        every = [swap for chain in self._chains for swap in chain]
        path, done = [], list[int]()
        for number, used in trace:
            step = self.tables.steps[number]
            for swap in reversed(done):
                step = every[swap].origins[step]
            path.append(step)
            done += used
        return path


def _standing(system: System, goal: Goal) -> Callable[[Step], int]:
    """Worked out once for all steps that the goal cannot tell apart."""
    tests, places = list(dict.fromkeys(goal.tests())), goal.places
    watching = [
        [test for test in tests if test.slots >> p & 1] for p in range(len(system.machines))
    ]
    marks = cache(
        lambda process, state: tuple(test.mark(process, state) for test in watching[process])
    )
    known: dict[Hashable, int] = {}

    def standing(step: Step) -> int:
        if goal.halts >> step.process & 1:
            return kernel.EXCLUDED
        if not step.writes & places:
            return kernel.HARMLESS
        seen = [effect for effect in step.effects if goal.slots >> effect.slot & 1]
        key = (
            step.process,
            marks(step.process, step.source),
            marks(step.process, step.target),
            *seen,
        )
        if key not in known:
            known[key] = kernel.HARMLESS if goal.survives(step) else kernel.SPOILS
        return known[key]

    return standing
