"""An `ltl` query, as questions about the VASS times the observer of `rules/observer.lp`.

docs/liveness-methods.md has the argument.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from logicfifo.model.machines import Model, Process
from logicfifo.model.queries import Query
from logicfifo.model.runs import Step
from logicfifo.reduction.assembly import Assembly
from logicfifo.reduction.encoding import Encoding
from logicfifo.reduction.exactness import inexact_reason, shared_ends
from logicfifo.reduction.network import Network, Origin
from logicfifo.reduction.plans import Plan
from logicfifo.reduction.queues import Coordinate
from logicfifo.reduction.stuck import StuckTargets, may_wait
from logicfifo.reduction.terms import Value, order, term
from logicfifo.vass.formulas import FALSE, Formula, all_of, in_state
from logicfifo.vass.questions import Lasso, Question, Reach
from logicfifo.vass.system import Move

_START, _REST = term("start"), term("rest")


class Violations:
    """A run that violates the formula either stops or loops."""

    def __init__(self, model: Model, query: Query, plan: Plan) -> None:
        self._network = network = Network(model, replace(plan, formula=query.formula))
        self._query = query
        states = sorted((state for (state,) in network.observer["observer_state"]), key=order)
        self._number = {state: n for n, state in enumerate(dict.fromkeys([_START, *states]))}
        self._observer = Coordinate(len(network.states), list(self._number))

    def stopping(self) -> Encoding:
        assembly = self._observed(for_loops=False)
        rests = [self._number[_REST]] if _REST in self._number else []
        target = all_of(
            [in_state(self._observer.component, rests), StuckTargets(assembly).stopped()]
        )
        return self._encoding(assembly, Reach(assembly.vass(), target))

    def looping(self) -> Encoding:
        """Under fairness, a process is left out of the loop only in a state where it may wait."""
        if self._query.fairness == "none":
            assembly = self._observed(for_loops=True)
            return self._encoding(assembly, self._lasso(assembly))
        found = self._with_all_moving(but=partial(may_wait, self._network.model))
        return replace(found, inexact="a process that is left out of the loop may be able to move")

    def looping_busily(self) -> Encoding:
        """Some of the weakly fair loops: every process that has not ended moves in them."""
        return self._with_all_moving(but=lambda process, state: not process.outgoing[state])

    def looping_fairly(self) -> Encoding:
        """All of them: each process moves in the loop, or cannot move where the loop ends."""
        assembly, model = self._observed(for_loops=True), self._network.model
        stuck = StuckTargets(assembly, shared_ends(model))
        excuses = tuple(map(stuck.cannot_move, model.processes.values()))
        lasso = self._lasso(assembly, dict.fromkeys(model.processes, ()))
        never = (FALSE,) * (len(lasso.through) - len(excuses))
        return self._encoding(assembly, lasso, never + excuses)

    def _with_all_moving(self, but: Callable[[Process, str], bool]) -> Encoding:
        assembly, idling = self._observed(for_loops=True), {}
        for name, process in self._network.model.processes.items():
            component, states = self._network.control[name]
            excused = {state: but(process, state) for state in process.states}
            chosen = (number for number, state in enumerate(states) if excused[str(state)])
            idling[name] = assembly.idle(component, chosen)
        return self._encoding(assembly, self._lasso(assembly, idling))

    def _observed(self, for_loops: bool) -> Assembly:
        """Only a loop needs the observer to take part in steps that leave it where it is."""
        network, number = self._network, self._number
        component = {machine: index for index, machine in enumerate(network.states)}

        def move(machine: Value, source: Value, target: Value) -> Move:
            states = network.states[machine]
            return Move(component[machine], states[source], states[target])

        followed = {process for process, *_ in network.observer["look"]} if for_loops else set()
        partners: dict[Move, list[tuple[int, int] | None]] = {
            move(*row): [None] for row in network.observer["hidden_rule"] if row[0] not in followed
        }
        for machine, source, target, before, after in network.observer["observed_rule"]:
            if for_loops or before != after:
                edge = number[before], number[after]
                partners.setdefault(move(machine, source, target), []).append(edge)
        choices = [(number[a], number[b]) for a, b in network.observer["observer_choice"]]
        assembly = Assembly(network)
        assembly.observe(len(number), choices, partners)
        return assembly

    def _lasso(self, assembly: Assembly, idling: Mapping[str, Iterable[int]] = {}) -> Lasso:
        """Each process in `idling` must move in the loop, or take one of these rules."""
        vass = assembly.vass()
        sets: dict[Value, set[int]] = {
            name: set() for (name,) in self._network.observer["buchi_set"]
        }
        for name, state in self._network.observer["observer_accepting"]:
            sets[name].add(self._number[state])
        entered = {
            index: move.target
            for index, _ in _steps(assembly)
            for move in vass.rules[index].moves
            if move.component == self._observer.component
            and (move.source != move.target or move.target == self._number.get(_REST))
        }
        through = [
            frozenset(index for index, state in entered.items() if state in accepting)
            for accepting in sets.values()
        ]
        moves = {name: set(rules) for name, rules in idling.items()}
        for index, step in _steps(assembly):
            moves.get(step.process, set()).add(index)
        return Lasso(vass, False, (*through, *map(frozenset, moves.values())))

    def _encoding(
        self, assembly: Assembly, question: Question, excuses: tuple[Formula, ...] = ()
    ) -> Encoding:
        network = self._network
        inexact = inexact_reason(network.model, self._query, network.plan)
        labels, names = assembly.labels, assembly.counter_names
        return Encoding(network, question, labels, names, inexact, excuses, self._observer)


def _steps(assembly: Assembly) -> Iterator[tuple[int, Step]]:
    for index, label in enumerate(assembly.labels):
        if isinstance(label, Origin) and isinstance(label.event, Step):
            yield index, label.event
