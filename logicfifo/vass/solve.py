"""The one interface to all methods."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from logicfifo.runtime import Limits, Task, race
from logicfifo.vass.folding import fold
from logicfifo.vass.formulas import nodes
from logicfifo.vass.questions import Lasso, Question, Reach, Verdict, confirm
from logicfifo.vass.shortening import shorten
from logicfifo.vass.simplify import Simplified, simplify

_SMALL = 300  # rules, states and subformulas: simplifying so few takes less time than a fork
_SIMPLIFYING_SHARE = 0.5


class Method(NamedTuple):
    """A module with `prove(question) -> Verdict | None`, where None passes."""

    module: str
    answers: tuple[type, ...]
    weight: float = 1.0
    imports: tuple[str, ...] = ("z3",)
    simplified: bool = True  # False if it relies on a shape that the reductions may destroy


METHODS = {
    "search": Method("search", (Reach, Lasso), 4, ("logicfifo.vass.methods.search",)),
    "state-equation": Method("state_equation", (Reach,), 3),
    "abstraction": Method("abstraction", (Reach,), 2, ()),
    "ranking": Method("ranking", (Lasso,)),
    "acceleration": Method("acceleration", (Reach, Lasso)),
    "backward": Method("backward", (Reach,)),
    "pdr": Method("pdr", (Reach,)),
    "one-channel": Method("one_channel", (Reach, Lasso), simplified=False),
    "klmst": Method("klmst", (Reach, Lasso)),
}


def solve(
    question: Question,
    limits: Limits | None = None,
    method: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Verdict:
    """Race every method that fits the question, or run the named one alone.

    Without `limits` there is no deadline. A run in the verdict has been replayed.
    """
    if method is not None and method not in METHODS:
        raise ValueError(f"there is no method '{method}'; use one of: {', '.join(METHODS)}")
    chosen = {
        name: entry
        for name, entry in METHODS.items()
        if method in (None, name) and isinstance(question, entry.answers)
    }
    if not chosen:
        asked = "reachability"
        if isinstance(question, Lasso):
            asked = "repeated reachability" if question.through else "boundedness or termination"
        return Verdict(None, reason=f"the method {method} does not decide {asked}")
    limits = limits or Limits.of()
    wanted = any(entry.simplified for entry in chosen.values())
    smaller = _simplified(question, limits, progress) if wanted else None
    tasks = [
        Task(
            name,
            partial(_attempt, name, question, smaller if entry.simplified else None),
            entry.weight,
            entry.imports,
        )
        for name, entry in chosen.items()
    ]
    outcome = race(tasks, limits, progress)
    return outcome.value or Verdict(None, reason=outcome.reason, unsettled=outcome.unsettled)


def _simplified(
    question: Question, limits: Limits, progress: Callable[[str], None] | None
) -> Simplified | None:
    vass = question.vass
    size = len(vass.rules) + vass.dimension + sum(part.size for part in vass.components)
    if size <= _SMALL and (isinstance(question, Lasso) or len(nodes(question.target)) <= _SMALL):
        return simplify(question)
    share = limits.within(limits.remaining * _SIMPLIFYING_SHARE) if limits.deadline else limits
    return race([Task("simplify", partial(simplify, question))], share, progress).value


def _attempt(name: str, question: Question, smaller: Simplified | None) -> Verdict | None:
    module = importlib.import_module(f"logicfifo.vass.methods.{METHODS[name].module}")
    asked = smaller.question if smaller else question
    verdict: Verdict | None = module.prove(asked)
    if verdict is None:
        return None
    if verdict.exists:
        if isinstance(asked, Reach):
            verdict = replace(verdict, stem=shorten(asked, verdict.stem))
        if smaller:
            verdict = smaller.lift(verdict, question.vass)
        verdict = replace(verdict, stem=fold(verdict.stem), loop=fold(verdict.loop))
        confirm(question, verdict)
    return replace(verdict, method=name)
