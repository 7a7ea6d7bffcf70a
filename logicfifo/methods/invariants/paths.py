"""Whether a path through the control states is a real run, and if not, which channels object.

Once the path is fixed the channels do not affect one another, so each is judged alone.
"""

from __future__ import annotations

from collections.abc import Sequence

from logicfifo.languages.nfa import Nfa, related_words
from logicfifo.methods.invariants.regions import Pattern
from logicfifo.system.goals import Goal, alternatives, conjuncts
from logicfifo.system.numbered import System
from logicfifo.system.steps import RECEIVE, Step, members

_NO_WORD = Nfa([{}], frozenset())


class Attempt:
    """A path, with its losses chosen so that it ends in the pattern if it can."""

    def __init__(self, system: System, goal: Goal, path: Sequence[Step], pattern: Pattern) -> None:
        self._system = system
        self.steps = [self._twins(step)[0] for step in path]
        self._unread: dict[int, list[int]] = {}  # sends, by their place in the path
        uses: dict[int, list[int]] = {c: [] for c, q in system.queues.items() if q.channel.ordered}
        for index, step in enumerate(self.steps):
            for effect in step.traffic:
                uses.get(effect.slot, []).append(index)
        related = {channel for relation in pattern.relations for channel in relation.channels}
        possible = {
            c: self._can_be_left(c, uses[c], pattern.contents.get(c), c in related) for c in uses
        }
        words = {channel: language.some_word() for channel, language in possible.items()}
        self.left = {channel: word or "" for channel, word in words.items()}
        self.objecting = [channel for channel, word in words.items() if word is None]
        for relation in pattern.relations if not self.objecting else ():
            found = related_words(relation.reader, {c: possible[c] for c in relation.channels})
            if found is None:
                self.objecting = list(relation.channels)
                break
            self.left |= found
            possible |= {channel: Nfa.only(word) for channel, word in found.items()}
        self.is_real = not self.objecting
        if self.is_real:
            for channel, word in self.left.items():
                self._thin_out(self._unread[channel], word)
            self._replay(goal)

    def _replay(self, goal: Goal) -> None:
        """What the proof's view left out, such as the bounds of other channels, may yet object."""
        at = self._system.initial
        for step in self.steps:
            if not step.is_possible(at):
                return self._blame([slot for _, slot, _ in step.effects])
            at = step.applied(at)
        if not goal.holds(at):
            cases = (conjuncts(case) for case in alternatives(goal))
            self._blame(
                [s for case in cases for p in case if not p.holds(at) for s in members(p.slots)]
            )

    def _blame(self, slots: list[int]) -> None:
        self.is_real = False
        self.objecting = [
            channel
            for channel, queue in self._system.queues.items()
            if channel in slots or (queue.monitor and queue.monitor.slot in slots)
        ]

    def _twins(self, step: Step) -> list[Step]:
        """The whole system's steps for its transition. A loss comes last."""
        row = self._system.machines[step.process].rows[step.source]
        return [twin for twin in row if twin.transition == step.transition]

    def _can_be_left(
        self, channel: int, indices: list[int], wanted: Nfa | None, related: bool
    ) -> Nfa:
        """The wanted words that the channel can end with. A receive takes the earliest fit."""
        lossy = self._system.queues[channel].channel.lossy
        sends: list[int] = []
        read = 0
        for index in indices:
            if self.steps[index].effects[0].kind != RECEIVE:
                sends.append(index)
                continue
            while lossy and read < len(sends) and self._letter(sends[read]) != self._letter(index):
                self._lose(sends[read])
                read += 1
            if read == len(sends) or self._letter(sends[read]) != self._letter(index):
                return _NO_WORD
            read += 1
        self._unread[channel] = sends[read:]
        word = "".join(map(self._letter, sends[read:]))
        if lossy and (wanted or related):
            return Nfa.subwords(word).intersection(wanted) if wanted else Nfa.subwords(word)
        return Nfa.only(word) if wanted is None or wanted.accepts(word) else _NO_WORD

    def _thin_out(self, unread: list[int], word: str) -> None:
        """Lose the sends that are not needed to spell the word."""
        for index in unread:
            if word.startswith(self._letter(index)):
                word = word[1:]
            else:
                self._lose(index)

    def _letter(self, index: int) -> str:
        letter: str = self.steps[index].effects[0].operand
        return letter

    def _lose(self, index: int) -> None:
        self.steps[index] = self._twins(self.steps[index])[-1]
