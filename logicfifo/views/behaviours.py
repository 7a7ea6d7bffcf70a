"""A model's processes as graphs. With data: the named states and statements, and a family once."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from logicfifo.model.interpreter import Interpreted
from logicfifo.model.machines import Model
from logicfifo.model.program import Behaviour, Program, Rule, Type
from logicfifo.model.runs import Step
from logicfifo.views.graphs import Graph, Node, clusters_dot, process_graph
from logicfifo.views.text import clean, wrap

_WIDEST_LINE = 38


class Drawn(NamedTuple):
    graph: Graph
    processes: list[str]  # all that it stands for
    states: list[str]  # in the order of the nodes, with the initial one first
    transitions: int


def drawings(model: Model) -> list[Drawn]:
    found: dict[str, Drawn] = {}
    for name, process in model.processes.items():
        if not isinstance(process, Interpreted):
            graph = process_graph(process)
            found[name] = Drawn(graph, [name], list(process.states), len(process.transitions))
        elif (family := process.instance.behaviour.name) in found:
            found[family].processes.append(name)
        else:
            found[family] = _as_written(process)
    return list(found.values())


def model_dot(model: Model) -> str:
    return clusters_dot(model.name, [drawn.graph for drawn in drawings(model)])


def lines_taken(process: Interpreted, step: Step) -> range:
    """Which lines on its arrow have the step's transition."""
    before, after = map(process.state, step.ends)
    taken = next(
        m.rule for m in process.moves(before) if (m.action, m.target) == (step.action, after)
    )
    first = 0
    for rule in process.instance.behaviour.rules:
        if rule is taken:
            break
        if (rule.source, rule.target) == (taken.source, taken.target):
            first += len(_lines(rule))
    return range(first, first + len(_lines(taken)))


def _as_written(process: Interpreted) -> Drawn:
    behaviour = process.instance.behaviour
    states = list(dict.fromkeys((behaviour.initial, *behaviour.states)))
    nodes = {s: Node(s, s == behaviour.initial, s in behaviour.final) for s in states}
    arrows = [(r.source, line, r.target) for r in behaviour.rules for line in _lines(r)]
    graph = Graph.of(_title(process.program, behaviour), nodes, arrows)
    graph = replace(graph, legend=tuple(_variables(process)), has_statements=True)
    return Drawn(graph, [process.name], states, len(behaviour.rules))


def _title(program: Program, behaviour: Behaviour) -> str:
    indices = (f"[{i} in {_type(program, kind)}]" for i, kind in behaviour.indices.items())
    return behaviour.name + "".join(indices)


def _variables(process: Interpreted) -> Iterator[str]:
    """As declared, since the members of a family may differ in types and first values."""
    for key, body in process.program.document["processes"].items():
        if str(key).partition("[")[0].strip() == process.instance.behaviour.name:
            for name, kind in (body.get("variables") or {}).items():
                text = f"[{', '.join(map(str, kind))}]" if isinstance(kind, list) else kind
                yield f"{name}: {text}"


def _type(program: Program, kind: Type) -> str:
    names = [name for name, each in program.types.items() if each == kind]
    return names[0] if len(names) == 1 else str(kind)


def _lines(rule: Rule) -> list[str]:
    """Headed by its line in the file, and broken between statements where that is enough."""
    lines = [f"{rule.line}:" if rule.line else "-"]
    for position, statement in enumerate(rule.statements, 1):
        text = clean(" ".join(statement.text.split())) + ";" * (position < len(rule.statements))
        if position > 1 and len(lines[-1]) + 1 + len(text) > _WIDEST_LINE:
            lines.append("")
        lines[-1:] = wrap(f"{lines[-1]} {text}".lstrip(), _WIDEST_LINE)
    return [lines[0], *(f"      {line.lstrip()}" for line in lines[1:])]
