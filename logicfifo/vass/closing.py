"""Repeated reachability with excuses, as reachability on the network itself.

Each counter that a loop could lower gets a twin, and so does each component that it could move. The
stem acts on both and the loop on the original alone, so the twins remember where the loop began.
Unlike a Lasso question, the target can then say more about where the loop ends.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from logicfifo.vass.formulas import Formula, all_of, any_of, at_least, in_state
from logicfifo.vass.questions import Lasso, Reach, Verdict
from logicfifo.vass.runs import Run, repeated
from logicfifo.vass.symbolic.circulations import Circulations
from logicfifo.vass.symbolic.net import Net
from logicfifo.vass.system import Amounts, Component, Move, Rule, Vass

_STEM, _LOOP = 0, 1
_DUE, _MET = 0, 1


class Closed:
    """The loop may miss a set of `through` if that set's excuse holds at its end.

    Some set must have none, or the loop may be empty.
    """

    def __init__(self, lasso: Lasso, excuses: Sequence[Formula]) -> None:
        vass = lasso.vass
        net = Net(vass)
        looping = Circulations(net, growing=False).trimmed(net.live)
        rules = [vass.rules[index] for index in looping]
        lowered = {c for rule in rules for c, by in rule.effect().items() if by < 0}
        moved = {m.component for rule in rules for m in rule.moves if m.source != m.target}
        self._counters = {c: twin for twin, c in enumerate(sorted(lowered), vass.dimension)}
        twins = {c: twin for twin, c in enumerate(sorted(moved), len(vass.components))}
        phase = len(vass.components) + len(twins)

        self._rules = [Rule((Move(phase, _STEM, _LOOP),))]
        self._stem: dict[int, int] = {}  # the system's rule, for each one here
        self._loop: dict[int, int] = {}
        for index in net.live:
            moves, take, give = vass.rules[index]
            moves += tuple(Move(twins[c], *ends) for c, *ends in moves if c in twins)
            self._stem[len(self._rules)] = index
            self._rules.append(
                Rule((*moves, Move(phase, _STEM, _STEM)), self._both(take), self._both(give))
            )
        for index, (moves, take, give) in zip(looping, rules, strict=True):
            # A loop can be repeated, so it is enough that a step ticks off one set.
            sets = (flag for flag, each in enumerate(lasso.through, phase + 1) if index in each)
            for tick in ((), *((Move(flag, _DUE, _MET),) for flag in sets)):
                self._loop[len(self._rules)] = index
                self._rules.append(Rule((*moves, Move(phase, _LOOP, _LOOP), *tick), take, give))

        target = [in_state(phase, [_LOOP])]
        target += (at_least({c: 1, twin: -1}, 0) for c, twin in self._counters.items())
        for c, twin in twins.items():
            states = range(vass.components[c].size)
            target.append(any_of(all_of([in_state(c, [s]), in_state(twin, [s])]) for s in states))
        for flag, (_, excuse) in enumerate(zip(lasso.through, excuses, strict=True), phase + 1):
            target.append(any_of([in_state(flag, [_MET]), excuse]))
        copies = (vass.components[c]._replace(empty=()) for c in twins)
        components = (*vass.components, *copies, *[Component(2)] * (1 + len(excuses)))
        start = (*vass.initial, *(vass.initial[c] for c in self._counters))
        self.question = Reach(Vass(components, start, tuple(self._rules)), all_of(target))

    def lift(self, verdict: Verdict) -> Verdict:
        run = verdict.stem
        return replace(verdict, stem=_among(run, self._stem), loop=_among(run, self._loop))

    def _both(self, amounts: Amounts) -> Amounts:
        return amounts + tuple((self._counters[c], n) for c, n in amounts if c in self._counters)


def _among(run: Run, origin: Mapping[int, int]) -> Run:
    steps: list[Run] = []
    for step in run:
        if not isinstance(step, int):
            steps.append(repeated(step.times, _among(step.steps, origin)))
        elif step in origin:
            steps.append((origin[step],))
    return tuple(step for part in steps for step in part)
