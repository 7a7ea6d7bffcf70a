"""How often a loop that fills queues must be taken, until a formula sees each round alike."""

from __future__ import annotations

from math import inf

from logicfifo.model.errors import LimitError
from logicfifo.model.runs import Run
from logicfifo.model.terms import Apply, Length, Term, span
from logicfifo.witnesses.tracker import effect_of


def rounds_to_settle(formula: Term, stem: Run, loop: Run) -> int:
    """A sum of lengths changes by the same amount in each round: by none, or past any constant."""
    before, traffic = effect_of(stem).traffic, effect_of(loop).traffic

    def rounds(term: Term) -> int:
        if not isinstance(term, Apply | Length):
            return 0
        is_test = isinstance(term, Apply) and term.operator in ("<=", "==")
        if isinstance(term, Apply) and not is_test and not _split(term)[0]:
            return max(map(rounds, term.arguments))
        left, limit = term.arguments if isinstance(term, Apply) and is_test else (term, 0)
        factors, others = _split(left)
        if not (drift := sum(k * traffic[c].growth for c, k in factors.items())):
            return max(map(rounds, others), default=0)
        # Turned so that the sum rises: how far it can be below the limit, in the first round.
        sign = 1 if drift > 0 else -1
        gap = sign * span(limit)[0] - sum(min(sign * end for end in span(each)) for each in others)
        for channel, factor in factors.items():
            start, flow = before[channel].growth, traffic[channel]
            gap -= min(sign * factor * n for n in (start - flow.need, start + flow.peak))
        if not is_test or gap == inf:
            raise LimitError("the formula computes with the length of a queue that a loop fills")
        return max(0, int(gap) // abs(drift) + 1)

    return rounds(formula)


def _split(term: Term) -> tuple[dict[str, int], list[Term]]:
    """As a sum: the factor of each channel's length, and the other parts."""
    factors, others = dict[str, int](), list[Term]()
    for part in term.arguments if isinstance(term, Apply) and term.operator == "+" else [term]:
        is_product = isinstance(part, Apply) and part.operator == "*"
        factor, rest = part.arguments if isinstance(part, Apply) and is_product else (1, part)
        if isinstance(factor, int) and isinstance(rest, Length):
            factors[rest.channel] = factor
        else:
            others.append(part)
    return factors, others
