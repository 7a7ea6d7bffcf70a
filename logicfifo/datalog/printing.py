"""Answers and properties as a person reads them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from logicfifo.datalog.engine import Answers, Engine
from logicfifo.datalog.overview import CLASSES
from logicfifo.views.text import aligned, clean, clip, counted, listed

_LISTED = 6
_MOST_TRANSITIONS = 100
_WIDEST_TRANSITION = 100
_NOT_SHOWN = (
    "unknown: the test fails on the control graph, where it is only sufficient. "
    "Real runs may be fewer."
)


def table(answers: Answers) -> Iterator[str]:
    if not answers.variables:
        yield "yes" if answers.certain else "unknown" if answers.reasons else "no"
        return
    rows = [[*map(str, row.values()), ""] for row in answers.certain]
    rows += [[*map(str, row.values()), "(unknown)"] for row in answers.undecided]
    if rows:
        yield from aligned([[*answers.variables, ""], *rows])
    total = counted(len(answers.certain), "answer")
    if answers.undecided:
        yield f"({total}, and {len(answers.undecided):,} unknown)"
    elif answers.reasons:
        yield f"({total}, and it is unknown whether there are more)"
    else:
        yield f"({total})"


def notes(engine: Engine, answers: Answers) -> Iterator[str]:
    """For standard error."""
    runs = engine.settings.runs
    has_bounds = any(channel.bound for channel in engine.model.channels.values())
    if answers.about_runs and runs != "all" and has_bounds:
        ends = "sends" if runs == "input" else "receives"
        yield f"note: this is about runs whose {ends} keep within the bounds; see --runs"
    for reason in answers.reasons:
        yield f"unknown: {reason}"


def overview_lines(found: Mapping[str, Any]) -> Iterator[str]:
    processes, channels = found["processes"], found["channels"]
    sizes = counted(len(processes), "process", "processes"), counted(len(channels), "channel")
    yield f"{clean(found['name'])}: {', '.join(sizes)}"
    fields = ("states", "transitions", "deterministic", "flat", "mixed_states", "talks_to")
    yield from _section("process", processes, fields)
    yield from _section(
        "channel", channels, ("senders", "receivers", "never_received", "never_sent")
    )
    yield from _section("channel", channels, CLASSES)
    yield ""
    yield "The whole model:"
    yield from aligned([["", _heading(name), test] for name, test in found["classes"].items()])
    faults: dict[str, list[str]] = {}
    for name, channel in channels.items():
        for reason in channel["outside_normal_form"] or ():
            faults.setdefault(reason, []).append(name)
    remarks = [f"Not in normal form: {_cell(names)} ({why})." for why, names in faults.items()]
    if not found["cut_short"] and any(
        c[k] == "unknown" for c in channels.values() for k in CLASSES
    ):
        remarks.append(_NOT_SHOWN)
    if remarks:
        yield from ("", *map(clean, remarks))
    yield from _untaken(found["transitions"], any(c["bound"] for c in channels.values()))


def _untaken(found: Mapping[str, Any], has_bounds: bool) -> Iterator[str]:
    run = "run within the bounds" if has_bounds else "run"
    titles = {
        "never_taken": f"Transitions that no {run} takes:",
        "never_finished": f"Transitions that no {run} takes to their end:",
        "unknown": f"It is unknown whether a {run} takes these to their end:",
    }
    if not any(found[kind] for kind in titles):
        yield from ("", "Every transition is taken by some run.")
    for kind in filter(found.get, titles):
        yield from ("", titles[kind])
        yield from aligned([_transition(each) for each in found[kind][:_MOST_TRANSITIONS]], "  ")
        if (more := len(found[kind]) - _MOST_TRANSITIONS) > 0:
            yield f"  and {more:,} more, which --json lists"
    if found["reason"]:
        yield clean(f"  because {found['reason']}")


def _transition(entry: Mapping[str, Any]) -> list[str]:
    text = clip(f"{entry['from']} -> {entry['to']}: {entry['action']}", _WIDEST_TRANSITION)
    return [*([f"line {entry['line']}"] if entry["line"] else []), entry["process"], text]


def _section(kind: str, things: Mapping[str, Any], fields: Sequence[str]) -> Iterator[str]:
    if things:
        rows = [
            [name, *(_cell(thing[field]) for field in fields)] for name, thing in things.items()
        ]
        yield ""
        yield from aligned([[kind, *map(_heading, fields)], *rows])


def _heading(field: str) -> str:
    return field.replace("_bounded", "-bounded").replace("_", " ")


def _cell(value: object) -> str:
    if isinstance(value, list):
        return listed(value, _LISTED) or "-"
    return "unknown" if value is None else str(value)
