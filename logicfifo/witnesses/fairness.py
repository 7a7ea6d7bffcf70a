"""Which kinds of fairness a lasso keeps, judged on the plain semantics."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import NamedTuple

from logicfifo.model.errors import LimitError
from logicfifo.model.lazy import LazyProcess, State
from logicfifo.model.machines import Model, Word
from logicfifo.model.queries import Fairness
from logicfifo.model.runs import Repeat, Starved, Step, Witness, length, unroll
from logicfifo.model.semantics import Head, contents_after, is_possible
from logicfifo.witnesses.tracker import Tracker

LONGEST_UNROLLED = 1_000_000  # steps


class Unfairness(NamedTuple):
    kind: Fairness  # the least that excludes the run
    starved: tuple[Starved, ...]


def unfairness(model: Model, witness: Witness) -> Unfairness | None:
    """None if it is fair in every sense. Its loop must be one that can go on for ever."""
    if not witness.loop:
        return None
    always_able, offered = set(model.processes), dict[Hashable, Step]()
    for process, steps in _possible_steps(model, witness):
        if not steps:
            always_able.discard(process)
        offered |= {identity(model, step): step for step in steps}
    # In the user's words, steps with other values may be equal.
    loop = {(step, step.ends): step for step in unroll(witness.loop)}.values()
    if ignored := always_able - {step.process for step in loop}:
        return Unfairness(
            "weak", tuple(Starved(name) for name in model.processes if name in ignored)
        )
    lost = {identity(model, step) for step in loop if step.lost}
    taken = {identity(model, step) for step in loop if not step.lost}
    missed = [replace(step, lost=key in lost) for key, step in offered.items() if key not in taken]
    missed.sort(key=lambda step: not step.lost)
    return Unfairness("strong", tuple(Starved(s.process, s) for s in missed)) if missed else None


def is_fair(model: Model, witness: Witness, fairness: Fairness) -> bool:
    found = None if fairness == "none" else unfairness(model, witness)
    return found is None or (found.kind, fairness) == ("strong", "weak")


def identity(model: Model, step: Step) -> Hashable:
    """Equal for the steps that are one to strong fairness."""
    process = model.processes[step.process]
    if not isinstance(process, LazyProcess):
        return step.process, step.action, step.ends
    return step.process, step.action, *(_standing(process, process.state(s)) for s in step.ends)


def _standing(process: LazyProcess, state: State) -> Hashable:
    """A name that a transition has bound is among the values for as long as it may be read."""
    names, place = set(process.types), state.place
    if place.rule is not None:
        for statement in process.instance.behaviour.rules[place.rule].statements[place.statement :]:
            parts = (part for each in statement.expressions for part in each.walk())
            names.update(part.text for part in parts if part.operator == "name")
    return place, frozenset(pair for pair in state.values.items() if pair[0] in names)


def _possible_steps(model: Model, witness: Witness) -> Iterator[tuple[str, list[Step]]]:
    """Each process's, whenever they may have changed in a round that is like all later ones."""
    if (size := length(witness.loop)) > LONGEST_UNROLLED:
        raise LimitError("a loop was too long to check its fairness")
    tracker = Tracker(model)
    tracker.take(*witness.stem, Repeat(size + 1, witness.loop))  # what grows is now never short
    states = tracker.states
    words = {name: _enough_of(tracker, name, size + 1) for name in model.channels}
    heads = {name: Head.of(model.channels[name], word) for name, word in words.items()}
    watchers: dict[str, set[str]] = {name: set() for name in ("", *model.channels)}

    def steps_of(process: str) -> tuple[str, list[Step]]:
        ways_out = model.processes[process].outgoing[states[process]]
        for way in ways_out:
            watchers[way.action.channel].add(process)
        return process, [Step(process, *way) for way in ways_out if is_possible(way.action, heads)]

    yield from map(steps_of, model.processes)
    for step in unroll(witness.loop):
        states[step.process], affected = step.ends[1], {step.process}
        if step.action.kind != "tau" and not step.lost:
            channel = model.channels[name := step.action.channel]
            words[name] = contents_after(channel, words[name], step.action)
            before, heads[name] = heads[name], Head.of(channel, words[name])
            affected |= watchers[name] if heads[name] != before else set()
        yield from map(steps_of, sorted(affected))


def _enough_of(tracker: Tracker, name: str, most: int) -> Word:
    """The contents, without what one round cannot bring to the front."""
    channel, contents = tracker.model.channels[name], tracker.contents(name)
    if channel.capacity is not None:
        if contents.size > LONGEST_UNROLLED:
            raise LimitError("a queue was too long to check a loop's fairness")
        return tuple(contents)
    if channel.ordered:
        return tuple(contents.slice(0, min(most, contents.size)))
    counts = sorted(tracker.unordered[name].items())
    return tuple(message for message, count in counts for _ in range(min(most, count)))
