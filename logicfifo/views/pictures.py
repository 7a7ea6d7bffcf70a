"""A model, a stage or a witness, in the form that `logicfifo draw` is asked for."""

from __future__ import annotations

from collections.abc import Sequence

from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.machines import Model
from logicfifo.model.results import Report
from logicfifo.runtime import Limits
from logicfifo.runtime.isolation import isolated
from logicfifo.views import graphviz, wording
from logicfifo.views.behaviours import drawings
from logicfifo.views.charts.layout import MOST_ROWS, chart_of
from logicfifo.views.charts.mermaid import chart_mermaid
from logicfifo.views.charts.terminal import chart_lines
from logicfifo.views.charts.vector import chart_svg
from logicfifo.views.endings import Ending
from logicfifo.views.graphs import Graph, clusters_dot
from logicfifo.views.progress import Progress
from logicfifo.views.text import Screen

GRAPH_FORMS = ("dot", "svg", "png", "pdf")
CHART_FORMS = ("text", "svg", "mermaid")

_FAULTS = ("Failed", "Blocked", "Orphan", "Starved", "Never moves again", "Stuck")  # by priority


def reduced(model: Model, stage: str, prefix: bool, single: bool, limits: Limits) -> list[Graph]:
    from logicfifo.reduction.plans import plan_for
    from logicfifo.views.stages import stage_graphs

    plan = plan_for(model, prefix=prefix, single=single)
    with Progress(label="reducing") as progress:
        return isolated("the reduction", lambda: stage_graphs(model, stage, plan), limits, progress)


def chosen(graphs: Sequence[Graph], titles: Sequence[str]) -> list[Graph]:
    """All of them, if no title is given."""
    known = [graph.title for graph in graphs]
    for title in titles:
        if title not in known:
            raise InputError(f"there is no process '{title}'", fix=suggestion(title, known))
    return [graph for graph in graphs if not titles or graph.title in titles]


def processes(model: Model, names: Sequence[str]) -> list[Graph]:
    """All of them, if no name is given. A family goes by its own name, or by any member's."""
    named = [
        (each.graph, {*each.processes, each.graph.title, each.graph.title.partition("[")[0]})
        if model.program
        else (each.graph, set(each.processes))
        for each in drawings(model)
    ]
    for name in names:
        if not any(name in own for _, own in named):
            fix = suggestion(name, model.processes)
            raise InputError(f"there is no process '{name}'", fix=fix)
    return [graph for graph, own in named if not names or own.intersection(names)]


def graph_picture(name: str, graphs: Sequence[Graph], form: str, limits: Limits) -> str | bytes:
    dot = clusters_dot(name, graphs)
    if form == "dot":
        return dot
    with Progress(label="laying out") as progress:
        return graphviz.render(dot, form, limits, progress)


def witness_picture(report: Report, form: str, screen: Screen, full: bool) -> str:
    """Of the first result that has a witness."""
    result = wording.first_witnessed(report, "draw")
    assert result.witness
    ending = Ending.of(report.model, result)
    if form == "text":
        lines = chart_lines(report.model, result.witness, screen, full, ending.marks)
        return "\n".join(lines or [wording.witness_size(result.witness)]) + "\n"
    chart = chart_of(report.model, result.witness, None if full else MOST_ROWS, ending.marks)
    if form == "mermaid":
        return chart_mermaid(chart)
    said = dict(ending.sentences())
    fault = next((said[heading] for heading in _FAULTS if heading in said), "")
    return chart_svg(chart, f"{result.query}: {result.answer}", fault) + "\n"
