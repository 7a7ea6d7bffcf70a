"""Has clingo choose the letters of an unfolding's cells, so that a path reaches the goal."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache
from typing import TYPE_CHECKING

from logicfifo.graphs import shortest_path
from logicfifo.methods.exploration.unfolding import Cell, Edge, Node, Unfolding
from logicfifo.methods.question import Question
from logicfifo.model.results import Finding
from logicfifo.model.wording import WORDING
from logicfifo.runtime import note
from logicfifo.system.goals import FALSE, AllOf, AnyOf, Goal, Related
from logicfifo.system.merging import Merger
from logicfifo.system.steps import Step

if TYPE_CHECKING:
    import clingo

_SIZES = [500 * 3**step for step in range(7)]


def growing(question: Question) -> Finding | None:
    """For contents that are too many to list."""
    return _decide(question, _SIZES, only_whole=False)


def whole(question: Question) -> Finding | None:
    """The same, but only if the whole unfolding is about as large as the model."""
    steps = sum(1 for machine in question.system.machines for _ in machine.steps())
    return _decide(question, [_SIZES[0] + 2 * steps], only_whole=True)


def _decide(question: Question, sizes: Sequence[int], only_whole: bool) -> Finding | None:
    system = question.system
    merger = Merger(system, question.goal)
    unfolding = Unfolding(merger.merged, question.goal)
    for size in sizes:
        if not (is_whole := unfolding.grow(size)) and only_whole:
            break
        if (path := _choose_letters(unfolding)) is not None:
            return Finding(witness=merger.witness(path))
        if is_whole:
            return Finding(
                proof="The states and the queues' lengths can evolve in finitely many ways, and a "
                "solver shows that, whichever messages are sent, "
                f"{WORDING[question.query.ask].absent}."
            )
        note(f"{len(unfolding.nodes):,} configurations")
    return None


def _choose_letters(unfolding: Unfolding) -> list[Step] | None:
    """A run to the goal within the nodes found so far, if there is one."""
    import clingo

    asked = enumerate(unfolding.goal.given(at) for at, _ in unfolding.nodes)
    candidates = [(number, goal) for number, goal in asked if goal is not FALSE]
    if not candidates:
        return None
    control = clingo.Control(["--eq=0"], message_limit=0)
    with control.backend() as backend:
        program = _Program(unfolding, backend, candidates)
    with control.solve(yield_=True) as models:
        for model in models:
            return program.path(model.is_true)
    return None


class _Program:
    def __init__(
        self, unfolding: Unfolding, backend: clingo.Backend, candidates: Sequence[tuple[int, Goal]]
    ) -> None:
        self._unfolding = unfolding
        self._backend = backend
        self._holds = {cell: self._choice(letters) for cell, letters in unfolding.letters.items()}
        self._related = cache(self._accepted)
        reached = [backend.add_atom() for _ in unfolding.nodes]
        backend.add_rule([reached[0]])
        for source, edges in zip(reached, unfolding.edges, strict=True):
            for edge in edges:
                backend.add_rule([reached[edge.target]], [source, *self._requires(edge)])
        self._ends = {n: self._atom(goal, unfolding.nodes[n]) for n, goal in candidates}
        found = self._any([reached[number], end] for number, end in self._ends.items())
        backend.add_rule([], [-found])

    def path(self, is_true: Callable[[int], bool]) -> list[Step]:
        """The shortest run that an answer set leaves open."""

        def open_edges(number: int) -> list[tuple[Step, int]]:
            edges = self._unfolding.edges[number]
            return [(e.step, e.target) for e in edges if all(map(is_true, self._requires(e)))]

        steps = shortest_path(0, open_edges, lambda n: n in self._ends and is_true(self._ends[n]))
        assert steps is not None  # None would pass for a proof that there is no run
        return steps

    def _choice(self, letters: Collection[str]) -> dict[str, int]:
        """Exactly one letter."""
        atoms = {letter: self._backend.add_atom() for letter in sorted(letters)}
        self._backend.add_rule(list(atoms.values()), choice=True)
        self._backend.add_rule([], [-atom for atom in atoms.values()])
        self._backend.add_weight_rule([], 2, [(atom, 1) for atom in atoms.values()])
        return atoms

    def _requires(self, edge: Edge) -> list[int]:
        return [self._holds[edge.requires[0]][edge.requires[1]]] if edge.requires else []

    def _any(self, bodies: Iterable[list[int]]) -> int:
        atom = self._backend.add_atom()
        for body in bodies:
            self._backend.add_rule([atom], body)
        return atom

    def _atom(self, goal: Goal, node: Node) -> int:
        """It is true if the cells are as the goal asks."""
        if isinstance(goal, AllOf | AnyOf):
            parts = [self._atom(part, node) for part in goal.parts]
            return self._any([parts] if isinstance(goal, AllOf) else ([part] for part in parts))
        at, read = node
        if not isinstance(goal, Related):  # then it looks at lengths alone
            return self._any([[]] if goal.holds(at) else [])
        lengths = [len(at[c]) if goal.measured else len(at[c][:1]) for c in goal.channels]
        spans = ((read[c], read[c] + n) for c, n in zip(goal.channels, lengths, strict=True))
        return self._related(goal, tuple(spans))

    def _accepted(self, condition: Related, spans: Sequence[tuple[int, int]]) -> int:
        """An atom that is true if the automaton can read these cells of its channels."""
        backend, language = self._backend, condition.reader
        starts, ends = (tuple(span[i] for span in spans) for i in (0, 1))
        accepted = backend.add_atom()
        places = [(starts, 0)]
        atoms = {places[0]: backend.add_atom()}
        backend.add_rule([atoms[places[0]]])
        for positions, state in places:
            here = atoms[positions, state]
            if positions == ends and state in language.accepting:
                backend.add_rule([accepted], [here])
            for (channel, letter), following in language.edges[state].items():
                i = condition.channels.index(channel)
                cell: Cell = (channel, positions[i])
                if positions[i] < ends[i] and letter in self._holds[cell]:
                    place = ((*positions[:i], positions[i] + 1, *positions[i + 1 :]), following)
                    if place not in atoms:
                        atoms[place] = backend.add_atom()
                        places.append(place)
                    backend.add_rule([atoms[place]], [here, self._holds[cell][letter]])
        return accepted
