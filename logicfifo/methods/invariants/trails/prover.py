"""Looks for trails that miss the goal, on more channels and with finer trails as alarms demand."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from itertools import islice

from logicfifo.methods.invariants.prover import Outcome, Prover
from logicfifo.methods.invariants.regions import View
from logicfifo.methods.invariants.trails.certificate import confirm
from logicfifo.methods.invariants.trails.domain import Trail, has_trail
from logicfifo.methods.invariants.trails.fixpoint import Tracker
from logicfifo.methods.invariants.trails.hunting import runs_to_goal
from logicfifo.runtime import note
from logicfifo.system.goals import Goal
from logicfifo.system.numbered import System

_RUNS_TRIED = 32


def tracked(
    system: System, goal: Goal | None, channels: Collection[int], by_edges: bool = False
) -> tuple[Tracker, bool]:
    """The search, and whether it ended in a confirmed invariant, as it does without a goal.

    Each channel must `has_trail`. Bounds and capacities are left out, which only adds runs.
    """
    queues = {slot: queue._replace(monitor=None) for slot, queue in system.queues.items()}
    view = View(replace(system, queues=queues), goal, channels)
    trails = [Trail(view.system, channel, by_edges) for channel in view.channels]
    tracker = Tracker(view, trails)
    if not tracker.run(lambda size: note(f"followed trails through {size:,} control states")):
        return tracker, False
    confirm(view, trails, {tracker.control(code): tracker.fields(code) for code in tracker.values})
    return tracker, True


class TrailProver(Prover):
    _by_edges = False

    def attempt(self) -> Outcome:
        tracker, is_proof = tracked(self.system, self.goal, self.levels, self._by_edges)
        if is_proof:
            return "proved"
        assert self.goal
        for steps, patterns in islice(runs_to_goal(tracker), _RUNS_TRIED):
            best = self._judged(steps, patterns)
            if best.is_real:
                return best
            if self.refine(best.objecting):
                return "refined"
        if self.levels and not self._by_edges:
            self._by_edges = True
            return "refined"
        return "refined" if self.refine(self.system.queues) else "stuck"

    def refine(self, blamed: Collection[int]) -> bool:
        new = [c for c in blamed if c not in self.levels and self._can_follow(c)]
        self._extend(new)
        return bool(new)

    def _can_follow(self, channel: int) -> bool:
        return has_trail(self.system, channel)
