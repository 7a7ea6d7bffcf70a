"""What can be asked of a VASS. Every question asks whether some run exists."""

from __future__ import annotations

from dataclasses import dataclass

from logicfifo.runtime import Unsettled
from logicfifo.vass.formulas import Formula, holds
from logicfifo.vass.runs import BrokenRun, Run, replay, summarise
from logicfifo.vass.system import Vass


@dataclass(frozen=True)
class Reach:
    """Is there a run that ends in the target?"""

    vass: Vass
    target: Formula


@dataclass(frozen=True)
class Lasso:
    """Is there an infinite run? With `growing`: are infinitely many configurations reachable?

    Either holds exactly if a stem leads to a cycle that lowers no counter (and raises one).
    """

    vass: Vass
    growing: bool


Question = Reach | Lasso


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
