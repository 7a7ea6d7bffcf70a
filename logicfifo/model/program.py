"""A version 2 model as it is written: types, variables, expressions and statements."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple


class Type(NamedTuple):
    """Its values are integers. A truth's or an enumeration's are positions among the labels."""

    low: int
    high: int
    labels: tuple[str, ...] = ()

    @property
    def values(self) -> range:
        return range(self.low, self.high + 1)

    @property
    def size(self) -> int:
        return self.high - self.low + 1

    def label(self, value: int) -> str:
        return self.labels[value] if self.labels else str(value)

    def shown(self, value: int) -> bool | int | str:
        """As JSON has it."""
        return bool(value) if self == BOOL else self.labels[value] if self.labels else value

    def __str__(self) -> str:
        if self.labels:
            return "bool" if self == BOOL else f"[{', '.join(self.labels)}]"
        return f"{self.low}..{self.high}"


BOOL = Type(0, 1, ("false", "true"))


def member(name: str, types: Sequence[Type], indices: Iterable[int]) -> str:
    """Of a family or an array, such as `link[1][2]`."""
    return name + "".join(f"[{t.label(i)}]" for t, i in zip(types, indices, strict=True))


def message(kind: str, types: Sequence[Type], values: Iterable[int]) -> str:
    fields = ",".join(t.label(value) for t, value in zip(types, values, strict=True))
    return f"{kind}({fields})" if types else kind


def combinations(types: Iterable[Type]) -> Iterator[tuple[int, ...]]:
    return product(*(each.values for each in types))


@dataclass(frozen=True)
class Expr:
    """`operator` is Python's, `neg`, `if`, or a function's name; or else one of these.

    number        with `value`
    name          `text`, with the indices as arguments
    @             a process's name as the argument, and the state as `text`
    .             a process's name and a variable's
    all any sum   with `loop`
    ->            with its left side as `text`
    """

    operator: str
    arguments: tuple[Expr, ...] = ()
    text: str = ""
    value: int = 0
    loop: tuple[Loop, ...] = ()
    offset: int = field(default=0, compare=False)  # in the text that it was read from

    def walk(self) -> Iterator[Expr]:
        yield self
        for part in (*self.arguments, *(each for loop in self.loop for each in loop.parts)):
            yield from part.walk()


@dataclass(frozen=True)
class Loop:
    """`for name in low..high if condition`."""

    name: str
    low: Expr
    high: Expr
    labels: tuple[str, ...] = ()  # of its type
    condition: Expr | None = None
    offset: int = field(default=0, compare=False)

    @property
    def parts(self) -> tuple[Expr, ...]:
        return (self.low, self.high, *([self.condition] if self.condition else []))


@dataclass(frozen=True)
class Statement:
    """By `kind`:

    !            `target` is the channel, and `values` are the fields of `message`
    ?            the same, with None for `_`; `message` is None for any
    :=           `target` gets the one value
    if, assert   have one value
    choose       `loop` has the name and its range
    tau

    A field of a receive that is one of the names in `binds` takes the message's value. The fields
    that mention such names are compared once the message is taken.
    """

    kind: str
    target: Expr | None = None
    message: str | None = None
    values: tuple[Expr | None, ...] = ()
    loop: tuple[Loop, ...] = ()
    binds: tuple[str, ...] = ()
    text: str = field(default="", compare=False)
    offset: int = field(default=0, compare=False)
    line: int | None = field(default=None, compare=False)

    @property
    def is_action(self) -> bool:
        return self.kind in "!?"

    @property
    def expressions(self) -> list[Expr]:
        """All but the target's own name."""
        parts = [*(self.target.arguments if self.target else ()), *filter(None, self.values)]
        return [*(each for loop in self.loop for each in loop.parts), *parts]


@dataclass(frozen=True)
class Rule:
    """A transition as written."""

    source: str
    target: str
    statements: tuple[Statement, ...]
    line: int | None = field(default=None, compare=False)
    work: int = field(default=1, compare=False)  # a limit on the ways and rounds that it goes

    @property
    def text(self) -> str:
        return "; ".join(statement.text for statement in self.statements)


class Variable(NamedTuple):
    dimensions: tuple[Type, ...]  # none, unless it is an array
    type: Type
    initial: Mapping[str, int]  # for each of its elements, by name


@dataclass(frozen=True)
class Behaviour:
    """What a process does, or each process of a family."""

    name: str
    indices: Mapping[str, Type]
    initial: str
    final: frozenset[str]
    states: tuple[str, ...]
    rules: tuple[Rule, ...]


@dataclass(frozen=True)
class Instance:
    """One process."""

    name: str
    behaviour: Behaviour
    indices: Mapping[str, int]
    variables: Mapping[str, Variable]


class ChannelFamily(NamedTuple):
    dimensions: tuple[Type, ...]  # none for a single channel
    kinds: tuple[str, ...]  # the messages that statements name on it


@dataclass(frozen=True)
class Program:
    constants: Mapping[str, int]
    types: Mapping[str, Type]
    labels: Mapping[str, Type]  # the type of each enumeration's name, and of true and false
    messages: Mapping[str, tuple[Type, ...]]  # those that have fields
    channels: Mapping[str, ChannelFamily]
    document: Any = field(default=None, compare=False, repr=False)  # the file, as plain values

    @property
    def names(self) -> dict[str, int]:
        """All that has one value everywhere."""
        return {**self.constants, **{name: t.labels.index(name) for name, t in self.labels.items()}}
