"""The check that an invariant must pass before it is believed.

It knows nothing of how the invariant was found: only the view's moves, and inclusion of automata.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from logicfifo.languages.nfa import Nfa
from logicfifo.methods.invariants.regions import SILENT, Control, Heads, Move, View
from logicfifo.system.steps import RECEIVE


class Region(NamedTuple):
    """One control state, with any choice of a word from each channel's language."""

    control: Control
    contents: tuple[Nfa, ...]
    movers: int  # the processes whose moves are enough here
    onward: Mapping[Move, Sequence[int]]  # the regions that each move is said to lead into
    heads: Heads  # all that the choice of movers takes for granted


class InvalidInvariant(Exception):
    """A fault of ours: what was found proves nothing."""


def confirm(view: View, regions: Sequence[Region]) -> None:
    """Raises unless the first region has the start, none meets the goal, and no move leaves."""
    within = cache(lambda inner, outer: inner is outer or inner.is_within([outer]))
    covered, head = cache(_is_covered), cache(_head)

    def stays_inside(region: Region, move: Move) -> bool:
        claimed = [regions[index] for index in region.onward.get(move, ())]
        fitting = [
            other.contents
            for other in claimed
            if other.control == move.target
            and all(
                channel == move.channel or within(language, other.contents[channel])
                for channel, language in enumerate(region.contents)
            )
        ]
        if move.channel == SILENT:
            return bool(fitting)
        parts = tuple(contents[move.channel] for contents in fitting)
        capacity = view.capacities[move.channel]
        return covered(region.contents[move.channel], move.kind, move.letter, parts, capacity)

    if regions[0].control != view.initial or not all(c.accepts(()) for c in regions[0].contents):
        raise InvalidInvariant("it leaves out the initial configuration")
    for region in regions:
        control, contents, movers, _, heads = region
        if view.may_meet(control, partial(tuple, contents)):
            raise InvalidInvariant(f"it meets the goal at {control}")
        if any(
            said not in (None, head(words)) for said, words in zip(heads, contents, strict=True)
        ):
            raise InvalidInvariant(f"it mistakes a first message at {control}")
        if not view.suffices(control, heads, movers):
            raise InvalidInvariant(f"it leaves out moves that matter at {control}")
        for move in view.moves(control, movers):
            if not stays_inside(region, move):
                raise InvalidInvariant(f"{move.step.transition} leaves it at {control}")


def after(contents: Nfa, kind: int, letter: str) -> Nfa:
    return contents.after(letter) if kind == RECEIVE else contents.appended(letter)


def _is_covered(
    before: Nfa, kind: int, letter: str, parts: tuple[Nfa, ...], capacity: int | None
) -> bool:
    following = after(before, kind, letter)
    if following.is_within(parts):
        return True
    return capacity is not None and following.up_to(capacity).is_within(parts)


def _head(contents: Nfa) -> str | None:
    firsts = {letter for state in contents.starts for letter in contents.edges[state]}
    firsts.update([""] if contents.accepts("") else [])
    return firsts.pop() if len(firsts) == 1 else None
