"""A query's target, over the counter machine."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from logicfifo.languages.automata import Dfa, TooLarge, any_word, explore, intersection
from logicfifo.languages.compile import (
    Pair,
    automaton,
    named_channels,
    projection,
    relation_automaton,
)
from logicfifo.model.expressions import Expression
from logicfifo.model.queries import Case, Target
from logicfifo.model.terms import channels_of
from logicfifo.reduction.assembly import Assembly, Stop
from logicfifo.reduction.conditions import Conditions
from logicfifo.reduction.linear import Signs
from logicfifo.reduction.network import Network
from logicfifo.reduction.queues import ContentsTest
from logicfifo.vass.formulas import FALSE, Atom, Formula, InState, all_of, any_of, in_state, rewrite


def target_formula(assembly: Assembly, target: Target, stuck: Formula | None = None) -> Formula:
    """`stuck` is about the channels' first messages, and must hold as well."""
    network = assembly.network
    cases = [(case, _languages(network, case)) for case in target.cases()]
    watched = _watch_unread(assembly, [languages for _, languages in cases])
    ends, signs = [], Signs(assembly)
    for (case, languages), unread in zip(cases, watched, strict=True):
        tests = [network.in_states(process, states) for process, states in case.state.items()]
        languages = {c: language for c, language in languages.items() if c not in network.unread}
        measured = dict.fromkeys(c for term in case.where for c in channels_of(term))
        # Only a pass can tell how many of the messages before a medium are not lost.
        sifted = list(filter(network.has_medium, measured))
        for channel in sifted:
            languages.setdefault(channel, any_word(network.model.channels[channel].messages))
        counted = {c for c in languages if network.is_spelt_out(c)}
        stop = Stop()
        passes = _passes(case, {c: lang for c, lang in languages.items() if c not in counted})
        for index, (reader, channels) in enumerate(passes):
            later = counted.union(measured, *(named for _, named in passes[index + 1 :]))
            keep = {channel: channel in later or stuck is not None for channel in channels}
            stop = assembly.read(stop, reader, keep, sifted, heads_stay=stuck is not None)
        tests += map(Conditions(assembly, signs, stop).formula, case.where)
        if stuck is not None:
            tests.append(_moved(stuck, stop.stand_ins))
        for channel in filter(counted.__contains__, languages):
            queue = network.queues[channel]
            test = ContentsTest(queue, languages[channel], stop.stand_ins)
            tests.append(queue.by_position(test.at))
        if not all(relation_automaton(relation).accepting for relation in case.relations):
            tests.append(FALSE)
        ends.append((stop, all_of([*tests, *unread])))
    return any_of(all_of([assembly.reached(stop), tests]) for stop, tests in ends)


def _moved(formula: Formula, stand_ins: Mapping[int, int]) -> Formula:
    """The same test, after passes have moved the counts."""

    def restate(atom: Atom) -> Formula:
        if isinstance(atom, InState):
            return atom
        return replace(atom, terms=tuple(sorted((stand_ins.get(c, c), k) for c, k in atom.terms)))

    return rewrite(formula, restate) if stand_ins else formula


def _languages(network: Network, case: Case) -> dict[str, Dfa[str]]:
    """All that the case says about single channels."""
    parts = [(channel, automaton(wanted)) for channel, wanted in case.contents]
    for relation in case.relations:
        named = named_channels(relation)
        if len(named) == 1:
            parts.append((named[0], projection(relation, named[0])))
        else:
            parts += [(c, _implied(network, relation, c)) for c in named if c in network.unread]
    languages: dict[str, Dfa[str]] = {}
    for channel, language in parts:
        earlier = languages.get(channel)
        languages[channel] = language if earlier is None else intersection(earlier, language)
    return languages


def _implied(network: Network, relation: Expression, channel: str) -> Dfa[str]:
    """A language that holds whatever the relation allows on one of its channels."""
    try:
        return projection(relation, channel)
    except TooLarge:
        return any_word(network.model.channels[channel].messages)


def _watch_unread(assembly: Assembly, cases: list[dict[str, Dfa[str]]]) -> list[list[Formula]]:
    """Under an output bound, the sender's guess can fall right after the last message received.

    Then the contents are exactly the unread sends, and an automaton can read them as they go by.
    """
    tests: list[list[Formula]] = [[] for _ in cases]
    for channel in assembly.network.unread:
        asked = {index: case[channel] for index, case in enumerate(cases) if channel in case}
        if not asked:
            continue
        languages = list(asked.values())

        def advance(
            states: tuple[int | None, ...], message: str, languages: list[Dfa[str]] = languages
        ) -> tuple[int | None, ...]:
            pairs = zip(languages, states, strict=True)
            return tuple(None if s is None else each.edges[s].get(message) for each, s in pairs)

        start: tuple[int | None, ...] = (0,) * len(asked)
        component, states = assembly.monitor(channel, start, advance)
        for slot, (index, language) in enumerate(asked.items()):
            good = (n for n, state in enumerate(states) if state[slot] in language.accepting)
            tests[index] += [assembly.network.queues[channel].empty(), in_state(component, good)]
    return tests


def _passes(case: Case, languages: dict[str, Dfa[str]]) -> list[tuple[Dfa[Pair], tuple[str, ...]]]:
    """A reader for each relation, and for the languages that no formula can test.

    Such a language joins a relation on its channel, so that both see the same messages as lost.
    """
    waiting = dict(languages)
    passes = []
    for relation in case.relations:
        channels = named_channels(relation)
        if len(channels) > 1:
            reader = relation_automaton(relation)
            for channel in filter(waiting.__contains__, channels):
                reader = _restricted(reader, channel, waiting.pop(channel))
            passes.append((reader, channels))
    for channel, language in waiting.items():
        edges = tuple({(channel, m): to for m, to in row.items()} for row in language.edges)
        passes.append((Dfa(edges, language.accepting), (channel,)))
    return passes


def _restricted(reader: Dfa[Pair], channel: str, language: Dfa[str]) -> Dfa[Pair]:
    def moves(states: tuple[int, int]) -> Iterable[tuple[Pair, tuple[int, int]]]:
        for letter, following in reader.edges[states[0]].items():
            seen = language.edges[states[1]].get(letter[1]) if letter[0] == channel else states[1]
            if seen is not None:
                yield letter, (following, seen)

    return explore(
        (0, 0), moves, lambda s: s[0] in reader.accepting and s[1] in language.accepting
    ).minimal()
