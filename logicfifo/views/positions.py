"""Where a run leads: who can move there, and what the others wait for."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from logicfifo.model.machines import Action, Model
from logicfifo.model.runs import Run
from logicfifo.model.semantics import Heads, cannot_receive, is_blocked
from logicfifo.views.data import standing
from logicfifo.views.patterns import patterns
from logicfifo.views.queues import queue_text
from logicfifo.views.text import clean, clip, number
from logicfifo.witnesses.goals import heads_of
from logicfifo.witnesses.tracker import Tracker

MOST_NAMES = 8
WIDEST_WORD = 60

_MOST_CHOICES = 3


class Position:
    """Its phrases are clean of control characters. With `full`, nothing in them is shortened."""

    def __init__(self, model: Model, run: Run) -> None:
        self.model = model
        self.tracker = Tracker(model)
        self.tracker.take(*run)

    def has_finished(self, name: str) -> bool:
        return self.tracker.states[name] in self.model.processes[name].final

    def has_failed(self, name: str) -> bool:
        return self.model.processes[name].has_failed(self.tracker.states[name])

    def has_steps(self, name: str) -> bool:
        """Possible or not."""
        return bool(self.model.processes[name].outgoing[self.tracker.states[name]])

    def waits(self, name: str) -> bool:
        """It has steps, and none is possible."""
        process, state = self.model.processes[name], self.tracker.states[name]
        return self.has_steps(name) and is_blocked(process, state, self._heads)

    def refuses(self, name: str) -> bool:
        """It faces only messages that it cannot take."""
        return cannot_receive(self.model.processes[name], self.tracker.states[name], self._heads)

    def actions(self, name: str, kind: str) -> list[Action]:
        ways = self.model.processes[name].outgoing[self.tracker.states[name]]
        return [action for _, action, _ in ways if action.kind == kind]

    def channels(self, name: str, kind: str) -> list[str]:
        """Those that its next step may send on ("!"), or receive from ("?")."""
        return list(dict.fromkeys(action.channel for action in self.actions(name, kind)))

    def standing(self, name: str, full: bool) -> str:
        widest = None if full else WIDEST_WORD
        return standing(self.model.processes[name], self.tracker.states[name], widest)

    def place(self, name: str, full: bool) -> str:
        """Such as `in awake (best=3)`."""
        return self.standing(name, full).removeprefix(f"{clean(name)} ")

    def holding(self, name: str, full: bool) -> str:
        channel, word = self.model.channels[name], self.tracker.contents(name)
        if not word.size:
            return f"{clean(name)} is empty"
        return (
            f"{clean(name)} holds {queue_text(word, None if full else WIDEST_WORD)}"
            + " in any order" * (not channel.ordered and word.size > 1)
            + " (full)" * (word.size == channel.capacity)
        )

    def refusal(self, name: str, full: bool) -> str:
        channels = self.channels(name, "?")
        offers = [f"{_either(self._heads[c].offers, full)} from {c}" for c in channels]
        return clean(f"{name} cannot take {_either(offers, full)}")

    def need(self, name: str, full: bool) -> str:
        """What it waits for, such as `room in c or d?m`."""
        needs = [f"room in {channel}" for channel in self.channels(name, "!")]
        needs += patterns(self.model, self.actions(name, "?"))
        return clean(_either([clip(need, None if full else WIDEST_WORD) for need in needs], full))

    @cached_property
    def _heads(self) -> Heads:
        return heads_of(self.model, {c: self.tracker.contents(c) for c in self.model.channels})


def _either(choices: Sequence[str], full: bool) -> str:
    if not full and len(choices) > _MOST_CHOICES + 1:
        choices = [*choices[:_MOST_CHOICES], f"{number(len(choices) - _MOST_CHOICES)} others"]
    return " or ".join(choices)
