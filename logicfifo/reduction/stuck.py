"""Deadlock and unspecified reception as targets. Only the first messages matter."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import chain

from logicfifo.model.machines import Model, Process
from logicfifo.reduction.assembly import Assembly
from logicfifo.reduction.queues import ANYWHERE, all_zero
from logicfifo.reduction.terms import Value
from logicfifo.vass.formulas import FALSE, Formula, all_of, any_of, at_least, in_state


class StuckTargets:
    """An action at one of the `unknown` ends, each ("!" or "?", channel), is taken to wait."""

    def __init__(self, assembly: Assembly, unknown: Collection[tuple[str, str]] = ()) -> None:
        self._unknown = unknown
        self._assembly = assembly
        self._network = assembly.network
        self._processes = assembly.network.model.processes.values()
        self._first_unread: dict[str, tuple[int, list[str | None]]] = {}

    def cannot_move(self, process: Process) -> Formula:
        return any_of(self._waiting(process, or_empty=True))

    def stopped(self) -> Formula:
        return all_of([self.cannot_move(process) for process in self._processes])

    def deadlock(self) -> Formula:
        stopped = self.stopped()
        unfinished = (
            self._network.in_states(process.name, set(process.states) - process.final)
            for process in self._processes
        )
        counters = [x for c in self._network.queues for x in self._network.channel_counters(c)]
        return all_of([stopped, any_of([*unfinished, at_least(dict.fromkeys(counters, 1), 1)])])

    def reception(self) -> Formula:
        return any_of(
            waiting
            for process in self._processes
            for waiting in self._waiting(process, or_empty=False)
        )

    def _waiting(self, process: Process, or_empty: bool) -> Iterator[Formula]:
        """The process only listens, and finds the wrong message.

        With `or_empty` it may also find none, or have sends that find their channels full.
        """
        component, names = self._network.control[process.name]
        groups: dict[tuple[Value, ...], list[int]] = {}
        listening = {state: _listens_for(process, state, or_empty) for state in process.states}
        for number, name in enumerate(names):
            wanted = listening[str(name)]
            if wanted is not None and (wanted or or_empty):
                places = (self._own_position(channel, component, number) for channel in wanted)
                groups.setdefault((name, *places), []).append(number)
        for (name, *own), numbers in groups.items():
            wanted = listening[str(name)] or {}
            refusals = (
                self._refuses(channel, wanted[channel], position, or_empty)
                for channel, position in zip(wanted, own, strict=True)
                if ("?", channel) not in self._unknown
            )
            sends = (t.action for t in process.outgoing[str(name)] if t.action.kind == "!")
            full = (
                self._full(action.channel) for action in sends if action[:2] not in self._unknown
            )
            yield all_of(chain([in_state(component, numbers)], full, refusals))

    def _full(self, channel: str) -> Formula:
        capacity = self._network.model.channels[channel].capacity
        held = dict.fromkeys(self._network.channel_counters(channel), 1)
        return FALSE if capacity is None else at_least(held, capacity)

    def _own_position(self, channel: str, component: int, state: int) -> Value:
        """The receiver's position, where the state of its own component tells it."""
        position = self._network.left(channel).position
        return position.values[state] if position and position.component == component else ANYWHERE

    def _refuses(
        self, channel: str, wanted: Collection[str], position: Value, or_empty: bool
    ) -> Formula:
        queue = self._network.queues[channel]
        if not self._network.model.channels[channel].ordered:
            readings = queue.readings.get(ANYWHERE, ())
            absent = all_zero([counter for message, counter, _ in readings if message in wanted])
            held = at_least(dict.fromkeys(queue.counters, 1), 1)
            return absent if or_empty else all_of([absent, held])
        if channel in self._network.unread:
            component, firsts = self._unread_head(channel)
            refused = (
                number
                for number, first in enumerate(firsts)
                if (or_empty if first is None else first not in wanted)
            )
            return all_of([queue.empty(), in_state(component, refused)])
        if position == ANYWHERE:
            wrong = queue.by_position(lambda place: queue.head_outside(place, wanted))
        else:
            wrong = queue.head_outside(position, wanted)
        return any_of([queue.empty(), wrong]) if or_empty else wrong

    def _unread_head(self, channel: str) -> tuple[int, list[str | None]]:
        def advance(first: str | None, message: str) -> str | None:
            return message if first is None else first

        if channel not in self._first_unread:
            self._first_unread[channel] = self._assembly.monitor(channel, None, advance)
        return self._first_unread[channel]


def may_wait(model: Model, process: Process, state: str) -> bool:
    """Whether some contents of the channels leave it no way out."""
    return all(
        kind == "?" or (kind == "!" and model.channels[channel].capacity is not None)
        for _, (kind, channel, _), _ in process.outgoing[state]
    )


def _listens_for(process: Process, state: str, may_send: bool) -> dict[str, set[str]] | None:
    """None if the state has a silent way out, or a send where it may not."""
    wanted: dict[str, set[str]] = {}
    for _, action, _ in process.outgoing[state]:
        if action.kind == "?":
            wanted.setdefault(action.channel, set()).add(action.message)
        elif action.kind == "tau" or not may_send:
            return None
    return wanted
