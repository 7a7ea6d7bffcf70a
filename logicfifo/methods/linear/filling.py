"""Real runs that fill a channel, to show that a limit on its length is attained."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count

from logicfifo.system.numbered import System
from logicfifo.system.stepping import Stepper
from logicfifo.system.steps import LOSE, back, members


def lengths(system: System, stepper: Stepper, channel: int) -> Iterator[int]:
    """The channel's length in one reachable configuration after another, until there are no more.

    Of those with the fewest losses, the fullest goes on first, and then the newest. The writers
    move first, and then those that they wait for.
    """
    near = system.writers(back(channel))
    order = list(members(near))
    for process in order:
        order += members(more := system.writers(system.machines[process].reads) & ~near)
        near |= more
    ticket, seen = count(0, -1), {system.initial}
    waiting = [(0, 0, next(ticket), system.initial, 0)]
    while waiting:
        losses, rank, _, at, turn = heappop(waiting)
        yield len(at[channel])
        if turn + 1 < len(order):
            heappush(waiting, (losses, rank, next(ticket), at, turn + 1))
        for step in stepper.look(at, order[turn])[0] if order else ():
            if (following := step.applied(at)) not in seen:
                seen.add(following)
                lost = losses + any(effect.kind == LOSE for effect in step.effects)
                heappush(waiting, (lost, -len(following[channel]), next(ticket), following, 0))
