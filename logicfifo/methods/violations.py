"""`ltl` on the counter machine: a question for the runs that stop, and one for those that loop."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from logicfifo.methods.question import Question
from logicfifo.model.results import Finding
from logicfifo.reduction.encoding import Encoding
from logicfifo.reduction.plans import Plan
from logicfifo.reduction.temporal import Violations
from logicfifo.runtime import Unsettled

Outcome = Finding | Unsettled | None
Answer = Callable[[Question, Encoding], Outcome]  # None if its run is no witness

_FIRST_TURN = 1.0  # seconds, while another question is open


def violation(question: Question, plan: Plan, answer: Answer) -> Outcome:
    """One kind of run may be easy to find while the other is hard to rule out, so they take turns.

    A proof is only a clause.
    """
    violations = Violations(question.model, question.query, plan)
    looping, is_fair = violations.looping(), question.query.fairness != "none"
    endless = "goes on for ever and is weakly fair" if is_fair else "goes on for ever"
    # Each with what its "no" proves, if anything.
    waiting = [(violations.stopping(), "stops"), (looping, endless)]
    proofs: list[Finding] = []
    failures: list[Unsettled | None] = []
    turn = _FIRST_TURN
    while waiting and len(proofs) < 2:
        encoding, claim = waiting.pop(0)
        limits = question.limits.within(turn) if waiting else question.limits
        found = answer(replace(question, limits=limits), encoding)
        if isinstance(found, Finding):
            if found.witness:
                return found
            if claim:
                proofs.append(replace(found, proof=f"none {claim} ({found.proof})"))
        elif found is None and encoding is looping and is_fair:
            waiting += [(violations.looping_busily(), ""), (violations.looping_fairly(), endless)]
        elif found and not limits.remaining and question.limits.remaining:
            waiting.append((encoding, claim))
            turn *= 2
        else:
            failures.append(found)
    if len(proofs) < 2:
        return next(filter(None, failures), None)
    both = ", and ".join(found.proof for found in proofs)
    return replace(proofs[0], proof=f"of the runs that would break the formula, {both}")
