"""Bounds in Promela: a variable follows each one's automaton, and says whether the run counts."""

from __future__ import annotations

from collections.abc import Iterator

from logicfifo.formats.promela.names import Names, all_of, any_of
from logicfifo.languages.compile import automaton
from logicfifo.model.machines import Action, Model
from logicfifo.model.queries import Query


class Bounds:
    def __init__(self, model: Model, query: Query, names: Names) -> None:
        self._languages = {c: automaton(bound) for c, bound in model.bounds(query).items()}
        self._variables = {c: f"bound_{names.channels[c]}" for c in self._languages}
        self._watched = "!" if query.runs == "input" else "?"
        self._prefix = query.prefix

    def declarations(self) -> Iterator[str]:
        return (f"int {variable};" for variable in self._variables.values())

    def followed(self, statement: str, action: Action) -> str:
        """A step that leaves the bound is taken, since it is still a step, and ends the run."""
        if action.kind != self._watched or action.channel not in self._languages:
            return statement
        at = self._variables[action.channel]
        moves = "".join(
            f"\n       :: {at} == {state} -> {at} = {row[action.message]}"
            for state, row in enumerate(self._languages[action.channel].edges)
            if action.message in row
        )
        leave = f"\n       :: else -> {at} = -1; false"
        return f"atomic {{ {statement};\n       if{moves}{leave}\n       fi }}"

    def met(self) -> str:
        return all_of(
            f"{at} >= 0"
            if self._prefix
            else any_of(f"{at} == {state}" for state in sorted(self._languages[c].accepting))
            for c, at in self._variables.items()
        )
