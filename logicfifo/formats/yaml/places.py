"""From an offset in a text of the document to its line and column in the file."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeVar

from logicfifo.data.parser import Parser
from logicfifo.data.scanner import Slip
from logicfifo.files.limits import MAX_STATEMENTS
from logicfifo.formats.yaml.tree import Value
from logicfifo.model.errors import InputError
from logicfifo.model.program import Type

T = TypeVar("T")


class Places:
    def __init__(self, text: str) -> None:
        self._text = text
        self._lines: list[str] | None = None

    def of(self, value: Value, offset: int) -> tuple[int, int] | None:
        """YAML folds lines and drops quotes, so only what is not white space is matched up."""
        if not isinstance(value.place, int):
            return None
        if self._lines is None:
            self._lines = self._text.split("\n")
        lines, row, column = self._lines, value.place - 1, value.column
        if lines[row][column : column + 1] in (">", "|"):
            row, column = row + 1, 0
        wanted = text_of(value)[: offset + 1]
        last = (value.place, value.column + 1)
        for character in (each for each in wanted if not each.isspace()):
            while row < len(lines) and (found := lines[row].find(character, column)) < 0:
                row, column = row + 1, 0
            if row == len(lines):
                return value.place, value.column + 1  # it was written with an escape
            column = found + 1
            last = (row + 1, column)
        return last[0], last[1] + (len(wanted) <= offset or wanted[-1].isspace())

    @contextmanager
    def blamed(self, value: Value) -> Iterator[None]:
        try:
            yield
        except Slip as slip:
            if place := self.of(value, slip.offset):
                raise InputError(slip.cause, None, place[0], slip.fix, place[1]) from None
            raise value.error(f"at character {slip.offset + 1}: {slip.cause}", slip.fix) from None

    def parse(
        self, value: Value, what: str, types: Mapping[str, Type], part: Callable[[Parser], T]
    ) -> T:
        if not isinstance(value.content, bool):
            value.text(what)
        if len(text := text_of(value)) > MAX_STATEMENTS:
            raise value.error(f"{what} passes the limit of {MAX_STATEMENTS:,} characters")
        with self.blamed(value):
            parser = Parser(text, types)
            return parser.whole(lambda: part(parser))


def text_of(value: Value) -> str:
    return (
        str(value.content).lower()
        if isinstance(value.content, bool)
        else str(value.content).strip()
    )
