"""A question while it is being simplified, and the way back from the result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from logicfifo.vass import formulas as f
from logicfifo.vass.demands import Demands
from logicfifo.vass.petri import PetriNet
from logicfifo.vass.questions import Question, Reach, Verdict
from logicfifo.vass.runs import Run, expanded, repeated, summarise
from logicfifo.vass.system import Amounts, Component, Move, Rule, Vass


class Supply(NamedTuple):
    """Steps that can be repeated at the start, so that some counters are as high as is needed."""

    steps: Run
    counters: tuple[int, ...]
    atoms: tuple[f.AtLeast, ...]  # those of the target that were therefore taken to hold


@dataclass(frozen=True, eq=False)
class Draft:
    """Counters and states keep their numbers, used or not, until `finish`."""

    original: Question
    rules: dict[Rule, Run]  # each with the original steps that it stands for
    target: f.Formula  # TRUE for a lasso
    supplies: tuple[Supply, ...] = ()

    @classmethod
    def of(cls, question: Question) -> Draft:
        target = question.target if isinstance(question, Reach) else f.TRUE
        rules = ((rule, (index,)) for index, rule in enumerate(question.vass.rules))
        return cls(question, {}, target).with_rules(rules)

    @cached_property
    def net(self) -> PetriNet:
        return PetriNet(replace(self.original.vass, rules=tuple(self.rules)))

    @cached_property
    def demands(self) -> Demands:
        return Demands.of(self.net, self.target)

    @cached_property
    def listed(self) -> list[tuple[Rule, Run]]:
        return list(self.rules.items())

    def with_rules(self, rules: Iterable[tuple[Rule, Run]]) -> Draft:
        """Of equal rules, the one that stands for the fewest steps is kept."""
        kept: dict[Rule, Run] = {}
        for rule, steps in rules:
            if len(steps) < len(kept.setdefault(rule, steps)):
                kept[rule] = steps
        return replace(self, rules=kept)

    def keeping(self, indices: Iterable[int]) -> Draft:
        chosen = sorted(indices)
        if len(chosen) == len(self.rules):
            return self
        return self.with_rules(self.listed[index] for index in chosen)

    def finish(self) -> Simplified:
        vass, target = _Renumbering(self).result()
        question = (
            Reach(vass, target)
            if isinstance(self.original, Reach)
            else replace(self.original, vass=vass)
        )
        return Simplified(question, tuple(self.rules.values()), self.supplies)


@dataclass(frozen=True)
class Simplified:
    question: Question
    origin: tuple[Run, ...]
    supplies: tuple[Supply, ...]

    def lift(self, verdict: Verdict, original: Vass) -> Verdict:
        stem = expanded(verdict.stem, self.origin)
        for supply in reversed(self.supplies):
            if times := _times_needed(supply, stem, original):
                stem = (*repeated(times, supply.steps), *stem)
        return replace(verdict, stem=stem, loop=expanded(verdict.loop, self.origin))


def _times_needed(supply: Supply, rest: Run, vass: Vass) -> int:
    gain, later = summarise(vass, supply.steps).effect, summarise(vass, rest)
    gaps = [(later.need.get(c, 0) - vass.initial[c], gain[c]) for c in supply.counters]
    for atom in supply.atoms:
        value = sum(k * (vass.initial[c] + later.effect.get(c, 0)) for c, k in atom.terms)
        gaps.append((atom.constant - value, sum(k * gain.get(c, 0) for c, k in atom.terms)))
    return max(0, *(-(-missing // each) for missing, each in gaps))


class _Renumbering:
    """Leaves out the counters, components and states that nothing mentions."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.vass = vass = draft.original.vass
        counters = {c for rule in draft.rules for c, _ in rule.take + rule.give}
        counters.update(c for _, tested in draft.net.tests() for c in tested if vass.initial[c])
        states: dict[int, set[int]] = {}
        for rule in draft.rules:
            for component, *ends in rule.moves:
                states.setdefault(component, set()).update(ends)
        for node in f.nodes(draft.target):
            if isinstance(node, f.InState):
                states.setdefault(node.component, set())
            elif isinstance(node, f.AtLeast | f.Congruent):
                counters.update(counter for counter, _ in node.terms)
        self.counters = _numbered(counters)
        self.components = _numbered(states)
        self.states = {
            index: _numbered(states[index] | {vass.components[index].initial})
            for index in self.components
        }

    def result(self) -> tuple[Vass, f.Formula]:
        vass = Vass(
            tuple(map(self._component, self.components)),
            tuple(self.vass.initial[counter] for counter in self.counters),
            tuple(map(self._rule, self.draft.rules)),
        )
        return vass, f.rewrite(self.draft.target, self._atom)

    def _component(self, index: int) -> Component:
        old, states = self.vass.components[index], self.states[index]
        empty = tuple(
            tuple(self.counters[c] for c in old.empty[state] if c in self.counters)
            for state in (states if old.empty else ())
        )
        return Component(len(states), states[old.initial], empty if any(empty) else ())

    def _rule(self, rule: Rule) -> Rule:
        moves = tuple(
            Move(self.components[index], self.states[index][source], self.states[index][target])
            for index, source, target in rule.moves
        )
        return Rule(moves, self._amounts(rule.take), self._amounts(rule.give))

    def _amounts(self, amounts: Amounts) -> Amounts:
        return tuple((self.counters[counter], amount) for counter, amount in amounts)

    def _atom(self, atom: f.Atom) -> f.Formula:
        if isinstance(atom, f.InState):
            states = self.states[atom.component]
            kept = (states[state] for state in atom.states if state in states)
            return f.in_state(self.components[atom.component], kept)
        return replace(atom, terms=self._amounts(atom.terms))


def _numbered(items: Iterable[int]) -> dict[int, int]:
    return {item: index for index, item in enumerate(sorted(items))}
