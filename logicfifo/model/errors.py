"""The exceptions that users see."""

from __future__ import annotations

from collections.abc import Iterable

_MOST_LISTED = 24


class InputError(Exception):
    """Bad input: where it is, what is wrong and, where there is one, the likely fix."""

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        line: int | None = None,
        fix: str | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(cause, file, line, fix, column)
        self.column = column
        self.cause = cause
        self.file = file
        self.line = line
        self.fix = fix

    def located(self, file: str | None, line: int | None = None) -> InputError:
        """The same error, with the place filled in where it had none."""
        return InputError(self.cause, self.file or file, self.line or line, self.fix, self.column)

    def __str__(self) -> str:
        place = self.file
        if self.line:
            place = f"{self.file}:{self.line}" if self.file else f"line {self.line}"
            if self.column:
                place += f":{self.column}" if self.file else f", column {self.column}"
        text = f"{place}: {self.cause}" if place else self.cause
        return f"{text}\n  fix: {self.fix}" if self.fix else text


class LimitError(Exception):
    """Work that has no `unknown` to answer with ran out of time or memory."""


def suggestion(name: str, known: Iterable[str]) -> str | None:
    """A fix for a name that is not known: the one that it is a slip for, or else the choice."""
    from logicfifo.model.spelling import slips

    names = list(dict.fromkeys(known))
    if not names:
        return None
    counts = {other: slips(name[:100], other[:100]) for other in names[:5000] if other != name}
    close = {other: count for other, count in counts.items() if count is not None}
    fewest = min(close.values(), default=0)
    nearest = [other for other, count in close.items() if count == fewest]
    if len(nearest) == 1:
        return f"did you mean '{nearest[0]}'?"
    names = list(dict.fromkeys(nearest + names))
    return (
        "use one of: "
        + ", ".join(names[:_MOST_LISTED])
        + (", ..." if len(names) > _MOST_LISTED else "")
    )
