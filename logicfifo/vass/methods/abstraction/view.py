"""A system seen in part: some of its components, and each counter up to a ceiling."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache
from itertools import product
from typing import NamedTuple

from logicfifo.vass import formulas as f
from logicfifo.vass.questions import Reach
from logicfifo.vass.system import Configuration, Move

Values = tuple[int, ...]
Node = tuple[int, Values]  # the components' states, as bit fields, and the counters in view


class _Change(NamedTuple):
    arcs: tuple[tuple[int, int, int], ...]  # a place among the values, its need and its change
    tested: tuple[int, ...]


class _Step(NamedTuple):
    rules: list[int]  # all that look like this
    mask: int
    sources: int
    shift: int
    change: _Change
    outcomes: dict[Values, list[Values]]  # shared by all steps with this change


class View:
    """A counter at its ceiling stands for that value or any higher one.

    So every run of the system is a path of the view. Counters that are not named have the ceiling
    0. With every component, and None for every ceiling, the paths are exactly the runs.
    """

    def __init__(
        self, question: Reach, components: Collection[int], ceilings: Mapping[int, int | None]
    ) -> None:
        self._vass, self.components, self.ceilings = question.vass, components, ceilings
        self._tops = list(ceilings.values())
        self._bits = max((part.size for part in self._vass.components), default=1).bit_length()
        self._mask = sum(map(self._field, components))
        self._target = self.relaxed(question.target)
        read = {node.component for node in f.nodes(self._target) if isinstance(node, f.InState)}
        self._read = sum(map(self._field, read))
        self._ends: dict[Node, bool] = {}
        self._steps = self._group_rules()
        self._leaving: dict[int, list[_Step]] = {}
        states = self._vass.start.states
        self.start = (
            sum(states[index] << self._bits * index for index in components),
            self._capped(dict(enumerate(self._vass.initial))),
        )

    def relaxed(self, formula: f.Formula) -> f.Formula:
        """It holds at a node if the formula holds anywhere that the node stands for."""

        def relax(atom: f.Atom) -> f.Formula:
            if isinstance(atom, f.InState):
                return atom if atom.component in self.components else f.TRUE
            helping = (c for c, k in atom.terms if k > 0 or isinstance(atom, f.Congruent))
            tops = ((c, self.ceilings.get(c, 0)) for c in helping)
            return f.any_of([atom, *(f.at_least({c: 1}, n) for c, n in tops if n is not None)])

        return f.rewrite(formula, relax)

    def configuration(self, node: Node) -> Configuration:
        """The least one that the node stands for."""
        values = dict(zip(self.ceilings, node[1], strict=True))
        indices = range(len(self._vass.components))
        return Configuration(
            tuple((node[0] & self._field(index)) >> self._bits * index for index in indices),
            tuple(values.get(counter, 0) for counter in range(self._vass.dimension)),
        )

    def is_end(self, node: Node) -> bool:
        key = (node[0] & self._read, node[1])
        if key not in self._ends:
            self._ends[key] = f.holds(self._target, self.configuration(key))
        return self._ends[key]

    def images(self, finer: View) -> Callable[[Node], Node]:
        """How each node of a finer view looks in this one."""

        @cache
        def capped(values: Values) -> Values:
            return self._capped(dict(zip(finer.ceilings, values, strict=True)))

        return lambda node: (node[0] & self._mask, capped(node[1]))

    def successors(self, node: Node) -> Iterator[tuple[list[int], Node]]:
        """Each with the rules that may lead there."""
        control, values = node
        if (steps := self._leaving.get(control)) is None:
            keys = [None, *((index, control & self._field(index)) for index in self.components)]
            near = (step for key in keys for step in self._steps.get(key, ()))
            steps = self._leaving[control] = [s for s in near if control & s.mask == s.sources]
        for rules, _, _, shift, change, outcomes in steps:
            if values not in outcomes:
                outcomes[values] = self._outcomes(values, change)
            for after in outcomes[values]:
                yield rules, (control + shift, after)

    def tested(self, move: Move) -> tuple[int, ...]:
        empty = self._vass.components[move.component].empty
        return empty[move.target] if empty else ()

    def _outcomes(self, values: Values, change: _Change) -> list[Values]:
        options: list[Collection[int]] = [(value,) for value in values]
        for place, need, by in change.arcs:
            value, top = values[place], self._tops[place]
            if value == top:
                options[place] = range(min(value, max(value, need) + by), value + 1)
            elif value < need:
                return []
            else:
                options[place] = (value + by if top is None else min(top, value + by),)
        for place in change.tested:
            options[place] = (0,) if 0 in options[place] else ()
        return list(product(*options))

    def _group_rules(self) -> dict[tuple[int, int] | None, list[_Step]]:
        place = {counter: index for index, counter in enumerate(self.ceilings)}
        alike: dict[tuple[tuple[Move, ...], _Change], list[int]] = defaultdict(list)
        for index, rule in enumerate(self._vass.rules):
            moves = tuple(move for move in rule.moves if move.component in self.components)
            need, by = dict(rule.take), rule.effect()
            arcs = tuple(
                (place[c], need.get(c, 0), by.get(c, 0)) for c in sorted(need | by) if c in place
            )
            tested = tuple(place[c] for move in moves for c in self.tested(move) if c in place)
            alike[moves, _Change(arcs, tested)].append(index)
        outcomes: dict[_Change, dict[Values, list[Values]]] = defaultdict(dict)
        steps: dict[tuple[int, int] | None, list[_Step]] = defaultdict(list)
        for (moves, change), rules in alike.items():
            mask = sum(self._field(move.component) for move in moves)
            sources = sum(source << self._bits * index for index, source, _ in moves)
            targets = sum(target << self._bits * index for index, _, target in moves)
            key = (moves[0].component, sources & self._field(moves[0].component)) if moves else None
            step = _Step(rules, mask, sources, targets - sources, change, outcomes[change])
            steps[key].append(step)
        return steps

    def _capped(self, values: Mapping[int, int]) -> Values:
        pairs = self.ceilings.items()
        return tuple(values[c] if top is None else min(top, values[c]) for c, top in pairs)

    def _field(self, component: int) -> int:
        return (1 << self._bits) - 1 << self._bits * component
