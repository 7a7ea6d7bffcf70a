"""Where a witness leads and what is wrong there: as sentences, and as marks for the pictures."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from logicfifo.model.machines import Action, Model
from logicfifo.model.results import Result
from logicfifo.model.runs import Repeat, Run, Step, Witness
from logicfifo.model.semantics import Heads, cannot_receive
from logicfifo.views.data import failure_text, standing
from logicfifo.views.patterns import patterns
from logicfifo.views.queues import queue_text
from logicfifo.views.text import clean, clip, listed, number
from logicfifo.witnesses.goals import heads_of
from logicfifo.witnesses.tracker import Tracker

_MOST_NAMES = 8
_MOST_CHOICES = 3
_WIDEST_WORD = 60


@dataclass(frozen=True)
class Marks:
    """A word or two by name, such as `stuck`. Every chart and the stepper show them."""

    processes: Mapping[str, str] = field(default_factory=dict)
    channels: Mapping[str, str] = field(default_factory=dict)


NO_MARKS = Marks()


class Ending:
    """Of the stem. `ask` says which faults to look for, and the `named` processes come first."""

    def __init__(
        self, model: Model, witness: Witness, ask: str, named: Container[str] = ()
    ) -> None:
        self.model, self.witness, self.ask, self.named = model, witness, ask, named
        self.tracker = Tracker(model)
        self.tracker.take(*witness.stem)

    @classmethod
    def of(cls, model: Model, result: Result) -> Ending:
        assert result.witness
        query = model.queries.get(result.query)
        return cls(model, result.witness, result.ask, query.target.state if query else ())

    @cached_property
    def marks(self) -> Marks:
        """The one place that says what the pictures point at."""
        processes = dict.fromkeys(self._stuck, "stuck")
        processes |= {step.process: "failed" for step in failing_steps(self.witness.stem)}
        full = (name for name in self._unfinished for name in self._awaited_room(name))
        return Marks(processes, dict.fromkeys(full, "full"))

    def sentences(self, full: bool = False) -> Iterator[tuple[str, str]]:
        """As (heading, sentence)."""
        most = None if full else _MOST_NAMES
        if not self.witness.loop:
            yield "Ends with", self.configuration(full)
        yield from failures(self.witness, full)
        if self._stuck:
            yield "Stuck", listed([self._refusal(name, full) for name in self._stuck], most)
        if waiting := [self._need(name, full) for name in self._unfinished]:
            yield "Waiting", listed(waiting, most)

    def configuration(self, full: bool = False) -> str:
        most, widest = (None, None) if full else (_MOST_NAMES, _WIDEST_WORD)
        states, processes = self.tracker.states, list(self.model.processes.values())
        if most is not None and len(processes) > most + 1:
            processes.sort(
                key=lambda p: (
                    p.name not in self.marks.processes,
                    p.name not in self.named,
                    states[p.name] in p.final,
                )
            )
        words = [
            f"{clean(name)} holds {queue_text(word, widest)}"
            + " in any order" * (not channel.ordered and word.size > 1)
            + " (full)" * (word.size == channel.capacity)
            for name, channel in self.model.channels.items()
            if (word := self.tracker.contents(name)).size
        ]
        places = listed([standing(p, states[p.name], widest) for p in processes], most)
        return f"{places}; {listed(words, most) or 'every channel is empty'}"

    @cached_property
    def _heads(self) -> Heads:
        return heads_of(self.model, {c: self.tracker.contents(c) for c in self.model.channels})

    @cached_property
    def _stuck(self) -> list[str]:
        """Those that face only messages that they cannot take."""
        states = self.tracker.states.items() if self.ask in ("deadlock", "reception") else ()
        return [p for p, at in states if cannot_receive(self.model.processes[p], at, self._heads)]

    @cached_property
    def _unfinished(self) -> list[str]:
        """In a deadlock, the others that have not finished and would go on."""
        return [
            name
            for name, state in (self.tracker.states.items() if self.ask == "deadlock" else ())
            if name not in self._stuck
            and state not in self.model.processes[name].final
            and self.model.processes[name].outgoing[state]
        ]

    def _actions(self, name: str, kind: str) -> list[Action]:
        ways = self.model.processes[name].outgoing[self.tracker.states[name]]
        return [action for _, action, _ in ways if action.kind == kind]

    def _awaited_room(self, name: str) -> list[str]:
        return list(dict.fromkeys(action.channel for action in self._actions(name, "!")))

    def _refusal(self, name: str, full: bool) -> str:
        channels = dict.fromkeys(action.channel for action in self._actions(name, "?"))
        offers = [f"{_either(self._heads[c].offers, full)} from {c}" for c in channels]
        return clean(f"{name} cannot take {_either(offers, full)}")

    def _need(self, name: str, full: bool) -> str:
        needs = [f"room in {channel}" for channel in self._awaited_room(name)]
        needs += patterns(self.model, self._actions(name, "?"))
        short = [clip(need, None if full else _WIDEST_WORD) for need in needs]
        return clean(f"{name} for {_either(short, full)}")


def failures(witness: Witness, full: bool = False) -> Iterator[tuple[str, str]]:
    for step in failing_steps(witness.stem):
        yield "Failed", f"{clean(step.process)} {failure_text(step, None if full else _MOST_NAMES)}"


def failing_steps(run: Run) -> Iterator[Step]:
    for item in run:
        if isinstance(item, Repeat):
            yield from failing_steps(item.steps if item.repeat else ())
        elif item.failure:
            yield item


def _either(choices: Sequence[str], full: bool) -> str:
    if not full and len(choices) > _MOST_CHOICES + 1:
        choices = [*choices[:_MOST_CHOICES], f"{number(len(choices) - _MOST_CHOICES)} others"]
    return " or ".join(choices)
