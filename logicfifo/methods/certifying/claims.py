"""What is left to prove, and what a search hands back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from logicfifo.certificates.faults import Fault, faults_of
from logicfifo.certificates.machines import Machines
from logicfifo.certificates.reading import Invariant
from logicfifo.data.unfolding import Unfolded
from logicfifo.model.interpreter import Interpreted
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query
from logicfifo.system.numbered import System, numbered


@dataclass(frozen=True)
class Claim:
    """None of the faults is reachable. A search must rule out the first, and may rule out more."""

    system: System  # of the model as written
    states: Mapping[str, Sequence[str]]  # those that the certificate lists
    machines: Machines
    query: Query
    limit: int
    faults: Sequence[Fault]


class _Listable(Interpreted):
    """Its channels are known from its statements, so that it need not be unfolded whole."""

    @cached_property
    def ends(self) -> frozenset[tuple[str, str]]:
        return Unfolded(self.program, self.instance, self.has_ends, frozenset()).ends


def first_claim(model: Model, query: Query, limit: int, deadline: float) -> Claim:
    """A process with data is listed up to a size, and no longer than until the deadline."""
    processes = {
        name: _Listable(p.program, p.instance, p.has_ends) if isinstance(p, Interpreted) else p
        for name, p in model.processes.items()
    }
    system = numbered(model := replace(model, processes=processes), query, deadline)
    states = {name: list(names) for name, names in zip(processes, system.names, strict=True)}
    faults = faults_of(model, query, limit)
    return Claim(system, states, Machines(model, states), query, limit, faults)


class Part(NamedTuple):
    """An invariant, and the places among the claim's faults of those that it rules out."""

    invariant: Invariant | None  # None if a run of the whole system has reached one of them
    settled: Sequence[int] = ()
