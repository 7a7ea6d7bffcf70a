"""Invariants whose regions are single configurations, kept few by stubborn sets."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cache

from logicfifo.certificates.faults import Fault, Judge
from logicfifo.certificates.languages import Languages
from logicfifo.certificates.reading import Invariant, Region
from logicfifo.certificates.views import At, Step, View
from logicfifo.graphs import components
from logicfifo.languages.compile import automaton
from logicfifo.methods.certifying.claims import Claim, Part
from logicfifo.methods.certifying.groups import Chooser
from logicfifo.methods.certifying.tables import add_states, in_order
from logicfifo.methods.exploration.scheduling import Progress, Search, finish, first_of
from logicfifo.model.machines import Word

_TURN = 64  # configurations
_MOST_REGIONS = 600_000  # a file has no room for more
_LONGEST_QUEUE = 2000


def whole(claim: Claim) -> Part | None:
    """All the faults at once, on all of the system."""
    model = claim.machines.model
    return finish(_Exploration(claim, claim.faults, model.processes, model.channels).run(True))


def nearby(claim: Claim) -> Part | None:
    """The first fault alone, on the parts of the system around it."""
    fault, model = claim.faults[0], claim.machines.model
    detours = (False,) if fault.ask == "deadlock" else (True, False)
    views = dict.fromkeys(
        [*_surroundings(claim), (*map(frozenset, (model.processes, model.channels)),)]
    )
    searches = (_Exploration(claim, [fault], *view).run(way) for view in views for way in detours)
    return finish(first_of(searches))


def _surroundings(claim: Claim) -> Iterator[tuple[frozenset[str], frozenset[str]]]:
    """Ever more processes and channels, going back from the fault along what each receives."""
    machines, fault = claim.machines, claim.faults[0]
    model, bits = machines.model, machines.bits
    ends = {
        machine.process.name: futures[machine.start]
        for machine, futures in zip(machines.each, machines.futures, strict=True)
    }
    seeds = [([name], set[str]()) for name in ends] if fault.ask == "deadlock" else []
    for named, channels in [_looked_at(claim, fault), *seeds]:
        processes = set(named)
        while True:
            used = sum(bits[kind, name] for name in channels for kind in "!?")
            processes |= {name for name in ends if ends[name] & used}
            yield frozenset(processes), frozenset(channels)
            read = {c for c in model.channels if any(ends[p] & bits["?", c] for p in processes)}
            if read <= channels:
                break
            channels |= read


def _looked_at(claim: Claim, fault: Fault) -> tuple[Collection[str], set[str]]:
    if fault.ask == "unbounded":
        return [], {fault.subject}
    if fault.ask in ("reception", "failure"):
        return [fault.subject], set()
    judge = Judge(View(claim.machines, claim.query, Languages(), (), (), ()), fault, claim.limit)
    return judge.processes, judge.channels


class _Exploration:
    def __init__(
        self,
        claim: Claim,
        faults: Sequence[Fault],
        processes: Collection[str],
        channels: Collection[str],
    ) -> None:
        self._claim, self._faults, self._languages = claim, faults, Languages()
        self._view = View(
            claim.machines, claim.query, self._languages, processes, channels, channels
        )
        self._judges = [Judge(self._view, fault, claim.limit) for fault in faults]
        self._chooser = Chooser(self._view, self._judges, self._watched())
        self._words: dict[int, Word] = {self._languages.add(True, {}): ()}
        self._empty = next(iter(self._words))
        self._links: dict[tuple[str, int], int] = {}
        self._after = cache(self._contents_after)
        self._found: list[At] = []
        self._numbers: dict[At, int] = {}
        self._expanded: dict[int, tuple[frozenset[int], list[int]]] = {}
        self._detours: dict[int, list[int]] = {}  # where the key steps lead, until one is placed
        self._order: dict[int, None] = {}

    def run(self, may_detour: bool) -> Search[Part | None]:
        view, found, done = self._view, self._found, 0
        self._number(self._start())
        while done < len(found):
            at = found[done]
            if len(found) > _MOST_REGIONS or self._is_beyond_reach(at):
                return None
            if any(judge.may_hold(at) for judge in self._judges):
                is_whole = len(view.everyone) == len(view.model.processes)
                return Part(None) if is_whole and len(view.followed) == len(view.slots) else None
            self._expand(done, may_detour)
            done += 1
            if done == len(found):
                self._end_detours()
            if done % _TURN == 0:
                yield Progress(done, len(self._links), 0)
        return Part(self._invariant(), range(len(self._faults)))

    def _watched(self) -> list[int]:
        view, named, ends = self._view, set[str](), 0
        for processes, channels in (_looked_at(self._claim, fault) for fault in self._faults):
            named.update(processes)
            ends |= sum(view.machines.bits[kind, name] for name in channels for kind in "!?")
        each, futures = view.machines.each, view.machines.futures
        return [
            p
            for p in view.everyone
            if each[p].process.name in named or futures[p][each[p].start] & ends
        ]

    def _start(self) -> At:
        view, start = self._view, list(self._view.blank)
        for process in view.everyone:
            start[process] = view.machines.each[process].start
        for name, slot in view.bounds.items():
            start[slot] = add_states(
                self._languages, automaton(view.model.bounds(view.query)[name])
            )[0]
        for name in view.followed:
            start[view.slots[name]] = self._empty
        return tuple(start)

    def _is_beyond_reach(self, at: At) -> bool:
        view, each = self._view, self._view.machines.each
        return any(at[process] == each[process].unlisted for process in view.everyone) or (
            len(self._words[next(reversed(self._words))]) > _LONGEST_QUEUE
        )

    def _number(self, at: At) -> int:
        number = self._numbers.setdefault(at, len(self._found))
        if number == len(self._found):
            self._found.append(at)
        return number

    def _expand(self, number: int, may_detour: bool) -> None:
        at = self._found[number]
        movers, steps, keys = self._chooser.choose(at, may_detour)
        onward: dict[Step, int] = {}
        for step, control in steps:
            following = [*control, *at[len(control) :]]
            if step.slot is not None:
                if step.kind == "!" and self._view.may_be_full(step.channel, at[step.slot]):
                    continue
                if not step.lost:
                    following[step.slot] = self._after(at[step.slot], *step[2:5])
            onward[step] = self._number(tuple(following))
        self._expanded[number] = movers, list(dict.fromkeys(onward.values()))
        if keys:
            self._detours[number] = [onward[step] for step in keys]
        else:
            self._detours.pop(number, None)
            self._order[number] = None

    def _end_detours(self) -> None:
        """Where key steps only go in circles, one configuration gets the steps that matter."""
        detours, lengths = self._detours, self._languages.lengths
        for part in components(detours, lambda n: [to for to in detours[n] if to in detours]):
            ways_out = [n for n in part if any(to in self._order for to in detours[n])]
            sources: dict[int, list[int]] = {}
            for number in part:
                for target in detours[number]:
                    sources.setdefault(target, []).append(number)
            if not ways_out:
                held = {n: self._found[n][self._view.control :] for n in part}
                ways_out = [min(part, key=lambda n: sum(lengths[node][0] for node in held[n]))]
                self._expand(ways_out[0], may_detour=False)
            for number in ways_out:
                self._order[number] = None
                ways_out += sources.pop(number, ())
        detours.clear()

    def _contents_after(self, node: int, kind: str, channel: str, message: str) -> int:
        word = list(self._words[node])
        (word.remove if kind == "?" else word.append)(message)
        node = self._empty
        for each in reversed(word if self._view.followed[channel].ordered else sorted(word)):
            if (longer := self._links.get((each, node))) is None:
                longer = self._links[each, node] = self._languages.add(False, {each: node})
                self._words[longer] = (each, *self._words[node])
            node = longer
        return node

    def _invariant(self) -> Invariant:
        view = self._view
        slots = [*view.everyone, *view.bounds.values(), *map(view.slots.__getitem__, view.followed)]

        @cache
        def positions(movers: frozenset[int]) -> list[int] | None:
            return None if len(movers) == len(view.everyone) else sorted(map(slots.index, movers))

        regions = [
            Region([at[slot] for slot in slots], positions(movers), onward)
            for number, at in enumerate(self._found)
            for movers, onward in [self._expanded[number]]
        ]
        names = [view.machines.each[process].process.name for process in view.everyone]
        table = list(zip(self._languages.accepting, map(dict, self._languages.edges), strict=True))
        invariant = Invariant(names, list(view.bounds), list(view.followed), table, 0, regions)
        return in_order(invariant, list(self._order))
