"""Lassos: a circulation suggests the loop, and a Reach question finds the stem."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from operator import le

from logicfifo.vass.formulas import Formula, any_of
from logicfifo.vass.questions import Through, Verdict, meets
from logicfifo.vass.runs import Run, rules_of
from logicfifo.vass.symbolic.circulations import Circulation, Circulations
from logicfifo.vass.symbolic.jobs import Job, first
from logicfifo.vass.symbolic.net import Marking, Net, contains, covering
from logicfifo.vass.symbolic.schedule import firings, schedule

Reacher = Callable[[Formula], Job[Verdict | None]]
Refiner = Callable[["Lassos", list[int]], Job[Verdict | None]]  # given the rules a loop could use

_CYCLES_A_REGION = 60
_WALKS = 6
_WALK_LENGTH = 150
_LOOK_BACK = 30


class Lassos:
    def __init__(self, net: Net, growing: bool, reach: Reacher, through: Through = ()) -> None:
        self.net, self.growing, self.reach, self.through = net, growing, reach, through

    def decide(self, refine: Refiner | None = None) -> Job[Verdict | None]:
        regions = yield from self._regions(self.net.live)
        if not regions:
            return self.refuted("")
        guided, pruned = self._guided(regions), self._without_dead_rules(regions)
        refined = refine(self, _rules(regions)) if refine else None
        return (yield from first(guided=guided, pruned=pruned, refined=refined))

    def refuted(self, qualification: str) -> Verdict:
        if self.growing:
            return Verdict(False, reason=f"weights show that no loop{qualification} gains anything")
        loop = "accepting loop" if self.through else "loop"
        return Verdict(False, reason=f"a ranking function falls in every {loop}{qualification}")

    def _regions(self, rules: Sequence[int]) -> Job[list[Circulation]]:
        return Circulations(self.net, self.growing, self.through).regions(rules)

    def _guided(self, regions: list[Circulation]) -> Job[Verdict | None]:
        loops = yield from loops_in(self.net, self.growing, regions, self.through)
        verdict = yield from self.enter(loops)
        if verdict and not verdict.exists and all(map(self._is_one_cycle, regions)):
            loop = "accepting loop" if self.through else "loop"
            return Verdict(False, reason=f"no {loop} that could go on for ever is ever entered")
        return verdict if verdict and verdict.exists else None

    def _is_one_cycle(self, region: Circulation) -> bool:
        if len(region) == 1:
            return True
        alone = len(self.net.control_graphs(region)) == 1
        return alone and len(next(self.net.short_cycles(region))) == len(region)

    def enter(self, loops: Sequence[Run]) -> Job[Verdict | None]:
        """A lasso with one of these loops; a "no" is about them alone."""
        entries = {loop: covering(self.net.summary(loop).need) for loop in loops}
        verdict = yield from self.reach(any_of(entries.values()))
        if verdict is None or not verdict.exists:
            return verdict
        end = self.net.after(verdict.stem)
        loop = next(loop for loop, entry in entries.items() if contains(entry, end))
        return Verdict(True, stem=verdict.stem, loop=loop)

    def _without_dead_rules(self, regions: list[Circulation]) -> Job[Verdict | None]:
        """Find a run to each rule of a region and look around there, or show that there is none."""
        net, alive = self.net, set[int]()
        while doubtful := [rule for rule in _rules(regions) if rule not in alive]:
            verdict = yield from self.reach(any_of(covering(net.need[r]) for r in doubtful))
            if verdict is None:
                return None
            if not verdict.exists:
                rules = [rule for rule in _rules(regions) if rule in alive]
                regions = yield from self._regions(rules)
                continue
            end = net.after(verdict.stem)
            ready = {rule for rule in doubtful if net.enabled(rule, end)}
            alive.update(ready, firings(verdict.stem))
            for region in (region for region in regions if ready & region.keys()):
                for seed in range(_WALKS):
                    yield
                    steps, start = self._walk(end, region, random.Random(seed))
                    if start is not None:
                        return Verdict(True, stem=verdict.stem + steps[:start], loop=steps[start:])
                    alive.update(steps)
        return None if regions else self.refuted(" that can be reached")

    def _walk(
        self, start: Marking, region: Circulation, rng: random.Random
    ) -> tuple[tuple[int, ...], int | None]:
        """A random run in the region, and where in it a loop starts that ends with it."""
        net, size = self.net, self.net.vass.dimension
        marking, steps = list(start), list[int]()
        visits: dict[tuple[int, ...], list[tuple[int, list[int]]]] = defaultdict(list)
        for position in range(_WALK_LENGTH + 4 * len(region)):
            counters, earlier = marking[:size], visits[tuple(marking[size:])]
            for then, before in reversed(earlier[-_LOOK_BACK:]):
                covers = all(map(le, before, counters))
                is_same = self.growing and before == counters
                if covers and not is_same and meets(self.through, steps[then:]):
                    return tuple(steps), then
            earlier.append((position, counters))
            if not (ready := [rule for rule in region if net.enabled(rule, marking)]):
                break
            steps.append(rng.choice(ready))
            for place, by in net.effect[steps[-1]].items():
                marking[place] += by
        return tuple(steps), None


def loops_in(
    net: Net, growing: bool, regions: Iterable[Circulation], through: Through = ()
) -> Job[list[Run]]:
    """Loops that can go on for ever once they can be taken once.

    A region of a system with one component always yields one.
    """
    circulations = Circulations(net, growing, through)
    loops: list[Run] = []
    for region in regions:
        found: list[Run | None] = [*islice(net.short_cycles(region), _CYCLES_A_REGION)]
        found += [(rule,) for rule in region if not net.vass.rules[rule].moves]
        if not any(loop and _pumps(net, growing, through, loop) for loop in found):
            found.append((yield from _tour(net, (yield from circulations.narrow([*region])))))
            found.append((yield from _tour(net, region)))
        loops += [loop for loop in found if loop and _pumps(net, growing, through, loop)]
        yield
    return loops


def _pumps(net: Net, growing: bool, through: Through, loop: Run) -> bool:
    if not meets(through, rules_of(loop)):
        return False
    effect = net.summary(loop).effect.values()
    return all(by >= 0 for by in effect) and (any(effect) or not growing)


def _tour(net: Net, flow: Circulation) -> Job[Run | None]:
    """The circulation as a cycle of every component, whatever that takes from the counters."""
    ample = sum(count * sum(net.need[rule].values()) for rule, count in flow.items())
    marking = [ample] * net.vass.dimension + [0] * (len(net.initial) - net.vass.dimension)
    for edges in net.control_graphs(flow).values():
        marking[next(iter(edges.values()))[0]] = 1
    attempt = yield from schedule(net, marking, flow)
    return attempt.run if attempt.complete else None


def _rules(regions: Iterable[Circulation]) -> list[int]:
    return sorted({rule for region in regions for rule in region})
