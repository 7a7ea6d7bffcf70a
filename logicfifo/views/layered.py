"""A plain drawing of a graph, for when Graphviz is missing or the graph is too large for it.

States stand in columns by their distance from the initial one. It takes linear time.
"""

from __future__ import annotations

from collections.abc import Iterator

from logicfifo.views.graphs import Edge, Graph, Node
from logicfifo.views.svg import FILL, MUTED, arrowhead, label, picture, point, tag, text, text_width
from logicfifo.views.text import clip, listed

_ROW = 84
_TOP = 70
_LEFT = 40
_HALF_HEIGHT = 13
_WIDEST = 28
_LINE = 16


def layered_svg(graph: Graph) -> str:
    """With the same classes on states and arrows as a drawing by Graphviz."""
    columns = _columns(graph)
    room = [0.0] * len(graph.nodes)  # for the labels of a state's arrows
    for edge in graph.edges:
        room[edge.source] = max(room[edge.source], *map(text_width, _caption(graph, edge)))
    # Labels of several lines stand above their arrows.
    extra = _LINE * max((len(_caption(graph, edge)) - 1 for edge in graph.edges), default=0)
    top, pitch = _TOP + extra, _ROW + extra
    centres: dict[int, complex] = {}
    x = float(_LEFT)
    for column in columns:
        half = max(_half_width(graph.nodes[node]) for node in column)
        centres |= {node: complex(x + half, top + pitch * row) for row, node in enumerate(column)}
        x += 2 * half + max(room[node] for node in column) + 44
    parts = [
        *(_arrow(graph, edge, centres) for edge in graph.edges),
        *(_state(index, node, centres[index]) for index, node in enumerate(graph.nodes)),
    ]
    return picture(
        graph.title, parts, x, _TOP + pitch * max(map(len, columns), default=0) + extra - 20
    )


def _columns(graph: Graph) -> list[list[int]]:
    successors: list[list[int]] = [[] for _ in graph.nodes]
    for edge in graph.edges:
        successors[edge.source].append(edge.target)
    columns, seen = [], set()
    for root in sorted(range(len(graph.nodes)), key=lambda node: not graph.nodes[node].initial):
        column = [] if root in seen else [root]
        while column:
            columns.append(column)
            seen.update(column)
            reached = (target for node in column for target in successors[node])
            column = list(dict.fromkeys(target for target in reached if target not in seen))
    return columns


def _state(index: int, node: Node, centre: complex) -> str:
    def shapes() -> Iterator[str]:
        half = _half_width(node)
        tall = _HALF_HEIGHT if node.label else half
        for ring in (3, 0) if node.final else (0,):
            corner = {"x": centre.real - half - ring, "y": centre.imag - tall - ring}
            size = {"width": 2 * (half + ring), "height": 2 * (tall + ring)}
            yield tag("rect", **corner, **size, rx=8 + ring, fill=FILL, stroke=MUTED)
        yield text(clip(node.label, _WIDEST), centre.real, centre.imag, "middle")

    shape = tag("g", "".join(shapes()), class_=f"node s{index}")
    if not node.initial:
        return shape
    tip = centre - _half_width(node) - 3
    start = tag("path", d=f"M{point(tip - 24)} L{point(tip)}", stroke=MUTED)
    return start + arrowhead(tip - 24, tip, MUTED) + shape


def _arrow(graph: Graph, edge: Edge, centres: dict[int, complex]) -> str:
    source, target = centres[edge.source], centres[edge.target]
    if edge.source == edge.target:
        top = source - 1j * (_HALF_HEIGHT if graph.nodes[edge.source].label else 4)
        start, first, second, end = top - 5, top - 22 - 30j, top + 22 - 30j, top + 5
        at = top - 32j
    else:
        # Bent to one side, so that arrows there and back lie apart.
        way = (target - source) / abs(target - source)
        bend = -1j * way * min(48, 10 + abs(target - source) / 10)
        first = source + (target - source) / 3 + bend
        second = source + (target - source) * 2 / 3 + bend
        start = _border(graph.nodes[edge.source], source, first)
        end = _border(graph.nodes[edge.target], target, second)
        at = (start + 3 * first + 3 * second + end) / 8 - 8j * way
    curve = f"M{point(start)} C{point(first)} {point(second)} {point(end)}"
    parts = (
        tag("path", d=curve, fill="none", stroke=MUTED),
        arrowhead(second, end, MUTED),
        *_labels(graph, edge, at),
    )
    return tag("g", "".join(parts), class_=f"edge e{edge.source}-{edge.target}")


def _border(node: Node, centre: complex, toward: complex) -> complex:
    way = toward - centre
    tall = _HALF_HEIGHT if node.label else _half_width(node)
    return centre + way / max(
        abs(way.real) / (_half_width(node) + 2), abs(way.imag) / (tall + 2), 1
    )


def _labels(graph: Graph, edge: Edge, at: complex) -> Iterator[str]:
    lines = _caption(graph, edge)
    if not graph.has_statements:
        yield label(lines[0], at.real, at.imag, "middle")
        return
    left = at.real - (16 if edge.source == edge.target else max(map(text_width, lines)) / 2)
    # Below an arrow that runs backwards, to keep clear of the one that runs forwards.
    top = at.imag if edge.target < edge.source else at.imag - _LINE * (len(lines) - 1)
    for row, line in enumerate(lines):
        yield label(line, left, top + _LINE * row, style="white-space: pre")


def _caption(graph: Graph, edge: Edge) -> tuple[str, ...]:
    if graph.has_statements:
        return edge.labels
    return (listed([clip(action, _WIDEST) for action in edge.labels], 2),)


def _half_width(node: Node) -> float:
    return text_width(clip(node.label, _WIDEST)) / 2 + 10 if node.label else 4
