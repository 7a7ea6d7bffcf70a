"""The plain machines that a model's relations are about."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

from logicfifo.data.listing import listed
from logicfifo.data.unfolding import unfolded
from logicfifo.datalog.settings import Settings
from logicfifo.model.errors import LimitError
from logicfifo.model.lazy import State
from logicfifo.model.machines import Model
from logicfifo.model.runs import Step
from logicfifo.runtime.isolation import isolated


class Machines:
    def __init__(self, model: Model, settings: Settings) -> None:
        self._model = model
        self._settings = settings

    @cached_property
    def lazy(self) -> Model:
        """They forget no variable."""
        return unfolded(self._model, None)

    @property
    def whole(self) -> Model:
        """With every state listed. Raises LimitError, and tries only once."""
        if isinstance(self._listing, str):
            raise LimitError(self._listing)
        return self._listing

    @cached_property
    def _listing(self) -> Model | str:
        if self._model.program is None:
            return self._model
        limits, reporter = self._settings.limits(), self._settings.reporter("the unfolding")
        try:
            return isolated("the unfolding", lambda: listed(self._model), limits, reporter)
        except LimitError as error:
            return str(error)

    def ends(self, steps: Iterable[Step]) -> Iterator[tuple[str, str]]:
        """For each step of a witness, from its start: the states before and after."""
        processes = self.lazy.processes
        states = {name: process.initial for name, process in processes.items()}
        for step in steps:
            source, after = states[step.process], step.ends[1]
            states[step.process] = next(
                target
                for _, action, target in processes[step.process].outgoing[source]
                if action == step.action and _stands_for(target, after)
            )
            yield source, states[step.process]


def _stands_for(state: str, interpreted: str) -> bool:
    """The interpreter also keeps the names that a transition has bound and is done with."""
    if isinstance(state, State) and isinstance(interpreted, State):
        is_part = state.values.items() <= interpreted.values.items()
        return state.place == interpreted.place and is_part
    return state == interpreted
