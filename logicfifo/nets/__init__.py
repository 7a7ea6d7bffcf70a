"""A Petri net as a file gives it, and the way from there to a question and back."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from logicfifo.model.errors import InputError
from logicfifo.vass.formulas import Formula
from logicfifo.vass.questions import Reach, Verdict, confirm
from logicfifo.vass.runs import BrokenRun, Repeat, Run
from logicfifo.vass.system import Amounts, Rule, Vass

MAX_DIGITS = 100


class Interval(NamedTuple):
    low: int = 0
    high: int | None = None

    def __and__(self, other: Interval) -> Interval:
        highs = [high for high in (self.high, other.high) if high is not None]
        return Interval(max(self.low, other.low), min(highs, default=None))

    @property
    def is_empty(self) -> bool:
        return self.high is not None and self.high < self.low


Box = dict[int, Interval]


class NetWitness(NamedTuple):
    initial: tuple[int, ...]
    run: Run  # in the file's own rules


@dataclass(frozen=True)
class Net:
    places: tuple[str, ...]
    start: tuple[Interval, ...]  # any value in each; counters past the places are the reader's own
    rules: tuple[Rule, ...]
    rule_names: tuple[str, ...]  # empty where the format has none
    target: Formula
    query: str = "target"
    is_property: bool = False  # a statement, which holds or does not
    invariant: bool = False  # the target is what breaks the file's formula
    denied: bool = False  # the property holds if the target is never reached
    measured: Amounts = ()  # a sum whose upper bound is asked for, in place of a target
    unsupported: str = ""  # why the property cannot be asked

    def question(self) -> Reach:
        """Each open start value gets a rule that raises it, within a budget if it has an end."""
        initial, rules = [values.low for values in self.start], list(self.rules)
        for place, (low, high) in enumerate(self.start):
            if high is None:
                rules.append(Rule(give=((place, 1),)))
            elif high > low:
                rules.append(Rule(take=((len(initial), 1),), give=((place, 1),)))
                initial.append(high - low)
        return Reach(Vass((), tuple(initial), tuple(rules)), self.target)

    def witness(self, run: Run) -> NetWitness:
        """From a run of `question()`. It is replayed on the net as it was read."""
        opened = [place for place, (low, high) in enumerate(self.start) if low != high]
        raised: Counter[int] = Counter()

        def own_steps(steps: Run, times: int) -> Run:
            kept: list[int | Repeat] = []
            for step in steps:
                if isinstance(step, Repeat):
                    if inner := own_steps(step.steps, times * step.times):
                        kept.append(Repeat(step.times, inner))
                elif step < len(self.rules):
                    kept.append(step)
                else:
                    raised[opened[step - len(self.rules)]] += times
            return tuple(kept)

        own = own_steps(run, 1)
        initial = tuple(values.low + raised[place] for place, values in enumerate(self.start))
        if any((self.start[place] & Interval(initial[place])).is_empty for place in raised):
            raise BrokenRun("a start value is out of its range")
        confirm(Reach(Vass((), initial, self.rules), self.target), Verdict(True, stem=own))
        return NetWitness(initial, own)


def natural(text: str) -> int:
    """Raises an InputError with no place in it."""
    if not (text.isascii() and text.isdigit()):
        found = repr(text[:40]) if text else "nothing"
        raise InputError(f"expected a whole number, 0 or more, but found {found}")
    if len(text) > MAX_DIGITS:
        raise InputError(f"a number has {len(text):,} digits, and the limit is {MAX_DIGITS}")
    return int(text)
