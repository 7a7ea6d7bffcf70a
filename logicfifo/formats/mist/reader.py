"""MIST's `.spec` files: a Petri net, a set of start values, and a target."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from logicfifo.files.limits import MAX_TOKENS
from logicfifo.files.text import line_at
from logicfifo.formats.mist import KEYWORDS
from logicfifo.model.errors import InputError, suggestion
from logicfifo.nets import Box, Interval, Net, natural
from logicfifo.vass import formulas as f
from logicfifo.vass.system import Rule

# Any script, but not the quotation marks, arrows and signs that editors put in.
_SIGNS = r"\x00-\x2f\x3a-\x40\x5b-\x5e\x60\x7b-\xa9\s\u2010-\u206f\u2190-\u22ff"
_NAME = re.compile(rf"[^{_SIGNS}0-9][^{_SIGNS}]*")
_WORD_OR_SIGN = rf"[^{_SIGNS}]++|->|>=|<=|!=|\S"
_TOKEN = re.compile(rf"#[^\n]*|{_WORD_OR_SIGN}")
_LOOKALIKES = {"’": "'", "‘": "'", "′": "'", "≥": ">=", "→": "->", "−": "-", "–": "-"}


def read_spec(text: str, file: str | None = None) -> Net:
    _refuse_too_many(text, file)
    parser = _Parser(text)
    try:
        return parser.net()
    except InputError as error:
        raise error.located(file, parser.line()) from None


def _refuse_too_many(text: str, file: str | None) -> None:
    """One match passes over as many tokens as are allowed, and keeps none."""
    allowed = rf"(?:\s*+(?:#[^\n]*+\s*+)*+(?>{_WORD_OR_SIGN})){{{MAX_TOKENS + 1}}}+"
    if len(text) > MAX_TOKENS and (match := re.match(allowed, text)):
        cause = f"the file has more words and signs than the limit of {MAX_TOKENS:,}"
        raise InputError(cause, file, line_at(text, match.end()))


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens: list[str] = [t for t in _TOKEN.findall(text) if t[0] != "#"] + [""]
        self.position = 0
        self.places: dict[str, int] = {}

    def line(self, position: int | None = None) -> int:
        """Found only for an error, so that reading need not keep each token's place."""
        index = min(self.position if position is None else position, len(self.tokens) - 2)
        starts = (m.start() for m in _TOKEN.finditer(self.text) if m[0][0] != "#")
        return line_at(self.text, next(islice(starts, max(index, 0), None), 0))

    def net(self) -> Net:
        self._expect("vars")
        while not self._accept("rules"):
            self._declare()
        rules = []
        while not self._accept("init"):
            if self._next in ("", "target"):
                raise self._unexpected("a rule or 'init'")
            rules.append(self._rule())
        start = self._start()
        self._expect("target", "',' or 'target'")
        alternatives = [self._box()]
        while self._next not in ("", "invariants"):  # declared invariants may well be false
            alternatives.append(self._box())
        target = f.any_of(map(_formula, alternatives))
        return Net(tuple(self.places), start, tuple(rules), (), target)

    @property
    def _next(self) -> str:
        return self.tokens[self.position]

    def _accept(self, token: str) -> bool:
        found = self.tokens[self.position] == token
        self.position += found
        return found

    def _expect(self, token: str, described: str | None = None) -> None:
        if not self._accept(token):
            raise self._unexpected(described or f'"{token}"')

    def _unexpected(self, wanted: str) -> InputError:
        found = repr(self._next[:40]) if self._next else "the end of the file"
        fix = f"write {_LOOKALIKES[self._next]} in ASCII" if self._next in _LOOKALIKES else None
        return InputError(f"expected {wanted}, but found {found}", fix=fix)

    def _at_name(self) -> bool:
        return self._next not in KEYWORDS and bool(_NAME.fullmatch(self._next))

    def _declare(self) -> None:
        if not self._at_name():
            raise self._unexpected("a variable's name or 'rules'")
        if self._next in self.places:
            raise InputError(f"the variable '{self._next}' is declared twice")
        self.places[self._next] = len(self.places)
        self.position += 1

    def _variable(self) -> int:
        place = self.places.get(self._next)
        if place is None:
            if not self._at_name():
                raise self._unexpected("a variable")
            fix = suggestion(self._next, self.places)
            raise InputError(f"the variable '{self._next[:80]}' is not under 'vars'", fix=fix)
        self.position += 1
        return place

    def _number(self) -> int:
        value = natural(self._next)
        self.position += 1
        return value

    def _atom(self) -> tuple[int, Interval]:
        place = self._variable()
        if self._accept(">="):
            return place, Interval(self._number())
        if self._accept("="):
            value = self._number()
            return place, Interval(value, value)
        self._expect("in", "'>=', '=' or 'in'")
        self._expect("[")
        low = self._number()
        self._expect(",")
        high = self._number()
        self._expect("]")
        return place, Interval(low, high)

    def _atoms(self, guard: bool = False) -> Iterator[tuple[int, int, Interval]]:
        """The atoms of a conjunction, each with the position of its first token."""
        while True:
            if not (guard and self._accept("true")):
                yield self.position, *self._atom()
            if not self._accept(","):
                return

    def _box(self) -> Box:
        box: Box = {}
        for _, place, values in self._atoms():
            box[place] = box[place] & values if place in box else values
        return box

    def _start(self) -> tuple[Interval, ...]:
        start = [Interval()] * len(self.places)
        for position, place, values in self._atoms():
            start[place] &= values
            if start[place].is_empty:
                cause = f"no start value of '{self.tokens[position]}' satisfies 'init'"
                raise InputError(cause, line=self.line(position))
        return tuple(start)

    def _rule(self) -> Rule:
        take: dict[int, int] = {}
        for position, place, (low, high) in self._atoms(guard=True):
            if high is not None:
                kind = "an interval" if self.tokens[position + 1] == "in" else "an equality"
                raise self._no_vass(position, "a zero test" if high == 0 else f"{kind} guard")
            take[place] = max(take.get(place, 0), low)
        self._expect("->", "',' or '->'")
        effect: dict[int, int] = {}
        while not self._accept(";"):
            if effect:
                self._expect(",", "',' or ';'")
            self._update(effect)
        for place, change in effect.items():
            take[place] = max(take.get(place, 0), -change)
        give = ((place, amount + effect.get(place, 0)) for place, amount in take.items())
        return Rule(
            take=tuple(sorted(arc for arc in take.items() if arc[1])),
            give=tuple(sorted(arc for arc in give if arc[1])),
        )

    def _update(self, effect: dict[int, int]) -> None:
        position, place = self.position, self._variable()
        if place in effect:
            raise InputError(f"the rule updates '{self.tokens[position]}' twice")
        self._expect("'")
        self._expect("=")
        if self._next[:1].isdigit():
            self._number()
            raise self._no_vass(position, "a reset")
        if self._variable() != place:
            raise self._no_vass(position, "a transfer")
        sign = 1 if self._accept("+") else -1 if self._accept("-") else 0
        if sign and self._next in self.places:
            self.position += 1
            raise self._no_vass(position, "a transfer")
        effect[place] = sign and sign * self._number()

    def _no_vass(self, position: int, what: str) -> InputError:
        shown = " ".join(self.tokens[position : self.position]).replace(" '", "'")
        return InputError(
            f"`{shown}` is {what}, so this is not a VASS",
            line=self.line(position),
            fix="guards must be `x >= n`, and updates `x' = x + n` or `x' = x - n`",
        )


def _formula(box: Box) -> f.Formula:
    bounds = []
    for place, (low, high) in box.items():
        bounds.append(f.at_least({place: 1}, low))
        if high is not None:
            bounds.append(f.at_most({place: 1}, high))
    return f.all_of(bounds)
