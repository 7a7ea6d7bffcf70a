"""The methods that go through the counter machine."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count

from logicfifo.methods.question import Question
from logicfifo.methods.violations import Outcome, violation
from logicfifo.model.results import Finding
from logicfifo.reduction.encoding import Encoding, encode
from logicfifo.reduction.exactness import inexact_reason
from logicfifo.reduction.inference.approximate import growing_words, remembering
from logicfifo.reduction.inference.plans import Inference, infer
from logicfifo.reduction.lifting import TooLongToMark, lift, readings
from logicfifo.reduction.network import Network
from logicfifo.reduction.plans import Bound, Plan, query_plan
from logicfifo.runtime import Unsettled, note
from logicfifo.vass.questions import Lasso, Verdict
from logicfifo.vass.solve import solve
from logicfifo.witnesses.replay import InvalidWitness, confirm

Watcher = Callable[[Encoding, Verdict], None]  # is shown the run behind a witness

_FINEST_GUIDE = 4
_FIRST_PATIENCE = 3.0  # seconds for the smallest growing bound
_COUNTING = "Counting each channel's messages allows every real run and more, and even so"


def own_bounds(question: Question, watcher: Watcher | None = None) -> Outcome:
    plan = query_plan(question.model, question.query)
    return _decide(question, plan, "On the counter machine", watcher)


def inferred_bounds(question: Question, watcher: Watcher | None = None) -> Outcome:
    """Exact for all runs, where the traffic of every channel turns out to be bounded."""
    plan, _, rest = _inferred(question)
    if rest:
        note(f"found no bounded language that holds the traffic of {', '.join(rest)}")
        return None
    lead = "No run leaves the inferred bounds, and on the counter machine"
    found = _decide(question, plan, lead, watcher)
    return replace(found, by_inferred_bounds=True) if isinstance(found, Finding) else found


def ignoring_bounds(question: Question) -> Outcome:
    """What no run does, no run within the bounds does. And a witness may be within them."""
    plan, _, rest = _inferred(replace(question, query=replace(question.query, runs="all")))
    lead = "No run at all does so, within the bounds or not: on the counter machine"
    return None if rest else _decide(question, plan, lead, loose=True)


def weights(question: Question) -> Outcome:
    """Weight functions on the processes' own graphs, which need no inferred traffic."""
    if question.vass_method not in (None, "ranking"):
        return None
    plan = query_plan(question.model, question.query)
    return _decide(replace(question, vass_method="ranking"), plan, _COUNTING)


def counting(question: Question) -> Outcome:
    """An over-approximation, made finer for as long as it offers runs that are not real."""
    plan, _, rest = _inferred(question)
    if not rest and not question.alone:
        return None  # it would only repeat `inferred_bounds`
    for depth in range(_FINEST_GUIDE + 1):
        guides = {c: remembering(known.delivered, depth) for c, known in rest.items()}
        if found := _decide(question, replace(plan, guides=guides), _COUNTING):
            return found
        note("counting messages is too coarse")
    return None


def growing_bounds(question: Question, watcher: Watcher | None = None) -> Outcome:
    """An under-approximation: a witness within any bounds is a real run."""
    plan, _, rest = _inferred(question)
    for rounds in count(1) if rest else ():
        whole = question.query.is_safety
        trial = {
            c: Bound(
                known.sent, growing_words(question.model, c, known.sent, rounds), complete=whole
            )
            for c, known in rest.items()
        }
        limits = question.limits.within(_FIRST_PATIENCE * 2 ** min(rounds - 1, 20))
        asked = replace(question, limits=limits)
        found = _decide(asked, Plan({**plan.bounds, **trial}), "", watcher, say=lambda _: None)
        if isinstance(found, Finding):
            if found.witness:
                return found
            note(f"no such run goes through the senders' loops in order, {rounds} times over")
    return None


def capacity(question: Question) -> Outcome:
    from logicfifo.vass.maximum import maxima

    plan, _, rest = _inferred(question)
    if rest or inexact_reason(question.model, question.query, plan):
        return None
    network, channels = Network(question.model, plan), list(question.model.channels)
    sums = [dict.fromkeys(network.channel_counters(channel), 1) for channel in channels]
    found = zip(channels, maxima(network.vass, sums, question.limits), strict=True)
    sizes = {channel: most for channel, most in found if most is not None}
    return Finding(capacity=sizes) if sizes else None


def _inferred(question: Question) -> Inference:
    return infer(question.model, question.query, question.traffic)


def _decide(
    question: Question,
    plan: Plan,
    lead: str,
    watcher: Watcher | None = None,
    say: Callable[[str], None] = note,
    loose: bool = False,
) -> Outcome:
    """None if it has a run that the model has not. A `loose` plan is known to allow such runs."""
    say("building the counter machine")
    answer = partial(_answer, watcher=watcher, say=say, loose=loose)
    if question.query.ask == "ltl":
        found = violation(question, plan, answer)
    else:
        found = answer(question, encode(question.model, question.query, plan))
    if isinstance(found, Finding) and not found.witness:
        return replace(found, proof=f"{lead}, {found.proof}.")
    return found


def _answer(
    question: Question,
    encoding: Encoding,
    watcher: Watcher | None,
    say: Callable[[str], None],
    loose: bool,
) -> Outcome:
    """A proof is only a clause."""
    model, query = question.model, question.query
    say("deciding the counter machine")
    asked, closed = encoding.question, None
    if isinstance(asked, Lasso) and encoding.excuses:
        from logicfifo.vass.closing import Closed

        closed = Closed(asked, encoding.excuses)
    verdict = solve(
        closed.question if closed else asked,
        question.limits,
        question.vass_method,
        lambda n: say(n) if n else None,
    )
    verdict = closed.lift(verdict) if closed else verdict
    if verdict.exists is None:
        return verdict.unsettled or Unsettled(notes=(("counter machine", verdict.reason),))
    if not verdict.exists:
        return Finding(verdict.method, proof=verdict.reason.rstrip("."))
    say("replaying a run")
    try:
        witness, read = lift(encoding, verdict), readings(encoding, verdict)
        confirm(model, query, witness, read)
    except TooLongToMark:
        return Unsettled(notes=(("replay", "found a run that loses messages, and is too long"),))
    except InvalidWitness:
        if not (encoding.inexact or loose):
            raise
        say("the run that it found is no run of the model")
        return None
    if watcher:
        watcher(encoding, verdict)
    return Finding(verdict.method, witness, readings=read)
