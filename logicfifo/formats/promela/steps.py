"""A process's steps as guarded commands.

Promela cannot take a statement back, so all that decides whether a step is possible, or fails, is
put before it. It cannot look into a message either: a field that decides is taken value by value.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping, Sequence
from typing import NamedTuple

from logicfifo.formats.promela.channels import Channels
from logicfifo.formats.promela.expressions import Unwritable
from logicfifo.formats.promela.proctypes import Proctype
from logicfifo.formats.promela.symbolic import MOST_WAYS, Way, Write, outside, values_of
from logicfifo.model.machines import Channel
from logicfifo.model.program import Statement
from logicfifo.model.terms import Term, Value, apply, span


class Midway(NamedTuple):
    rule: int
    statement: int
    round: tuple[int, ...]  # the values of its `for` that are next
    again: bool  # an earlier round has bound the names that it receives


Point = str | Midway | None  # None after a failure
Round = tuple[dict[str, int], Term]


class Act(NamedTuple):
    kind: str
    family: str
    offset: Term
    channel: Channel  # or one like it, in an array
    message: str
    fields: tuple[Term, ...]
    takes: tuple[int, ...] = ()  # the positions where a receive takes any value


class Step(NamedTuple):
    guard: Term
    act: Act | None
    writes: tuple[Write, ...]
    kept: tuple[tuple[Value, Term], ...]  # the names that it has bound, for the next step
    target: Point


Steps = Iterator[Step]


class Stepper:
    def __init__(self, owner: Proctype, channels: Channels, watched: str) -> None:
        """Bounds follow the actions of the `watched` kind."""
        self._owner, self._channels, self._watched = owner, channels, watched
        self._rules = owner.behaviour.rules
        self._start = Way(owner, {**channels.program.names, **owner.indices}, {})

    def graph(self) -> dict[Point, list[Step]]:
        leaving: dict[str, list[int]] = {}
        for number, rule in enumerate(self._rules):
            leaving.setdefault(rule.source, []).append(number)
        found: dict[Point, list[Step]] = {}
        points: list[Point] = [self._owner.behaviour.initial]
        count = 0
        for point in points:
            if point in found:
                continue
            found[point] = []
            numbers = leaving.get(point, []) if isinstance(point, str) else []
            ways = [self._from(number, 0, self._start, None) for number in numbers]
            for steps in [self._resumed(point)] if isinstance(point, Midway) else ways:
                for step in steps:
                    found[point].append(step)
                    points.append(step.target)
                    if (count := count + 1) > MOST_WAYS + len(self._rules):
                        raise Unwritable(f"a process with over {MOST_WAYS:,} guarded steps")
        return found

    def _cells(self, number: int, count: int) -> dict[str, Value]:
        """For the names that the first statements of a rule bind."""
        cells: dict[str, Value] = {}
        for statement in self._rules[number].statements[:count]:
            for loop in statement.loop if statement.kind == "choose" else ():
                low, high = (self._start.binding(cells).value(e, []) for e in (loop.low, loop.high))
                least = span(low)[0]
                cells[loop.name] = self._owner.bound(loop.name, least, max(least, span(high)[1]))
            types = self._channels.program.messages.get(statement.message or "", ())
            for pattern, kind in zip(statement.values, types, strict=False):
                if pattern and pattern.text in statement.binds and pattern.text not in cells:
                    cells[pattern.text] = self._owner.bound(pattern.text, kind.low, kind.high)
        return cells

    def _resumed(self, point: Midway) -> Steps:
        statement = self._rules[point.rule].statements[point.statement]
        way = self._start.binding(self._cells(point.rule, point.statement + point.again))
        names = dict(zip((loop.name for loop in statement.loop), point.round, strict=True))
        later = [r for r in _rounds(way, statement, []) if tuple(r[0].values()) > point.round]
        return self._acting(point.rule, point.statement, way, names, later)

    def _from(self, number: int, index: int, start: Way, act: Act | None) -> Steps:
        rule, way = self._rules[number], start
        for at, statement in enumerate(rule.statements[index:], index):
            if statement.kind == "tau":
                continue
            faults: list[Term] = []
            rounds = _rounds(way, statement, faults)
            condition: Term = 1
            after = way
            if statement.kind == ":=":
                assert statement.target and statement.values[0]
                for names, taken in rounds:
                    after = after.assigned(
                        statement.target, statement.values[0], names, taken, faults
                    )
            elif statement.kind in ("if", "assert"):
                assert statement.values[0]
                condition = way.value(statement.values[0], faults)
                faults += [apply("not", condition)] if statement.kind == "assert" else []
            safe = yield from _unless(faults, after, act)
            if safe and statement.is_action:
                yield from self._next(number, at, safe, act, rounds, again=False)
                return
            if safe and statement.kind == "choose":
                for names, taken in rounds:
                    if chosen := safe.given(taken):
                        yield from self._from(number, at + 1, chosen.binding(names), act)
                return
            if not safe or not (passed := safe.given(condition if statement.kind == "if" else 1)):
                return
            way = passed
        yield Step(apply("and", *way.guard), act, way.writes, (), rule.target)

    def _next(
        self, number: int, at: int, way: Way, act: Act | None, rounds: Sequence[Round], again: bool
    ) -> Steps:
        """On to the first of these rounds that is taken, or else past the statement."""
        for position, (names, taken) in enumerate(rounds):
            if (here := way.given(taken)) and act is None:
                yield from self._acting(number, at, here, names, rounds[position + 1 :])
            elif here:
                cells = self._cells(number, at + again)
                kept = tuple((cell, here.bound[n]) for n, cell in cells.items() if n in here.bound)
                target = Midway(number, at, tuple(names.values()), again)
                yield Step(apply("and", *here.guard), act, here.writes, kept, target)
            if not (skipped := way.given(apply("not", taken))):
                return
            way = skipped
        yield from self._from(number, at + 1, way, act)

    def _acting(
        self, number: int, at: int, way: Way, names: Mapping[str, int], later: Sequence[Round]
    ) -> Steps:
        statement, program = self._rules[number].statements[at], self._channels.program
        assert statement.target
        name, inner, faults = statement.target.text, way.binding(names), list[Term]()
        offset = inner.offset(statement.target, program.channels[name].dimensions, faults)
        early = {
            position: inner.value(field, faults)
            for position, field in enumerate(statement.values)
            if field and not any(part.text in statement.binds for part in field.walk())
        }
        kinds = program.channels[name].kinds if statement.message is None else [statement.message]
        if statement.kind == "!":
            faults += map(outside, early.values(), program.messages.get(kinds[0], ()))
        safe = yield from _unless(faults, way, None)
        if not safe:
            return
        members, is_array, _ = self._channels.families[name]
        for place in [offset] if is_array else _within(offset, len(members)):
            channel = members[place if isinstance(place, int) and not is_array else 0]
            if not (here := safe.given(apply("==", offset, place))):
                continue
            for kind in kinds:
                types = program.messages.get(kind, ())
                fields = tuple(
                    early[k] if k in early else self._owner.local(f"got{k}", each.low, each.high)
                    for k, each in enumerate(types)
                )
                takes = tuple(k for k in range(len(types)) if k not in early)
                act = Act(statement.kind, name, place, channel, kind, fields, takes)
                yield from self._performing(number, at, here, act, names, later)

    def _performing(
        self,
        number: int,
        at: int,
        way: Way,
        act: Act,
        names: Mapping[str, int],
        later: Sequence[Round],
    ) -> Steps:
        exact = not act.channel.ordered or (
            act.kind == self._watched and act.channel.name in self._channels.bounds
        )
        steps = [] if exact and act.takes else list(self._after(number, at, way, act, names, later))
        deciding = self._owner.reads(*(step.guard for step in steps))
        for k in act.takes:
            if exact or f"got{k}" in deciding:
                rest = tuple(other for other in act.takes if other != k)
                if len(values := values_of(act.fields[k])) > MOST_WAYS:
                    raise Unwritable(f"a receive that tells over {MOST_WAYS:,} values apart")
                for value in values:
                    fields = (*act.fields[:k], value, *act.fields[k + 1 :])
                    known = act._replace(fields=fields, takes=rest)
                    yield from self._performing(number, at, way, known, names, later)
                return
        yield from steps

    def _after(
        self,
        number: int,
        at: int,
        way: Way,
        act: Act,
        names: Mapping[str, int],
        later: Sequence[Round],
    ) -> Steps:
        """The fields that mention what a receive binds are compared once the message is taken."""
        statement = self._rules[number].statements[at]
        for pattern, field in zip(statement.values, act.fields, strict=False):
            if not pattern or not any(part.text in statement.binds for part in pattern.walk()):
                continue
            if pattern.text in statement.binds and pattern.text not in way.bound:
                way = way.binding({pattern.text: field})
                continue
            faults: list[Term] = []
            wanted = way.binding(names).value(pattern, faults)
            safe = yield from _unless(faults, way, act)
            if not safe or not (equal := safe.given(apply("==", wanted, field))):
                return
            way = equal
        yield from self._next(number, at, way, act, later, again=bool(statement.binds))


def _rounds(way: Way, statement: Statement, faults: list[Term]) -> list[Round]:
    every = list(way.rounds(statement.loop))
    faults += (fault for _, _, fault in every)
    return [(names, taken) for names, taken, _ in every if taken != 0]


def _unless(faults: Sequence[Term], way: Way, act: Act | None) -> Generator[Step, None, Way | None]:
    """Yields the step that fails, and returns the way on."""
    fault = apply("or", *faults)
    if not (failing := way.given(fault)):
        return way
    yield Step(apply("and", *failing.guard), act, (), (), None)
    return way.given(apply("not", fault))


def _within(offset: Term, count: int) -> range:
    values = values_of(offset)
    return range(max(0, values.start), min(count, values.stop))
