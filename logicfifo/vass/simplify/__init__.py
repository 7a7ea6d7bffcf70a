"""Structural reductions: a smaller question with the same answer."""

from __future__ import annotations

from collections.abc import Callable

from logicfifo.vass.questions import Question, Reach
from logicfifo.vass.simplify import chains, control, dead, relevance
from logicfifo.vass.simplify.draft import Draft, Simplified

__all__ = ["Simplified", "simplify"]

_MOST_ROUNDS = 12
_WORTHWHILE = 50  # another round, if this one removed one rule in so many


def simplify(question: Question, thorough: bool = False) -> Simplified | None:
    """None if the start fails a zero test, so that there is no run to preserve.

    `thorough` also builds the product of the components, if that is small.
    """
    if not question.vass.passes_zero_tests(question.vass.start):
        return None
    if not isinstance(question, Reach) and question.through:
        return relevance.keeping_rules_apart(question)
    draft = Draft.of(question)
    if thorough and isinstance(question, Reach):
        draft = control.drop_rules_unused_in_product(draft)
    for _ in range(_MOST_ROUNDS):
        before = draft
        for step in _steps(question):
            draft = step(draft)
        gain = len(before.rules) - len(draft.rules)
        if draft is before or not draft.rules or 0 < gain * _WORTHWHILE < len(draft.rules):
            break
    return dead.fold_constants(draft).finish()


def _steps(question: Question) -> list[Callable[[Draft], Draft]]:
    steps: list[Callable[[Draft], Draft]] = [dead.drop_dead_rules, dead.fold_constants]
    if isinstance(question, Reach):
        steps += [dead.drop_hopeless_rules, relevance.drop_useless_rules]
        steps += [relevance.drop_supplied_counters, chains.join_chains]
    if isinstance(question, Reach) or not question.growing:
        steps.append(relevance.drop_unread_counters)
    return steps
