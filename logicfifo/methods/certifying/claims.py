"""What is left to prove, and what a search hands back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from logicfifo.certificates.faults import Fault
from logicfifo.certificates.machines import Machines
from logicfifo.certificates.reading import Invariant
from logicfifo.model.queries import Query
from logicfifo.system.numbered import System


@dataclass(frozen=True)
class Claim:
    """None of the faults is reachable. A search must rule out the first, and may rule out more."""

    system: System  # of the model as written, with the states that the certificate lists
    machines: Machines
    query: Query
    limit: int
    faults: Sequence[Fault]


class Part(NamedTuple):
    """An invariant, and the places among the claim's faults of those that it rules out."""

    invariant: Invariant | None  # None if a run of the whole system has reached one of them
    settled: Sequence[int] = ()
