"""Formulas in conjunctive normal form, from DIMACS text."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass

from logicfifo.files.text import Path, read_text, tidy
from logicfifo.model.errors import InputError

_HEADER = re.compile(r"p\s+cnf\s+([0-9]{1,9})\s+([0-9]{1,9})")
_LITERAL = re.compile(r"[-+]?[0-9]{1,9}")
_HEADER_FIX = "start with 'p cnf VARIABLES CLAUSES', as in 'p cnf 3 2'"


@dataclass(frozen=True)
class Formula:
    """The literal 2 is the second variable, and -2 is its negation."""

    variables: int
    clauses: tuple[tuple[int, ...], ...]

    def __post_init__(self) -> None:
        for literal in (literal for clause in self.clauses for literal in clause):
            if not 0 < abs(literal) <= self.variables:
                raise InputError(f"{literal} is no literal over {self.variables} variables")


def read_dimacs(path: Path, encoding: str | None = None) -> Formula:
    text = read_text(path, encoding)
    try:
        return parse_dimacs(text)
    except InputError as error:
        raise error.located(os.fspath(path)) from None


def parse_dimacs(text: str) -> Formula:
    lines = _content(tidy(text))
    if not lines:
        raise InputError("there is no formula", line=1, fix=_HEADER_FIX)
    if not (header := _HEADER.fullmatch(lines[0][1])):
        raise InputError("this is not a DIMACS header", line=lines[0][0], fix=_HEADER_FIX)
    variables, promised = int(header[1]), int(header[2])
    clauses: list[tuple[int, ...]] = []
    clause: list[int] = []
    for number, line in lines[1:]:
        for word in line.split():
            if literal := _literal(word, variables, number):
                clause.append(literal)
            else:
                clauses.append(tuple(clause))
                clause.clear()
    if clause:
        raise InputError("the last clause has no end", line=lines[-1][0], fix="end it with 0")
    if len(clauses) != promised:
        raise InputError(
            f"the header says {promised} clauses, and there are {len(clauses)}",
            line=lines[0][0],
            fix="correct the header, or see whether the file was cut short",
        )
    return Formula(variables, tuple(clauses))


def _content(text: str) -> list[tuple[int, str]]:
    """The numbered lines that are not comments, up to the % that ends SATLIB's files."""
    lines = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line == "%":
            break
        if line and not line.startswith("c"):
            lines.append((number, line))
    return lines


def _literal(word: str, variables: int, line: int) -> int:
    if not _LITERAL.fullmatch(word):
        fix = "a clause is numbers that end with 0, and a comment is a line that starts with c"
        raise InputError(f"'{word[:40]}' is no literal", line=line, fix=fix)
    if abs(int(word)) > variables:
        cause = f"the literal {word} is past the header's {variables} variables"
        raise InputError(cause, line=line, fix="raise the count in the header")
    return int(word)
