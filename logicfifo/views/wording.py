"""The sentences of an answer, shared by the terminal, the report and notebooks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Literal

from logicfifo.model.errors import InputError, LimitError
from logicfifo.model.machines import Model
from logicfifo.model.results import Report, Result
from logicfifo.model.runs import Witness, length
from logicfifo.model.wording import WORDING
from logicfifo.views.text import clean, counted, listed, number

Status = Literal["expected", "failed", "unknown", "answered"]

_STATUS_WORDS: dict[Status, str] = {
    "expected": "as expected",
    "answered": "answered",
    "failed": "failed",
    "unknown": "unknown",
}
_MOST_NAMES = 16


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
    if result.ask == "ltl" and result.witness:
        run = "goes round a loop for ever" if result.witness.loop else "stops"
        return f"The formula fails on a run that {run}."
    yes, no, *_ = WORDING[result.ask]
    return {"yes": yes, "no": no}.get(result.answer, "The question is not settled.")


def effort(result: Result) -> str:
    certified = result.certificate and "certified"
    if result.uncertified and result.answer != "unknown" and not result.witness:
        certified = "not certified"
    return clean(", ".join(filter(None, (result.method, certified, f"{result.seconds:.2f} s"))))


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
    most = None if full else _MOST_NAMES
    for heading, text in (
        ("Covers", result.covers),
        ("Proof", result.proof),
        ("Reason", result.reason),
        ("Certificate", result.certificate),
        ("No certificate", result.uncertified),
    ):
        if text:
            yield heading, clean(text)
    yield from cautions(result)
    if result.capacity:
        largest_first = sorted(result.capacity.items(), key=lambda item: -item[1])
        sizes = [f"{clean(channel)} {number(size)}" for channel, size in largest_first]
        yield "Most messages ever held", listed(sizes, most)
    elif (result.ask, result.answer) == ("unbounded", "no") and result.capacity is None:
        yield "Most messages ever held", "not found within the limits"
    if result.fills:
        yield "The loop fills", listed([clean(channel) for channel in result.fills], most)


def cautions(result: Result) -> Iterator[tuple[str, str]]:
    """What even the briefest answer must say."""
    for warning in result.warnings:
        yield "Warning", clean(warning)
    for crash in result.crashes:
        yield "Crashed", clean(f"{crash.method}, with {crash.error}")


def first_witnessed(report: Report, purpose: str) -> Result:
    """Or an error that says why no result has a witness."""
    for result in report:
        if result.witness:
            return result
    answers = "; ".join(map(_why_none, report)) or "there is no query"
    if any(result.answer == "unknown" for result in report):
        raise LimitError(f"no witness was found to {purpose}: {answers}")
    raise InputError(f"there is no witness to {purpose}: {answers}", report.file)


def _why_none(result: Result) -> str:
    reason = f", since {result.reason}" if result.reason else ""
    return f"the answer to '{result.query}' is {result.answer}{reason}"
