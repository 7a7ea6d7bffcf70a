"""The relations that the verifier decides, each only as far as it is asked."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from functools import cache, cached_property

from logicfifo.datalog.behaviour import BEGUN, FINISHED, Behaviour
from logicfifo.datalog.coverage import Coverage, own_moves
from logicfifo.datalog.machines import Machines
from logicfifo.datalog.relations import Relation, Row, order, row_of, unknown
from logicfifo.datalog.results import about_query
from logicfifo.datalog.sampling import Move, Wish
from logicfifo.datalog.settings import Settings
from logicfifo.datalog.syntax import Predicate
from logicfifo.datalog.vocabulary import VERIFIER, built_in
from logicfifo.languages.syntax import parse_expression
from logicfifo.model.machines import Channel, Model
from logicfifo.model.queries import Query, Target
from logicfifo.model.results import Result
from logicfifo.model.terms import Length, apply
from logicfifo.runtime import Limits

_LONGEST_PROBE = 1024

_DOMAINS = {
    "Query": (built_in("query", 2), 1),
    "Channel": (built_in("channel", 1), 1),
    "State": (built_in("state", 2), 2),
    "To": (built_in("transition", 4), 4),
    "Name": (built_in("named_state", 2), 2),
    "Value": (built_in("variable_type", 3), 2),
    "Number": (built_in("written_transition", 5), 2),
}


def domain(predicate: Predicate) -> tuple[Predicate, int]:
    """A relation of the model whose first columns, that many, are the subjects of this one."""
    columns = VERIFIER[predicate]
    return _DOMAINS.get(columns[0]) or _DOMAINS[columns[-1]]


class Verdicts:
    def __init__(self, model: Model, machines: Machines, settings: Settings) -> None:
        self.model = model
        self.settings = settings
        self.behaviour = Behaviour(model, settings.runs, self._verify)
        self._machines = machines
        self._result = cache(self._answer)
        self._capacity = cache(self._find_capacity)

    def relation(self, predicate: Predicate, subjects: Collection[Row]) -> Relation:
        """Right for these subjects, and empty for all others."""
        name = predicate.name
        if name in ("reachable", "unreachable", "live_transition", "dead_transition"):
            wishes = self._firings if name.endswith("transition") else self._arrivals
            # In the file's order, which tends to be that of runs.
            asked = {row: wishes[row] for row in sorted(subjects, key=self._positions.__getitem__)}
            return self._covered(self._coverage, asked, name in ("reachable", "live_transition"))
        if name == "reachable_value":
            return self.behaviour.values(subjects, self.settings.limits())
        rows = sorted(subjects, key=lambda row: tuple(map(order, row)))
        if name == "reachable_name":
            asked = {row: self.behaviour.entering(row) for row in rows}
            return self._covered(self.behaviour.coverage, asked)
        if name in ("begun_transition", "finished_transition"):
            how_far = BEGUN if name == "begun_transition" else FINISHED
            asked = {row: frozenset([(str(row[0]), how_far, row[1])]) for row in rows}
            return self._covered(self.behaviour.coverage, asked)
        names = sorted(str(subject) for (subject,) in subjects)
        if name == "capacity":
            return _union(map(self._capacity, names))
        return _union(about_query(name, self._result(query), self._machines) for query in names)

    def _covered(
        self, coverage: Coverage, asked: Mapping[Row, Wish | None], wanted: bool = True
    ) -> Relation:
        reason = coverage.decide([w for w in asked.values() if w], self.settings.limits())
        found = {row: w is None or coverage.granted(w) for row, w in asked.items()}
        undecided = [row for row, granted in found.items() if granted is None]
        rows = [row for row, granted in found.items() if granted is wanted]
        return Relation(rows, undecided, False, (f"reachability: {reason}",) if undecided else ())

    @cached_property
    def _coverage(self) -> Coverage:
        whole = self._machines.whole
        return Coverage(whole, self.settings.runs, self._verify, own_moves(whole))

    @cached_property
    def _arrivals(self) -> Mapping[Row, Wish | None]:
        """The moves into each state. None for an initial state, which needs none."""
        wishes: dict[Row, Wish | None] = {}
        for name, process in self._machines.whole.processes.items():
            moves: dict[str, list[Move]] = {state: [] for state in process.states}
            for source, action, target in process.transitions:
                moves[target].append((name, source, action))
            for state, ways in moves.items():
                wishes[row_of(name, state)] = None if state == process.initial else frozenset(ways)
        return wishes

    @cached_property
    def _firings(self) -> Mapping[Row, Wish]:
        return {
            row_of(name, source, str(action), target): frozenset([(name, source, action)])
            for name, process in self._machines.whole.processes.items()
            for source, action, target in process.transitions
        }

    @cached_property
    def _positions(self) -> Mapping[Row, int]:
        return {row: index for index, row in enumerate([*self._arrivals, *self._firings])}

    def _answer(self, name: str) -> Result:
        return self._verify(self.model, self.model.queries[name], self.settings.limits())

    @cached_property
    def _unbounded(self) -> Result:
        query = Query("capacity", "unbounded", runs=self.settings.runs, prefix=True)
        return self._verify(self.model, query, self.settings.limits())

    def _find_capacity(self, channel: str) -> Relation:
        if channel in (known := self._unbounded.capacity or {}):
            return Relation([row_of(channel, known[channel])])
        if channel in (self._unbounded.fills or ()):
            return Relation()
        return self._probed_capacity(channel)

    def _probed_capacity(self, channel: str) -> Relation:
        """Doubles a length until the channel cannot reach it, then halves the gap."""
        limits, held, too_many = self.settings.limits(), 0, None
        while held + 1 != too_many:
            size: int = 2 * held + 1 if too_many is None else (held + too_many) // 2
            if size > _LONGEST_PROBE:
                return unknown(f"the capacity of {channel}: it holds at least {held:,} messages")
            full = _holding(self.model.channels[channel], size)
            query = Query("capacity", "reach", full, self.settings.runs, True)
            result = self._verify(self.model, query, limits)
            if result.answer == "unknown":
                return unknown(f"the capacity of {channel}: {result.reason}")
            held, too_many = (size, too_many) if result.answer == "yes" else (held, size)
        return Relation([row_of(channel, held)])

    def _verify(self, model: Model, query: Query, limits: Limits) -> Result:
        from logicfifo.verify.check import check_query

        return check_query(model, query, limits, progress=self.settings.reporter(query.name))


def _holding(channel: Channel, size: int) -> Target:
    if not channel.ordered:
        return Target(where=apply(">=", Length(channel.name), size))
    return Target({}, {channel.name: parse_expression(f"_{{{size}}} _*", channel.messages)})


def _union(relations: Iterable[Relation]) -> Relation:
    parts = list(relations)
    return Relation(
        [row for part in parts for row in part.rows],
        [row for part in parts for row in part.undecided],
        any(part.open for part in parts),
        tuple(reason for part in parts for reason in part.reasons),
    )
