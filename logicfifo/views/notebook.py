"""Models, results and reports as Jupyter shows them. Notebooks run no script, so there is none."""

from __future__ import annotations

from logicfifo.model.machines import Model
from logicfifo.model.results import Report, Result
from logicfifo.model.runs import Step, Witness
from logicfifo.views import wording
from logicfifo.views.data import step_text
from logicfifo.views.svg import tag
from logicfifo.views.walk import Line, lines_of
from logicfifo.views.web import fragments
from logicfifo.views.web.fragments import folded, words
from logicfifo.views.web.machines import figures

_MOST_LINES = 60


def model_html(model: Model) -> str:
    return _styled(_heading(model) + figures(model) + fragments.channels(model))


def result_html(result: Result, model: Model | None = None) -> str:
    """With the model, a witness also has its channels' contents and its chart."""
    return _styled(_result(result, model))


def report_html(report: Report) -> str:
    details = (folded(r.query, _result(r, report.model), is_open=r.failed) for r in report)
    verdicts = fragments.verdicts(report, linked=False)
    return _styled(_heading(report.model) + verdicts + "".join(details))


def _heading(model: Model) -> str:
    size = words("small", wording.size(model), class_="muted")
    return tag("h3", f"{words('span', model.name)} {size}")


def _result(result: Result, model: Model | None) -> str:
    html, witness = fragments.answer(model, result), result.witness
    if witness is None or not (witness.stem or witness.loop):
        return html
    if model is None:
        return html + _bare_steps(witness)
    chart = fragments.chart(model, result)
    return html + chart + folded("Steps", fragments.steps(model, witness))


def _bare_steps(witness: Witness) -> str:
    parts = []
    for heading, run in (("Steps", witness.stem), ("Then, for ever", witness.loop)):
        texts = ["  " * line.depth + _line_text(line) for line in lines_of(run, _MOST_LINES)]
        if texts:
            listing = "\n".join(words("span", text) for text in texts)
            parts.append(words("p", heading) + tag("pre", listing))
    return "".join(parts)


def _line_text(line: Line) -> str:
    if not isinstance(step := line.item, Step):
        return f"... {line.caption}" if line.kind == "gap" else line.caption
    return step_text(step)


def _styled(html: str) -> str:
    # Notebooks would typeset a name between dollar signs as mathematics.
    classes = "logicfifo tex2jax_ignore mathjax_ignore"
    return tag("div", tag("style", fragments.asset("fragments.css")) + html, class_=classes)
