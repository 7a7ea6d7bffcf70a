"""A regular superset of what each channel can carry: a process receives only what can be sent.

Every round keeps a superset, so the refinement stops when its budget is spent.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from logicfifo.graphs import components
from logicfifo.languages.automata import Budget, Dfa, TooLarge, any_word, determinise, intersection
from logicfifo.languages.bounded import crossing_loops
from logicfifo.model.machines import Model, Process
from logicfifo.model.survey import Survey
from logicfifo.reduction.plans import Bound

_ROUNDS = 6
_SPARE_STATES = 2000
_SPARE_WORK = 200_000  # states visited, in all; under half a second
_WORK_A_TRANSITION = 200

End = tuple[str, str]  # ("!" or "?", channel)
_Node = tuple[tuple[str, ...], tuple[int, ...]]


class Traffic(NamedTuple):
    """Prefix-closed languages."""

    sent: Dfa[str]
    delivered: Dfa[str]  # less what is lost, and in any order that the channel allows

    @property
    def is_bounded(self) -> bool:
        return crossing_loops(self.sent) is None


def traffic(model: Model, bounds: Mapping[str, Bound]) -> dict[str, Traffic]:
    """For each channel without a bound, over the runs within the other channels' bounds."""
    analysis = _Analysis(model, bounds)
    free = [channel for channel in model.channels if channel not in bounds]
    for _ in range(_ROUNDS):
        changed = [analysis.refine(channel) for channel in analysis.upstream_first(free)]
        if not any(changed) or all(analysis.known[channel].is_bounded for channel in free):
            break
    return {channel: analysis.known[channel] for channel in free}


class _Analysis:
    def __init__(self, model: Model, bounds: Mapping[str, Bound]) -> None:
        self.model = model
        self.bounds = bounds
        survey = Survey(model)
        self.processes = {
            name: Process(
                name,
                process.initial,
                tuple(t for s in survey.states[name] for t in survey.outgoing(name, s)),
            )
            for name, process in model.processes.items()
        }
        size = sum(len(process.transitions) for process in self.processes.values())
        self.budget = Budget(_SPARE_WORK + _WORK_A_TRANSITION * size)
        self.users: dict[End, dict[str, None]] = {}
        self.ends: dict[str, dict[End, None]] = {name: {} for name in self.processes}
        sendable: dict[str, list[str]] = {channel: [] for channel in model.channels}
        for name, process in self.processes.items():
            for _, (kind, channel, message), _ in process.transitions:
                if kind != "tau":
                    self.users.setdefault((kind, channel), {})[name] = None
                    self.ends[name][kind, channel] = None
                if kind == "!":
                    sendable[channel].append(message)
        self.known: dict[str, Traffic] = {}
        for channel, messages in sendable.items():
            self._record(channel, self._within_bound(any_word(messages), channel, "input"))

    def upstream_first(self, channels: Iterable[str]) -> list[str]:
        def feeders(channel: str) -> Iterator[str]:
            for sender in self.users.get(("!", channel), ()):
                yield from (other for kind, other in self.ends[sender] if kind == "?")

        return [channel for group in components(channels, feeders) for channel in reversed(group)]

    def refine(self, channel: str) -> bool:
        senders = [self.processes[name] for name in self.users.get(("!", channel), ())]
        before = self.known[channel].sent
        for watched in (self._constraints(senders), {}):
            try:
                found = intersection(
                    _sends(senders, channel, watched, self.budget.part()),
                    before,
                    self.budget.part(),
                )
            except TooLarge:
                continue
            self._record(channel, found)
            return found != before
        return False

    def _constraints(self, senders: list[Process]) -> dict[End, Dfa[str]]:
        """What is known about the ends that these processes have to themselves."""
        names = {process.name for process in senders}
        watched = {}
        for kind, channel in {end: None for process in senders for end in self.ends[process.name]}:
            if not names.issuperset(self.users[kind, channel]):
                continue
            if kind == "?":
                arriving = self.known[channel].delivered
                watched[kind, channel] = self._within_bound(arriving, channel, "output")
            elif channel in self.bounds and self.bounds[channel].restricts == "input":
                watched[kind, channel] = self.bounds[channel].language
        return watched

    def _within_bound(self, language: Dfa[str], channel: str, restricts: str) -> Dfa[str]:
        bound = self.bounds.get(channel)
        if bound is None or bound.restricts != restricts:
            return language
        return intersection(language, bound.language.prefixes())

    def _record(self, channel: str, sent: Dfa[str]) -> None:
        kind = self.model.channels[channel]
        if kind.ordered:
            delivered = _subwords(sent, self.budget.part()) if kind.lossy else sent
        else:
            delivered = any_word(message for row in sent.edges for message in row)
        self.known[channel] = Traffic(sent, delivered)


def _sends(
    senders: list[Process], channel: str, watched: Mapping[End, Dfa[str]], budget: Budget
) -> Dfa[str]:
    slots = {end: slot for slot, end in enumerate(watched)}
    limit = _SPARE_STATES + 4 * sum(len(process.states) for process in senders)

    def moves(node: _Node) -> Iterator[tuple[str | None, _Node]]:
        budget.spend(4)
        states, places = node
        for index, process in enumerate(senders):
            for _, (kind, name, message), target in process.outgoing[states[index]]:
                after = places
                if (slot := slots.get((kind, name))) is not None:
                    place = watched[kind, name].edges[places[slot]].get(message)
                    if place is None:
                        continue
                    after = (*places[:slot], place, *places[slot + 1 :])
                letter = message if (kind, name) == ("!", channel) else None
                yield letter, ((*states[:index], target, *states[index + 1 :]), after)

    start = (tuple(process.initial for process in senders), (0,) * len(slots))
    return determinise([start], moves, lambda _: True, limit, budget)


def _subwords(language: Dfa[str], budget: Budget) -> Dfa[str]:
    """Or more, where their automaton is too large."""

    def moves(state: int) -> Iterator[tuple[str | None, int]]:
        for message, following in language.edges[state].items():
            yield message, following
            yield None, following

    try:
        return determinise([0], moves, lambda _: True, budget=budget)
    except TooLarge:
        return any_word(message for row in language.edges for message in row)
