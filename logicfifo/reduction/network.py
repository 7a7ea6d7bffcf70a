"""Reads the last stage's answer set into a VASS, and keeps what each part of it stands for."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple, cast

from logicfifo.model.machines import TAU, Action, Model
from logicfifo.model.runs import Step
from logicfifo.reduction.notation import factors_of, parts_of
from logicfifo.reduction.plans import Plan, rings
from logicfifo.reduction.program import stage_atoms
from logicfifo.reduction.queues import ANYWHERE, Coordinate, Queue, Reading
from logicfifo.reduction.stages import OBSERVER
from logicfifo.reduction.terms import Term, Value, order, term
from logicfifo.vass.formulas import TRUE, Formula, all_of, in_state
from logicfifo.vass.system import Amounts, Component, Move, Rule, Vass

_NEEDED = (
    "letter",
    "word_letter",
    "language_edge",
    "factor",
    "product_initial",
    "product_accepting",
    "counter",
    "counts",
    "vass_state",
    "vass_rule",
    "must_be_zero",
    "room_counter",
    "room_operation",
    "shows",
)


class Discard(NamedTuple):
    """The medium of a lossy channel drops the first message."""

    channel: str


class Origin(NamedTuple):
    """Where a rule comes from."""

    event: Step | Discard
    action: Term  # over distinct letters
    operation: Term


class Network:
    def __init__(self, model: Model, plan: Plan) -> None:
        self.model = model
        self.plan = plan
        observing = () if plan.formula is None else (*OBSERVER.predicates, "buchi_set")
        self._atoms = stage_atoms(model, "vass", plan, _NEEDED + observing)
        self.observer = {name: self._atoms[name] for name in observing}
        self.counters = sorted((counter for _, counter in self._atoms["counter"]), key=order)
        # From the model, since clingo's integers wrap at 32 bits.
        rooms = {x: model.channels[str(c)].capacity for c, x, _ in self._atoms["room_counter"]}
        self.counters += sorted(rooms, key=order)
        self.rings = rings(model, plan)
        self._counter_index = {counter: index for index, counter in enumerate(self.counters)}
        self.rooms = {str(c): self._counter_index[x] for c, x, _ in self._atoms["room_counter"]}
        self._message = {(c, letter): str(m) for c, letter, m in self._atoms["letter"]}
        self.states = self._number_states()
        self._component = {machine: index for index, machine in enumerate(self.states)}
        self.control: dict[Value, Coordinate] = {}  # by process
        self._automata: dict[Value, Coordinate] = {}  # by end
        self._take_states_apart()
        pairs = list(self._rules())
        self.origins = [origin for _, origin in pairs]
        start = tuple(rooms.get(counter) or 0 for counter in self.counters)
        self.vass = Vass(self._components(), start, tuple(rule for rule, _ in pairs))
        self.queues, self.unread = self._queues()

    def accepting(self) -> Formula:
        """Every word that has to be whole is whole."""
        chosen: dict[Value, list[int]] = {machine: [] for machine in self.states}
        for machine, state in self._atoms["product_accepting"]:
            chosen[machine].append(self.states[machine][state])
        return all_of(
            TRUE if len(states) == len(self.states[m]) else in_state(self._component[m], states)
            for m, states in chosen.items()
        )

    def in_states(self, process: str, names: Collection[str]) -> Formula:
        component, values = self.control[process]
        chosen = [state for state, name in enumerate(values) if name in names]
        return TRUE if len(chosen) == len(values) else in_state(component, chosen)

    def channel_counters(self, channel: str) -> tuple[int, ...]:
        unread = self.unread[channel].counters if channel in self.unread else ()
        return self.queues[channel].counters + unread

    def left(self, channel: str) -> Queue:
        """What the channel holds when the run ends. Under an output bound it is never read."""
        return self.unread.get(channel) or self.queues[channel]

    def has_medium(self, channel: str) -> bool:
        """If so, the counters still hold the lost messages that have not yet come first."""
        return term("medium", channel) in self.states

    def is_spelt_out(self, channel: str) -> bool:
        """Its counters say how much of each word of its bound it holds."""
        by_words = channel in self.plan.bounds and channel not in self.rings
        return by_words and not self.has_medium(channel)

    def _number_states(self) -> dict[Value, dict[Value, int]]:
        """Each machine starts in its state 0, which stays even if trimming leaves no other."""
        states: dict[Value, dict[Value, int]] = {name: {} for name in self.model.processes}
        for machine, state in self._atoms["product_initial"] + self._atoms["vass_state"]:
            numbers = states.setdefault(machine, {})
            numbers.setdefault(state, len(numbers))
        return states

    def _take_states_apart(self) -> None:
        factors = factors_of(self._atoms["factor"])
        for component, (machine, numbers) in enumerate(self.states.items()):
            ends = factors.get(machine, [])
            parts = [parts_of(state, len(ends)) for state in numbers]
            self.control[machine] = Coordinate(component, [control for control, _ in parts])
            for rank, end in enumerate(ends):
                self._automata[end] = Coordinate(component, [places[rank] for _, places in parts])

    def _components(self) -> tuple[Component, ...]:
        due: dict[Value, dict[Value, list[int]]] = {}
        for channel, position, counter in self._atoms["must_be_zero"]:
            tests = due.setdefault(channel, {}).setdefault(position, [])
            tests.append(self._counter_index[counter])
        empty: list[list[list[int]]] = [[[] for _ in numbers] for numbers in self.states.values()]
        for channel, by_position in due.items():
            component, positions = self._automata[term("receive", channel)]
            for state, position in enumerate(positions):
                empty[component][state] += by_position.get(position, ())
        return tuple(
            Component(len(tests), 0, tuple(map(tuple, map(sorted, tests))) if any(tests) else ())
            for tests in empty
        )

    def _rules(self) -> Iterator[tuple[Rule, Origin]]:
        """A process moves together with the automaton of its end, where that stands alone."""
        partners: dict[Value, list[Move]] = {}
        leaders = []
        ends = {action: end for action, end, _ in self._atoms["shows"]}
        on_room = {action: cast(Term, each) for action, each in self._atoms["room_operation"]}
        for machine, source, process, action, operation, target in self._atoms["vass_rule"]:
            numbers = self.states[machine]
            move = Move(self._component[machine], numbers[source], numbers[target])
            if machine in self._automata:
                partners.setdefault(action, []).append(move)
            else:
                leaders.append((move, process, cast(Term, action), cast(Term, operation)))
        for move, process, action, operation in sorted(leaders, key=lambda leader: leader[0]):
            origin = Origin(self._event(process, move, action), action, operation)
            both = (operation, on_room[action]) if action in on_room else (operation,)
            take, give = self._amounts(both, but="inc"), self._amounts(both, but="dec")
            if ends.get(action) not in self.states:
                yield Rule((move,), take, give), origin
            for partner in partners.get(action, ()):
                yield Rule((move, partner), take, give), origin

    def _amounts(self, operations: tuple[Term, ...], but: str) -> Amounts:
        """A test for `positive` both takes and gives."""
        counters = (x for each in operations if each.name != but for x in each.arguments)
        return tuple((self._counter_index[counter], 1) for counter in counters)

    def _event(self, process: Value, move: Move, action: Term) -> Step | Discard:
        if not isinstance(process, str):
            return Discard(str(action.arguments[0]))
        names = self.control[process].values
        plain = TAU
        if action.arguments:
            channel, letter = action.arguments
            message = str(letter) if action.name == "lose" else self._message[channel, letter]
            plain = Action("?" if action.name == "receive" else "!", str(channel), message)
        source, target = str(names[move.source]), str(names[move.target])
        return Step(process, source, plain, target, lost=action.name == "lose")

    def _queues(self) -> tuple[dict[str, Queue], dict[str, Queue]]:
        """What may yet be received and, under an output bound, what never will be."""
        counter = {(c, a): self._counter_index[x] for c, a, x in self._atoms["counts"]}
        readings: dict[Value, dict[Value, list[Reading]]] = {c: {} for c in self.model.channels}
        unread: dict[Value, list[Reading]] = {
            channel: [] for channel, b in self.plan.bounds.items() if b.restricts == "output"
        }
        for channel, source, letter, target in self._atoms["language_edge"]:
            reading = Reading(self._message[channel, letter], counter[channel, letter], target)
            readings[channel].setdefault(source, []).append(reading)
        for (channel, letter), message in self._message.items():
            reading = Reading(message, counter[channel, letter], ANYWHERE)
            if isinstance(letter, Term) and letter.name == "unread":
                unread[channel].append(reading)
            elif isinstance(letter, Term) and letter.name == "any":
                readings[channel].setdefault(ANYWHERE, []).append(reading)
        words: dict[Value, dict[int, tuple[int, tuple[str, ...]]]] = {c: {} for c in readings}
        for channel, word, _, letter in self._atoms["word_letter"]:
            number = cast(int, word)
            spelt = self.plan.bounds[str(channel)].words[number - 1]
            words[channel][number] = (counter[channel, letter], spelt)

        def counters(rows: list[Reading]) -> tuple[int, ...]:
            return tuple(sorted({reading.counter for reading in rows}))

        queues = {
            channel: Queue(
                counters([reading for row in readings[channel].values() for reading in row]),
                readings[channel],
                self._automata.get(term("receive", channel)),
                words[channel],
            )
            for channel in self.model.channels
        }
        return queues, {str(c): Queue(counters(row), {ANYWHERE: row}) for c, row in unread.items()}
