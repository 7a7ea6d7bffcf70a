"""The reduction's terms as people read them, in tables and drawings alike."""

from __future__ import annotations

from collections.abc import Iterable

from logicfifo.reduction.terms import Row, Term, Value, order

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SIGNS = {"send": "!", "receive": "?", "lose": "!"}


def brief(value: Value) -> str:
    """No quotes, nested pairs as one list, at(0,1,2) as 0.1.2, and send(c,a) as c!a."""
    if not isinstance(value, Term) or not value.arguments:
        return str(value)
    parts = [brief(argument) for argument in value.arguments]
    if value.name == "at":
        return ".".join(parts)
    if value.name == "reads":
        return ": ".join(parts)
    if value.name in _SIGNS and len(parts) <= 2:
        lost = " (lost)" if value.name == "lose" else ""
        return f"{parts[0]}{_SIGNS[value.name]}{''.join(parts[1:])}{lost}"
    return f"{value.name}({','.join(parts)})" if value.name else ", ".join(parts)


class Notation:
    """Spells a letter by its message: the third letter, if it stands for b, is b₃."""

    def __init__(self, letters: Iterable[Row]) -> None:
        self.messages = {(channel, letter): message for channel, letter, message in letters}

    def letter(self, channel: Value, letter: Value) -> str:
        message = self.messages.get((channel, letter))
        if message is not None and isinstance(letter, int):
            return f"{message}{str(letter).translate(_SUBSCRIPTS)}"
        if message is not None and isinstance(letter, Term) and letter.name == "any":
            return str(message)
        if message is not None and isinstance(letter, Term) and letter.name == "slot":
            return f"{message}#{letter.arguments[0]}"
        return brief(letter)

    def text(self, value: Value) -> str:
        if not _is_action(value):
            return brief(value)
        assert isinstance(value, Term)
        channel, letter = value.arguments
        return brief(Term(value.name, (channel, self.letter(channel, letter))))

    def plain(self, action: Value) -> str:
        """The model's own action, with its message in place of the letter."""
        if not _is_action(action):
            return brief(action)
        assert isinstance(action, Term)
        channel, letter = action.arguments
        return f"{channel}{_SIGNS[action.name]}{self.messages.get((channel, letter), letter)}"


def parts_of(state: Value, factors: int) -> tuple[Value, list[Value]]:
    """A product state's control state, and the state of each of its automata in order."""
    automata = []
    for _ in range(factors):
        assert isinstance(state, Term)
        state, last = state.arguments
        automata.append(last)
    return state, automata[::-1]


def factors_of(rows: Iterable[Row]) -> dict[Value, list[Value]]:
    """Each machine's automata in order, from the atoms of `factor`."""
    ends: dict[Value, list[Value]] = {}
    for machine, _, end in sorted(rows, key=lambda row: order(row[1])):
        ends.setdefault(machine, []).append(end)
    return ends


def zero_tests_of(rows: Iterable[Row]) -> dict[Value, list[str]]:
    """The names of the counters that each action tests, from the atoms of `zero_test`."""
    tests: dict[Value, list[str]] = {}
    for action, counter in rows:
        tests.setdefault(action, []).append(brief(counter))
    return tests


def room_text(operation: Value) -> str:
    """From the atoms of `room_operation`: dec room(c), or room(c) > 0."""
    assert isinstance(operation, Term)
    counter = brief(operation.arguments[0])
    return f"{counter} > 0" if operation.name == "positive" else f"{operation.name} {counter}"


def _is_action(value: Value) -> bool:
    return isinstance(value, Term) and value.name in _SIGNS and len(value.arguments) == 2
