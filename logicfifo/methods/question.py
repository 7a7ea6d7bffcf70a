"""What a method is asked, and all that has been worked out about it."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from logicfifo.model.machines import Model
from logicfifo.model.queries import Query, Runs
from logicfifo.runtime import Limits, memo

if TYPE_CHECKING:
    from logicfifo.reduction.inference.traffic import Traffic
    from logicfifo.system.goals import Goal
    from logicfifo.system.numbered import System

T = TypeVar("T")

_MODELS_REMEMBERED = 4
_LARGE = 250  # steps of all processes
_LISTING_SECONDS = 3.0


class Workings:
    """What is known about one model. Its queries share it, and so do tasks forked afterwards."""

    _recent: ClassVar[list[Workings]] = []

    def __init__(self, model: Model, name: str = "") -> None:
        self.model = model
        self._known: dict[Hashable, Any] = {}
        self._name = name or os.urandom(8).hex()

    @classmethod
    def of(cls, model: Model) -> Workings:
        found = next((each for each in cls._recent if each.model == model), None) or cls(model)
        cls._recent = [found, *(each for each in cls._recent if each is not found)][
            :_MODELS_REMEMBERED
        ]
        return found

    def for_same_steps(self, model: Model) -> Workings:
        """Those of a model that has the same runs, and so the same shared values."""
        return Workings(model, self._name)

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        if key not in self._known:
            self._known[key] = work()
        value: T = self._known[key]
        return value

    def shared(self, key: str, work: Callable[[], T]) -> T:
        """For work done inside a task: its parent gets the value too."""
        return self.once(key, lambda: memo.inherited(f"{self._name} {key}", work))

    def recall(self, key: str) -> Any:
        return memo.recall(f"{self._name} {key}")

    def offer(self, key: str, work: Callable[[], object]) -> None:
        """For the model's other queries, if it has any."""
        if len(self.model.queries) > 1:
            memo.offer(f"{self._name} {key}", work())


@dataclass(frozen=True)
class Question:
    workings: Workings
    written: Model  # as the user wrote it; `model` has its plain machines
    query: Query
    limits: Limits  # for a method that runs a race of its own
    alone: bool = False  # the user picked the route
    vass_method: str | None = None  # or the only method that may decide a counter machine

    @property
    def model(self) -> Model:
        return self.workings.model

    def about(self, query: Query) -> Question:
        return replace(self, query=query)

    @cached_property
    def free(self) -> list[str]:
        """The channels that the counter machine is not exact for, for lack of a bound."""
        channels = self.model.channels
        free = self.model.free_channels(self.query)
        if all(channels[name].ordered and not channels[name].capacity for name in free):
            return free
        from logicfifo.reduction.plans import needs_no_bound

        return [name for name in free if not needs_no_bound(channels[name])]

    @cached_property
    def obstacle(self) -> str | None:
        """Why it may have no answer, although every channel has a bound."""
        if self.free:
            return None
        from logicfifo.reduction.exactness import inexact_reason
        from logicfifo.reduction.plans import query_plan

        return inexact_reason(self.model, self.query, query_plan(self.model, self.query))

    @property
    def system(self) -> System:
        from logicfifo.system.numbered import numbered

        deadline = time.monotonic() + min(_LISTING_SECONDS, self.limits.remaining / 3)
        key = ("system", self.monitoring)
        moments = (deadline, self.limits.deadline or inf)
        return self.workings.once(key, lambda: numbered(self.model, self.query, *moments))

    @property
    def shape(self) -> int:
        """Which of a method's shares applies."""
        from logicfifo.system.shape import trial_lengths

        if trial_lengths(self.system) is not None:
            return 0
        return 1 + any(channel.lossy for channel in self.model.channels.values())

    @property
    def is_large(self) -> bool:
        return self.workings.once("is large", lambda: self.system.size > _LARGE)

    @cached_property
    def goal(self) -> Goal:
        """For a safety question: one that asks whether some run ends in a certain place."""
        from logicfifo.system.targets import goal_of

        return goal_of(self.system, self.query)

    @property
    def traffic(self) -> Mapping[str, Traffic]:
        """What the channels without a bound can carry."""
        from logicfifo.reduction.inference.traffic import traffic
        from logicfifo.reduction.plans import plan_for

        bounds = plan_for(self.model, self.runs).bounds
        return self.workings.shared(f"traffic {self.runs}", lambda: traffic(self.model, bounds))

    @property
    def monitoring(self) -> str:
        """Questions that agree on it have the same system."""
        return (
            f"{self.runs}, and beyond" if self.query.is_stable and self.runs != "all" else self.runs
        )

    @property
    def runs(self) -> Runs:
        return self.query.runs if self.model.bounds(self.query) else "all"
