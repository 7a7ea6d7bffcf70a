"""The regions from all of whose configurations a run reaches a region that clears the fault.

We choose the steps, and an opponent chooses which message moves up. We take every step of a region
in turn. If the opponent holds out for ever, the regions that recur form a haven.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from logicfifo.graphs import closure, components
from logicfifo.methods.exploration.scheduling import Search
from logicfifo.methods.stable.glimpses import truth
from logicfifo.methods.stable.regions import LEVELS, Move, Regions
from logicfifo.methods.stable.turns import Turns
from logicfifo.methods.stable.watches import Verdict, Watch
from logicfifo.system.stepping import Stepper
from logicfifo.system.steps import RECEIVE, SEND, UNORDERED, mask_of

Board = Mapping[int, Sequence[Move]]  # the moves that we take in each region

_VISITS_A_TURN = 32


def by_regions(watch: Watch) -> Turns:
    system = watch.system
    stepper = Stepper(system, watch.cone)
    for level in LEVELS:
        regions = Regions(watch, stepper, level, system.initial)
        for count, _ in enumerate(regions.explore()):
            if not count % _VISITS_A_TURN:
                yield regions.progress()
        left = yield from _doubtful(regions, _restraints(watch))
        waiting = watch.waiting or watch.fault.waiting
        if all(truth(system, waiting, regions.found[n].at) is False for n in left):
            yield Verdict(watch.fault, by_regions=True)
            return


def _restraints(watch: Watch) -> list[int]:
    """Sets of channels that we may choose to leave to drain, by not sending or by losing."""
    queues = watch.system.queues
    lossy = mask_of(slot for slot, queue in queues.items() if queue.channel.lossy)
    return list(dict.fromkeys([0, lossy, *(1 << slot for slot in queues)]))


def _doubtful(regions: Regions, restraints: Sequence[int]) -> Search[set[int]]:
    """The regions in which the opponent may hold out, whichever restraint we keep to."""
    certain = {
        number: [move for move in region.moves if move.step.is_possible(region.at)]
        for number, region in enumerate(regions.found)
        if not region.clears
    }
    left, idle = set(certain), 0
    while left:
        for spared in restraints:
            board = {n: [m for m in certain[n] if not _sends(m) & spared] for n in left}
            havens: set[int] = set()
            for size in _add_havens(board, havens):
                yield from [regions.progress()] * (1 + size // (8 * _VISITS_A_TURN))
            lost = _leading_to(board, havens)
            idle = idle + 1 if lost == left else 0
            left = lost
            if not left or idle == len(restraints):
                return left
    return left


def _leading_to(board: Board, regions: set[int]) -> set[int]:
    sources: dict[int, list[int]] = {}
    for number, moves in board.items():
        for target in (target for move in moves for target in move.targets):
            sources.setdefault(target, []).append(number)
    return closure(regions, lambda number: sources.get(number, ()))


def _add_havens(board: Board, havens: set[int]) -> Iterator[int]:
    """A haven is strongly connected, and has an outcome of each move of each of its regions.

    Its moves send every message that they receive. And on an ordered channel that they read, they
    receive every message that they send. Gives the size of each set that it looks at.
    """
    candidates = [set(board)]
    while candidates:
        inside = candidates.pop()
        yield len(inside)
        for part in map(set, _parts(board, inside)):
            if part <= havens:
                continue
            if smaller := _narrowed(board, part):
                candidates += filter(None, smaller)
            else:
                havens |= part


def _parts(board: Board, inside: set[int]) -> list[list[int]]:
    return components(
        inside, lambda n: [to for move in board[n] for to in move.targets if to in inside]
    )


def _narrowed(board: Board, part: set[int]) -> list[set[int]]:
    """Smaller sets that hold all the havens in the part. There are none if it is a haven itself."""
    if leaving := {n for n in part if any(part.isdisjoint(move.targets) for move in board[n])}:
        return [part - leaving]
    users: dict[int, dict[tuple[int, str], set[int]]] = {SEND: {}, RECEIVE: {}}
    for number in part:
        for kind, slot, letter in (e for move in board[number] for e in move.step.traffic):
            users[kind].setdefault((slot, letter), set()).add(number)
    sent, received = users[SEND], users[RECEIVE]
    if unsent := received.keys() - sent.keys():
        return [part.difference(*(received[message] for message in unsent))]
    unread = sent.keys() - received.keys()
    bags = {e.slot for n in part for m in board[n] for e in m.step.effects if e.kind == UNORDERED}
    for channel in sorted({slot for slot, _ in unread} & {slot for slot, _ in received} - bags):
        return [
            part.difference(*(sent[message] for message in unread if message[0] == channel)),
            part.difference(*(received[message] for message in received if message[0] == channel)),
        ]
    return []


def _sends(move: Move) -> int:
    return mask_of(slot for kind, slot, _ in move.step.effects if kind == SEND)
