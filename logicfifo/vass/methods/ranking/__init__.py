"""Weight and ranking functions: boundedness and termination, however large the state space.

Exact linear programs, on the network itself and not its product, remove every rule that no
non-negative circulation uses; what is left is split into strongly connected parts and tried again
(Kosaraju and Sullivan, STOC 1988). If nothing is left, the weights found form a lexicographic
ranking function, with offsets for the states.

Otherwise three strategies take turns. A circulation is made into a loop, and a stem to it is
sought. Rules that can never fire, because of a zero test for instance, are removed. And the same
programs run on ever finer coverability graphs (Karp and Miller, "Parallel program schemata", 1969)
that respect the zero tests. The Reach questions that arise go to acceleration, backward and pdr.
"""

from __future__ import annotations

from functools import partial

from logicfifo.vass.methods.portfolio import reach
from logicfifo.vass.methods.ranking.coverability import refine
from logicfifo.vass.questions import Lasso, Question, Verdict
from logicfifo.vass.symbolic.jobs import finish
from logicfifo.vass.symbolic.lassos import Lassos
from logicfifo.vass.symbolic.net import Net


def prove(question: Question) -> Verdict | None:
    if not isinstance(question, Lasso):
        return None
    net = Net(question.vass)
    lassos = Lassos(net, question.growing, partial(reach, net), question.through)
    return finish(lassos.decide(refine))
