"""Whether a configuration is one that a query asks about."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import islice

from logicfifo.languages.compile import (
    Pair,
    automaton,
    named_channels,
    projection,
    relation_automaton,
)
from logicfifo.model.expressions import Expression
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query, Target
from logicfifo.model.semantics import (
    Configuration,
    Head,
    Heads,
    is_blocked,
    is_deadlock,
    is_unspecified_reception,
)
from logicfifo.model.terms import Leaf, Length, evaluate
from logicfifo.witnesses.ropes import Rope, accepts, letters, projected, same

Contents = Mapping[str, Rope[str]]
Readings = Sequence[Rope[Pair]]


def matches(model: Model, query: Query, at: Configuration) -> bool:
    """For `reach`, `deadlock`, `reception` and `failure`. Bounds play no part."""
    return is_goal(
        model,
        query,
        dict(zip(model.processes, at.states, strict=True)),
        dict(zip(model.channels, map(Rope, at.contents), strict=True)),
    )


def is_goal(
    model: Model,
    query: Query,
    states: Mapping[str, str],
    contents: Contents,
    readings: Readings = (),
) -> bool:
    """`readings` are interleavings of the contents to try first, for relations.

    They are checked like any other, and spare the search through contents too long to unroll.
    """
    if query.ask == "reach":
        return _in_target(model, query.target, states, contents, readings)
    if query.ask == "failure":
        return any(process.has_failed(states[name]) for name, process in model.processes.items())
    placed, heads = tuple(states[process] for process in model.processes), heads_of(model, contents)
    if query.ask == "ltl":  # the run cannot go on
        return all(is_blocked(p, states[name], heads) for name, p in model.processes.items())
    if query.ask == "reception":
        return is_unspecified_reception(model, placed, heads)
    return is_deadlock(model, placed, heads) and _in_target(
        model, query.target, states, contents, readings
    )


def heads_of(model: Model, contents: Contents) -> Heads:
    heads = {}
    for name, word in contents.items():
        channel = model.channels[name]
        offers = tuple(islice(word, 1)) if channel.ordered else letters(word)
        heads[name] = Head(offers, word.size == channel.capacity)
    return heads


def _in_target(
    model: Model, target: Target, states: Mapping[str, str], contents: Contents, readings: Readings
) -> bool:
    def value(leaf: Leaf) -> int:
        if isinstance(leaf, Length):
            return contents[leaf.channel].size
        return model.processes[leaf.process].value(states[leaf.process], leaf)

    candidates = [
        case
        for case in target.cases()
        if all(states[process] in allowed for process, allowed in case.state.items())
        and all(evaluate(term, value) for term in case.where)
        and all(accepts(automaton(wanted), contents[channel]) for channel, wanted in case.contents)
    ]
    unshown = [
        [r for r in case.relations if not any(_reads(r, contents, each) for each in readings)]
        for case in candidates
    ]
    # Cheapest first, so that no case is unrolled where another holds without.
    unshown.sort(key=lambda relations: sum(_unrolled_size(r, contents) for r in relations))
    return any(all(_in_relation(r, contents) for r in relations) for relations in unshown)


def _unrolled_size(relation: Expression, contents: Contents) -> int:
    channels = named_channels(relation)
    return sum(contents[channel].size for channel in channels) if len(channels) > 1 else 0


def _reads(relation: Expression, contents: Contents, reading: Rope[Pair]) -> bool:
    return accepts(relation_automaton(relation), reading) and all(
        same(projected(reading, channel), contents[channel]) for channel in named_channels(relation)
    )


def _in_relation(relation: Expression, contents: Contents) -> bool:
    """Search the interleavings of the named channels for one that the expression accepts."""
    channels = named_channels(relation)
    if len(channels) == 1:
        return accepts(projection(relation, channels[0]), contents[channels[0]])
    reader = relation_automaton(relation)
    slot = {channel: index for index, channel in enumerate(channels)}
    words = [list(contents[channel]) for channel in channels]
    layer = {(0, (0,) * len(channels))}
    for _ in range(sum(map(len, words))):
        layer = {
            (following, (*read[:i], read[i] + 1, *read[i + 1 :]))
            for state, read in layer
            for (channel, message), following in reader.edges[state].items()
            for i in (slot[channel],)
            if read[i] < len(words[i]) and words[i][read[i]] == message
        }
    return any(state in reader.accepting for state, _ in layer)
