"""The states that each process can get to, given only that it receives what somebody sends."""

from __future__ import annotations

import time
from collections import Counter
from math import inf

from logicfifo.model.errors import LimitError
from logicfifo.model.machines import Action, Model, Transition


def mind_the_time(last_moment: float) -> None:
    """For work that is done before any race, where nothing else can stop it."""
    if time.monotonic() > last_moment:
        raise LimitError("the time ran out while the channels that each process uses were listed")


class Survey:
    """A least fixpoint: a receive waits until some send of its message has been reached.

    A process with data is `unlisted` if it passes its budget of transitions, or the deadline. It is
    then taken to send anything on the channels that its statements name.
    """

    def __init__(
        self, model: Model, budget: float = inf, deadline: float = inf, last_moment: float = inf
    ) -> None:
        self._model = model
        self.states: dict[str, dict[str, None]] = {name: {} for name in model.processes}
        self.unlisted: set[str] = set()
        self.receivable: set[Action] = set()
        self._waiting: dict[Action, list[tuple[str, str]]] = {}
        self._flooded: set[str] = set()  # channels that are taken to carry every message
        self._pending = [(name, process.initial) for name, process in model.processes.items()]
        spent = Counter[str]()
        for name, state in self._pending:
            if state in self.states[name] or name in self.unlisted:
                continue
            self.states[name][state] = None
            process = model.processes[name]
            if model.program and (
                spent[name] + process.breadth > budget or time.monotonic() > deadline
            ):
                mind_the_time(last_moment)
                self._give_up(name)
                continue
            spent[name] += len(process.outgoing[state])
            for _, action, target in process.outgoing[state]:
                if action.kind == "?" and action not in self.receivable:
                    self._waiting.setdefault(action, []).append((name, target))
                    continue
                self._pending.append((name, target))
                if action.kind == "!":
                    self._send(action.channel, action.message)

    def outgoing(self, process: str, state: str) -> list[Transition]:
        """Less the receives of messages that are never sent."""
        ways = self._model.processes[process].outgoing[state]
        return [t for t in ways if t.action.kind != "?" or t.action in self.receivable]

    def _send(self, channel: str, message: str) -> None:
        self.receivable.add(receive := Action("?", channel, message))
        self._pending += self._waiting.pop(receive, ())

    def _give_up(self, name: str) -> None:
        self.unlisted.add(name)
        for kind, channel in sorted(self._model.processes[name].ends):
            if kind == "!" and channel not in self._flooded:
                self._flooded.add(channel)
                for message in self._model.channels[channel].messages:
                    self._send(channel, message)
