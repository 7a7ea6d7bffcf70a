"""McScM's one expression for all channels, with `#` between them, as one for each channel."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from logicfifo.files.limits import MAX_ALTERNATIVES, MAX_NESTING
from logicfifo.formats.common.assembly import Budget
from logicfifo.formats.common.oversize import without_comments
from logicfifo.formats.common.tokens import Tokens
from logicfifo.languages.compile import automaton
from logicfifo.languages.syntax import choice, expression, sequence
from logicfifo.model import expressions
from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.expressions import EMPTY_WORD, NO_WORD, Node, Repetition, Symbol
from logicfifo.model.machines import Channel

_Split = tuple[Node, ...]  # the expressions between the separators

_SEPARATOR = Symbol("#")
_MAX_WORK = 100 * MAX_ALTERNATIVES


class ContentsReader:
    def __init__(
        self,
        tokens: Tokens,
        messages: Collection[str],
        channels: Mapping[str, Channel],
        budget: Budget,
    ) -> None:
        self.tokens = tokens
        self.messages = messages
        self.channels = channels
        self.budget = budget
        self.splitter = _Splitter(len(channels))
        if tokens.text.count(".", tokens.offset) > _MAX_WORK:  # each join is work, so stop early
            joins = without_comments(tokens.text[tokens.offset :], "//").count(".")
            if joins > _MAX_WORK:
                raise tokens.error(f"the expressions pass the limit of {_MAX_WORK:,} parts")

    def read(self) -> list[dict[str, expressions.Expression]]:
        """Alternatives, of which one holds exactly when the expression does."""
        offset = self.tokens.offset
        tree = self.alternatives(0)
        count = len(self.channels)
        try:
            splits = [split for split in self.splitter.splits(tree) if len(split) == count]
            if not splits:
                raise InputError(
                    f"the expression does not describe {count} channels",
                    fix="write # between each channel's contents and the next one's",
                )
            return [held for held in map(self.by_channel, splits) if held is not None]
        except InputError as error:
            raise self.tokens.error(error.cause, error.fix, offset) from None

    def by_channel(self, split: _Split) -> dict[str, expressions.Expression] | None:
        contents = {}
        for channel, node in zip(self.channels.values(), split, strict=True):
            self.splitter.spend(_size(node))
            tree = _restricted(node, frozenset(channel.messages))
            if tree == NO_WORD:
                return None
            held = expression(tree)
            language = automaton(held)
            self.budget.add_automaton(held, len(language))
            if len(language) > 1 or len(language.edges[0]) < len(channel.messages):
                contents[channel.name] = held  # otherwise it allows every word
        return contents

    def alternatives(self, depth: int) -> Node:
        if depth > MAX_NESTING // 2:
            raise self.tokens.error(f"nesting passes the limit of {MAX_NESTING // 2}")
        parts = [self.concatenation(depth)]
        while self.tokens.skip("|"):
            parts.append(self.concatenation(depth))
        return choice(parts)

    def concatenation(self, depth: int) -> Node:
        parts = [self.repetition(depth)]
        while self.tokens.skip("."):
            parts.append(self.repetition(depth))
        return sequence(parts)

    def repetition(self, depth: int) -> Node:
        node = self.atom(depth)
        marks = set()
        while self.tokens.skip("^"):
            if self.tokens.next not in ("*", "+"):
                raise self.tokens.unexpected("'^*' or '^+'")
            marks.add(self.tokens.take())
        if self.tokens.next in ("*", "+"):
            raise self.tokens.unexpected("'.', '|' or ')'", f"write ^{self.tokens.next} to repeat")
        return Repetition(node, 0 if "*" in marks else 1, None) if marks else node

    def atom(self, depth: int) -> Node:
        tokens = self.tokens
        if tokens.skip("("):
            inner = self.alternatives(depth + 1)
            tokens.expect(")")
            return inner
        if tokens.skip("#"):
            return _SEPARATOR
        if tokens.skip("_"):
            return EMPTY_WORD
        return Symbol(declared_message(tokens, self.messages, "a message, '_', '#' or '('"))


def declared_message(tokens: Tokens, messages: Collection[str], wanted: str) -> str:
    offset = tokens.offset
    name = tokens.name(wanted)
    if name not in messages:
        fix = suggestion(name, messages)
        raise tokens.error(f"'parameters' declares no message '{name}'", fix, offset)
    return name


class _Splitter:
    """A word has one separator fewer than there are channels, so there are finitely many cuts."""

    def __init__(self, channels: int) -> None:
        self.channels = channels
        self.work = 0

    def spend(self, work: int, alternatives: int = 0) -> None:
        self.work += work
        if self.work > _MAX_WORK or alternatives > MAX_ALTERNATIVES:
            raise InputError(
                "the expression is too large once it is cut at each # "
                f"(the limit is {MAX_ALTERNATIVES:,} alternatives)",
                fix="keep each # outside any choice or repetition",
            )

    def splits(self, node: Node) -> list[_Split]:
        if isinstance(node, Symbol):
            return [(EMPTY_WORD, EMPTY_WORD) if node == _SEPARATOR else (node,)]
        if isinstance(node, expressions.Choice):
            return _merged(split for part in node.parts for split in self.splits(part))
        if isinstance(node, expressions.Sequence):
            return self.concatenated(node.parts)
        once = self.splits(node.part)
        within = [split[0] for split in once if len(split) == 1]
        if len(within) == len(once):
            return [(Repetition(choice(within), node.least, None),)] if once else self.none(node)
        # With X0 the words of X that have no separator, X* is X0* ((X - X0) X0*)*.
        idle: list[_Split] = [(Repetition(choice(within), 0, None) if within else EMPTY_WORD,)]
        onward = self.joined([split for split in once if len(split) > 1], idle)
        found, longest = list(idle), idle
        while longest := self.joined(longest, onward):
            found += longest
        return self.joined(once, found) if node.least else found

    @staticmethod
    def none(node: Repetition) -> list[_Split]:
        """The repetition of something that has too many separators."""
        return [] if node.least else [(EMPTY_WORD,)]

    def concatenated(self, parts: tuple[Node, ...]) -> list[_Split]:
        """By halves, so that a long sequence is not copied once for each of its parts."""
        if len(parts) <= 1:
            return self.splits(parts[0]) if parts else [(EMPTY_WORD,)]
        half = len(parts) // 2
        return self.joined(self.concatenated(parts[:half]), self.concatenated(parts[half:]))

    def joined(self, firsts: list[_Split], seconds: list[_Split]) -> list[_Split]:
        self.spend(len(firsts) * len(seconds))
        found = []
        for first in firsts:
            for second in seconds:
                if len(first) + len(second) - 1 <= self.channels:
                    found.append((*first[:-1], sequence((first[-1], second[0])), *second[1:]))
                    self.spend(len(found[-1]) // 10, len(found))
        return found


def _merged(splits: Iterable[_Split]) -> list[_Split]:
    """Those without a separator are one choice."""
    found = list(splits)
    within = [split[0] for split in found if len(split) == 1]
    across = [split for split in found if len(split) > 1]
    return [(choice(within),), *across] if within else across


def _size(node: Node) -> int:
    if isinstance(node, Symbol):
        return 1
    return 1 + (_size(node.part) if isinstance(node, Repetition) else sum(map(_size, node.parts)))


def _restricted(node: Node, messages: Collection[str]) -> Node:
    """Without the words that have a message which the channel never carries."""
    if isinstance(node, Symbol):
        return node if node.message in messages else NO_WORD
    if isinstance(node, Repetition):
        part = _restricted(node.part, messages)
        if part in (NO_WORD, EMPTY_WORD):
            return part if node.least else EMPTY_WORD
        return Repetition(part, node.least, None)
    parts = [_restricted(part, messages) for part in node.parts]
    if isinstance(node, expressions.Choice):
        return choice(parts)
    return NO_WORD if NO_WORD in parts else sequence(parts)
