"""What the processes' own graphs say, as far as the certificate lists their states."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache

from logicfifo.graphs import closure
from logicfifo.model.machines import Action, Model, Process


class Machine:
    """States go by their places in the list. One more number stands for all that are unlisted."""

    def __init__(self, process: Process, listed: Sequence[str]) -> None:
        numbers = {name: number for number, name in enumerate(listed)}
        self.process, self.unlisted = process, len(listed)
        self.start = numbers.get(process.initial, self.unlisted)
        self.names: dict[int, str] = {}  # only those that its transitions lead to
        self.rows: dict[int, list[tuple[Action, int]]] = {self.unlisted: []}
        waiting = [(self.start, process.initial)]
        for state, name in waiting:
            if state not in self.rows:
                self.names[state], self.rows[state] = name, []
                for _, action, target in process.outgoing[name]:
                    self.rows[state].append((action, numbers.get(target, self.unlisted)))
                    waiting.append((numbers.get(target, self.unlisted), target))
        self.states = cache(self._states)

    def _states(self, seen: int) -> set[int]:
        """A state stands for itself, and its complement `~state` for all that it leads to."""
        return {seen} if seen >= 0 else closure([~seen], lambda s: (to for _, to in self.rows[s]))

    def some(self, seen: int, fits: Callable[[str], bool]) -> bool:
        states = self.states(seen)
        return self.unlisted in states or any(fits(self.names[state]) for state in states)

    def futures(self, bits: Mapping[tuple[str, str], int]) -> dict[int, int]:
        """For each state, the ends of channels that it may yet use, as a bit mask."""
        masks = dict.fromkeys(self.rows, 0) | {self.unlisted: -1}
        sources: dict[int, set[int]] = {state: set() for state in self.rows}
        for state, row in self.rows.items():
            for action, target in row:
                masks[state] |= bits.get((action.kind, action.channel), 0)
                sources[target].add(state)
        waiting = list(masks)
        for state in waiting:
            for source in sources[state]:
                if masks[state] & ~masks[source]:
                    masks[source] |= masks[state]
                    waiting.append(source)
        return masks


class Machines:
    """They leave out the receives of messages that nobody sends."""

    def __init__(self, model: Model, listed: Mapping[str, Sequence[str]]) -> None:
        self.model = model
        self.each = [
            Machine(p, listed.get(name) or p.states) for name, p in model.processes.items()
        ]
        ways = [way for machine in self.each for row in machine.rows.values() for way in row]
        self.sent: dict[str, set[str]] = {name: set() for name in model.channels}
        for action in (action for action, _ in ways if action.kind == "!"):
            self.sent[action.channel].add(action.message)
        if any(
            machine.start == machine.unlisted
            or any(machine.unlisted == to for row in self._rows(machine).values() for _, to in row)
            for machine in self.each
        ):
            self.sent = {name: set(channel.messages) for name, channel in model.channels.items()}
        ends = [(kind, name) for name in model.channels for kind in "!?"]
        self.bits = {end: 1 << number for number, end in enumerate(ends)}
        for machine in self.each:
            machine.rows = self._rows(machine)
        self.futures = [machine.futures(self.bits) for machine in self.each]

    def _rows(self, machine: Machine) -> dict[int, list[tuple[Action, int]]]:
        return {
            state: [(a, to) for a, to in row if a.kind != "?" or a.message in self.sent[a.channel]]
            for state, row in machine.rows.items()
        }
