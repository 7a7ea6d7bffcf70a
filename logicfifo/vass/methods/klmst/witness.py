"""The run that a perfect sequence promises.

In each block it is: the forward pump n times, an Euler path of the solution, n times a cycle that
uses up the rest of the ray, and the backward pump n times. In all that is the solution plus n
rays. Every n that is large enough works, so n is doubled until the run replays.
"""

from __future__ import annotations

import contextlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from logicfifo.vass.methods.klmst.characteristic import Chain, Stay
from logicfifo.vass.methods.klmst.graphs import Edge, path_to, search_tree
from logicfifo.vass.methods.klmst.pumping import Lap
from logicfifo.vass.methods.klmst.splits import Examined
from logicfifo.vass.runs import BrokenRun, Repeat, Run, repeated, replay, summarise
from logicfifo.vass.system import Vass


def perfect_run(vass: Vass, chain: Chain, blocks: Sequence[Examined]) -> Run:
    pumps = {block.stay: _Pumps(vass, block) for block in blocks}
    scale = max((pump.least_scale for pump in pumps.values()), default=1)
    plain = {
        part: euler_path(part.flow, part.entry, part.exit)
        for part in chain
        if isinstance(part, Stay) and part not in pumps
    }
    times = 0
    while True:
        run = joined(chain, plain | {stay: pump.run(scale, times) for stay, pump in pumps.items()})
        with contextlib.suppress(BrokenRun):
            replay(vass, run)
            return run
        times = max(1, 2 * times)


def joined(chain: Chain, runs: Mapping[Stay, Run]) -> Run:
    pieces = (runs[part] if isinstance(part, Stay) else (part.rule,) for part in chain)
    return tuple(step for piece in pieces for step in piece)


class _Pumps:
    def __init__(self, vass: Vass, block: Examined) -> None:
        self.stay: Stay = block.stay
        self.ray = Counter(block.growth.flow)
        up, down = block.entry.coverability.pump(), block.exit.coverability.pump()
        self.up, self.down = _written(up), _written(down)
        self.used: Counter[Edge] = Counter()
        for lap in up + down:
            for edge in lap.edges:
                self.used[edge] += lap.times
        # The scaled ray must exceed the pumps on each edge, and make up for what they cost.
        costs = [(times, self.ray[edge]) for edge, times in self.used.items()]
        gain, loss = summarise(vass, self.up).effect, summarise(vass, self.down).effect
        for counter in self.stay.block.loose:
            costs.append((-gain.get(counter, 0), block.growth.before[counter]))
            costs.append((loss.get(counter, 0), block.growth.after[counter]))
        self.least_scale = 1 + max([0, *(cost // rate for cost, rate in costs if rate)])

    def run(self, scale: int, times: int) -> Run:
        stay = self.stay
        if not stay.block.loose:
            flow = Counter(stay.flow) + _scaled(self.ray, scale * times)
            return euler_path(flow, stay.entry, stay.exit)
        rest = euler_path(_scaled(self.ray, scale) - self.used, stay.exit, stay.exit)
        return (
            *repeated(times, self.up),
            *euler_path(stay.flow, stay.entry, stay.exit),
            *repeated(times, rest),
            *repeated(times, self.down),
        )


def euler_path(flow: Mapping[Edge, int], first: int, last: int) -> Run:
    """A path that uses each edge so many times, with its cycles written as repeats."""
    left = Counter(flow)
    path = path_to(last, search_tree([first], left))
    left -= Counter(path)
    run: list[int | Repeat] = []
    todo: list[Edge | Lap] = [*reversed(path), *_cycles_at(first, left)]
    while todo:
        part = todo.pop()
        if isinstance(part, Edge):
            run.append(part.rule)
            todo += _cycles_at(part.target, left)
        elif {edge.source for edge in part.edges}.isdisjoint(edge.source for edge in left):
            run += _written([part])
        else:  # other cycles hang on this one, so spell out one turn of it
            todo += [Lap(part.edges, part.times - 1), *reversed(part.edges)]
    return tuple(run)


def _cycles_at(node: int, left: Counter[Edge]) -> list[Lap]:
    """Take out of a circulation simple cycles through the node, until there is none."""
    laps = []
    while out := next((edge for edge in left if edge.source == node), None):
        cycle = [out, *path_to(node, search_tree([out.target], left))]
        laps.append(Lap(cycle, min(left[edge] for edge in cycle)))
        left -= Counter(dict.fromkeys(cycle, laps[-1].times))
    return laps


def _scaled(flow: Counter[Edge], factor: int) -> Counter[Edge]:
    return Counter({edge: times * factor for edge, times in flow.items()})


def _written(laps: Iterable[Lap]) -> Run:
    return tuple(
        step for lap in laps for step in repeated(lap.times, tuple(e.rule for e in lap.edges))
    )
