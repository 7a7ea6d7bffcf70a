"""The parts that a query adds to the network's VASS in order to recognise its target."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from logicfifo.languages.automata import Dfa
from logicfifo.languages.compile import Pair
from logicfifo.model.runs import Step
from logicfifo.reduction.network import Network, Origin
from logicfifo.reduction.queues import ANYWHERE, Queue, Reading, all_zero
from logicfifo.reduction.terms import Value
from logicfifo.vass.formulas import TRUE, Formula, all_of, in_state
from logicfifo.vass.system import Amounts, Component, Move, Rule, Vass

State = TypeVar("State", bound=Hashable)

RUNNING = 0  # the phase in which the processes move


class Read(NamedTuple):
    """After the run, a pass takes a message out of a channel, or passes over it as lost."""

    pass_number: int
    channel: str
    message: str
    skipped: bool


Label = Origin | Read | None


class Stop(NamedTuple):
    """A point after the run: the phases it may be in, and what must hold for it to count."""

    phases: tuple[int, ...] = (RUNNING,)
    condition: Formula = TRUE
    stand_ins: Mapping[int, int] = {}  # the counters that now hold the values of emptied ones
    lengths: Mapping[str, int] = {}  # by channel: a counter of the messages read, and not skipped


class Assembly:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.counter_names = [str(counter) for counter in network.counters]
        self.approximates = False  # some part of the target is taken to hold
        self._start = list(network.vass.initial)
        self._components = list(network.vass.components)
        self._rules: list[tuple[Rule, Label]] = list(
            zip(network.vass.rules, network.origins, strict=True)
        )
        self._phase: int | None = None  # the component that sequences the passes
        self._passes = 0

    @property
    def labels(self) -> list[Label]:
        return [label for _, label in self._rules]

    def vass(self) -> Vass:
        """The first pass freezes the processes."""
        frozen = () if self._phase is None else (Move(self._phase, RUNNING, RUNNING),)
        rules = tuple(
            rule._replace(moves=rule.moves + frozen) if isinstance(label, Origin) else rule
            for rule, label in self._rules
        )
        return Vass(tuple(self._components), tuple(self._start), rules)

    def reached(self, stop: Stop) -> Formula:
        """Call this once all passes have been added."""
        if self._phase is None:
            return stop.condition
        return all_of([in_state(self._phase, stop.phases), stop.condition])

    def monitor(
        self, channel: str, start: State, advance: Callable[[State, str], State]
    ) -> tuple[int, list[State]]:
        """Run a finite automaton on a channel's unread sends. Gives its component and states."""
        messages = self.network.model.channels[channel].messages
        states, number = [start], {start: 0}
        for state in states:
            for message in messages:
                if (following := advance(state, message)) not in number:
                    number[following] = len(states)
                    states.append(following)
        component = self._add_component(len(states))
        unread = set(self.network.unread[channel].counters)
        rules: list[tuple[Rule, Label]] = []
        for rule, label in self._rules:
            if not isinstance(label, Origin) or not any(c in unread for c, _ in rule.give):
                rules.append((rule, label))
                continue
            assert isinstance(label.event, Step)
            for state in states:
                following = advance(state, label.event.action.message)
                move = Move(component, number[state], number[following])
                rules.append((rule._replace(moves=(*rule.moves, move)), label))
        self._rules = rules
        return component, states

    def observe(
        self,
        size: int,
        choices: Iterable[tuple[int, int]],
        partners: Mapping[Move, Sequence[tuple[int, int] | None]],
    ) -> None:
        """Add a component that makes its `choices` alone, and its other moves with a process's.

        A process's move is kept once for each of its partners, where None leaves it on its own.
        """
        component = self._add_component(size)
        self._rules = [
            (rule._replace(moves=(*rule.moves, Move(component, *edge))) if edge else rule, label)
            for rule, label in self._rules
            for edge in partners.get(rule.moves[0], ())
        ]
        self._rules += [(Rule((Move(component, *edge),)), None) for edge in choices]

    def idle(self, component: int, states: Iterable[int]) -> range:
        """Add a rule that does nothing, for each of these states. Gives their numbers."""
        first = len(self._rules)
        self._rules += [(Rule((Move(component, state, state),)), None) for state in states]
        return range(first, len(self._rules))

    def tally(self, weights: Mapping[int, Sequence[int]]) -> int:
        """A counter that holds the sum of these components' weights, one for each of its states."""
        name = f"tally({len(self.counter_names)})"
        counter = self._add_counter(name, sum(each[0] for each in weights.values()))
        for index, (rule, label) in enumerate(self._rules):
            moves = (move for move in rule.moves if move.component in weights)
            change = sum(weights[c][target] - weights[c][source] for c, source, target in moves)
            if change > 0:
                self._rules[index] = rule._replace(give=(*rule.give, (counter, change))), label
            elif change < 0:
                self._rules[index] = rule._replace(take=(*rule.take, (counter, -change))), label
        return counter

    def read(
        self,
        after: Stop,
        reader: Dfa[Pair],
        keep: Mapping[str, bool],
        measure: Collection[str] = (),
        heads_stay: bool = False,
    ) -> Stop:
        """Add a pass that empties the channels in `keep`, in an order that the reader accepts.

        Where `keep` says so, their counts move to fresh counters for later tests. The channels in
        `measure` get a length. With `heads_stay`, no first message is passed over as lost.
        """
        if self._phase is None:
            self._phase = self._add_component(1)
        phases, condition, stand_ins = after.phases, [after.condition], dict(after.stand_ins)
        cursors, lengths = {}, dict(after.lengths)
        for channel in keep:
            marked = heads_stay and self.network.has_medium(channel)
            phases, cursors[channel] = self._place_cursor(
                phases, self.network.left(channel), marked
            )
        first = self._add_phases(len(reader))
        self._rules += [(Rule((Move(self._phase, p, first),)), None) for p in phases]
        for channel, kept in keep.items():
            queue = self.network.left(channel)
            sources = {counter: stand_ins.get(counter, counter) for counter in queue.counters}
            condition.append(all_zero(sources.values()))
            copies = {c: self._add_copy(sources[c]) for c in queue.counters} if kept else {}
            stand_ins |= copies
            counted: Amounts = ()
            if channel in measure and channel not in lengths:
                lengths[channel] = self._add_counter(f"length({len(self.counter_names)})")
                counted = ((lengths[channel], 1),)
            for cursor_move, (message, counter, _), is_head in cursors[channel]:
                take, give = ((sources[counter], 1),), ((copies[counter], 1),) if kept else ()
                for state, target, skipped in self._reader_moves(reader, channel, message):
                    if skipped and is_head:
                        continue
                    moves = (Move(self._phase, first + state, first + target), cursor_move)
                    label = Read(self._passes, channel, message, skipped)
                    self._rules.append(
                        (Rule(moves, take, give if skipped else give + counted), label)
                    )
        self._passes += 1
        ends = tuple(first + state for state in reader.accepting)
        return Stop(ends, all_of(condition), stand_ins, lengths)

    def _reader_moves(
        self, reader: Dfa[Pair], channel: str, message: str
    ) -> Iterable[tuple[int, int, bool]]:
        for state, row in enumerate(reader.edges):
            if (channel, message) in row:
                yield state, row[channel, message], False
            if self.network.has_medium(channel):
                yield state, state, True

    def _place_cursor(
        self, phases: Sequence[int], queue: Queue, marked: bool
    ) -> tuple[tuple[int, ...], list[tuple[Move, Reading, bool]]]:
        """A component that starts where the receiver stands, and its moves through the queue.

        If `marked`, it starts in a copy of that place, and the moves from there are flagged.
        """
        assert self._phase is not None
        places: Sequence[Value] = queue.position.values if queue.position else [ANYWHERE]
        ahead = [reading.then for row in queue.readings.values() for reading in row]
        number = {p: i for i, p in enumerate(dict.fromkeys([*places, *queue.readings, *ahead]), 1)}
        copy = len(number) if marked else 0
        cursor, placed = self._add_component(copy + len(number) + 1), self._add_phases(1)
        for state, place in enumerate(places):
            look = (Move(queue.position.component, state, state),) if queue.position else ()
            for phase in phases:
                enter = Move(cursor, 0, copy + number[place])
                moves = (Move(self._phase, phase, placed), enter, *look)
                self._rules.append((Rule(moves), None))
        return (placed,), [
            (Move(cursor, shift + number[place], number[reading.then]), reading, shift > 0)
            for shift in sorted({0, copy})
            for place, row in queue.readings.items()
            for reading in row
        ]

    def _add_component(self, size: int) -> int:
        self._components.append(Component(size))
        return len(self._components) - 1

    def _add_phases(self, count: int) -> int:
        assert self._phase is not None
        first = self._components[self._phase].size
        self._components[self._phase] = Component(first + count)
        return first

    def _add_counter(self, name: str, start: int = 0) -> int:
        self.counter_names.append(name)
        self._start.append(start)
        return len(self._start) - 1

    def _add_copy(self, counter: int) -> int:
        return self._add_counter(f"{self.counter_names[counter]}'{self._passes}")
