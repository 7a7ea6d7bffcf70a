"""Looks for a certificate once a "no" is in, and has the checker test it as it will be saved."""

from __future__ import annotations

import json
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from logicfifo.certificates.checker import ASKS, InvalidCertificate, confirm
from logicfifo.certificates.reading import FORMAT, VERSION, Invariant, certificate_of
from logicfifo.files.limits import MAX_FILE_BYTES
from logicfifo.methods.certifying import exact, regular
from logicfifo.methods.certifying.claims import Claim, Part, first_claim
from logicfifo.model.errors import InputError, LimitError
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.model.results import Crash, Result
from logicfifo.runtime import Limits, Task, Unsettled, note, race

Producer = Callable[[Claim], Part | None]

# Each with its share of the time.
PRODUCERS: Mapping[str, tuple[Producer, float]] = {
    "configurations": (exact.whole, 2),
    "regions (links)": (regular.links, 1),
    "configurations nearby": (exact.nearby, 1),
    "regions (trails)": (regular.trails, 0.5),
    "regions (widening)": (regular.widening, 0.5),
}

_PATIENCE = 600.0  # seconds, where there is no time limit: the answer itself is already known
_LISTING_SECONDS = 3.0
_TIME_TO_REPORT = 0.05
_MEMORY_SHARE = 0.8


def certified(
    model: Model,
    query: Query,
    result: Result,
    limits: Limits,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """The result with its certificate, or with why it has none."""
    if result.answer != "no" or query.ask not in ASKS:
        return replace(result, uncertified=_needless(result))
    started, limits = time.monotonic(), limits if limits.deadline else limits.within(_PATIENCE)
    limit = max((result.capacity or {}).values(), default=0)
    inner = replace(
        limits,
        deadline=limits.deadline and limits.deadline - _TIME_TO_REPORT,
        memory=limits.memory and int(limits.memory * _MEMORY_SHARE),
    )
    work = partial(certificate_text, model, query, limit, inner)
    outcome = race([Task("certificate", work)], limits, progress)
    seconds = round(result.seconds + time.monotonic() - started, 3)
    result = replace(result, seconds=seconds, crashes=(*result.crashes, *outcome.crashes))
    if isinstance(found := outcome.value, str):
        return replace(result, certificate_text=found)
    if found is None:
        return replace(result, uncertified=f"none was found, as {outcome.reason}")
    return replace(
        result,
        answer="unknown",
        proof=None,
        capacity=None,
        reason=f"INTERNAL FAULT, please report it with this model: {result.method} answered no, "
        f"but {found.error}",
        uncertified="there is no answer",
        crashes=(*result.crashes, found),
    )


def _needless(result: Result) -> str:
    if result.answer == "unknown":
        return "there is no answer"
    if result.witness:
        return "the witness shows the answer, and recheck replays it"
    return f"there are none for '{result.answer}' to '{result.ask}'"


def certificate_text(
    model: Model,
    query: Query,
    limit: int,
    limits: Limits,
    producers: Mapping[str, tuple[Producer, float]] = PRODUCERS,
) -> str | Unsettled | Crash:
    """For `unbounded`, `limit` is a first guess at the most that a channel holds."""
    listed_by = time.monotonic() + min(_LISTING_SECONDS, limits.remaining / 4)
    claim = first_claim(model, query, limit, listed_by)
    invariants: list[Invariant] = []
    names = list(producers)
    while claim.faults:
        tasks = [
            Task(n, partial(_attempt, n, producers[n][0], claim), producers[n][1]) for n in names
        ]
        if (outcome := race(tasks, limits)).value is None:
            return outcome.unsettled
        winner, (invariant, settled) = outcome.value
        names.sort(key=winner.__ne__)  # it may suit the other faults too
        if invariant:
            invariants.append(invariant)
            claim = replace(
                claim, faults=[f for n, f in enumerate(claim.faults) if n not in settled]
            )
        elif query.ask == "unbounded":
            claim = replace(claim, limit=2 * claim.limit + 1)
        else:
            return Crash("certificate", "the search for a certificate found a run that refutes it")
    document: dict[str, Any] = {"format": FORMAT, "version": VERSION, "query": query.name}
    document |= {"limit": claim.limit} if query.ask == "unbounded" else {}
    document |= {"states": claim.states, "invariants": [each._asdict() for each in invariants]}
    return _confirmed(claim.machines.model, query, document)


def _attempt(name: str, producer: Producer, claim: Claim) -> tuple[str, Part] | Unsettled | None:
    try:
        part = producer(claim)
    except (InputError, LimitError) as error:  # an automaton or a process is too large
        return Unsettled(notes=(("size", str(error)),))
    return part and (name, part)


def _confirmed(model: Model, query: Query, document: dict[str, Any]) -> str | Unsettled | Crash:
    text = json.dumps(document, separators=(",", ":")) + "\n"
    if len(text) > MAX_FILE_BYTES:
        return Unsettled(notes=(("size", f"it passes the limit of {MAX_FILE_BYTES >> 20} MiB"),))
    note("checking it")
    try:
        confirm(model, query, certificate_of(json.loads(text)))
    except (InvalidCertificate, InputError) as error:
        return Crash("certificate", f"the checker rejects its certificate: {error}")
    return text
