"""Where a witness leads and what is wrong there: as sentences, and as marks for the pictures."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from logicfifo.model.machines import Model
from logicfifo.model.results import Result
from logicfifo.model.runs import Repeat, Run, Step, Witness
from logicfifo.views import liveness
from logicfifo.views.data import failure_text
from logicfifo.views.positions import MOST_NAMES, Position
from logicfifo.views.text import clean, listed


@dataclass(frozen=True)
class Marks:
    """A word or two by name, such as `stuck`. Every chart and the stepper show them."""

    processes: Mapping[str, str] = field(default_factory=dict)
    channels: Mapping[str, str] = field(default_factory=dict)
    caption: str = ""  # about the whole configuration; never the user's text


NO_MARKS = Marks()


class Ending(Position):
    """Of the stem. `ask` says which faults to look for, and the `named` processes come first."""

    def __init__(
        self,
        model: Model,
        witness: Witness,
        ask: str,
        named: Container[str] = (),
        result: Result | None = None,
    ) -> None:
        super().__init__(model, witness.stem)
        self.witness, self.ask, self.named = witness, ask, named
        self._liveness = result if ask in liveness.ASKS else None

    @classmethod
    def of(cls, model: Model, result: Result) -> Ending:
        assert result.witness
        query = model.queries.get(result.query)
        return cls(model, result.witness, result.ask, query.target.state if query else (), result)

    @cached_property
    def marks(self) -> Marks:
        """The one place that says what the pictures point at."""
        processes, result = dict.fromkeys(self._stuck, "stuck"), self._liveness
        waiting = [*self._unfinished]
        if result:
            processes = dict.fromkeys(waiting, "waiting") | processes
            processes |= liveness.process_marks(self, result)
            waiting += filter(None, [result.process])
        processes |= {step.process: "failed" for step in failing_steps(self.witness.stem)}
        channels = {channel: "full" for name in waiting for channel in self.channels(name, "!")}
        if result and result.channel is not None:
            channels[result.channel] = "never read"
        return Marks(processes, channels, liveness.caption(result) if result else "")

    def sentences(self, full: bool = False) -> Iterator[tuple[str, str]]:
        """As (heading, sentence)."""
        most = None if full else MOST_NAMES
        if not self.witness.loop:
            yield "Ends with", self.configuration(full)
        elif self._liveness:
            yield "Loops from", self.configuration(full)
        yield from failures(self.witness, full)
        if self._liveness:
            yield from liveness.culprits(self, self._liveness, full)
            yield from liveness.fairness(self._liveness)
        if self._stuck:
            yield "Stuck", listed([self.refusal(name, full) for name in self._stuck], most)
        if waiting := [f"{clean(name)} for {self.need(name, full)}" for name in self._unfinished]:
            yield "Waiting", listed(waiting, most)

    def configuration(self, full: bool = False) -> str:
        most, names = None if full else MOST_NAMES, list(self.model.processes)
        if most is not None and len(names) > most + 1:
            marks = self.marks.processes
            names.sort(
                key=lambda p: (
                    p not in marks,
                    marks.get(p) == "waiting",
                    p not in self.named,
                    self.has_finished(p),
                )
            )
        held = [name for name in self.model.channels if self.tracker.contents(name).size]
        words = listed([self.holding(name, full) for name in held], most)
        places = listed([self.standing(name, full) for name in names], most)
        return f"{places}; {words or 'every channel is empty'}"

    @cached_property
    def _suspects(self) -> list[str]:
        """Those that may be stuck or waiting, less any that has a sentence of its own."""
        if (result := self._liveness) is None:
            return list(self.model.processes) if self.ask in ("deadlock", "reception") else []
        if self.witness.loop or result.channel is not None:
            return []
        return [name for name in self.model.processes if name != result.process]

    @cached_property
    def _stuck(self) -> list[str]:
        return [name for name in self._suspects if self.refuses(name)]

    @cached_property
    def _unfinished(self) -> list[str]:
        """The others that have not finished and would go on."""
        others = () if self.ask == "reception" else self._suspects
        return [
            p for p in others if self.waits(p) and not (self.refuses(p) or self.has_finished(p))
        ]


def faults(model: Model | None, result: Result) -> Iterator[tuple[str, str]]:
    """What a one-line summary of a witness should say. Some need the model."""
    if result.witness:
        yield from failures(result.witness)
    if result.witness and result.ask in liveness.ASKS:
        at = Position(model, result.witness.stem) if model else None
        yield from liveness.culprits(at, result)
        yield from liveness.fairness(result)


def failures(witness: Witness, full: bool = False) -> Iterator[tuple[str, str]]:
    for step in failing_steps(witness.stem):
        yield "Failed", f"{clean(step.process)} {failure_text(step, None if full else MOST_NAMES)}"


def failing_steps(run: Run) -> Iterator[Step]:
    for item in run:
        if isinstance(item, Repeat):
            yield from failing_steps(item.steps if item.repeat else ())
        elif item.failure:
            yield item
