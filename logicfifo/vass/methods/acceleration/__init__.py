"""Loop acceleration: runs too long to list, and exact answers for flat systems.

Two engines take turns. One solves the state equation and schedules the firing counts into nested
repeats (`counts`). The other asks z3 for the exponents of a linear path scheme (`schemes`), after
Leroux and Sutre, "Flat counter automata almost everywhere!", 2005, and Bardin, Finkel, Leroux and
Schnoebelen, "Flat acceleration in symbolic model checking", 2005. A scheme also answers "no" when
it covers every run: because the system is flat once its rules are sorted by who feeds whom, or
because the set that the scheme reaches is closed under every rule.

For a lasso, the loop comes from a non-negative circulation, and the stem from the same engines.
"""

from __future__ import annotations

from logicfifo.vass.formulas import Formula
from logicfifo.vass.methods.acceleration.counts import Counts
from logicfifo.vass.methods.acceleration.schemes import Schemes
from logicfifo.vass.questions import Question, Reach, Verdict
from logicfifo.vass.symbolic.jobs import Job, finish, first
from logicfifo.vass.symbolic.lassos import Lassos
from logicfifo.vass.symbolic.net import Net

_HEAD_START = 0.15  # seconds; most questions fall to the first solution of the state equation


class Accelerator:
    """Answers one question after another about the same net."""

    def __init__(self, net: Net) -> None:
        self._net = net
        self._counts = Counts(net)

    def reach(self, target: Formula) -> Job[Verdict | None]:
        """The target is a formula on places."""
        schemes = Schemes(self._net, self._counts.loops)
        return first(_HEAD_START, counts=self._counts.reach(target), schemes=schemes.reach(target))


def prove(question: Question) -> Verdict | None:
    net = Net(question.vass)
    if isinstance(question, Reach):
        return finish(Accelerator(net).reach(net.formula(question.target)))
    lassos = Lassos(net, question.growing, lambda t: Accelerator(net).reach(t), question.through)
    return finish(lassos.decide())
