"""Splitting Datalog text into tokens, and writing values so that they read back."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from logicfifo.datalog.relations import Value
from logicfifo.datalog.syntax import Place

_LETTER = r"[^\s\x00-\x2f\x3a-\x40\x5b-\x5e\x60\x7b-\x7f‘’“”≠≤≥¬]"  # any script's, digits, and _
_WORD = re.compile(f"{_LETTER}+")
# A name runs on through c1!a, syn-sent and 1.10, but 3-1 is a subtraction.
_NAME = re.compile(rf"{_LETTER}+(?:[-!?]{_LETTER}+)*")
_NUMERAL = re.compile(rf"{_LETTER}+(?:(?:[!?]|\.(?=[0-9])){_LETTER}+)*")
# A member of a family or an array needs no quotes either: node[1], link[1][2]!reply.
_MEMBER = re.compile(rf"{_LETTER}+(?:\[-?{_LETTER}+\])+(?:[!?]{_LETTER}+)?")
_SKIPPED = re.compile(r"(?:\s+|%\*.*?\*%|%(?!\*)[^\n]*)+", re.DOTALL)
_QUOTED = re.compile(r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'""")
_SIGN = re.compile(r":-|\?-|\\\+|\\=|[=!<>]=|=<|<>|#[a-z]+|.", re.DOTALL)
_SPELLINGS = {"==": "=", "\\=": "!=", "<>": "!=", "≠": "!=", "=<": "<=", "≤": "<=", "≥": ">="}
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", "f": "\f", '"': '"', "'": "'", "\\": "\\"}


class Token(NamedTuple):
    kind: str  # "name", "variable", "quoted", "end", or the sign itself
    text: str
    place: Place


def tokens(text: str, file: str) -> Iterator[Token]:
    position, line, line_start = 0, 1, 0
    while True:
        after_last = Place(file, line, position - line_start + 1)
        if skipped := _SKIPPED.match(text, position):
            if breaks := skipped[0].count("\n"):
                line, line_start = line + breaks, position + skipped[0].rindex("\n") + 1
            position = skipped.end()
        if position == len(text):
            yield Token("end", "", after_last)
            return
        token, position = _token(text, position, Place(file, line, position - line_start + 1))
        yield token


def written(value: Value) -> str:
    """The value as a goal would name it."""
    if isinstance(value, int):
        return str(value)
    bare = _name_pattern(value).fullmatch(value) and not _starts_variable(value[0])
    if bare and value.isprintable() and value != "not":
        return value
    return json.dumps(value, ensure_ascii=False)


def _token(text: str, start: int, place: Place) -> tuple[Token, int]:
    first = text[start]
    if word := _WORD.match(text, start):
        if _starts_variable(first):
            return Token("variable", word[0], place), word.end()
        name = _MEMBER.match(text, start) or _name_pattern(first).match(text, start) or word
        return Token("name", name[0], place), name.end()
    if quoted := _QUOTED.match(text, start):
        return Token("quoted", _unescaped(quoted[0][1:-1], place), place), quoted.end()
    if first in "\"'":
        raise place.error("a quote is never closed", f"add the closing {first} on this line")
    if first == "%":
        raise place.error("the comment is never closed", "end it with *%")
    sign = _SIGN.match(text, start)
    assert sign
    return Token(_SPELLINGS.get(sign[0], sign[0]), sign[0], place), sign.end()


def _name_pattern(start: str) -> re.Pattern[str]:
    return _NUMERAL if start[:1].isdigit() else _NAME


def _starts_variable(character: str) -> bool:
    return character == "_" or character.isupper()


def _unescaped(text: str, place: Place) -> str:
    def meaning(escape: re.Match[str]) -> str:
        if len(escape[1]) > 1:
            return chr(int(escape[1][1:], 16))
        if escape[1] not in _ESCAPES:
            raise place.error(f"'{escape[0]}' is no escape", "write \\\\ for a backslash")
        return _ESCAPES[escape[1]]

    return _ESCAPE.sub(meaning, text)
