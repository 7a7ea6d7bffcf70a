"""Follows a run through a model.

A run is possible exactly if its steps chain up in each process and, on each channel, the word
received is a prefix of the word sent and is never ahead of it. A capacity limits how far
it falls behind. Without order, each message is a channel of its own. All this survives compression.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container
from dataclasses import dataclass, field

from logicfifo.model.machines import Model, Transition
from logicfifo.model.runs import Repeat, Run, Step
from logicfifo.witnesses.ropes import Rope, join, power, same


class InvalidWitness(Exception):
    """The run is not possible, or does not show what it should."""


@dataclass
class Traffic:
    """What a run does to one channel."""

    sent: list[str | Rope[str]] = field(default_factory=list)  # lost or not
    delivered: list[str | Rope[str]] = field(default_factory=list)
    received: list[str | Rope[str]] = field(default_factory=list)
    growth: int = 0
    need: int = 0  # messages that must be there at the start
    peak: int = 0  # free places that must be there at the start

    def record(self, step: Step) -> None:
        if step.action.kind == "?":
            self.received.append(step.action.message)
            self.growth -= 1
            self.need = max(self.need, -self.growth)
            return
        self.sent.append(step.action.message)
        self.peak = max(self.peak, self.growth + 1)
        if not step.lost:
            self.delivered.append(step.action.message)
            self.growth += 1

    def extend(self, body: Traffic, times: int) -> None:
        self.sent.append(power(join(body.sent), times))
        self.delivered.append(power(join(body.delivered), times))
        self.received.append(power(join(body.received), times))
        self.need = max(self.need, body.need + (times - 1) * max(0, -body.growth) - self.growth)
        self.peak = max(self.peak, body.peak + (times - 1) * max(0, body.growth) + self.growth)
        self.growth += times * body.growth


@dataclass
class Effect:
    moves: dict[str, tuple[str, str]] = field(default_factory=dict)  # process: (from, to)
    traffic: dict[str, Traffic] = field(default_factory=lambda: defaultdict(Traffic))
    # By channel and message, for the channels that have no order.
    singly: dict[tuple[str, str], Traffic] = field(default_factory=lambda: defaultdict(Traffic))

    def move(self, process: str, source: str, target: str) -> None:
        first, reached = self.moves.get(process, (source, source))
        if reached != source:
            raise InvalidWitness(f"{process} is in {reached}, not in {source}")
        self.moves[process] = (first, target)


def effect_of(run: Run, unordered: Container[str] = ()) -> Effect:
    effect = Effect()
    for step in run:
        if isinstance(step, Step):
            effect.move(step.process, *step.ends)
            if step.action.kind != "tau":
                effect.traffic[step.action.channel].record(step)
                if step.action.channel in unordered:
                    effect.singly[step.action.channel, step.action.message].record(step)
        elif step.repeat < 0:
            raise InvalidWitness("a repeat has a negative count")
        elif step.repeat:
            body = effect_of(step.steps, unordered)
            for process, (source, target) in body.moves.items():
                if step.repeat > 1 and source != target:
                    raise InvalidWitness(f"a repeat does not bring {process} back to {source}")
                effect.move(process, source, target)
            for channel, traffic in body.traffic.items():
                effect.traffic[channel].extend(traffic, step.repeat)
            for pair, traffic in body.singly.items():
                effect.singly[pair].extend(traffic, step.repeat)
    return effect


class Tracker:
    """A configuration, from the initial one on. It is of no use after an InvalidWitness."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.states = {name: process.initial for name, process in model.processes.items()}
        self._contents: dict[str, Rope[str]] = {name: Rope() for name in model.channels}
        self.unordered: dict[str, Counter[str]] = {
            name: Counter() for name, channel in model.channels.items() if not channel.ordered
        }

    def contents(self, channel: str) -> Rope[str]:
        """Sorted, if the channel has no order."""
        return self._contents[channel]

    def take(self, *run: Step | Repeat) -> None:
        self._check_steps(run)
        effect = effect_of(run, self.unordered)
        for process, (source, target) in effect.moves.items():
            if self.states[process] != source:
                raise InvalidWitness(f"{process} is in {self.states[process]}, not in {source}")
            self.states[process] = target
        for (channel, message), traffic in effect.singly.items():
            if self.unordered[channel][message] < traffic.need:
                raise InvalidWitness(f"a receive finds no {message} in {channel}")
            self.unordered[channel][message] += traffic.growth
        for channel, traffic in effect.traffic.items():
            self._contents[channel] = self._after(channel, traffic)

    def _after(self, channel: str, traffic: Traffic) -> Rope[str]:
        held, capacity = self._contents[channel], self.model.channels[channel].capacity
        if capacity is not None and held.size + traffic.peak > capacity:
            raise InvalidWitness(f"a send finds {channel} full")
        if channel in self.unordered:
            return join(power(join([m]), n) for m, n in sorted(self.unordered[channel].items()))
        if held.size < traffic.need:
            raise InvalidWitness(f"a receive finds {channel} empty")
        passing, received = join([held, *traffic.delivered]), join(traffic.received)
        if not same(passing.slice(0, received.size), received):
            raise InvalidWitness(f"a receive finds another message first in {channel}")
        return passing.slice(received.size, passing.size)

    def _check_steps(self, run: Run) -> None:
        for step in run:
            if isinstance(step, Repeat):
                self._check_steps(step.steps)
                continue
            source, target = step.ends
            try:
                ways_out = self.model.processes[step.process].outgoing[source]
            except KeyError:
                ways_out = ()
            if Transition(source, step.action, target) not in ways_out:
                raise InvalidWitness(f"the model has no such transition: {step}")
            if step.lost and not (
                step.action.kind == "!" and self.model.channels[step.action.channel].lossy
            ):
                raise InvalidWitness(f"this step cannot lose a message: {step}")
