"""The search over cases, guided by the characteristic system."""

from __future__ import annotations

import math
from collections import Counter
from functools import cached_property

from logicfifo.runtime import note
from logicfifo.vass.formulas import Formula, all_of, implicant, zero_tests
from logicfifo.vass.methods.klmst.characteristic import CharacteristicSystem, Solution, Stay
from logicfifo.vass.methods.klmst.graphs import Graph, control_edges, most_direct_first
from logicfifo.vass.methods.klmst.ordering import order
from logicfifo.vass.methods.klmst.rays import widest_ray
from logicfifo.vass.methods.klmst.splits import Examined, Split, next_split
from logicfifo.vass.methods.klmst.targets import possible_ends
from logicfifo.vass.methods.klmst.witness import joined, perfect_run
from logicfifo.vass.questions import Reach
from logicfifo.vass.runs import Run
from logicfifo.vass.smt import Solver
from logicfifo.vass.system import Configuration, Vass

_SMALL_PART = 60  # edges
_PATIENCE = 8  # steps of the decomposition, on a part


def find_run(question: Reach) -> Run | None:
    """Decides a question about a system with one component, which every rule moves."""
    vass, control = question.vass, question.vass.components[0]
    target = all_of([question.target, zero_tests(vass)])
    ends = sorted(possible_ends(target, control.size))
    graph = Graph(control_edges(vass), [control.initial], ends, [frozenset()] * control.size)
    # The solver is slow on a large graph, and most runs need little of it. A part proves no "no".
    edges, size = most_direct_first(graph), _SMALL_PART
    while 2 * size < len(edges):
        part = graph._replace(edges=edges[:size])
        if (run := Decomposition(vass, target, part).find_run(_PATIENCE)) is not None:
            return run
        size *= 2
    return Decomposition(vass, target, graph).find_run()


class Decomposition:
    """Without `shortcut`, a run comes from nothing but a perfect sequence."""

    def __init__(self, vass: Vass, target: Formula, graph: Graph, shortcut: bool = True) -> None:
        self._vass, self._target, self._shortcut = vass, target, shortcut
        self._system = CharacteristicSystem(vass, target, graph)
        self._cases: list[str] = []  # those that are assumed now, outermost first
        self.splits = 0
        self.steps: Counter[str] = Counter()  # how often each step was taken

    def find_run(self, patience: float = math.inf) -> Run | None:
        """A run into the target. None if there is none, or after more steps than `patience`."""
        while self.splits <= patience:
            solution = self._system.solve()
            if solution is None:
                self.steps["refutation"] += 1
                if not self._cases:
                    return None
                self._system.refute_case(self._cases.pop())
                continue
            runs = self._ordered(solution)
            if len(runs) == len(solution.stays):
                return joined(solution.chain, runs)
            blocks = self._examine(solution)
            # A block that could not be ordered is the likeliest to be at fault.
            split = next_split([b for b in blocks if b.stay not in runs]) or next_split(blocks)
            if split is None:
                self.steps["perfect sequence"] += 1
                return perfect_run(self._vass, solution.chain, blocks)
            self._enter(split)
        return None

    @cached_property
    def _rational_solver(self) -> Solver:
        return Solver()

    def _ordered(self, solution: Solution) -> dict[Stay, Run]:
        tried = {stay: order(self._vass, stay) for stay in solution.stays if self._shortcut}
        return {stay: run for stay, run in tried.items() if run is not None}

    def _examine(self, solution: Solution) -> list[Examined]:
        """Nothing, if the solution's edges can be taken in any order."""
        stays = [stay for stay in solution.stays if stay.block.edges]
        if not any(stay.block.two_way for stay in stays):
            return []
        end = Configuration((solution.state,), solution.stays[-1].after)
        atoms = implicant(self._target, end)
        return list(map(Examined.of, stays, widest_ray(self._rational_solver, stays, atoms)))

    def _enter(self, split: Split) -> None:
        region = self._system.enter_case(split.stay, split.case, split.finer, split.origin)
        self._cases.append(split.case)
        self.splits += 1
        self.steps[split.step] += 1
        self.steps["saturation"] += split.saturates
        self.steps["splitting into components"] += len(region.blocks) > 1
        note(f"{self.splits:,} decomposition steps, {len(self._cases)} deep")
