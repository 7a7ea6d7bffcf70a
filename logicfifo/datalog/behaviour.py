"""What runs do, in the file's own terms: named states, values, and transitions as written."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from functools import cache, cached_property

from logicfifo.data.unfolding import unfolded
from logicfifo.datalog.coverage import Coverage, Verifier
from logicfifo.datalog.declarations import values_in
from logicfifo.datalog.relations import Relation, Row, row_of
from logicfifo.datalog.sampling import Mark, Wish
from logicfifo.inspection.written import Source, name_of
from logicfifo.model.lazy import LazyProcess
from logicfifo.model.machines import Action, Model
from logicfifo.model.queries import Runs
from logicfifo.model.terms import Value
from logicfifo.runtime import Limits

BEGUN, FINISHED, ENTERED = "begun", "finished", "entered"


class Behaviour:
    """No process is unfolded further than runs take it, unless the verifier has to be asked."""

    def __init__(self, model: Model, runs: Runs, verify: Verifier) -> None:
        self._model = model
        self._runs: Runs = runs
        self._verify = verify
        self._watching = cache(self._coverage_of)

    @cached_property
    def sources(self) -> Mapping[str, Source]:
        return {name: Source(process) for name, process in self._machines.processes.items()}

    @cached_property
    def coverage(self) -> Coverage:
        """Marks are (process, BEGUN or FINISHED, number) and (process, ENTERED, named state)."""

        def marker(name: str, state: str) -> Iterator[tuple[Action, Mark]]:
            source = self.sources[name]
            for (_, action, target), number, finishes in source.parts(state):
                yield action, (name, BEGUN, number)
                if finishes:
                    yield action, (name, FINISHED, number)
                    yield action, (name, ENTERED, name_of(source.process, target))

        return Coverage(self._machines, self._runs, self._verify, marker)

    @cached_property
    def _machines(self) -> Model:
        return unfolded(self._model)

    def entering(self, subject: Row) -> Wish | None:
        """None for the initial state, which needs no move."""
        name, state = map(str, subject)
        process = self._machines.processes[name]
        if name_of(process, process.initial) == state:
            return None
        return frozenset([(name, ENTERED, state)])

    def values(self, subjects: Collection[Row], limits: Limits) -> Relation:
        """For each (process, variable), the values that it has in some run."""
        asked = frozenset((str(name), str(variable)) for name, variable in subjects)
        if not asked:
            return Relation()
        coverage = self._watching(asked)
        processes = coverage.model.processes.items()
        first = {(name, *pair) for name, p in processes for pair in values_in(p, p.initial)}
        marks, unlisted = coverage.candidates({name for name, _ in asked}, limits)
        wishes = {mark: frozenset([mark]) for mark in marks if mark not in first}
        reason = coverage.decide(list(wishes.values()), limits)
        found = {mark: coverage.granted(wish) for mark, wish in wishes.items()}
        found |= {mark: True for mark in first if mark[:2] in asked}
        undecided = [row_of(*mark) for mark, granted in found.items() if granted is None]
        reasons = (f"reachability: {unlisted or reason}",) if unlisted or undecided else ()
        rows = [row_of(*mark) for mark, granted in found.items() if granted]
        return Relation(rows, undecided, bool(unlisted), reasons)

    def _coverage_of(self, variables: frozenset[tuple[str, str]]) -> Coverage:
        """Marks are (process, variable, value). Other variables are forgotten where they can be."""
        observed = (
            Value(name, variable, *process.types[variable][:2])
            for name, variable in variables
            if isinstance(process := self._model.processes[name], LazyProcess)
        )
        machines = unfolded(self._model, observed)

        def marker(name: str, state: str) -> Iterator[tuple[Action, Mark]]:
            process = machines.processes[name]
            for _, action, target in process.outgoing[state]:
                for variable, value in values_in(process, target):
                    if (name, variable) in variables:
                        yield action, (name, variable, value)

        return Coverage(machines, self._runs, self._verify, marker)
