"""The system that one invariant is about: some of the processes, channels and bounds.

A step does nothing to any other channel, and never waits for one. A region is a tuple with a slot
for each of the model's processes, then for each bound that is followed, then for each channel.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from logicfifo.certificates.languages import Languages
from logicfifo.certificates.machines import Machines
from logicfifo.model.queries import Query

At = tuple[int, ...]


class Step(NamedTuple):
    process: int
    target: int
    kind: str  # "tau" too if its channel is not followed
    channel: str
    message: str
    lost: bool
    slot: int | None  # of its channel
    bound: int | None  # the slot of the bound that counts it


class View:
    def __init__(
        self,
        machines: Machines,
        query: Query,
        languages: Languages,
        processes: Collection[str],
        bounds: Collection[str],
        channels: Collection[str],
    ) -> None:
        self.machines, self.query, self.languages = machines, query, languages
        self.model = model = machines.model
        self.everyone = [p for p, name in enumerate(model.processes) if name in processes]
        self.followed = {name: c for name, c in model.channels.items() if name in channels}
        bounded = [name for name in model.bounds(query) if name in bounds and name in channels]
        self.bounds = {name: slot for slot, name in enumerate(bounded, len(model.processes))}
        self.control = len(model.processes) + len(bounded)  # the slots before the channels
        self.slots = {name: slot for slot, name in enumerate(model.channels, self.control)}
        self.anything = {
            name: languages.add(True, dict.fromkeys(sorted(sent), len(languages.edges)))
            for name, sent in machines.sent.items()
        }
        # What each slot holds if it is not followed.
        self.blank = [~machine.start for machine in machines.each]
        self.blank += (self.anything[name] for name in (*bounded, *model.channels))
        self._counted = "?" if query.runs == "output" else "!"
        self.row, self._extended = cache(self._row), cache(self._extension)
        self._touched = cache(self._touched_by)

    def _row(self, process: int, state: int) -> list[Step]:
        found = []
        for (kind, name, message), target in self.machines.each[process].rows[state]:
            if name not in self.followed:
                found.append(Step(process, target, "tau", name, message, False, None, None))
                continue
            bound = self.bounds.get(name) if kind == self._counted else None
            for lost in (False, True) if kind == "!" and self.followed[name].lossy else (False,):
                found.append(
                    Step(process, target, kind, name, message, lost, self.slots[name], bound)
                )
        return found

    def steps(self, at: At, movers: Iterable[int]) -> Iterator[tuple[Step, At]]:
        """Those that may be possible, each with the processes' and the bounds' slots after it."""
        edges = self.languages.edges
        for step in (step for process in movers for step in self.row(process, at[process])):
            process, target, kind, name, message, _, slot, bound = step
            if kind == "?" and slot is not None:
                is_ordered = self.followed[name].ordered
                if message not in (edges[at[slot]] if is_ordered else self.bag(at[slot])):
                    continue
            control = (*at[:process], target, *at[process + 1 : self.control])
            if bound is None:
                yield step, control
            elif message in edges[at[bound]]:
                yield step, (*control[:bound], edges[at[bound]][message], *control[bound + 1 :])

    def bag(self, node: int) -> tuple[str, ...]:
        return self.languages.word(node) or ()

    def is_certain(self, at: At, step: Step) -> bool:
        """Whether one of the `steps` is possible all over the region."""
        if step.slot is None:
            return True
        node = at[step.slot]
        if step.kind == "!":
            return not self.may_be_full(step.channel, node)
        is_first = len(self.languages.edges[node]) == 1 and not self.languages.accepting[node]
        return is_first or not self.followed[step.channel].ordered

    def may_be_full(self, channel: str, node: int) -> bool:
        capacity = self.model.channels[channel].capacity
        return capacity is not None and self.languages.lengths[node][1] >= capacity

    def stays_inside(self, at: At, step: Step, others: Sequence[At]) -> bool:
        """Whether the other regions, which have the right control, hold all that it leads to."""
        covers, slot = self.languages.covers, step.slot
        fitting = [
            other
            for other in others
            if all(
                at[c] == other[c] or c == slot or covers(frozenset([other[c]]), at[c])
                for c in self.slots.values()
            )
        ]
        if slot is None:
            return bool(fitting)
        channel, node = self.followed[step.channel], at[slot]
        cover, last = frozenset(o[slot] for o in fitting), None if step.lost else step.message
        if not channel.ordered:
            held = list(self.bag(node))
            if step.kind == "!" and len(held) == channel.capacity:
                return True
            if last is not None:
                (held.remove if step.kind == "?" else held.append)(last)
            return tuple(sorted(held)) in map(self.bag, cover)
        if step.kind == "?":
            return covers(cover, self.languages.edges[node][step.message])
        return covers(cover, node, last, channel.capacity)

    def rivalled(self, at: At, process: int) -> int:
        """The ends of channels at which another process could interfere with its next step."""
        ends, bits = 0, self.machines.bits
        for kind, name, slot in self._touched(process, at[process]):
            if kind == "!":
                may_wait = self.may_be_full(name, at[slot])
            else:
                may_wait = self.languages.accepting[at[slot]] or not self.followed[name].ordered
            ends |= bits["!", name] | bits["?", name] if may_wait else bits[kind, name]
        return ends

    def _touched_by(self, process: int, state: int) -> set[tuple[str, str, int]]:
        return {(s.kind, s.channel, s.slot) for s in self.row(process, state) if s.slot is not None}

    def left_out(self, at: At, movers: Collection[int]) -> int:
        """The ends of channels that the other processes may yet use."""
        ends = 0
        for process in self.everyone:
            ends |= 0 if process in movers else self.machines.futures[process][at[process]]
        return ends

    def meanwhile(self, at: At, movers: Collection[int]) -> At:
        """It holds all that the others can reach from the region while these stand still."""
        later, ends, bits = list(at), self.left_out(at, movers), self.machines.bits
        for process in self.everyone:
            later[process] = at[process] if process in movers else ~at[process]
        for name in self.followed:
            if ends & bits["?", name]:
                later[self.slots[name]] = self.anything[name]
            elif ends & bits["!", name]:
                later[self.slots[name]] = self._extended(name, at[self.slots[name]])
            if name in self.bounds and ends & bits[self._counted, name]:
                later[self.bounds[name]] = self.anything[name]
        return tuple(later)

    def _extension(self, channel: str, node: int) -> int:
        """After any sends, all that is known is the first message."""
        rest = self.anything[channel]
        if self.languages.accepting[node] or not self.followed[channel].ordered:
            return rest
        return self.languages.add(False, dict.fromkeys(self.languages.edges[node], rest))
