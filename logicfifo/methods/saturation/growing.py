"""The reachable set with ever longer queues, until no send has to be held back."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from logicfifo.methods.question import Question
from logicfifo.methods.saturation.levels import Layout, TooManyWords
from logicfifo.methods.saturation.order import slot_order
from logicfifo.methods.saturation.space import Space
from logicfifo.model.errors import LimitError
from logicfifo.system.goals import Goal
from logicfifo.system.merging import Merger
from logicfifo.system.numbered import System
from logicfifo.system.shape import trial_lengths

_MOST_LEVELS = 2500  # the kernel recurses through them


def merger_for(question: Question, goal: Goal) -> Merger:
    """Fewer letters make far fewer contents. Fewer states alone are not worth a set of its own."""
    system = question.system
    merger = Merger(system, goal)
    return merger if merger.merged.queues != system.queues else Merger(system, rounds=0)


def spaces(question: Question, merger: Merger, first_cap: int = 2) -> Iterator[Space]:
    """The last one is whole, and is kept for the model's other queries."""
    system, key = merger.merged, f"reachable {question.monitoring} {merger.signature}"
    if saved := question.workings.recall(key):
        yield Space.restored(system, saved)
        return
    order, lengths, covered = slot_order(system), trial_lengths(question.system), ""
    if lengths is None:
        longest, lengths = first_cap, dict.fromkeys(system.queues, first_cap)
    else:  # probably finite, so the cap should not come into play
        longest = 2 * max([len(system.machines), *lengths.values()]) + 4
    split: set[int] = set()
    while True:
        space = Space(
            system, Layout(order, _cells(system, split, lengths, longest), longest), covered
        )
        try:
            is_whole = space.is_whole
        except TooManyWords as excess:
            channel, length = excess.args
            kind = system.queues[channel].channel.messages
            alike = [
                slot for slot, queue in system.queues.items() if queue.channel.messages is kind
            ]
            split.update(alike)
            lengths = lengths | {slot: max(lengths[slot], length + length // 2) for slot in alike}
            continue
        if is_whole:
            question.workings.offer(key, space.saved)
        yield space
        if is_whole:
            return
        covered = f"all runs with up to {longest:,} messages in a queue"
        longer = longest + (longest + 1) // 2
        lengths = {c: longer if n == longest else n for c, n in space.longest.items()}
        longest = longer


def _cells(
    system: System, split: set[int], lengths: Mapping[int, int], longest: int
) -> dict[int, int]:
    wanted = {
        c: min(lengths[c], longest, system.queues[c].channel.capacity or longest) for c in split
    }
    if sum(wanted.values()) > _MOST_LEVELS:
        raise LimitError("the queues are too long and too varied for a decision diagram")
    return {slot: max(1, count) for slot, count in wanted.items()}
