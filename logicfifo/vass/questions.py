"""What can be asked of a VASS. Every question asks whether some run exists."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from logicfifo.runtime import Unsettled
from logicfifo.vass.formulas import Formula, holds
from logicfifo.vass.runs import BrokenRun, Run, replay, rules_of, summarise
from logicfifo.vass.system import Vass

Through = tuple[frozenset[int], ...]  # sets of rules


@dataclass(frozen=True)
class Reach:
    """Is there a run that ends in the target?"""

    vass: Vass
    target: Formula


@dataclass(frozen=True)
class Lasso:
    """Is there an infinite run? With `growing`: are infinitely many configurations reachable?

    Either holds exactly if a stem leads to a cycle that lowers no counter (and raises one).
    With `through` it is repeated reachability: the run takes a rule of each set again and again,
    and so the cycle has one of each.
    """

    vass: Vass
    growing: bool
    through: Through = ()

    def __post_init__(self) -> None:
        if self.growing and self.through:
            raise ValueError("a lasso cannot be asked both to grow and to pass through rules")


Question = Reach | Lasso


def meets(through: Through, rules: Collection[int]) -> bool:
    return not any(each.isdisjoint(rules) for each in through)


def carried(through: Through, origins: Sequence[Iterable[int]]) -> Through:
    """The same sets in another system, each of whose rules stands for some of this one's."""
    return tuple(
        frozenset(rule for rule, origin in enumerate(origins) if not each.isdisjoint(origin))
        for each in through
    )


@dataclass(frozen=True)
class Verdict:
    exists: bool | None  # None is unknown
    method: str = ""
    reason: str = ""  # why no run exists, or why that is not known; a clause in plain words
    stem: Run = ()
    loop: Run = ()
    unsettled: Unsettled | None = None  # the reason as data, where a race ended in unknown


def confirm(question: Question, verdict: Verdict) -> None:
    """Raise BrokenRun unless the verdict's run answers the question."""
    end = replay(question.vass, verdict.stem)
    if isinstance(question, Reach):
        if not holds(question.target, end):
            raise BrokenRun("the run ends outside the target")
        return
    loop = summarise(question.vass, verdict.loop)
    if not question.vass.passes_zero_tests(loop.apply(end)):
        raise BrokenRun("a zero test fails in the loop")
    if not loop.length or not loop.is_cycle or any(change < 0 for change in loop.effect.values()):
        raise BrokenRun("the loop cannot be repeated for ever")
    if question.growing and not any(loop.effect.values()):
        raise BrokenRun("the loop raises no counter")
    if not meets(question.through, rules_of(verdict.loop)):
        raise BrokenRun("the loop misses a set of rules that it must pass through")
