"""The tokens of statements and expressions."""

from __future__ import annotations

import re
from typing import NamedTuple

KEYWORDS = ("if", "else", "for", "in", "not", "and", "or", "choose", "assert", "tau")
FUNCTIONS = ("min", "max", "abs", "all", "any", "sum", "len", "always", "eventually", "until")

_TOKEN = re.compile(
    r"""\s*+(?:(?P<number>[0-9]++)(?![^\W0-9])|(?P<name>\w++)|(?P<quoted>"(?:[^"\\]|\\.)*+")"""
    r"|(?P<mark>\.\.\.?|:=|===?|!=|<=|>=|=<|=>|<>|<-(?=\s)|->|//|\*\*|&&|\|\||\+\+|[-+*]=|\S)|\Z)",
    re.DOTALL,
)
# What people type, and what to write in its place.
_FOREIGN = {
    "&&": "and",
    "&": "and",
    "AND": "and",
    "||": "or",
    "|": "or",
    "OR": "or",
    "!": "not",
    "NOT": "not",
    "=": "==",
    "===": "==",
    "<>": "!=",
    "≠": "!=",
    "=<": "<=",
    "≤": "<=",
    "≥": ">=",
    "=>": ">= to compare, or -> in a formula",
    "/": "//",
    "div": "//",
    "mod": "%",
    "...": "..",
    "…": "..",
    "to": "..",
    "then": ";",
    "is": "==",
    "−": "-",
    "“": '"',
    "'": '"',
}


class Slip(Exception):
    """A fault in a text, which the reader gives a line and a column."""

    def __init__(self, offset: int, cause: str, fix: str | None = None) -> None:
        self.offset = offset
        self.cause = cause
        self.fix = fix


class Token(NamedTuple):
    kind: str  # number, name, quoted, mark or end
    text: str
    start: int
    end: int


class Scanner:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0  # the end of the last token taken
        self.next = self._scan()

    def _scan(self) -> Token:
        match = _TOKEN.match(self.text, self.position)
        assert match
        kind = match.lastgroup
        if kind is None:
            return Token("end", "", self.position, self.position)
        return Token(kind, match[kind], *match.span(kind))

    def move_to(self, position: int) -> None:
        self.position = position
        self.next = self._scan()

    def take(self) -> Token:
        token = self.next
        self.move_to(token.end)
        return token

    def accept(self, *texts: str) -> Token | None:
        return self.take() if self.next.text in texts else None

    def expect(self, text: str, fix: str | None = None) -> Token:
        if self.next.text != text:
            raise self.unexpected(f"'{text}'", fix)
        return self.take()

    def raw(self, pattern: re.Pattern[str]) -> Token | None:
        """For the names of version 1, which may have any punctuation in them."""
        match = pattern.match(self.text, self.next.start)
        if not match or self.next.kind in ("end", "quoted"):
            return None
        self.move_to(match.end())
        return Token("name", match[0], *match.span())

    def name(self, what: str) -> Token:
        """An identifier, or any text in double quotes."""
        token = self.next
        if token.kind == "quoted" and len(token.text) > 2:
            return self.take()._replace(text=re.sub(r"(?s)\\(.)", r"\1", token.text[1:-1]))
        if token.kind != "name" or token.text in KEYWORDS:
            raise self.unexpected(what)
        return self.take()

    def unexpected(self, wanted: str, fix: str | None = None) -> Slip:
        _, text, start, _ = self.next
        if text in _FOREIGN:
            fix = f"write {_FOREIGN[text]} in place of {text}"
        elif text in ("**", "^"):
            fix = "there are no powers: write a * a"
        elif text == "#":
            fix = "a comment cannot stand inside this text: put it on a line before"
        elif text == '"':
            return Slip(start, "a quote is never closed", 'add the closing "')
        found = f"found '{text[:40]}'" if text else "the text ends"
        return Slip(start, f"expected {wanted}, but {found}", fix)
