"""The plain FIFO semantics: the definition that every witness is held to."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from logicfifo.model.machines import Action, Channel, Model, Process, Word
from logicfifo.model.runs import Step


class Head(NamedTuple):
    """All that a process can tell about a channel."""

    offers: Word  # the messages that can be received now
    full: bool

    @classmethod
    def of(cls, channel: Channel, word: Word) -> Head:
        offers = word[:1] if channel.ordered else tuple(dict.fromkeys(word))
        return cls(offers, len(word) == channel.capacity)


Heads = Mapping[str, Head]


class Configuration(NamedTuple):
    states: tuple[str, ...]  # in the order of model.processes
    contents: tuple[Word, ...]  # in the order of model.channels; sorted where they have no order

    def heads(self, model: Model) -> Heads:
        pairs = zip(model.channels.items(), self.contents, strict=True)
        return {name: Head.of(channel, word) for (name, channel), word in pairs}


def initial(model: Model) -> Configuration:
    return Configuration(
        tuple(process.initial for process in model.processes.values()), ((),) * len(model.channels)
    )


def successors(model: Model, at: Configuration) -> Iterator[tuple[Step, Configuration]]:
    """Every step from here. Bounds play no part: they select among runs."""
    position = {channel: index for index, channel in enumerate(model.channels)}
    heads = at.heads(model)
    for index, process in enumerate(model.processes.values()):
        for source, action, target in process.outgoing[at.states[index]]:
            if not is_possible(action, heads):
                continue
            states = (*at.states[:index], target, *at.states[index + 1 :])
            contents = list(at.contents)
            if action.kind != "tau":
                slot = position[action.channel]
                contents[slot] = contents_after(
                    model.channels[action.channel], contents[slot], action
                )
            yield Step(process.name, source, action, target), Configuration(states, tuple(contents))
            if action.kind == "!" and model.channels[action.channel].lossy:
                lost = Step(process.name, source, action, target, lost=True)
                yield lost, Configuration(states, at.contents)


def contents_after(channel: Channel, word: Word, action: Action) -> Word:
    if action.kind == "?":
        first = word.index(action.message)
        return word[:first] + word[first + 1 :]
    longer = (*word, action.message)
    return longer if channel.ordered else tuple(sorted(longer))


def is_possible(action: Action, heads: Heads) -> bool:
    if action.kind == "?":
        return action.message in heads[action.channel].offers
    return action.kind == "tau" or not heads[action.channel].full


def is_blocked(process: Process, state: str, heads: Heads) -> bool:
    return not any(is_possible(action, heads) for _, action, _ in process.outgoing[state])


def cannot_receive(process: Process, state: str, heads: Heads) -> bool:
    """It only listens, and every channel that it listens on offers something else."""
    ways_out = process.outgoing[state]
    return (
        bool(ways_out)
        and is_blocked(process, state, heads)
        and all(action.kind == "?" and heads[action.channel].offers for _, action, _ in ways_out)
    )


def is_deadlock(model: Model, states: tuple[str, ...], heads: Heads) -> bool:
    placed = list(zip(model.processes.values(), states, strict=True))
    proper_end = all(state in process.final for process, state in placed) and not any(
        head.offers for head in heads.values()
    )
    return not proper_end and all(is_blocked(process, state, heads) for process, state in placed)


def is_unspecified_reception(model: Model, states: tuple[str, ...], heads: Heads) -> bool:
    placed = zip(model.processes.values(), states, strict=True)
    return any(cannot_receive(process, state, heads) for process, state in placed)
