"""Values, and tables of them in which some rows may be undecided."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass

# All values are text. Text that is a plain integer is held as one, so 0 and "0" are one value,
# and 00 is another.
Value = int | str
Row = tuple[Value, ...]
Pattern = Sequence[Value | None]  # None matches anything

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")


def value_of(text: int | str) -> Value:
    return int(text) if isinstance(text, str) and _INTEGER.fullmatch(text) else text


def row_of(*values: int | str) -> Row:
    """In plain strings, since a state with data carries more."""
    return tuple(value if isinstance(value, int) else value_of(str(value)) for value in values)


def order(value: Value) -> tuple[bool, Value]:
    """Numbers by size, then names by code point."""
    return isinstance(value, str), value


@dataclass(frozen=True)
class Relation:
    """A row is true, undecided, or else false. In an open relation, none is known to be false."""

    rows: Collection[Row] = ()
    undecided: Collection[Row] = ()
    open: bool = False
    reasons: tuple[str, ...] = ()

    @property
    def settled(self) -> bool:
        return not self.undecided and not self.open


def unknown(reason: str) -> Relation:
    return Relation(open=True, reasons=(reason,))


def finder(rows: Iterable[Row]) -> Callable[[Pattern], Sequence[Row]]:
    """Look rows up by pattern. Each set of bound columns gets an index when first used."""
    indexes: dict[tuple[int, ...], dict[tuple[Value | None, ...], list[Row]]] = {}

    def find(pattern: Pattern) -> Sequence[Row]:
        columns = tuple(i for i, value in enumerate(pattern) if value is not None)
        if columns not in indexes:
            index: dict[tuple[Value | None, ...], list[Row]] = {}
            for row in rows:
                index.setdefault(tuple([row[i] for i in columns]), []).append(row)
            indexes[columns] = index
        return indexes[columns].get(tuple([pattern[i] for i in columns]), ())

    return find
