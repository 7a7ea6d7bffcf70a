"""The KLMST decomposition, which decides every question, given time.

It is due to Sacerdote and Tenney, Mayr, Kosaraju and Lambert; the names of the steps follow Leroux
and Schmitz (2019). docs/completeness.md explains this version.
"""

from __future__ import annotations

from logicfifo.vass.methods.klmst.decomposition import find_run
from logicfifo.vass.methods.klmst.lassos import Doubled
from logicfifo.vass.product import product
from logicfifo.vass.questions import Question, Reach, Verdict, carried


def prove(question: Question) -> Verdict:
    flat = product(question.vass)
    assert flat is not None
    if isinstance(question, Reach):
        run = find_run(Reach(flat.vass, flat.formula(question.target)))
        if run is None:
            return Verdict(False, reason="the KLMST decomposition leaves no way to the target")
        return Verdict(True, stem=flat.lift(run))
    through = carried(question.through, [(rule,) for rule in flat.origin])
    doubled = Doubled(flat.vass, question.growing, through)
    run = find_run(doubled.question)
    if run is None:
        loop = "raises a counter and lowers none" if question.growing else "lowers no counter"
        loop = "is accepting and lowers no counter" if through else loop
        return Verdict(False, reason=f"the KLMST decomposition leaves no way to a loop that {loop}")
    stem, cycle = doubled.lasso(run)
    return Verdict(True, stem=flat.lift(stem), loop=flat.lift(cycle))
