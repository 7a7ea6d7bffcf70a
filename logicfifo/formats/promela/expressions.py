"""Terms as Promela's expressions. A leaf is a `Value` whose `variable` is Promela already."""

from __future__ import annotations

from collections.abc import Sequence

from logicfifo.model.terms import Apply, Term, Value, span

_LARGEST = 2**31 - 1
_LONGEST = 1_000_000  # characters of one expression


class Unwritable(Exception):
    """Its argument is what Promela cannot hold."""


def type_of(low: float, high: float) -> str:
    """The smallest that has these values, and 0."""
    if max(-low, high) > _LARGEST:
        raise Unwritable("numbers past 32 bits")
    if low >= 0 and high < 256:
        return "bit" if high < 2 else "byte"
    return "short" if max(-low, high) < 2**15 else "int"


def text(term: Term) -> str:
    """With no brackets around the whole."""
    written = operand(term)
    bracketed = isinstance(term, Apply) and term.operator in ("+", "<=", "==", "and", "or")
    return written[1:-1] if bracketed else written


def operand(term: Term) -> str:
    type_of(*span(term))
    if isinstance(term, int):
        return str(int(term)) if term >= 0 else f"({term})"
    if isinstance(term, Value):
        return term.variable
    assert isinstance(term, Apply)
    written = _applied(term.operator, term.arguments)
    if len(written) > _LONGEST:
        raise Unwritable(f"an expression of over {_LONGEST:,} characters")
    return written


def _applied(operator: str, arguments: Sequence[Term]) -> str:
    first = arguments[0]
    if operator == "+":
        return _sum(arguments)
    if operator == "not" and isinstance(first, Apply) and first.operator in ("<=", "=="):
        return _applied(">" if first.operator == "<=" else "!=", first.arguments)
    if operator in ("//", "%"):
        return _divided(operator, *arguments)
    parts = [operand(each) for each in arguments]
    if operator == "not":
        return f"(!{parts[0]})"
    if operator == "if":
        return f"({parts[0]} -> {parts[1]} : {parts[2]})"
    if operator in ("min", "max"):
        return _extreme("<" if operator == "min" else ">", parts)
    sign = {"and": "&&", "or": "||"}.get(operator, operator)
    return "(" + f" {sign} ".join(parts) + ")"


def _sum(arguments: Sequence[Term]) -> str:
    written = operand(arguments[0])
    for part in arguments[1:]:
        if isinstance(part, int) and part < 0:
            written += f" - {operand(-part)}"
        elif isinstance(part, Apply) and part.operator == "*" and part.arguments[0] == -1:
            written += f" - {operand(part.arguments[1])}"
        else:
            written += f" + {operand(part)}"
    return f"({written})"


def _extreme(sign: str, parts: Sequence[str]) -> str:
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    left, right = _extreme(sign, parts[:half]), _extreme(sign, parts[half:])
    return f"({left} {sign} {right} -> {left} : {right})"


def _divided(operator: str, dividend: Term, divisor: Term) -> str:
    """C rounds towards zero, and Python downwards."""
    a, b = operand(dividend), operand(divisor)
    (least, most), (low, high) = span(dividend), span(divisor)
    if low == high == 0:
        return "0"
    if least >= 0 and low >= 0:
        written = f"({a} {'/' if operator == '//' else '%'} {b})"
    else:
        type_of(0, max(-least, most) + 2 * max(-low, high))
        rest = f"(({a} % {b} + {b}) % {b})"
        written = rest if operator == "%" else f"(({a} - {rest}) / {b})"
    return f"({b} == 0 -> 0 : {written})" if low <= 0 <= high else written
