"""Growing arrays, and a hash table from pairs of integers."""

from __future__ import annotations

from array import array
from collections.abc import Sequence


def zeros(size: int) -> array[int]:
    return array("i", [0]) * size


def packed(numbers: Sequence[int]) -> array[int]:
    return array("i", numbers or [0])


def grown(old: array[int], least: int) -> array[int]:
    new = zeros(max(least, len(old) + len(old) // 2))
    new[: len(old)] = old
    return new


def mixed(code: int, value: int) -> int:
    """One round of a hash. It stays below 2^31, and so means the same compiled and not."""
    product = (code ^ (code >> 15) ^ value) * 0x5BD1E995 + 0x1B873593
    return (product ^ (product >> 29)) & 0x7FFFFFFF


class PairTable:
    """Its values are positive; 0 stands for none."""

    def __init__(self) -> None:
        self.cells = zeros(3 << 8)
        self.mask = (1 << 8) - 1
        self.size = 0

    def get(self, first: int, second: int) -> int:
        return self.cells[self._place(first, second) + 2]

    def put(self, first: int, second: int, value: int) -> int:
        """The pair must be new."""
        if 2 * self.size > self.mask:
            old = self.cells
            self.mask, self.size = 2 * self.mask + 1, 0
            self.cells = zeros(3 * (self.mask + 1))
            for at in range(0, len(old), 3):
                if old[at + 2]:
                    self.put(old[at], old[at + 1], old[at + 2])
        at = self._place(first, second)
        self.cells[at], self.cells[at + 1], self.cells[at + 2] = first, second, value
        self.size += 1
        return value

    def _place(self, first: int, second: int) -> int:
        cell = mixed(mixed(0, first), second) & self.mask
        while self.cells[3 * cell + 2] and (
            self.cells[3 * cell] != first or self.cells[3 * cell + 1] != second
        ):
            cell = (cell + 1) & self.mask
        return 3 * cell
