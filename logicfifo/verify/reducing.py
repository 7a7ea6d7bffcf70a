"""The routes through the counter machine. Each runs inside a racing task."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count

from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.model.results import Finding
from logicfifo.reduction.encoding import Encoding, encode
from logicfifo.reduction.inference.approximate import growing_words, remembering, words_text
from logicfifo.reduction.inference.exact import bound_text
from logicfifo.reduction.inference.plans import infer
from logicfifo.reduction.lifting import TooLongToMark, lift, readings
from logicfifo.reduction.network import Network
from logicfifo.reduction.plans import Bound, Plan, query_plan
from logicfifo.runtime import Limits, Unsettled, note
from logicfifo.vass.questions import Verdict
from logicfifo.vass.solve import solve
from logicfifo.witnesses.replay import InvalidWitness, confirm

_FINEST_GUIDE = 4
_FIRST_PATIENCE = 3.0  # seconds for the smallest growing bound


class Spurious(Exception):
    """The counter machine has a run that the model has not."""


@dataclass(frozen=True)
class Reduction:
    model: Model
    query: Query
    limits: Limits
    method: str | None = None  # of the VASS module
    on_witness: Callable[[Encoding, Verdict], None] | None = None  # is shown the run behind it

    def under_own_bounds(self) -> Finding | Unsettled | None:
        try:
            found = self._decide(query_plan(self.model, self.query), self.limits)
        except Spurious:
            note("the run that it found is no run of the model")
            return None
        if not isinstance(found, Finding):
            return found
        return _explained(found, "On the counter machine")

    def under_inferred_bounds(self) -> Finding | Unsettled | None:
        """Exact for all runs, where the traffic of every channel turns out to be bounded."""
        plan, inferred, rest = infer(self.model, self.query)
        if rest:
            note(f"found no bounded language that holds the traffic of {', '.join(rest)}")
            return None
        try:
            found = self._decide(plan, self.limits)
        except Spurious:
            return None
        if not isinstance(found, Finding):
            return found
        return replace(
            _explained(found, "No run leaves the inferred bounds, and on the counter machine"),
            method="inferred-bounds",
            bounds={channel: bound_text(bound) for channel, bound in inferred.items()},
        )

    def ignoring_bounds(self) -> Finding | Unsettled | None:
        """What no run does, no run within the bounds does. And a witness may be within them."""
        plan, _, rest = infer(self.model, replace(self.query, runs="all"))
        try:
            found = None if rest else self._decide(plan, self.limits, quietly=True, loose=True)
        except Spurious:
            return None
        lead = "No run at all does so, within the bounds or not: on the counter machine"
        if not isinstance(found, Finding):
            return found
        return replace(_explained(found, lead), method="inferred-bounds")

    def by_counting(self, only_if_unbounded: bool) -> Finding | Unsettled | None:
        """An over-approximation, made finer for as long as it offers runs that are not real."""
        plan, _, rest = infer(self.model, self.query)
        if only_if_unbounded and not rest:
            return None
        for depth in range(_FINEST_GUIDE + 1):
            guides = {c: remembering(known.delivered, depth) for c, known in rest.items()}
            try:
                found = self._decide(replace(plan, guides=guides), self.limits)
            except Spurious:
                note("counting messages is too coarse")
                continue
            lead = "Counting each channel's messages allows every real run and more, and even so"
            if not isinstance(found, Finding):
                return found
            return replace(_explained(found, lead), method="counting")
        return None

    def under_growing_bounds(self) -> Finding | Unsettled | None:
        """An under-approximation: a witness within any bounds is a real run."""
        plan, _, rest = infer(self.model, self.query)
        for rounds in count(1) if rest else ():
            words = {c: growing_words(self.model, c, t.sent, rounds) for c, t in rest.items()}
            whole = not self.query.wants_loop
            trial = {c: Bound(rest[c].sent, words[c], complete=whole) for c in rest}
            limits = self.limits.within(_FIRST_PATIENCE * 2 ** min(rounds - 1, 20))
            try:
                found = self._decide(Plan({**plan.bounds, **trial}), limits, quietly=True)
            except Spurious:
                continue
            if isinstance(found, Finding) and found.witness:
                texts = {channel: words_text(each) for channel, each in words.items()}
                return replace(found, method="growing-bounds", bounds=texts)
            if isinstance(found, Finding):
                note(f"no such run goes through the senders' loops in order, {rounds} times over")
        return None

    def capacity(self) -> dict[str, int] | None:
        from logicfifo.vass.maximum import maxima

        plan, _, rest = infer(self.model, self.query)
        if rest:
            return None
        network = Network(self.model, plan)
        channels = list(self.model.channels)
        sums = [dict.fromkeys(network.channel_counters(channel), 1) for channel in channels]
        found = zip(channels, maxima(network.vass, sums, self.limits), strict=True)
        return {channel: most for channel, most in found if most is not None} or None

    def _decide(
        self, plan: Plan, limits: Limits, quietly: bool = False, loose: bool = False
    ) -> Finding | Unsettled | None:
        """A `loose` plan allows runs that the query does not."""

        def say(text: str) -> None:
            if text and not quietly:
                note(text)

        say("building the counter machine")
        encoding = encode(self.model, self.query, plan)
        say("deciding the counter machine")
        verdict = solve(encoding.question, limits, self.method, say)
        if verdict.exists is None:
            say(verdict.reason)
            return None if quietly else verdict.unsettled
        if not verdict.exists:
            return Finding(verdict.method, proof=verdict.reason)
        say("replaying a run")
        try:
            witness = lift(encoding, verdict)
            confirm(self.model, self.query, witness, readings(encoding, verdict))
        except TooLongToMark:
            say("found a run that loses messages, and is too long to replay")
            return None
        except InvalidWitness as fault:
            if encoding.inexact or loose:
                raise Spurious from fault
            raise
        if self.on_witness:
            self.on_witness(encoding, verdict)
        return Finding(verdict.method, witness)


def _explained(found: Finding, lead: str) -> Finding:
    if found.witness is not None:
        return found
    return replace(found, proof=f"{lead}, {found.proof.rstrip('.')}.")
