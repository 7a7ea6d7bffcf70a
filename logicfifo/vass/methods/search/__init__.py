"""Directed search on packed configurations, with stubborn sets."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from functools import partial

from logicfifo.vass.formulas import Formula, Or, all_of, conjuncts, is_false
from logicfifo.vass.methods.search import cycles, lasso, reach
from logicfifo.vass.methods.search.packed import Space
from logicfifo.vass.methods.search.reach import Side
from logicfifo.vass.methods.search.reversal import reversed_question
from logicfifo.vass.methods.search.turns import Search, Searches, at_most
from logicfifo.vass.petri import PetriNet
from logicfifo.vass.questions import Lasso, Question, Reach, Verdict
from logicfifo.vass.symbolic.jobs import finish, first, within

_HEAD_START = 600  # configurations, breadth first: small questions get a shortest witness
_LONGEST_HEAD_START = 0.3  # seconds
_LONGEST_LOOK = 20_000  # configurations, for a short lasso
_MOST_CASES = 500
_CASE_TURN = 2000


def prove(question: Question) -> Verdict | None:
    vass = question.vass
    if not vass.passes_zero_tests(vass.start):
        return Verdict(False, reason="the start fails a zero test")
    if isinstance(question, Reach) and is_false(question.target):
        return Verdict(False, reason="the structure of the rules alone excludes such a run")
    space = Space(PetriNet(vass))
    return _lasso(space, question) if isinstance(question, Lasso) else _reach(space, question)


def _head_start(search: Search) -> Verdict | None:
    return finish(within(_LONGEST_HEAD_START, at_most(_HEAD_START, search)))


def _lasso(space: Space, question: Lasso) -> Verdict | None:
    start, through = partial(Searches().start, space), question.through
    short = start(partial(lasso.short_lasso, growing=question.growing, through=through))
    rivals = first(
        any_lasso=None if through else start(partial(lasso.any_lasso, growing=question.growing)),
        cycles=start(partial(cycles.accepting_cycle, through=through)) if through else None,
        short_lasso=at_most(_LONGEST_LOOK, short),
    )
    return _head_start(short) or finish(rivals)


def _reach(space: Space, question: Reach) -> Verdict | None:
    searches, forward = Searches(), Side(question.target)
    shortest = searches.start(space, partial(reach.breadth_first, side=forward))
    if verdict := _head_start(shortest):
        return verdict
    ahead, behind = (space, forward), None
    if opposite := reversed_question(question):
        backward = Side(opposite.target, True, forward.opposite, forward.own)
        behind = (Space(PetriNet(opposite.vass), space.width), backward)

    def start(order: Callable[..., Search], end: tuple[Space, Side] | None) -> Search | None:
        return searches.start(end[0], partial(order, side=end[1])) if end else None

    rivals = first(
        nearest=start(reach.nearest_first, ahead),
        nearest_backward=start(reach.nearest_first, behind),
        flow=start(reach.along_the_flow, ahead),
        flow_backward=start(reach.along_the_flow, behind),
        cases=_by_cases(searches, space, question.target),
        shortest=shortest,
    )
    return finish(rivals)


def _by_cases(searches: Searches, space: Space, target: Formula) -> Search:
    """Stubborn sets for one disjunct are often far smaller than for all of them together."""
    cases = _cases(target)
    if not cases:
        return None
    undecided = deque(searches.start(space, partial(reach.breadth_first, side=c)) for c in cases)
    while undecided:
        search = undecided.popleft()
        verdict = yield from at_most(_CASE_TURN, search)
        if verdict is None:
            undecided.append(search)
        elif verdict.exists:
            return verdict
    reason = f"an exhaustive search for each of the target's {len(cases)} cases finds no such run"
    return Verdict(False, reason=reason)


def _cases(target: Formula) -> list[Side]:
    """The target split at its widest disjunction, if it has a suitable one."""
    parts = conjuncts(target)
    choices = [or_ for or_ in parts if isinstance(or_, Or) and len(or_.parts) <= _MOST_CASES]
    if not choices:
        return []
    widest = max(choices, key=lambda choice: len(choice.parts))
    rest = [part for part in parts if part is not widest]
    return [Side(all_of([*rest, case])) for case in widest.parts]
