"""Runs of the numbered system, as witnesses in the model's names."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from logicfifo.model import runs
from logicfifo.system.numbered import System
from logicfifo.system.steps import RECEIVE, SEND, Configuration, Step


def witness(system: System, stem: Sequence[Step], loop: Sequence[Step] = ()) -> runs.Witness:
    stem, loop = list(stem), list(loop)
    while stem and loop and stem[-1] is loop[-1]:
        loop = [stem.pop(), *loop[:-1]]
    return runs.Witness(_named(system, stem), _named(system, loop))


def repeats_for_ever(system: System, at: Configuration, loop: Iterable[Step]) -> bool:
    """For a loop that can be taken once from here, and restores the control states.

    Each channel that it reads must gain at least what it loses, and its contents followed by
    all that will be sent must be all that will be read (after Jéron and Jard). Without order,
    that goes for each letter alone. A channel with a capacity may not gain.
    """
    letters: dict[tuple[int, int], list[str]] = {}
    for kind, slot, letter in (effect for step in loop for effect in step.traffic):
        letters.setdefault((kind, slot), []).append(letter)
    for slot in {slot for _, slot in letters}:
        read, sent = ("".join(letters.get((kind, slot), ())) for kind in (RECEIVE, SEND))
        channel = system.queues[slot].channel
        if len(sent) < len(read) or (channel.capacity is not None and len(sent) > len(read)):
            return False
        # Two periodic words that agree for the sum of their periods agree for ever.
        supply = at[slot] + sent + sent
        if not channel.ordered:
            if any(sent.count(letter) < read.count(letter) for letter in set(read)):
                return False
        elif read and not (read * (len(supply) // len(read) + 1)).startswith(supply):
            return False
    return True


def _named(system: System, path: Sequence[Step]) -> runs.Run:
    numbers = {step: number for number, step in enumerate(dict.fromkeys(path))}
    steps = tuple(map(system.named, numbers))
    if len(steps) == len(path):
        return steps
    from logicfifo.vass.folding import fold
    from logicfifo.vass.runs import Repeat, Run

    def named(run: Run) -> runs.Run:
        return tuple(
            runs.Repeat(item.times, named(item.steps)) if isinstance(item, Repeat) else steps[item]
            for item in run
        )

    return named(fold(tuple(numbers[step] for step in path)))
