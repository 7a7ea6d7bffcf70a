"""Refuses a text that is far past a limit, without reading it a token at a time."""

from __future__ import annotations

import re
import string

from logicfifo.files.limits import MAX_NAME, MAX_TOKENS, MAX_TRANSITIONS
from logicfifo.files.text import line_at
from logicfifo.formats.common.assembly import Budget
from logicfifo.model.errors import InputError

_DEEPEST = 8  # from a comment that nests deeper, the rest of the text is left to the reader
_MARKS = set(string.punctuation) - set("_'?")  # `?` stands for all that is not ASCII
_KINDS = bytes(
    ord("." if chr(c) in _MARKS else " " if chr(c).isspace() else "a") for c in range(256)
)


def refuse_oversize(text: str, line_comment: str, step_marks: tuple[str, ...]) -> None:
    """Each transition has one of `step_marks`."""
    if len(text) <= MAX_TRANSITIONS:
        return
    code = without_comments(text, line_comment)
    Budget().add_transitions(sum(map(code.count, step_marks)))
    kinds = code.replace("?", "!").encode("ascii", "replace").translate(_KINDS)
    if kinds.count(b".") + kinds.count(b" a") + kinds.count(b".a") > MAX_TOKENS:
        raise InputError(f"the file passes the limit of {MAX_TOKENS:,} words and marks")
    if (start := kinds.find(b"a" * (MAX_NAME + 1))) >= 0:
        line = line_at(text, text.find(code[start : start + MAX_NAME + 1]))
        raise InputError(f"a name passes the limit of {MAX_NAME:,} characters", line=line)


def without_comments(text: str, line_comment: str) -> str:
    """It may lack the end of the text, so it serves only to count."""
    block = "(?!)"
    for _ in range(_DEEPEST):
        block = rf"/\*(?:[^*/]++|\*(?!/)|/(?!\*)|{block})*+\*/"
    if "/*" not in text:
        return re.sub(f"{line_comment}.*", "", text)
    return re.sub(rf"{line_comment}.*|{block}|/\*(?s:.*)", " ", text)
