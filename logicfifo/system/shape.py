"""A guess at what kind of system it is, from a few random steps."""

from __future__ import annotations

import random
from functools import lru_cache

from logicfifo.system.numbered import System

_STEPS = 600
_STEPS_AT_ONE_PACE = 30
_LONGEST = 12


@lru_cache(maxsize=16)
def trial_lengths(system: System) -> dict[int, int] | None:
    """How long the queues get in random runs with some slow processes. None if one grows on."""
    if not system.is_listed:
        return None
    rng, order = random.Random(0), list(range(len(system.machines)))
    at, lengths = system.initial, dict.fromkeys(system.queues, 0)
    early = lengths
    for count in range(_STEPS):
        early = dict(lengths) if count == _STEPS // 3 else early
        if count % _STEPS_AT_ONE_PACE == 0:
            rng.shuffle(order)
        for process in order:
            row = system.machines[process].rows[at[process]]
            if steps := [step for step in row if step.is_possible(at)]:
                break
        else:
            at = system.initial
            continue
        step = rng.choice(steps)
        at = step.applied(at)
        for _, channel, _ in step.traffic:
            lengths[channel] = max(lengths[channel], len(at[channel]))
    growing = (c for c, length in lengths.items() if length > max(_LONGEST, early[c]))
    return lengths if all(system.queues[c].channel.capacity for c in growing) else None
