"""Each process as a figure with an inline drawing."""

from __future__ import annotations

import re

from logicfifo.model.errors import InputError, LimitError
from logicfifo.model.machines import Model
from logicfifo.runtime.limits import Limits
from logicfifo.views import graphviz
from logicfifo.views.graphs import Graph, graph_dot, process_graph
from logicfifo.views.layered import layered_svg
from logicfifo.views.svg import tag
from logicfifo.views.text import counted
from logicfifo.views.web.fragments import words

_GRAPHVIZ_SECONDS = 10  # for the whole model
_MOST_FOR_GRAPHVIZ = 400  # arrows in a process; its time grows steeply
_MOST_DRAWN = 25_000  # states and arrows in a page
# Titles would show our internal names on hover, and ids would repeat from drawing to drawing.
_CLUTTER = re.compile(r'<!--.*?-->|<title>.*?</title>|(?<=<g) id="[^"]*"', re.DOTALL)


def figures(model: Model) -> str:
    limits, room = Limits.of(_GRAPHVIZ_SECONDS), _MOST_DRAWN
    parts = []
    for index, process in enumerate(model.processes.values()):
        graph = process_graph(process)
        if (size := len(graph.nodes) + len(graph.edges)) <= room:
            room -= size
            drawing = _drawing(graph, limits)
        else:
            drawing = words("p", "Too large to draw here; `logicfifo draw` writes it as DOT.")
        counts = (
            counted(len(process.states), "state"),
            counted(len(process.transitions), "transition"),
        )
        caption = f"{words('b', process.name)} {words('small', ', '.join(counts), class_='muted')}"
        inside = tag("figcaption", caption) + tag("div", drawing, class_="drawing")
        parts.append(tag("figure", inside, data_process=index))
    return tag("div", "\n".join(parts), class_="machines")


def _drawing(graph: Graph, limits: Limits) -> str:
    if len(graph.edges) > _MOST_FOR_GRAPHVIZ:
        return layered_svg(graph)
    try:
        document = graphviz.render(graph_dot(graph), "svg", limits).decode()
    except (InputError, LimitError):  # it is not installed, or its time is up
        return layered_svg(graph)
    # A pixel for each point gives text the size of the page's own.
    return _CLUTTER.sub("", document[document.index("<svg") :].replace('pt"', '"', 2))
