"""The scanner that the other tools' model formats share."""

from __future__ import annotations

import re
from collections.abc import Iterator

from logicfifo.files.limits import MAX_NAME, MAX_TOKENS
from logicfifo.files.text import line_at
from logicfifo.model.errors import InputError

# Not \w, which lacks the vowel signs of many scripts.
NAME = re.compile(r"[^\s!-&(-/:-@\[-^`{-~]+")
_COMMENT_MARK = re.compile(r"/\*|\*/")


class UnclosedCommentError(InputError):
    pass


def scan(
    text: str, line_comments: tuple[str, ...], nested: bool = True
) -> Iterator[tuple[str, int]]:
    """Each name and each mark, with its offset."""
    comment = "|".join(map(re.escape, line_comments))
    pattern = re.compile(rf"(?:\s+|(?:{comment}).*)*+(/\*|{NAME.pattern}|.)")
    position = 0
    for _ in range(MAX_TOKENS):
        match = pattern.match(text, position)
        if not match:
            return
        position = match.end()
        if match[1] == "/*":
            position = _comment_end(text, position, nested)
        else:
            yield match[1], match.start(1)
    cause = f"the file passes the limit of {MAX_TOKENS:,} words and marks"
    raise InputError(cause, line=line_at(text, position))


def _comment_end(text: str, start: int, nested: bool) -> int:
    if not nested and (end := text.find("*/", start)) >= 0:
        return end + 2
    depth = 1
    for mark in _COMMENT_MARK.finditer(text, start):
        depth += 1 if mark[0] == "/*" else -1
        if not depth:
            return mark.end()
    fix = "add the */; comments nest, so each /* needs its own"
    raise UnclosedCommentError("this comment is never closed", line=line_at(text, start), fix=fix)


class Tokens:
    """A reader with one token of lookahead, `next`, which is empty at the end of the text."""

    def __init__(self, text: str, line_comment: str, nested_comments: bool) -> None:
        self.text = text
        self._comments = (line_comment, nested_comments)
        self._rest = scan(text, (line_comment,), nested_comments)
        self.next = ""
        self.offset = 0  # of `next`
        self.take()

    def again(self) -> Tokens:
        """Another reader, from the start."""
        return Tokens(self.text, *self._comments)

    def take(self) -> str:
        taken = self.next
        self.next, self.offset = next(self._rest, ("", self.offset))
        return taken

    def skip(self, token: str) -> bool:
        if self.next != token:
            return False
        self.take()
        return True

    def expect(self, *tokens: str) -> None:
        for token in tokens:
            if not self.skip(token):
                raise self.unexpected(f"'{token}'")

    def name(self, what: str) -> str:
        if not NAME.match(self.next):
            raise self.unexpected(what)
        if len(self.next) > MAX_NAME:
            raise self.error(f"a name passes the limit of {MAX_NAME:,} characters")
        return self.take()

    def number(self, what: str) -> int:
        if not (self.next.isascii() and self.next.isdigit() and len(self.next) <= 18):
            raise self.unexpected(what)
        return int(self.take())

    def direction(self) -> bool:
        """Whether the action is a send."""
        if self.next not in ("!", "?"):
            raise self.unexpected("'!' or '?'")
        return self.take() == "!"

    def unexpected(self, wanted: str, fix: str | None = None) -> InputError:
        found = f"'{self.next[:40]}'" if self.next else "the end of the file"
        return self.error(f"expected {wanted}, but found {found}", fix)

    def error(self, cause: str, fix: str | None = None, offset: int | None = None) -> InputError:
        line = line_at(self.text, self.offset if offset is None else offset)
        return InputError(cause, line=line, fix=fix)
