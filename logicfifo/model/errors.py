"""The exceptions that users see."""

from __future__ import annotations

from collections.abc import Iterable

_MOST_LISTED = 16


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
    """A fix for a name that is not known: the nearest one, or else the choice."""
    import difflib

    names = list(dict.fromkeys(known))
    if not names:
        return None
    if nearest := difflib.get_close_matches(name[:100], names[:5000], n=1, cutoff=0.5):
        return f"did you mean '{nearest[0]}'?"
    return (
        "use one of: "
        + ", ".join(names[:_MOST_LISTED])
        + (", ..." if len(names) > _MOST_LISTED else "")
    )
