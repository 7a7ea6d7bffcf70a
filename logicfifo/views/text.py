"""Text that is safe to show, and that lines up in any script."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, TextIO

Colour = Literal["bold", "dim", "red", "green", "yellow", "cyan"]

_CODES = {"bold": 1, "dim": 2, "red": 31, "green": 32, "yellow": 33, "cyan": 36}
_UNSAFE_CATEGORIES = {"Cc", "Cs", "Zl", "Zp"}
# Marks that reorder the text around them, and the two code points that XML forbids.
_UNSAFE = set("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufffe\uffff")
_PAGE_WIDTH = 100  # of output that goes to a file or a pipe


@dataclass(frozen=True)
class Screen:
    """What an output stream can show."""

    columns: int = _PAGE_WIDTH
    colour: bool = False
    unicode: bool = True

    @classmethod
    def of(cls, stream: TextIO) -> Screen:
        unicode = (stream.encoding or "utf").lower().startswith("utf")
        if not is_terminal(stream):
            return cls(unicode=unicode)
        columns = os.get_terminal_size(stream.fileno()).columns or _PAGE_WIDTH
        return cls(columns, not os.environ.get("NO_COLOR"), unicode)

    def paint(self, text: str, colour: Colour | None) -> str:
        return f"\x1b[{_CODES[colour]}m{text}\x1b[0m" if self.colour and colour and text else text


def is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def clean(text: str) -> str:
    """One line, with every control character spelled out as an escape."""
    if text.isprintable():
        return text
    return "".join(ascii(c)[1:-1] if _is_unsafe(c) else c for c in text)


def clean_lines(text: str) -> str:
    return "\n".join(map(clean, text.split("\n")))


def _is_unsafe(character: str) -> bool:
    return character in _UNSAFE or unicodedata.category(character) in _UNSAFE_CATEGORIES


def width(text: str) -> int:
    """In terminal columns."""
    return len(text) if text.isascii() else sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def pad(text: str, columns: int) -> str:
    return text + " " * (columns - width(text))


def start_of(text: str, columns: int) -> str:
    """The longest prefix that fits."""
    for index, character in enumerate(text):
        columns -= _character_width(character)
        if columns < 0:
            return text[:index]
    return text


def clip(text: str, columns: int | None) -> str:
    """Shortened in the middle, since both ends of a queue or a name tell something."""
    if columns is None or start_of(text, columns) == text:
        return text
    room = max(columns - 3, 2)
    return f"{start_of(text, room - room // 2)}...{start_of(text[::-1], room // 2)[::-1]}"


def wrap(text: str, columns: int) -> list[str]:
    """Broken at spaces, with later lines indented."""
    first, *words = text.split(" ")
    lines = [first]
    for word in words:
        if width(lines[-1]) + 1 + width(word) <= columns:
            lines[-1] += f" {word}"
        else:
            lines.append(f"  {word}")
    return lines


def column_widths(rows: Iterable[Sequence[str]]) -> list[int]:
    return [max(map(width, column)) for column in zip(*rows, strict=True)]


def aligned(rows: Iterable[Sequence[str]], indent: str = "") -> list[str]:
    cells = [[clean(cell) for cell in row] for row in rows]
    widths = column_widths(cells)
    return [(indent + "  ".join(map(pad, row, widths))).rstrip() for row in cells]


def number(value: int) -> str:
    """Exact as long as a person could read it."""
    if value < 10**24:
        return f"{value:,}"
    from decimal import Decimal

    return f"{Decimal(value):.2e}"


def counted(value: int, noun: str, plural: str | None = None) -> str:
    return f"{number(value)} {noun if value == 1 else plural or noun + 's'}"


def listed(items: Sequence[str], most: int | None = None) -> str:
    if most is not None and len(items) > most + 1:
        return f"{', '.join(items[:most])} and {number(len(items) - most)} more"
    return ", ".join(items)
