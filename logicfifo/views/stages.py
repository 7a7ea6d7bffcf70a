"""Each stage of the reduction as graphs, read off its answer set."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from logicfifo.data.listing import listed
from logicfifo.model.machines import Model
from logicfifo.reduction.notation import Notation, brief, room_text, zero_tests_of
from logicfifo.reduction.plans import Plan
from logicfifo.reduction.program import stage_atoms
from logicfifo.reduction.stages import STAGES
from logicfifo.reduction.terms import Atoms, Row, Term, Value, row_order
from logicfifo.views.graphs import Graph, Node, process_graph

_PRODUCT = ("letter", "product_initial", "product_accepting")
_EARLIER = {  # what a drawing needs from the stages before its own
    "letters": ("initial", "final"),
    "valid": ("letter",),
    "product": _PRODUCT,
    "trimmed": _PRODUCT,
    "counter": _PRODUCT,
    "vass": (*_PRODUCT, "room_operation"),
}


class _Arrow(NamedTuple):
    owner: Value  # the graph that it is in
    source: Value
    label: str
    target: Value


def stage_graphs(model: Model, stage: str, plan: Plan) -> list[Graph]:
    """This grounds a program, so call it inside a racing task."""
    model = listed(model)
    predicates = dict.fromkeys((*_EARLIER.get(stage, ()), *STAGES[stage].predicates))
    atoms = stage_atoms(model, stage, plan, predicates)
    reader = _Reader({name: sorted(rows, key=row_order) for name, rows in atoms.items()})
    if stage == "facts":
        return [*map(process_graph, model.processes.values()), *reader.bounds()]
    if stage == "letters":
        return [*reader.relabelled(), *reader.languages()]
    return list(reader.automata() if stage == "valid" else reader.machines(stage))


class _Reader:
    def __init__(self, atoms: Atoms) -> None:
        self.atoms = atoms
        self.notation = Notation(atoms.get("letter", ()))
        self.tests = zero_tests_of(atoms.get("zero_test", ()))
        self.on_room = {row[0]: room_text(row[1]) for row in atoms.get("room_operation", ())}

    def bounds(self) -> Iterator[Graph]:
        arrows = (_Arrow(c, a, str(message), b) for c, a, message, b in self.atoms["bound_edge"])
        initial = [(channel, 0) for channel, _ in self.atoms["bound"]]
        return _graphs("bound of {}".format, initial, self.atoms["bound_accepting"], arrows)

    def relabelled(self) -> Iterator[Graph]:
        arrows = (
            _Arrow(p, a, self.notation.text(act), b) for p, a, act, b in self.atoms["relabelled"]
        )
        return _graphs(brief, self.atoms["initial"], self.atoms["final"], arrows)

    def languages(self) -> Iterator[Graph]:
        edges = self.atoms["language_edge"]
        arrows = (_Arrow(c, a, self.notation.letter(c, letter), b) for c, a, letter, b in edges)
        ends = self.atoms["language_initial"], self.atoms["language_accepting"]
        return _graphs("language of {}".format, *ends, arrows)

    def automata(self) -> Iterator[Graph]:
        arrows = (
            _Arrow(
                end, source, self.notation.text(Term(end.name, (*end.arguments, letter))), target
            )
            for end, source, letter, target in self.atoms["automaton_edge"]
            if isinstance(end, Term)
        )
        ends = self.atoms["automaton_initial"], self.atoms["automaton_accepting"]
        return _graphs(brief, *ends, arrows)

    def machines(self, stage: str) -> Iterator[Graph]:
        rows = self.atoms["vass_rule" if stage == "vass" else f"{stage}_transition"]
        arrows = (
            _Arrow(machine, source, self._transition(process, action, *operation), target)
            for machine, source, process, action, *operation, target in (
                *rows,
                *self.atoms.get("removed_transition", ()),
            )
        )
        ends = self.atoms["product_initial"], self.atoms["product_accepting"]
        return _graphs(brief, *ends, arrows, self.atoms.get("removed_state", ()))

    def _transition(self, process: Value, action: Value, operation: Value | None = None) -> str:
        text = self.notation.text(action)
        if isinstance(operation, Term) and operation.arguments:
            text += f": {operation.name} {brief(operation.arguments[0])}"
            if counters := self.tests.get(action):
                text += f" if {' = '.join(counters)} = 0"
        if action in self.on_room and process != Term("any"):
            text += f"; {self.on_room[action]}"
        return text


def _graphs(
    title: Callable[[Value], str],
    initial: Iterable[Row],
    accepting: Iterable[Row],
    arrows: Iterable[_Arrow],
    removed: Iterable[Row] = (),
) -> Iterator[Graph]:
    """One graph for each owner. The rows are (owner, state)."""
    starts, finals, gone = dict.fromkeys(initial), set(accepting), set(removed)
    states: dict[Value, list[Value]] = defaultdict(list)
    edges: dict[Value, list[tuple[Value, str, Value]]] = defaultdict(list)
    for owner, state in starts:
        states[owner].append(state)
    for owner, source, label, target in arrows:
        states[owner] += source, target
        edges[owner].append((source, label, target))
    for owner, own in states.items():
        nodes = {
            state: Node(brief(state), *((owner, state) in rows for rows in (starts, finals, gone)))
            for state in dict.fromkeys(own)
        }
        yield Graph.of(title(owner), nodes, edges[owner])
