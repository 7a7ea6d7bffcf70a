"""The maps between a channel's contents and the values of its counters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import cast

from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.machines import Model
from logicfifo.reduction.plans import plan_for, rings
from logicfifo.reduction.program import stage_atoms
from logicfifo.reduction.terms import Value
from logicfifo.runtime import Limits, Task, race

MAX_LENGTH = 10_000_000


@dataclass(frozen=True)
class ChannelCounters:
    """One counter for each word. Letters are the numbers that the reduction gives them."""

    words: tuple[tuple[int, ...], ...]
    messages: Mapping[int, str]  # the paper's homomorphism h
    _edges: Mapping[int, Mapping[Value, Value]] = field(repr=False)  # by letter: from, to

    def values(self, contents: Sequence[int]) -> tuple[int, ...]:
        """How many letters of each word the contents hold."""
        self._require_letters(contents)
        return tuple(sum(map(contents.count, word)) for word in self.words)

    def last_letters(self, contents: Sequence[int]) -> set[int | None]:
        """Those that may have been sent last, with None for no letter at all."""
        self._require_letters(contents)
        if not contents:
            return {*self.messages, None}
        return {contents[-1]} if self._is_infix(contents) else set()

    def contents(self, values: Sequence[int], last: int | None) -> tuple[int, ...] | None:
        """The one word with these values after `last` was sent, or None if there is none."""
        self._require_letters([] if last is None else [last])
        if len(values) != len(self.words) or min(values, default=0) < 0:
            raise InputError(f"give {len(self.words)} values of 0 or more, one for each word")
        if sum(values) > MAX_LENGTH:
            raise InputError(f"the contents pass the limit of {MAX_LENGTH:,} letters")
        letters: list[int] = []
        for word, count in zip(self.words, values, strict=True):
            # Any word but the last one was sent to its end.
            end = word.index(last) + 1 if last in word else 0
            letters += (word[position % len(word)] for position in range(end - count, end))
        return tuple(letters) if last in self.last_letters(letters) else None

    def _is_infix(self, contents: Sequence[int]) -> bool:
        states = set(self._edges[contents[0]])
        for letter in contents:
            edges = self._edges[letter]
            states = {edges[state] for state in states if state in edges}
        return bool(states)

    def _require_letters(self, letters: Sequence[int]) -> None:
        for letter in letters:
            if letter not in self.messages:
                known = ", ".join(f"{number} ({name})" for number, name in self.messages.items())
                raise InputError(f"{letter!r} is no letter", fix=f"use the numbers {known}")


def channel_counters(model: Model, channel: str) -> ChannelCounters:
    """The letters and counters that the reduction makes for a channel with a bound."""
    if channel not in model.channels:
        fix = suggestion(channel, model.channels)
        raise InputError(f"there is no channel '{channel}'", model.file, fix=fix)
    if model.channels[channel].bound is None:
        raise InputError(f"the channel '{channel}' has no bound", model.file, fix="give it one")
    alone = replace(model, channels={channel: model.channels[channel]}, processes={})
    if rings(alone, plan_for(alone)):
        cause = f"the channel '{channel}' is lossy and has a capacity, so its counters are a ring"
        raise InputError(cause, model.file, fix="leave out one of the two")
    outcome = race([Task("letters", lambda: stage_atoms(alone, "letters"))], Limits.of())
    if (atoms := outcome.value) is None:
        raise InputError(f"the bound of '{channel}' is too large: {outcome.reason}", model.file)
    words: dict[int, list[int]] = {}
    for _, word, _, letter in sorted(cast(list[tuple[str, int, int, int]], atoms["word_letter"])):
        words.setdefault(word, []).append(letter)
    edges: dict[int, dict[Value, Value]] = {}
    for _, source, label, target in atoms["language_edge"]:
        edges.setdefault(cast(int, label), {})[source] = target
    messages = {n: name for _, n, name in sorted(cast(list[tuple[str, int, str]], atoms["letter"]))}
    return ChannelCounters(tuple(map(tuple, words.values())), messages, edges)
