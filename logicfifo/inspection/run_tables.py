"""The three runs of `explain --witness`, as a table."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from logicfifo.inspection.side_by_side import Entry
from logicfifo.inspection.tables import aligned
from logicfifo.model.runs import Shown
from logicfifo.views.text import clip, number

_WIDEST_STATE = 40


def runs_text(document: dict[str, Any]) -> Iterator[str]:
    yield from aligned([[f"{document['query']}: {document['answer']}"]], "")
    if "stem" not in document:
        yield "  This answer has no witness."
        return
    for channel, bound in document.get("bounds", {}).items():
        yield from aligned([[f"with the bound of {channel}: {bound}"]])
    header = ["FIFO run", "action", "queue", "| normal form", "to", "| counter run", "value"]
    loop = [_remark("loop, for ever:"), *_rows(document["loop"], "  ")] if document["loop"] else []
    rows = [*_rows(document["stem"], ""), *loop]
    if any(len(row) > len(header) for row in rows):
        header.append("| observer")
    yield from aligned([header, *(row + ["|"] * (len(header) - len(row)) for row in rows)])


def _rows(entries: list[Entry], indent: str) -> Iterator[list[str]]:
    for entry in entries:
        if "repeat" in entry:
            yield _remark(f"{indent}{number(entry['repeat'])} times; the first:")
            yield from _rows(entry["steps"], indent + "  ")
            continue
        fifo, normal, counter = entry["fifo"], entry["normal_form"], entry["counter"]
        tests = f" if {' = '.join(counter['zero_tests'])} = 0" if counter["zero_tests"] else ""
        room = f", room for {number(counter['room'])}" if "room" in counter else ""
        yield [
            f"{indent}{fifo['process']}: {fifo['from']} -> {fifo['to']}",
            _effects(fifo),
            "" if counter["counter"] is None else fifo["contents"] or "eps",
            f"| {normal['action']}",
            f"({clip(normal['to'], _WIDEST_STATE)})",
            f"| {counter['operation']} {counter['counter'] or ''}{tests}",
            "" if counter["counter"] is None else number(counter["value"]) + room,
            *([f"| {clip(entry['observer'], _WIDEST_STATE)}"] if "observer" in entry else []),
        ]


def _effects(step: Entry) -> str:
    changes = (f"{name} := {_spelt(value)}" for name, value in step.get("changes", {}).items())
    failure = [f"fails: {step['failure']['cause']}"] if "failure" in step else []
    return "; ".join([step["action"] + " (lost)" * ("lost" in step), *changes, *failure])


def _spelt(value: Shown) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _remark(text: str) -> list[str]:
    return [text, "", "", "|", "", "|", ""]
