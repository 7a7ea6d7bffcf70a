"""What a search has to do for one fault, in each configuration that it visits."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

from logicfifo.methods.stable.glimpses import truth
from logicfifo.model.queries import Query
from logicfifo.system.goals import TRUE, AllOf, Goal, all_of, conjuncts
from logicfifo.system.liveness import StableFault
from logicfifo.system.numbered import System
from logicfifo.system.slices import influence, owners
from logicfifo.system.stepping import Looks, Stepper
from logicfifo.system.steps import Configuration, Step


class Duty(NamedTuple):
    seeds: int  # the processes that a stubborn set must have
    clears: bool  # the fault is absent, here and after any steps outside such a set


@dataclass(frozen=True, eq=False)
class Watch:
    system: System
    fault: StableFault
    cone: int  # no other process matters
    keepers: int  # where relief holds, no step outside a stubborn set with these can spoil it
    waiting: Goal | None  # the fault's, without the bounds; None if they are heeded

    @classmethod
    def of(cls, system: System, query: Query, fault: StableFault) -> Watch:
        """It watches all runs. Without the bounds, only relief can end the waiting."""
        monitors = (1 << system.control) - 1 & ~system.everyone
        waiting = all_of(part for part in conjuncts(fault.waiting) if not part.slots & monitors)
        cone = influence(system).deciding(AllOf((fault.waiting, fault.relief)))
        # A step of a stubborn set stays possible until the set moves.
        is_step = query.ask != "recovers"
        keepers = fault.relief.slots & system.everyone if is_step else owners(system, fault.relief)
        return cls(system, fault, cone, keepers, waiting)

    @property
    def is_bounded(self) -> bool:
        return self.waiting != self.fault.waiting

    @property
    def measured(self) -> int:
        return self.fault.relief.measured

    def heeding_bounds(self) -> Watch:
        """A run can leave the bounds at any step, so that no order of steps is left out."""
        return replace(self, waiting=None)

    def for_relief(self) -> Watch:
        """It only asks whether relief can be reached."""
        return replace(self, waiting=TRUE)

    def has_relief(self, at: Configuration) -> bool | None:
        return truth(self.system, self.fault.relief, at)

    def duty(self, stepper: Stepper, at: Configuration, looks: Looks) -> Duty:
        """The contents may be `Open`."""
        if self.waiting is None:
            return Duty(self.cone, self.has_relief(at) is True)
        if (seeds := stepper.movers(self.waiting, at, looks)) is not None:
            return Duty(seeds, True)
        if (seeds := stepper.movers(self.fault.relief, at, looks)) is not None:
            return Duty(seeds, False)
        return Duty(self.keepers, self.has_relief(at) is True)


class Verdict(NamedTuple):
    """The fault is absent, or is shown by a run."""

    fault: StableFault
    run: list[Step] | None = None
    by_regions: bool = False
