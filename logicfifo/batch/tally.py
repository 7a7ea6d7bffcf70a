"""What a run came to: its summary and its exit status."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from logicfifo.batch.schedule import Closed
from logicfifo.model.errors import LimitError
from logicfifo.views.answers import COLOURS
from logicfifo.views.text import Colour, Screen, clean, counted, listed, number
from logicfifo.views.wording import Status, status, status_counts

_MOST_QUERIES = 8


@dataclass
class Tally:
    skipped: int = 0
    files: int = 0
    unread: int = 0  # files whose reading reached a limit
    crashed: int = 0  # queries in which some method did
    warned: int = 0  # queries with a warning
    statuses: Counter[Status] = field(default_factory=Counter)
    bad: list[str] = field(default_factory=list)
    troubles: list[tuple[Status, str]] = field(default_factory=list)

    def add(self, closed: Closed) -> None:
        self.files += 1
        self.statuses.update(map(status, closed.results))
        self.crashed += sum(bool(result.crashes) for result in closed.results)
        self.warned += sum(bool(result.warnings) for result in closed.results)
        if isinstance(closed.error, LimitError):
            self.unread += 1
            self.troubles.append(("unknown", clean(f"{closed.file}: not read within the limits")))
        elif closed.error:
            self.bad.append(clean(closed.file))
        for trouble in ("failed", "unknown"):
            if names := [result.query for result in closed.results if status(result) == trouble]:
                self.troubles.append(
                    (trouble, clean(f"{closed.file}: {listed(names, _MOST_QUERIES)}"))
                )

    @property
    def exit_status(self) -> int:
        if self.bad:
            return 2
        if self.statuses["failed"]:
            return 1
        return 3 if self.statuses["unknown"] or self.unread else 0

    def summary(self, screen: Screen) -> Iterator[str]:
        counts = status_counts(self.statuses)
        parts = [screen.paint(text, COLOURS[kind]) for kind, text in counts.items()]
        total = counted(self.statuses.total(), "query", "queries")
        if self.files > 1:
            total += f" in {counted(self.files, 'file')}"
            yield from self._troubles(screen)
        line = f"{total}: {', '.join(parts)}" if parts else total
        if self.bad:
            line += "; " + screen.paint(counted(len(self.bad), "bad file"), "red")
        if self.unread:
            line += "; " + screen.paint(f"{counted(self.unread, 'file')} not read", "yellow")
        if self.crashed:
            queries = counted(self.crashed, "query", "queries")
            line += "; " + screen.paint(f"a method crashed in {queries}", "red")
        if self.warned:
            line += "; " + screen.paint(f"{number(self.warned)} with a warning", "yellow")
        if self.skipped:
            line += f"; {counted(self.skipped, 'other file')} skipped"
        yield line

    def _troubles(self, screen: Screen) -> Iterator[str]:
        rows: list[tuple[str, Colour, str]] = [("bad file", "red", file) for file in self.bad]
        rows += sorted(((k, COLOURS[k], text) for k, text in self.troubles), key=lambda row: row[0])
        for word, colour, text in rows:
            yield f"{screen.paint(word.ljust(8), colour)}  {text}"
