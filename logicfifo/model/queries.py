"""Questions about a model."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

from logicfifo.model.expressions import Expression
from logicfifo.model.terms import Term, Value, leaves

Ask = Literal[
    "reach",
    "deadlock",
    "reception",
    "unbounded",
    "terminates",
    "failure",
    "blocked",
    "orphan",
    "recovers",
    "ltl",
]
Fairness = Literal["none", "weak", "strong"]
Runs = Literal["input", "output", "all"]
Answer = Literal["yes", "no", "unknown"]


@dataclass(frozen=True)
class Case:
    """One alternative of a target, with no choice left in it. All of its parts must hold."""

    state: Mapping[str, frozenset[str]]
    contents: tuple[tuple[str, Expression], ...]  # a channel may occur more than once
    relations: tuple[Expression, ...]
    where: tuple[Term, ...] = ()


@dataclass(frozen=True)
class Target:
    """A set of configurations. What it does not name is unconstrained, in a relation too."""

    state: Mapping[str, frozenset[str]] = field(default_factory=dict)
    contents: Mapping[str, Expression] = field(default_factory=dict)
    relation: Expression | None = None
    any: tuple[Target, ...] = ()  # where there are some, one of them must hold as well
    where: Term | None = None
    where_text: str = field(default="", compare=False)  # as the user wrote it

    def cases(self) -> Iterator[Case]:
        contents = tuple(self.contents.items())
        relations = (self.relation,) if self.relation else ()
        where = () if self.where is None else (self.where,)
        if not self.any:
            yield Case(self.state, contents, relations, where)
        for alternative in self.any:
            for case in alternative.cases():
                state = {**self.state, **case.state}
                for process in self.state.keys() & case.state.keys():
                    state[process] = self.state[process] & case.state[process]
                yield Case(
                    state, contents + case.contents, relations + case.relations, where + case.where
                )


class Premise(NamedTuple):
    """The left side of a `->`."""

    term: Term
    text: str
    recurs: bool  # it stands inside a temporal operator, and so is not only about the start


@dataclass(frozen=True)
class Query:
    name: str
    ask: Ask
    target: Target = field(default_factory=Target)  # for `reach`, `deadlock` and `recovers`
    runs: Runs = "input"
    prefix: bool = False
    expect: Literal["yes", "no"] | None = None
    formula: Term = 1  # for `ltl`
    fairness: Fairness = "weak"
    formula_text: str = field(default="", compare=False)
    premises: tuple[Premise, ...] = field(default=(), compare=False, repr=False)

    @property
    def observed(self) -> frozenset[Value]:
        """The variables that it looks at."""
        terms = (self.formula, *(term for case in self.target.cases() for term in case.where))
        return frozenset(leaf for term in terms for leaf in leaves(term) if isinstance(leaf, Value))

    @property
    def is_safety(self) -> bool:
        """It asks whether some run ends in a configuration that can be told by looking at it."""
        return self.ask in ("reach", "deadlock", "reception", "failure")

    @property
    def is_stable(self) -> bool:
        """It asks whether some run ends where something can never happen again."""
        return self.ask in ("blocked", "orphan", "recovers")

    @property
    def is_liveness(self) -> bool:
        return self.is_stable or self.ask == "ltl"

    @property
    def tells_steps_apart(self) -> bool:
        """Its answer may change if a variable is forgotten, or two states are merged."""
        return self.ask == "ltl" and self.fairness == "strong"

    @property
    def wants_loop(self) -> bool:
        return self.ask in ("unbounded", "terminates")

    @property
    def over_prefixes(self) -> bool:
        return self.prefix or self.wants_loop or self.ask == "ltl"

    def answer_if(self, witness_exists: bool) -> Answer:
        """Each question turns on whether some run exists; these three deny one."""
        return "yes" if witness_exists != (self.ask in ("terminates", "recovers", "ltl")) else "no"


# The questions that need no target. Those that ask for a fault expect none.
READY_MADE = {
    ask: Query(ask, ask, prefix=True, expect=None if ask in ("unbounded", "terminates") else "no")
    for ask in get_args(Ask)
    if ask not in ("reach", "recovers", "ltl")
}


def default_queries() -> dict[str, Query]:
    return {ask: READY_MADE[ask] for ask in ("deadlock", "reception", "unbounded", "terminates")}
