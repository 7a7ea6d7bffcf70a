"""The report: one page that loads nothing."""

from __future__ import annotations

import base64
import hashlib
import json
from collections.abc import Iterable

from logicfifo.model.interpreter import Interpreted
from logicfifo.model.machines import Model, Process
from logicfifo.model.results import Report, Result
from logicfifo.model.runs import Repeat, Run, Step
from logicfifo.views import wording
from logicfifo.views.behaviours import Drawn, drawings, lines_taken
from logicfifo.views.data import changes_text, failure_text, place_and_values
from logicfifo.views.endings import Ending
from logicfifo.views.svg import tag
from logicfifo.views.text import clean, clip
from logicfifo.views.web import fragments
from logicfifo.views.web.fragments import asset, folded, words
from logicfifo.views.web.machines import figures

_WIDEST_VALUES = 200


def page(report: Report) -> str:
    model, script = report.model, asset("runs.js") + asset("stepper.js")
    drawn = drawings(model)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    head = (
        '<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        words("title", f"{model.name}: logicfifo report"),
        tag("style", asset("fragments.css") + asset("page.css")),
    )
    body = (
        words("h1", model.name),
        words("p", _overview(report), class_="muted"),
        tag("div", fragments.verdicts(report, linked=True), class_="scrolls"),
        *(_section(model, drawn, index, result) for index, result in enumerate(report)),
        tag(
            "section",
            words("h2", "The model") + figures(model) + fragments.channels(model),
            id="model",
        ),
        _data(_names(model, drawn), id="names"),
        tag("script", script),
    )
    inside = tag("head", "\n".join(head)) + tag("body", "\n".join(body), class_="logicfifo")
    return f"<!DOCTYPE html>\n{tag('html', inside, lang='en')}\n"


def _overview(report: Report) -> str:
    parts = (report.file, wording.size(report.model), wording.outcomes(report))
    return " · ".join(filter(None, parts))


def _section(model: Model, drawn: list[Drawn], index: int, result: Result) -> str:
    inside = fragments.answer(model, result)
    if result.witness and (result.witness.stem or result.witness.loop):
        inside += folded("Message sequence chart", fragments.chart(model, result), is_open=True)
        data = _data(_witness(drawn, Ending.of(model, result)))
        stepper = tag("div", data + fragments.steps(model, result.witness), class_="stepper")
        inside += folded("Step by step", stepper, is_open=True)
    return tag("section", inside, id=f"q{index}")


def _data(value: object, **attributes: object) -> str:
    """With no `<` in it, nothing in it can end the element."""
    text = json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
    return tag("script", text, type="application/json", **attributes)


def _names(model: Model, drawn: list[Drawn]) -> dict[str, object]:
    figure = {name: index for index, each in enumerate(drawn) for name in each.processes}
    return {
        "processes": [
            {"name": clean(name), "figure": figure[name], "initial": _state(p, p.initial)}
            for name, p in model.processes.items()
        ],
        "channels": [
            {"name": clean(name), "capacity": c.capacity and str(c.capacity), "ordered": c.ordered}
            for name, c in model.channels.items()
        ],
    }


def _state(process: Process, state: str) -> dict[str, str]:
    place, values = place_and_values(process, state)
    return {"state": place, "values": clip(values, _WIDEST_VALUES)}


def _witness(drawn: list[Drawn], ending: Ending) -> dict[str, object]:
    """Steps, processes, states and channels go by number. Counts are text, for BigInt."""
    model, witness = ending.model, ending.witness
    processes, channels = _positions(model.processes), _positions(model.channels)
    states: dict[str, dict[str, int]] = {}
    for each in drawn:
        states |= dict.fromkeys(each.processes, _positions(each.states))

    # Steps that read alike may still differ in the values that they leave alone.
    distinct: dict[tuple[Step, tuple[str, str]], int] = {}

    def encoded(run: Run) -> list[object]:
        return [
            {"repeat": hex(item.repeat), "steps": encoded(item.steps)}
            if isinstance(item, Repeat)
            else distinct.setdefault((item, item.ends), len(distinct))
            for item in run
        ]

    runs = {"stem": encoded(witness.stem), "loop": encoded(witness.loop)}
    steps = [
        {
            "process": processes[step.process],
            "from": states[step.process][step.source],
            "to": states[step.process][step.target],
            **_state(model.processes[step.process], step.ends[1]),
            "kind": step.action.kind,
            "channel": channels.get(step.action.channel),
            "message": clean(step.action.message),
            "lost": step.lost,
            **_with_data(model.processes[step.process], step),
        }
        for step, _ in distinct
    ]
    marks = {
        "processes": {processes[p]: clean(mark) for p, mark in ending.marks.processes.items()},
        "channels": {channels[c]: clean(mark) for c, mark in ending.marks.channels.items()},
        "caption": ending.marks.caption,
    }
    return {**runs, "steps": steps, "marks": marks}


def _with_data(process: Process, step: Step) -> dict[str, object]:
    if not isinstance(process, Interpreted):
        return {}
    return {
        "lines": list(lines_taken(process, step)),
        "between": step.continues or bool(step.failure),
        "changes": changes_text(step),
        "failure": step.failure and failure_text(step),
    }


def _positions(names: Iterable[str]) -> dict[str, int]:
    return {name: position for position, name in enumerate(names)}
