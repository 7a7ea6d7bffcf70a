"""The sentences of an answer, shared by the terminal, the report and notebooks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping
from typing import Literal

from logicfifo.model.machines import Model
from logicfifo.model.results import Result
from logicfifo.model.runs import Witness, length
from logicfifo.model.semantics import cannot_receive
from logicfifo.model.wording import WORDING
from logicfifo.views.queues import queue_text
from logicfifo.views.text import clean, clip, counted, listed, number
from logicfifo.witnesses.goals import heads_of
from logicfifo.witnesses.tracker import Tracker

Status = Literal["expected", "failed", "unknown", "answered"]

_STATUS_WORDS: dict[Status, str] = {
    "expected": "as expected",
    "answered": "answered",
    "failed": "failed",
    "unknown": "unknown",
}
_MOST_NAMES = 8
_WIDEST_WORD = 60


def status(result: Result) -> Status:
    if result.answer == "unknown":
        return "unknown"
    if result.expect is None:
        return "answered"
    return "failed" if result.failed else "expected"


def status_counts(counts: Mapping[Status, int]) -> dict[Status, str]:
    words = _STATUS_WORDS.items()
    return {kind: f"{number(counts[kind])} {word}" for kind, word in words if counts.get(kind)}


def outcomes(results: Iterable[Result]) -> str:
    """Such as `3 as expected, 1 failed`. Empty if there is no result."""
    return ", ".join(status_counts(Counter(map(status, results))).values())


def verdict(result: Result) -> str:
    if result.expect is None:
        return result.answer
    if result.answer == "unknown":
        return f"unknown, expected {result.expect}"
    if result.failed:
        return f"{result.answer}, but expected {result.expect}"
    return f"{result.answer}, as expected"


def meaning(result: Result) -> str:
    yes, no, *_ = WORDING[result.ask]
    return {"yes": yes, "no": no}.get(result.answer, "The question is not settled.")


def effort(result: Result) -> str:
    return clean(", ".join(filter(None, (result.method, f"{result.seconds:.2f} s"))))


def size(model: Model) -> str:
    processes = counted(len(model.processes), "process", "processes")
    return f"{processes}, {counted(len(model.channels), 'channel')}"


def witness_size(witness: Witness) -> str:
    stem = counted(length(witness.stem), "step")
    if not witness.loop:
        return stem if witness.stem else "no step is needed"
    loop = f"a loop of {counted(length(witness.loop), 'step')}"
    return f"{stem}, then {loop}" if witness.stem else f"{loop} from the start"


def grounds(result: Result, full: bool = False) -> Iterator[tuple[str, str]]:
    """What the verdict covers and rests on, as (heading, sentence)."""
    most = None if full else 2 * _MOST_NAMES
    for heading, text in (
        ("Covers", result.covers),
        ("Proof", result.proof),
        ("Reason", result.reason),
    ):
        if text:
            yield heading, clean(text)
    yield from crashes(result)
    if result.capacity:
        largest_first = sorted(result.capacity.items(), key=lambda item: -item[1])
        sizes = [f"{clean(channel)} {number(size)}" for channel, size in largest_first]
        yield "Most messages ever held", listed(sizes, most)
    elif (result.ask, result.answer) == ("unbounded", "no") and result.capacity is None:
        yield "Most messages ever held", "not found within the limits"
    if result.fills:
        yield "The loop fills", listed([clean(channel) for channel in result.fills], most)


def crashes(result: Result) -> Iterator[tuple[str, str]]:
    for crash in result.crashes:
        yield "Crashed", clean(f"{crash.method}, with {crash.error}")


def ending(model: Model, result: Result, full: bool = False) -> Iterator[tuple[str, str]]:
    """Where the witness leads and what is wrong there, as (heading, sentence)."""
    if result.witness is None or result.witness.loop:
        return
    tracker = Tracker(model)
    tracker.take(*result.witness.stem)
    most = None if full else _MOST_NAMES
    stuck = _stuck(tracker) if result.ask in ("deadlock", "reception") else {}
    query = model.queries.get(result.query)
    named = {*stuck, *(query.target.state if query else ())}
    processes = list(model.processes)
    if most is not None and len(processes) > most + 1:
        processes.sort(
            key=lambda p: (p not in named, tracker.states[p] in model.processes[p].final)
        )
    states = listed(
        [clean(f"{p} in {model.processes[p].describe(tracker.states[p])}") for p in processes], most
    )
    yield "Ends with", f"{states}; {_queues(tracker, full)}"
    if stuck:
        yield "Stuck", listed(list(stuck.values()), most)
    if result.ask == "deadlock" and (waiting := _waiting(tracker, stuck)):
        yield "Waiting", listed(waiting, most)


def _queues(tracker: Tracker, full: bool) -> str:
    words = [
        f"{clean(channel)} holds {queue_text(word, None if full else _WIDEST_WORD)}"
        for channel in tracker.model.channels
        if (word := tracker.contents(channel)).size
    ]
    return listed(words, None if full else _MOST_NAMES) or "every channel is empty"


def _stuck(tracker: Tracker) -> dict[str, str]:
    """Each process that faces only messages that it cannot take, with a sentence."""
    model = tracker.model
    heads = heads_of(model, {channel: tracker.contents(channel) for channel in model.channels})
    found = {}
    for name, state in tracker.states.items():
        if cannot_receive(model.processes[name], state, heads):
            channels = dict.fromkeys(
                t.action.channel for t in model.processes[name].outgoing[state]
            )
            offers = " or ".join(f"{m} from {c}" for c in channels for m in heads[c].offers)
            found[name] = clean(f"{name} cannot take {offers}")
    return found


def _waiting(tracker: Tracker, stuck: Container[str]) -> list[str]:
    """In a deadlock, what each process that has not finished would need."""
    sentences = []
    for name, state in tracker.states.items():
        process = tracker.model.processes[name]
        if name not in stuck and state not in process.final and process.outgoing[state]:
            actions = list(dict.fromkeys(str(t.action) for t in process.outgoing[state]))
            sentences.append(clean(f"{name} for {clip(' or '.join(actions), _WIDEST_WORD)}"))
    return sentences
