"""An answer set as tables, one for each predicate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from logicfifo.inspection import documents
from logicfifo.inspection.answer_sets import AnswerSet
from logicfifo.reduction.notation import Notation
from logicfifo.reduction.stages import COLUMNS
from logicfifo.reduction.terms import Row
from logicfifo.views.text import clean, column_widths, counted, pad


def stage_text(answer: AnswerSet) -> Iterator[str]:
    sizes = documents.sizes(answer.stage, answer.context)
    summary = ", ".join(counted(size, noun) for noun, size in sizes.items())
    yield f"stage {answer.stage}: {summary}" if summary else f"stage {answer.stage}"
    notation = Notation(answer.context.get("letter", ()))
    for (name, arity), rows in answer.shown.items():
        yield ""
        yield clean(f"{f'{name}/{arity}' if name else 'terms'}: {counted(len(rows), 'atom')}")
        header = [COLUMNS[name]] if len(COLUMNS.get(name, ())) == arity and name in COLUMNS else []
        if rows and arity:
            marks = _marks(answer, name if header else "")
            cells = ([*map(notation.text, row), ", ".join(marks.get(row, ()))] for row in rows)
            yield from aligned([*([*titles, ""] for titles in header), *cells])


def _marks(answer: AnswerSet, name: str) -> dict[Row, list[str]]:
    """Which of the states that a predicate lists are initial, and which accept."""
    marks: dict[Row, list[str]] = {}
    for mark, predicate in documents.MARKS.get(name, {}).items():
        for row in answer.context.get(predicate, ()):
            marks.setdefault(row, []).append(mark)
    return marks


def aligned(rows: Sequence[Sequence[str]], indent: str = "  ") -> Iterator[str]:
    cells = [[clean(cell) for cell in row] for row in rows]
    widths = column_widths(cells)
    for row in cells:
        yield (indent + "  ".join(map(pad, row, widths))).rstrip()
