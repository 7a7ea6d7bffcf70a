"""One run on the plain semantics, made a step at a time. Bounds and queries play no part."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from random import Random
from typing import Any, Literal, NamedTuple

from logicfifo.model import semantics
from logicfifo.model.errors import LimitError
from logicfifo.model.machines import Model
from logicfifo.model.results import Result
from logicfifo.model.runs import Step, Witness, length, unroll
from logicfifo.model.semantics import Configuration
from logicfifo.views.answers import Answers
from logicfifo.views.endings import Ending
from logicfifo.views.text import clean, counted, number
from logicfifo.witnesses.written import in_own_words

Outcome = Literal["deadlock", "end", "failure", "running"]

OUTCOMES: dict[Outcome, str] = {
    "deadlock": "The run ends in a deadlock.",
    "end": "The run ends properly: every process has finished, and every channel is empty.",
    "failure": "The run ends in a failure.",
    "running": "The run could go on.",
}
MOST_STEPS = 1_000_000

_LOSS = 0.2  # an even chance would let little through


class Choice(NamedTuple):
    step: Step  # between the interpreter's states
    after: Configuration


class Simulation:
    def __init__(self, model: Model, seed: int) -> None:
        self.model, self.seed = model, seed
        self.steps: list[Step] = []
        self._random = Random(seed)
        self._at = semantics.initial(model)
        self._replayed: Result | None = None
        self._stem: list[Step] = []  # of its witness

    def choices(self) -> list[Choice]:
        """None after a failure, though other processes could still move."""
        if self._has_failed():
            return []
        return [Choice(*each) for each in semantics.successors(self.model, self._at)]

    def take(self, choice: Choice) -> None:
        self.steps.append(choice.step)
        self._at = choice.after

    def undo(self) -> None:
        """By replay, since to keep every configuration would take quadratic memory."""
        self._restart(self.steps[:-1])

    def replay(self, result: Result) -> None:
        """Go to where the stem of its witness ends."""
        assert result.witness
        if (size := length(result.witness.stem)) > MOST_STEPS:
            raise LimitError(f"the witness has {number(size)} steps, which is too many to replay")
        self._restart(unroll(result.witness.stem))
        self._replayed, self._stem = result, list(self.steps)

    def wander(self, steps: int) -> None:
        """A process is drawn first, so that one with many choices does not crowd out the rest."""
        for _ in range(steps):
            if not (choices := self.choices()):
                return
            process = self._random.choice(list(dict.fromkeys(c.step.process for c in choices)))
            own = [choice for choice in choices if choice.step.process == process]
            lost = [choice for choice in own if choice.step.lost]
            kept = [choice for choice in own if not choice.step.lost]
            self.take(self._random.choice(lost if lost and self._random.random() < _LOSS else kept))

    def outcome(self) -> Outcome:
        if self._has_failed():
            return "failure"
        if self.choices():
            return "running"
        stuck = semantics.is_deadlock(self.model, self._at.states, self._at.heads(self.model))
        return "deadlock" if stuck else "end"

    def worded(self, steps: list[Step]) -> list[Step]:
        if not self.model.program:
            return steps
        run = in_own_words(self.model, Witness(tuple(steps))).stem
        return [step for step in run if isinstance(step, Step)]

    def ending(self) -> Ending:
        result = self._replayed
        if result and self.steps == self._stem:
            return Ending.of(self.model, result)
        run = Witness(tuple(self.worded(self.steps)))
        is_past_stem = self.steps[: len(self._stem)] == self._stem
        if result and is_past_stem and self.model.queries[result.query].is_stable:
            return Ending(self.model, run, result.ask, result=result)  # no step can mend these
        return Ending(self.model, run, "deadlock" if self.outcome() == "deadlock" else "reception")

    def lines(self, answers: Answers) -> Iterator[str]:
        outcome, ending = self.outcome(), self.ending()
        heading = f"Run with --seed {self.seed}"
        if self._replayed:
            heading += f", from the witness of {clean(self._replayed.query)}"
        yield f"{heading}: {counted(len(self.steps), 'step')}"
        yield from answers.run(ending, length(ending.witness.stem + ending.witness.loop))
        is_fault = outcome in ("deadlock", "failure")
        yield answers.screen.paint(OUTCOMES[outcome], "red" if is_fault else "green")

    def to_json(self) -> dict[str, Any]:
        return {
            "seed": self.seed,
            "outcome": self.outcome(),
            "steps": [step.to_json() for step in self.worded(self.steps)],
            "channels": dict(zip(self.model.channels, map(list, self._at.contents), strict=True)),
        }

    def _restart(self, steps: Iterable[Step]) -> None:
        self.steps, self._at = [], semantics.initial(self.model)
        for wanted in steps:
            ways = semantics.successors(self.model, self._at)
            self.take(next(Choice(*way) for way in ways if _key(way[0]) == _key(wanted)))

    def _has_failed(self) -> bool:
        placed = zip(self.model.processes.values(), self._at.states, strict=True)
        return any(process.has_failed(state) for process, state in placed)


def _key(step: Step) -> tuple[object, ...]:
    """Alike for a step of the interpreter, and for that step in the user's words."""
    return step.process, step.action, step.lost, step.ends
