"""A line on standard error that says what long work is doing."""

from __future__ import annotations

import sys
import time
from collections.abc import Sequence
from typing import Self

from logicfifo.views.text import Screen, clean, is_terminal, start_of

_PATIENCE = 0.4  # quick work shows nothing
_REDRAW = 0.1
_BAR = 20
_MOST_NOTES = 6
_ERASE = "\r\x1b[K"
_UP = "\x1b[A"


class Progress:
    """Call it with the latest news, inside `with`. It draws only on a terminal, and erases itself.

    Call `clear` before printing anything else. With a `total` above 1 it has a bar, which
    follows `done`. `label` goes before the news, and each of the `notes` on a line below.
    """

    def __init__(self, total: int = 1, label: str = "") -> None:
        self.total = total
        self.done = 0
        self.label = label
        self._stream = sys.stderr
        self._enabled = is_terminal(self._stream)
        self._shown = 0  # lines

    def __enter__(self) -> Self:
        self._start = time.monotonic()
        self._next = self._start + _PATIENCE
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def __call__(self, news: str = "", notes: Sequence[str] = ()) -> None:
        now = time.monotonic()
        if not self._enabled or now < self._next:
            return
        self._next = now + _REDRAW
        screen = Screen.of(self._stream)
        parts = (self._bar(screen), f"{now - self._start:.0f} s", self.label, news)
        lines = ["  ".join(filter(None, parts)), *(f"  {note}" for note in notes[-_MOST_NOTES:])]
        # A line that wrapped could not be erased.
        fitted = (start_of(clean(line), screen.columns - 1) for line in lines)
        erasure, self._shown = self._erasure(), len(lines)
        self._write(erasure + "\n".join(fitted))

    def clear(self) -> None:
        if self._shown:
            erasure, self._shown, self._next = self._erasure(), 0, 0.0
            self._write(erasure)

    def _erasure(self) -> str:
        return (_ERASE + _UP) * (self._shown - 1) + _ERASE

    def _bar(self, screen: Screen) -> str:
        if self.total <= 1:
            return ""
        full, empty = "█░" if screen.unicode else "#."
        filled = _BAR * self.done // self.total
        return f"{full * filled}{empty * (_BAR - filled)} {self.done}/{self.total}"

    def _write(self, text: str) -> None:
        self._stream.write(text)
        self._stream.flush()
