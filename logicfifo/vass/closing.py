"""Repeated reachability with excuses, as reachability on the network itself.

Every counter and every component gets a twin. The stem acts on both and the loop on the original
alone, so the twins remember where the loop began. Unlike a Lasso question, the target can then
say more about where the loop ends.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from logicfifo.vass.formulas import Formula, all_of, any_of, at_least, in_state
from logicfifo.vass.questions import Lasso, Reach, Verdict
from logicfifo.vass.runs import Run, repeated
from logicfifo.vass.system import Amounts, Component, Move, Rule, Vass

_STEM, _LOOP = 0, 1
_DUE, _MET = 0, 1


class Closed:
    """The loop may miss a set of `through` if that set's excuse holds at its end.

    Some set must have none, or the loop may be empty.
    """

    def __init__(self, lasso: Lasso, excuses: Sequence[Formula]) -> None:
        self._vass = vass = lasso.vass
        twin, phase = len(vass.components), 2 * len(vass.components)
        self._rules = [Rule((Move(phase, _STEM, _LOOP),))]
        self._stem: dict[int, int] = {}  # the system's rule, for each one here
        self._loop: dict[int, int] = {}
        for index, (moves, take, give) in enumerate(vass.rules):
            both = (*moves, *(move._replace(component=move.component + twin) for move in moves))
            self._stem[len(self._rules)] = index
            self._rules.append(
                Rule((*both, Move(phase, _STEM, _STEM)), self._both(take), self._both(give))
            )
            # A loop can be repeated, so it is enough that a step ticks off one set.
            sets = (flag for flag, rules in enumerate(lasso.through, phase + 1) if index in rules)
            for tick in ((), *((Move(flag, _DUE, _MET),) for flag in sets)):
                self._loop[len(self._rules)] = index
                self._rules.append(Rule((*moves, Move(phase, _LOOP, _LOOP), *tick), take, give))

        target = [in_state(phase, [_LOOP])]
        target += (at_least({c: 1, c + vass.dimension: -1}, 0) for c in range(vass.dimension))
        for c, part in enumerate(vass.components):
            same = (all_of([in_state(c, [s]), in_state(c + twin, [s])]) for s in range(part.size))
            target.append(any_of(same))
        for flag, (_, excuse) in enumerate(zip(lasso.through, excuses, strict=True), phase + 1):
            target.append(any_of([in_state(flag, [_MET]), excuse]))
        twins = (part._replace(empty=()) for part in vass.components)
        components = (*vass.components, *twins, *[Component(2)] * (1 + len(excuses)))
        self.question = Reach(Vass(components, vass.initial * 2, (*self._rules,)), all_of(target))

    def lift(self, verdict: Verdict) -> Verdict:
        run = verdict.stem
        return replace(verdict, stem=_among(run, self._stem), loop=_among(run, self._loop))

    def _both(self, amounts: Amounts) -> Amounts:
        return amounts + tuple((c + self._vass.dimension, amount) for c, amount in amounts)


def _among(run: Run, origin: Mapping[int, int]) -> Run:
    steps: list[Run] = []
    for step in run:
        if not isinstance(step, int):
            steps.append(repeated(step.times, _among(step.steps, origin)))
        elif step in origin:
            steps.append((origin[step],))
    return tuple(step for part in steps for step in part)
