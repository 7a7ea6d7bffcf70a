"""Each process, or family of them, as a figure with an inline drawing."""

from __future__ import annotations

import re

from logicfifo.model.errors import InputError, LimitError
from logicfifo.model.machines import Model
from logicfifo.runtime.limits import Limits
from logicfifo.views import graphviz
from logicfifo.views.behaviours import drawings
from logicfifo.views.graphs import Graph, graph_dot
from logicfifo.views.layered import layered_svg
from logicfifo.views.svg import tag
from logicfifo.views.text import counted
from logicfifo.views.web.fragments import words

_GRAPHVIZ_SECONDS = 10  # for the whole model
_MOST_FOR_GRAPHVIZ = 400  # arrows in a process; its time grows steeply
_MOST_DRAWN = 25_000  # states and arrows in a page
_PANE = (560, 480)  # pixels; about what each of two machines gets
_LEGIBLE = 0.9  # a scale
# Titles would show our internal names on hover, and ids would repeat from drawing to drawing.
_CLUTTER = re.compile(r'<!--.*?-->|<title>.*?</title>|(?<=<g) id="[^"]*"', re.DOTALL)


def figures(model: Model) -> str:
    limits, room = Limits.of(_GRAPHVIZ_SECONDS), _MOST_DRAWN
    parts = []
    for index, (graph, _, states, transitions) in enumerate(drawings(model)):
        if (size := len(graph.nodes) + len(graph.edges)) <= room:
            room -= size
            drawing = _drawing(graph, limits)
        else:
            drawing = words("p", "Too large to draw here; `logicfifo draw` writes it as DOT.")
        counts = f"{counted(len(states), 'state')}, {counted(transitions, 'transition')}"
        caption = f"{words('b', graph.title)} {words('small', counts, class_='muted')}"
        if graph.legend:
            caption += words("div", "; ".join(graph.legend), class_="legend muted")
        inside = tag("figcaption", caption) + tag("div", drawing, class_="drawing")
        parts.append(tag("figure", inside, data_figure=index))
    return tag("div", "\n".join(parts), class_="machines")


def _drawing(graph: Graph, limits: Limits) -> str:
    if len(graph.edges) > _MOST_FOR_GRAPHVIZ:
        return layered_svg(graph)
    candidates = []
    for downwards in (False, True):
        try:
            document = graphviz.render(graph_dot(graph, downwards), "svg", limits).decode()
        except (InputError, LimitError):  # it is not installed, or its time is up
            break
        # A pixel for each point gives text the size of the page's own.
        svg = document[document.index("<svg") :].replace('pt"', '"', 2)
        candidates.append(_CLUTTER.sub("", svg))
        if _scale(svg) >= _LEGIBLE:
            break
    return max(candidates, key=_scale) if candidates else layered_svg(graph)


def _scale(svg: str) -> float:
    """At which it fits a pane."""
    size = re.findall(r'(?:width|height)="([\d.]+)"', svg[: svg.index(">")])
    return min(room / max(float(need), 1) for room, need in zip(_PANE, size, strict=True))
