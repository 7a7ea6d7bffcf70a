"""The part of a set in which a goal holds."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

from logicfifo.kernels.forest import UNION
from logicfifo.methods.saturation.levels import Levels, Moves
from logicfifo.system.computed import Computed
from logicfifo.system.goals import FALSE, TRUE, AllOf, AnyOf, Goal, Holding, Starting, Switch
from logicfifo.system.steps import members

# From a memory, a level and what it holds, to the next memory; or True or False once that is known.
Reader = Callable[[Any, int, Any], Hashable]


def select(levels: Levels, within: int, goal: Goal) -> int:
    forest, found = levels.forest, 0
    if not within:
        return 0
    if isinstance(goal, AllOf):
        for part in goal.parts:
            within = select(levels, within, part)
        return within
    if isinstance(goal, AnyOf):
        for part in goal.parts:
            found = forest.combine(UNION, found, select(levels, within, part))
        return found
    if isinstance(goal, Switch):
        for branch in (each for each in goal.distinct if each is not FALSE):
            chosen = _filtered(
                levels, within, (goal, branch), [levels.of[goal.slot][0]], _on_branch(goal, branch)
            )
            found = forest.combine(UNION, found, select(levels, chosen, branch))
        return found
    if isinstance(goal, Starting):
        firsts, front = goal.firsts, levels.of[goal.channel][0]
        return _filtered(levels, within, goal, [front], lambda _, __, held: held[:1] in firsts)
    stages = sorted(
        (level for slot in members(goal.slots) for level in levels.of[slot]), reverse=True
    )
    if isinstance(goal, Holding):
        return _filtered(
            levels, within, goal, stages, _backwards(goal, stages[-1]), goal.words.accepting
        )
    if isinstance(goal, Computed):
        return _filtered(levels, within, goal, stages, _by_residuals(levels), (goal, 0))
    return _filtered(
        levels, within, goal, stages, _by_contents(levels, goal, stages[-1]), levels.system.initial
    )


def _filtered(
    levels: Levels,
    within: int,
    key: Hashable,
    stages: list[int],
    read: Reader,
    first: Hashable = None,
) -> int:
    def relation(index: int, memory: Hashable) -> int:
        return levels.relation((key, index, memory), stages[index], moves, index, memory)

    def moves(index: int, memory: Hashable, held: Any) -> Moves:
        after = read(memory, stages[index], held)
        return (
            () if after is False else [(held, 0 if after is True else relation(index + 1, after))]
        )

    return levels.forest.origins(within, within, relation(0, first), levels.top, False)


def _on_branch(goal: Switch, branch: Goal) -> Reader:
    return lambda _, __, state: goal.branches[state] == branch


def _backwards(goal: Holding, front: int) -> Reader:
    """It remembers the states from which the cells so far are accepted."""

    def read(ends: frozenset[int], level: int, held: str) -> Hashable:
        starts = frozenset(s for s in range(len(goal.words)) if goal.words.after(held, s) in ends)
        return 0 in starts if level == front else starts or False

    return read


def _by_residuals(levels: Levels) -> Reader:
    """It remembers what is left of the term, and how many letters the channel's cells have held."""

    def read(memory: tuple[Computed, int], level: int, held: Any) -> Hashable:
        (slot, cell), (goal, length) = levels.parts[level], memory
        if slot in levels.system.queues:
            held = length + len(held)
            if cell:
                return goal, held
        rest = goal.knowing(slot, held)
        return rest is TRUE if rest in (TRUE, FALSE) else (rest, 0)

    return read


def _by_contents(levels: Levels, goal: Goal, last: int) -> Reader:
    """It remembers all that it has seen of the channels."""

    def read(at: tuple[Any, ...], level: int, held: str) -> Hashable:
        slot = levels.parts[level][0]
        at = (*at[:slot], held + at[slot], *at[slot + 1 :])
        return goal.holds(at) if level == last else at

    return read
