"""The markings of a net that some linear facts allow, in z3's exact arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import NamedTuple

from logicfifo.methods.linear.net import Net, Place
from logicfifo.vass.smt import Solver, linear


class Fact(NamedTuple):
    """In every configuration, the weights of its places add up to 0, or for a trap to 1 or more.

    A message counts once for each copy that its channel holds or has lost.
    """

    weights: Mapping[Place, int]
    is_trap: bool = False


class Markings:
    """Local places of one `kind` share a variable, so no fact may tell them apart."""

    def __init__(self, net: Net, kind: Callable[[int, int], Hashable]) -> None:
        self.net = net
        self.solver = Solver("QF_LIA")
        self.facts: dict[str, Fact] = {}  # by the literal that turns each on
        self._names = 0
        self.tokens = {place: self.fresh() for place in net.messages}  # the variables
        self.held = dict(self.tokens)  # less what was lost
        self.locals: list[list[int]] = []  # by process, a place for each variable
        for process, places in enumerate(net.locals):
            chosen = list({kind(process, place): place for place in places}.values())
            self.locals.append(chosen)
            self.tokens |= {place: self.fresh() for place in chosen}
            self.solver.add(f"(= {self.total(chosen)} 1)")
        for slot, queue in net.system.queues.items():
            for place in net.held[slot].values() if queue.channel.lossy else ():
                self.held[place] = self.fresh()
                self.solver.add(f"(<= {self.held[place]} {self.tokens[place]})")
            if queue.channel.capacity is not None:
                self.solver.add(f"(<= {self.length(slot)} {queue.channel.capacity})")

    def name(self) -> str:
        self._names += 1
        return f"v{self._names}"

    def fresh(self, sort: str = "Int", natural: bool = True) -> str:
        self.solver.declare([name := self.name()], sort, natural and sort == "Int")
        return name

    def total(self, places: Iterable[int]) -> str:
        return linear((self.tokens[place], 1) for place in places)

    def length(self, channel: int) -> str:
        return linear((self.held[place], 1) for place in self.net.held[channel].values())

    def assume(self, weights: Mapping[int, int], is_trap: bool = False) -> None:
        literal = self.fresh("Bool")
        self.facts[literal] = Fact({self.net.places[p]: k for p, k in weights.items()}, is_trap)
        total = linear((self.tokens[p], k) for p, k in weights.items() if p in self.tokens)
        self.solver.add(f"(=> {literal} {f'(>= {total} 1)' if is_trap else f'(= {total} 0)'})")

    def may_hold(self, formula: str) -> bool:
        """If not, `used` gives the reason."""
        literal = self.fresh("Bool")
        self.solver.add(f"(=> {literal} {formula})")
        found = self.solver.check([*self.facts, literal])
        if found is None:
            raise Undecided
        return found

    def used(self) -> list[Fact]:
        return [self.facts[literal] for literal in self.solver.core() if literal in self.facts]

    def marked(self) -> set[int]:
        """The places with a token, in the marking that was last found."""
        counts = self.solver.integers(list(self.tokens.values()))
        return {place for place, count in zip(self.tokens, counts, strict=True) if count}


class Undecided(Exception):
    """z3 gave up."""
