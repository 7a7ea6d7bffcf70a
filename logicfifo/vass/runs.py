"""Runs with nested repeats, and their exact replay in time linear in their written size."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from logicfifo.vass.system import Configuration, Rule, Vass


@dataclass(frozen=True)
class Repeat:
    times: int
    steps: Run


Run = tuple[int | Repeat, ...]  # an int is the index of a rule


def repeated(times: int, run: Run) -> Run:
    return (Repeat(times, run),) if run and times > 1 else run * min(times, 1)


def relabelled(run: Run, rules: Sequence[int]) -> Run:
    return tuple(
        Repeat(step.times, relabelled(step.steps, rules))
        if isinstance(step, Repeat)
        else rules[step]
        for step in run
    )


def expanded(run: Run, origin: Sequence[Run]) -> Run:
    """Each rule is replaced by the steps that it stands for."""
    steps: list[int | Repeat] = []
    for step in run:
        if isinstance(step, Repeat):
            steps.append(Repeat(step.times, expanded(step.steps, origin)))
        else:
            steps += origin[step]
    return tuple(steps)


def rules_of(run: Run) -> set[int]:
    used: set[int] = set()
    for step in run:
        used |= {step} if isinstance(step, int) else rules_of(step.steps) if step.times else set()
    return used


class BrokenRun(Exception):
    """The steps cannot be taken in this order."""


@dataclass
class Summary:
    """What a run needs and does, wherever it starts."""

    need: dict[int, int] = field(default_factory=dict)
    effect: dict[int, int] = field(default_factory=dict)
    moves: dict[int, tuple[int, int]] = field(default_factory=dict)  # component: (from, to)
    length: int = 0

    @classmethod
    def of_rule(cls, rule: Rule) -> Summary:
        moves = {move.component: (move.source, move.target) for move in rule.moves}
        return cls(dict(rule.take), rule.effect(), moves, 1)

    @property
    def is_cycle(self) -> bool:
        return all(source == target for source, target in self.moves.values())

    def extend(self, later: Summary) -> None:
        for component, (source, target) in later.moves.items():
            first, reached = self.moves.get(component, (source, source))
            if reached != source:
                raise BrokenRun(f"component {component} is in state {reached}, not {source}")
            self.moves[component] = (first, target)
        for counter, amount in later.need.items():
            missing = amount - self.effect.get(counter, 0)
            if missing > self.need.get(counter, 0):
                self.need[counter] = missing
        for counter, amount in later.effect.items():
            self.effect[counter] = self.effect.get(counter, 0) + amount
        self.length += later.length

    def repeated(self, times: int) -> Summary:
        if times < 0 or (times > 1 and not self.is_cycle):
            raise BrokenRun("a repeat is not a cycle")
        if not times:
            return Summary()
        need = {
            counter: amount + (times - 1) * max(0, -self.effect.get(counter, 0))
            for counter, amount in self.need.items()
        }
        effect = {counter: amount * times for counter, amount in self.effect.items()}
        return Summary(need, effect, dict(self.moves), self.length * times)

    def apply(self, at: Configuration) -> Configuration:
        states, counters = list(at.states), list(at.counters)
        for component, (source, target) in self.moves.items():
            if states[component] != source:
                raise BrokenRun(f"component {component} is not in state {source}")
            states[component] = target
        for counter, amount in self.need.items():
            if counters[counter] < amount:
                raise BrokenRun(f"counter {counter} would fall below zero")
        for counter, amount in self.effect.items():
            counters[counter] += amount
        return Configuration(tuple(states), tuple(counters))


def summarise(vass: Vass, run: Run) -> Summary:
    total = Summary()
    for step in run:
        if isinstance(step, Repeat):
            total.extend(summarise(vass, step.steps).repeated(step.times))
        else:
            total.extend(Summary.of_rule(vass.rules[step]))
    return total


def replay(vass: Vass, run: Run) -> Configuration:
    """Where the run ends. Raises BrokenRun if it is no run of the system."""
    end = summarise(vass, run).apply(vass.start)
    if not vass.passes_zero_tests(end):
        raise BrokenRun("a zero test fails")
    return end
