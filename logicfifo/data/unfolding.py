"""A version 2 process as a plain machine, found state by state, less the values that are dead."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import product
from operator import itemgetter
from typing import Any

from logicfifo.data.closures import Compiler, Frame
from logicfifo.data.liveness import Liveness, Slots
from logicfifo.model.lazy import FAILED, LazyProcess, Pending, Place, State
from logicfifo.model.machines import TAU, Action, Model, Transition
from logicfifo.model.program import (
    Instance,
    Program,
    Statement,
    Type,
    combinations,
    member,
    message,
)
from logicfifo.model.terms import Value

# Goes on with a step, given the frame and the action so far. It may change the frame.
Go = Callable[[Frame, Action], None]
# Does a send or a receive once, and calls this for each way. The flag is set in later rounds.
Act = Callable[[Frame, Go, bool], None]


def unfolded(model: Model, observed: Iterable[Value] | None = ()) -> Model:
    """Plain machines that keep the values of these variables, or with None of all of them."""
    if model.program is None:
        return model
    kept: dict[str, set[str]] = {name: set() for name in model.processes}
    for leaf in observed or ():
        kept[leaf.process].add(leaf.variable)
    processes = {
        name: Unfolded(
            process.program,
            process.instance,
            process.has_ends,
            frozenset(process.types if observed is None else kept[name]),
        )
        for name, process in model.processes.items()
        if isinstance(process, LazyProcess)
    }
    return replace(model, processes=processes)


class Unfolded(LazyProcess):
    def __init__(
        self, program: Program, instance: Instance, has_ends: bool, observed: frozenset[str]
    ) -> None:
        super().__init__(program, instance, has_ends)
        self.observed = observed

    def _recipe(self) -> tuple[Any, ...]:
        return (*super()._recipe(), self.observed)

    @cached_property
    def _code(self) -> _Code:
        return _Code(self, self._state)

    def _first_state(self) -> State:
        return self._code.first

    def _transitions_from(self, state: State) -> tuple[Transition, ...]:
        return tuple(self.origins(state))

    def origins(self, state: str) -> dict[Transition, list[int]]:
        """The transitions from a state, each with the numbers of the rules that it comes from."""
        return self._code.steps(self.state(state))

    @cached_property
    def ends(self) -> frozenset[tuple[str, str]]:
        found = set()
        for statement in (s for rule in self.instance.behaviour.rules for s in rule.statements):
            if statement.is_action and (target := statement.target):
                dimensions = self.program.channels[target.text].dimensions
                known = (self._code.compiler.constant(index, {}) for index in target.arguments)
                choices = [
                    [value for value in dimension.values if index in (None, value)]
                    for index, dimension in zip(known, dimensions, strict=True)
                ]
                found |= {
                    (statement.kind, member(target.text, dimensions, at))
                    for at in product(*choices)
                }
        return frozenset(found)


class _Code:
    def __init__(self, process: Unfolded, state: Callable[[Place, dict[str, int]], State]) -> None:
        self._program, behaviour = process.program, process.instance.behaviour
        self.compiler = compiler = Compiler(process.program, process.instance)
        self._make, self._names = state, list(compiler.slots)
        observed = frozenset(compiler.slots[name] for name in process.observed)
        self._liveness = Liveness(compiler, behaviour, observed)
        self._found: list[tuple[Action, State]] = []
        self._start: Frame = []
        self._present: Container[str] = ()
        self._failed = self._arrival(observed)
        self._named = {s: self._arrival(self._liveness.at_state[s]) for s in behaviour.states}
        self._resume: dict[tuple[int, int], Callable[[Frame, Pending], None]] = {}
        self._rules: dict[str, list[tuple[int, Go]]] = {state: [] for state in behaviour.states}
        for number, rule in enumerate(behaviour.rules):
            go = self._finish(rule.target)
            for index, statement in reversed(list(enumerate(rule.statements))):
                go = self._statement(statement, go, number, index)
            self._rules[rule.source].append((number, go))
        values = [v for each in process.instance.variables.values() for v in each.initial.values()]
        self.first = self._named[behaviour.initial](Place(behaviour.initial), values)

    def steps(self, state: State) -> dict[Transition, list[int]]:
        self._start = [state.values.get(name, 0) for name in self._names]
        self._present = state.values
        named, rule, index, pending = state.place
        ways = [] if named is None else self._rules[named]
        if rule is not None:
            ways = [(rule, lambda frame, _: self._resume[rule, index](frame, pending))]
        found: dict[Transition, list[int]] = {}
        for number, go in ways:
            self._found = []
            go(self._start.copy(), TAU)
            for action, target in self._found:
                found.setdefault(Transition(state, action, target), []).append(number)
        return found

    def _arrival(self, live: Slots) -> Callable[[Place, Frame], State]:
        slots = sorted(live)
        key = itemgetter(*slots) if slots else lambda _: ()
        known: dict[object, State] = {}

        def state(place: Place, frame: Frame) -> State:
            if (found := known.get((place, key(frame)))) is None:
                values = {self._names[slot]: int(frame[slot]) for slot in slots}
                found = known[place, key(frame)] = self._make(place, values)
            return found

        return state

    def _finish(self, target: str) -> Go:
        state, place = self._named[target], Place(target)
        return lambda frame, action: self._found.append((action, state(place, frame)))

    def _guarded(self, go: Go) -> Go:
        """Later statements are guarded too, so a fault that arrives here is this one's own."""

        def guarded(frame: Frame, action: Action) -> None:
            try:
                go(frame, action)
            except ArithmeticError:
                self._found.append((action, self._failed(FAILED, self._start)))

        return guarded

    def _statement(self, statement: Statement, then: Go, rule: int, index: int) -> Go:
        compiler, kind = self.compiler, statement.kind
        if kind == "tau":
            return then
        rounds, slots = (
            compiler.rounds(statement.loop),
            [compiler.slots[x.name] for x in statement.loop],
        )

        def picked(frame: Frame) -> Pending:
            return (
                tuple([tuple([frame[s] for s in slots]) for _ in rounds(frame)]) if slots else ((),)
            )

        def bind(frame: Frame, values: Sequence[int]) -> Frame:
            for slot, value in zip(slots, values, strict=True):
                frame[slot] = value
            return frame

        def choose(frame: Frame, action: Action) -> None:
            for values in picked(frame):
                then(bind(frame.copy(), values), action)

        if kind == "choose":
            return self._guarded(choose)
        if statement.is_action:
            return self._guarded(self._action(statement, then, rule, index, picked, bind))
        assert statement.values[0]
        value = compiler.code(statement.values[0])

        def test(frame: Frame, action: Action) -> None:
            if value(frame):
                then(frame, action)
            elif kind == "assert":
                raise ArithmeticError

        if statement.target is None:
            return self._guarded(test)
        slot, allowed = (
            compiler.slot(statement.target),
            compiler.variables[statement.target.text].type.values,
        )

        def assign(frame: Frame, action: Action) -> None:
            for values in picked(frame):
                place = slot(bind(frame, values))
                frame[place] = value(frame)
                if frame[place] not in allowed:
                    raise ArithmeticError
            then(frame, action)

        return self._guarded(assign)

    def _action(
        self,
        statement: Statement,
        then: Go,
        rule: int,
        index: int,
        picked: Callable[[Frame], Pending],
        bind: Callable[[Frame, Sequence[int]], Frame],
    ) -> Go:
        act, live = self._act(statement), self._liveness.at_statement[rule, index]
        looping = {self.compiler.slots[loop.name] for loop in statement.loop}
        bound = {self.compiler.slots[name] for name in statement.binds}
        before, midway = (
            self._arrival(live - looping - bound),
            self._arrival(live - looping | bound),
        )
        mark = statement.binds[:1] if statement.loop else ()

        def perform(frame: Frame, pending: Pending, again: bool) -> None:
            def pause(frame: Frame, action: Action) -> None:
                self._found.append((action, midway(Place(None, rule, index, pending[1:]), frame)))

            act(bind(frame, pending[0]), pause if pending[1:] else then, again)

        def arrive(frame: Frame, action: Action) -> None:
            if not (pending := picked(frame)):
                then(frame, action)
            elif action is TAU:
                perform(frame, pending, False)
            else:
                self._found.append((action, before(Place(None, rule, index, pending), frame)))

        def resume(frame: Frame, pending: Pending) -> None:
            again = any(name in self._present for name in mark)
            self._guarded(lambda frame, _: perform(frame, pending, again))(frame, TAU)

        self._resume[rule, index] = resume
        return arrive

    def _act(self, statement: Statement) -> Act:
        assert statement.target
        compiler, name = self.compiler, statement.target.text
        family = self._program.channels[name]
        channels = _members(name, family.dimensions)
        which = compiler.position(statement.target.arguments, family.dimensions)
        if statement.message is None:
            known = self._program.messages
            every = [
                m for kind in family.kinds for m in _messages(kind, known.get(kind, ())).values()
            ]

            def receive_any(frame: Frame, then: Go, _: bool) -> None:
                channel = channels[which(frame)]
                for each in every:
                    then(frame.copy(), Action("?", channel, each))

            return receive_any
        types = self._program.messages.get(statement.message, ())
        messages = _messages(statement.message, types)
        if statement.kind == "?":
            return self._receive(statement, types, lambda frame: channels[which(frame)], messages)
        fields = [compiler.code(value) for value in statement.values if value]

        def send(frame: Frame, then: Go, _: bool) -> None:
            channel, sent = channels[which(frame)], messages.get(tuple([f(frame) for f in fields]))
            if sent is None:
                raise ArithmeticError
            then(frame, Action("!", channel, sent))

        return send

    def _receive(
        self,
        statement: Statement,
        types: Sequence[Type],
        channel_of: Callable[[Frame], str],
        messages: dict[tuple[int, ...], str],
    ) -> Act:
        compiler, binds = self.compiler, statement.binds
        early, late, takes = {}, [], dict[int, int]()
        for position, pattern in enumerate(statement.values):
            if pattern and any(part.text in binds for part in pattern.walk()):
                late.append((position, compiler.code(pattern)))
                if pattern.text in binds:
                    takes.setdefault(compiler.slots[pattern.text], position)
            elif pattern:
                early[position] = compiler.code(pattern)

        def receive(frame: Frame, then: Go, again: bool) -> None:
            channel = channel_of(frame)
            choices: list[Iterable[int]] = [each.values for each in types]
            for position, code in early.items():
                choices[position] = (
                    [value] if (value := code(frame)) in types[position].values else []
                )

            def compare(frame: Frame, action: Action) -> None:
                if all(code(frame) == fields[position] for position, code in late):
                    then(frame, action)

            go = self._guarded(compare) if again or len(late) > len(takes) else then
            for fields in product(*choices):
                own = frame.copy()
                for slot, position in () if again else takes.items():
                    own[slot] = fields[position]
                go(own, Action("?", channel, messages[fields]))

        return receive


@lru_cache(maxsize=256)
def _members(name: str, dimensions: tuple[Type, ...]) -> list[str]:
    return [member(name, dimensions, indices) for indices in combinations(dimensions)]


@lru_cache(maxsize=256)
def _messages(kind: str, types: tuple[Type, ...]) -> dict[tuple[int, ...], str]:
    return {fields: message(kind, types, fields) for fields in combinations(types)}
