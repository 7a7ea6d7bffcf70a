"""State machines as graphs, and graphs as Graphviz's DOT text."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from logicfifo.model.machines import Process
from logicfifo.views.text import clean

Key = TypeVar("Key", bound=Hashable)

_REMOVED = ', color="#cf222e", fontcolor="#cf222e"'
_DEFAULTS = (
    'graph [rankdir=LR, fontname="Helvetica", fontsize=14, nodesep=0.3, ranksep=0.35];',
    'node [shape=box, style="rounded,filled", fillcolor="#eef2f7", color="#57606a",'
    ' fontname="Helvetica", fontsize=12, height=0.35, width=0.4];',
    'edge [color="#57606a", fontname="Helvetica", fontsize=11, arrowsize=0.7];',
)


class Node(NamedTuple):
    label: str  # empty for a state that has no name, which is drawn as a dot
    initial: bool = False
    final: bool = False
    removed: bool = False  # by trimming


class Edge(NamedTuple):
    source: int  # an index into the nodes
    target: int
    labels: tuple[str, ...]  # parallel transitions share one arrow


@dataclass(frozen=True)
class Graph:
    title: str
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    legend: tuple[str, ...] = ()  # lines to go with the title
    has_statements: bool = False  # the labels are lines of a listing, to be set flush left

    @classmethod
    def of(
        cls, title: str, nodes: dict[Key, Node], arrows: Sequence[tuple[Key, str, Key]]
    ) -> Graph:
        """From nodes by key, and arrows as (source key, label, target key)."""
        index = {key: position for position, key in enumerate(nodes)}
        labels: dict[tuple[int, int], list[str]] = {}
        for source, label, target in arrows:
            labels.setdefault((index[source], index[target]), []).append(label)
        edges = (Edge(source, target, tuple(texts)) for (source, target), texts in labels.items())
        return cls(title, tuple(nodes.values()), tuple(edges))


def process_graph(process: Process) -> Graph:
    """Its nodes are in the order of `process.states`."""
    nodes = {
        state: Node(
            "" if state in process.unnamed else state,
            initial=state == process.initial,
            final=state in process.final,
        )
        for state in process.states
    }
    arrows = [(source, str(action), target) for source, action, target in process.transitions]
    return Graph.of(process.name, nodes, arrows)


def clusters_dot(name: str, graphs: Sequence[Graph]) -> str:
    """Each graph in a titled box of its own."""
    lines = list(_DEFAULTS)
    # Left to right, Graphviz stacks the boxes from the bottom up.
    for index, graph in reversed(list(enumerate(graphs))):
        lines.append(f"subgraph cluster_{index} {{")
        title = _quoted(graph.title, *graph.legend, flush=bool(graph.legend))
        lines.append(f'  label={title}; labeljust=l; style=rounded; color="#afb8c1";')
        lines += ["  margin=40;"] * graph.has_statements  # Graphviz lets a loop's label overhang
        lines += (f"  {line}" for line in _statements(graph, f"p{index}_"))
        lines.append("}")
    return _digraph(name, lines)


def graph_dot(graph: Graph, downwards: bool = False) -> str:
    turn = ["rankdir=TB;"] * downwards
    return _digraph(graph.title, [*_DEFAULTS, *turn, *_statements(graph, "s")])


def _digraph(name: str, lines: list[str]) -> str:
    return "\n".join([f"digraph {_quoted(name)} {{", *(f"  {line}" for line in lines), "}\n"])


def _statements(graph: Graph, prefix: str) -> Iterator[str]:
    """Names are only ever labels. The classes let a page find a state or an arrow in the SVG."""
    for index, node in enumerate(graph.nodes):
        look = f"label={_quoted(node.label)}" if node.label else 'label="", shape=point, width=0.1'
        look += (
            ", peripheries=2" * node.final + f', style="rounded,dashed"{_REMOVED}' * node.removed
        )
        yield f'{prefix}{index} [{look}, class="s{index}"];'
        if node.initial:
            yield f'{prefix}start{index} [label="", shape=none, style="", width=0, height=0];'
            yield f"{prefix}start{index} -> {prefix}{index};"
    for source, target, labels in graph.edges:
        attributes = (
            f'label={_quoted(*labels, flush=graph.has_statements)}, class="e{source}-{target}"'
        )
        attributes += f", style=dashed{_REMOVED}" * graph.nodes[target].removed
        yield f"{prefix}{source} -> {prefix}{target} [{attributes}];"


def _quoted(*lines: str, flush: bool = False) -> str:
    """Graphviz expands backslash escapes and HTML entities, even between quotes."""
    escaped = (
        clean(line).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        for line in lines
    )
    return '"' + ("\\l".join([*escaped, ""]) if flush else "\\n".join(escaped)) + '"'
