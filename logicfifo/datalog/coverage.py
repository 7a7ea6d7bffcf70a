"""Which transitions some run takes, with as few calls of the verifier as can be."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import groupby

from logicfifo.formats.common.assembly import unused
from logicfifo.languages.compile import automaton
from logicfifo.model.machines import Action, Model, Transition
from logicfifo.model.queries import Query, Runs, Target
from logicfifo.model.results import Result
from logicfifo.model.runs import Step
from logicfifo.model.semantics import initial, successors
from logicfifo.runtime import Limits, Task, race
from logicfifo.views.walk import lines_of

Move = tuple[str, str, Action]  # process, state, action: its transitions are enabled together
Wish = frozenset[Move]  # granted if any of these can be taken
Verifier = Callable[[Model, Query, Limits], Result]

_PATIENCE = 3_000  # configurations with no new move, and half as many again as came before
_MOST_CONFIGURATIONS = 500_000
_LONGEST_QUEUE = 500


class Coverage:
    """About prefixes of runs. What is found is kept for later questions."""

    def __init__(self, model: Model, runs: Runs, verify: Verifier) -> None:
        self.model = model
        self.query = Query("reachable", "reach", runs=runs, prefix=True)
        self.verify = verify
        self.taken: set[Move] = set()
        self.dead: set[Move] = set()
        self.sampled = False

    def granted(self, wish: Wish) -> bool | None:
        if not wish.isdisjoint(self.taken):
            return True
        return False if wish <= self.dead else None

    def decide(self, wishes: Sequence[Wish], limits: Limits) -> str:
        """One question covers many wishes: a "no" refuses all, and a run often grants many.

        Returns why the first of those that are left undecided is.
        """
        if self._pending(wishes) and not self.sampled:
            self._sample(limits)
        batches, first_reason = deque([wishes]), None
        while batches and limits.remaining:
            if not (batch := self._pending(batches.popleft())):
                continue
            share = limits.remaining / (len(batches) + min(len(batch), 2))
            reason = self._ask(batch, limits if limits.deadline is None else limits.within(share))
            if reason and len(batch) == 1:
                first_reason = first_reason or reason
            elif rest := self._pending(batch):
                # The later half first: runs that get far tend to pass the earlier states.
                halves = rest[: len(rest) // 2], rest[len(rest) // 2 :]
                batches.extendleft(filter(None, halves))
        return first_reason or "the time limit was reached"

    def _pending(self, wishes: Sequence[Wish]) -> list[Wish]:
        return [wish for wish in wishes if self.granted(wish) is None]

    def _sample(self, limits: Limits) -> None:
        soon = limits.within(limits.remaining / 4)
        task = Task("sampling", lambda: _sample(self.model, self.query, soon))
        self.sampled = True
        if found := race([task], limits).value:
            self.taken |= found[0]
            self.dead |= found[1]

    def _ask(self, batch: Sequence[Wish], limits: Limits) -> str | None:
        """Returns the reason, if the verifier does not know."""
        moves = {move for wish in batch for move in wish} - self.dead
        model, target = _probed(self.model, moves)
        query = replace(self.query, target=target)
        result = self.verify(replace(model, queries={query.name: query}), query, limits)
        if result.witness:
            items = (line.item for line in lines_of(result.witness.stem, most=None))
            self.taken.update((s.process, s.source, s.action) for s in items if isinstance(s, Step))
        elif result.answer == "no":
            self.dead |= moves
        return result.reason if result.answer == "unknown" else None


def _probed(model: Model, moves: Collection[Move]) -> tuple[Model, Target]:
    """Each of the moves may also lead to a new state with no way out, which is the target."""
    processes, targets = dict(model.processes), []
    for name, ways in groupby(sorted(moves), key=lambda move: move[0]):
        process = processes[name]
        end = unused("taken", process.outgoing)
        added = (Transition(state, action, end) for _, state, action in ways)
        processes[name] = replace(process, transitions=(*process.transitions, *added))
        targets.append(Target({name: frozenset([end])}))
    return replace(model, processes=processes), Target(any=tuple(targets))


def _sample(model: Model, query: Query, limits: Limits) -> tuple[set[Move], set[Move]]:
    """A short search that follows new moves. Gives those taken and, if it ends, the dead ones."""
    moves = {(p.name, t.source, t.action) for p in model.processes.values() for t in p.transitions}
    bounds = {channel: automaton(bound) for channel, bound in model.bounds(query).items()}
    slots = {channel: slot for slot, channel in enumerate(bounds)}
    restricted = "?" if query.runs == "output" else "!"
    start = (initial(model), (0,) * len(bounds))
    taken: set[Move] = set()
    seen, frontier, exhaustive = {start}, [(0, 0, start)], True
    budget = _PATIENCE
    while frontier and len(taken) < len(moves):
        if len(seen) > budget or not limits.remaining:
            return taken, set()
        staleness, _, (configuration, places) = heapq.heappop(frontier)
        for step, following in successors(model, configuration):
            kind, channel, message = step.action
            after = places
            if kind == restricted and channel in bounds:
                slot = slots[channel]
                if (place := bounds[channel].after([message], places[slot])) is None:
                    continue
                after = (*places[:slot], place, *places[slot + 1 :])
            move = (step.process, step.source, step.action)
            age = staleness + 1 if move in taken else 0
            if not age:
                taken.add(move)
                budget = min(_PATIENCE + len(seen) * 3 // 2, _MOST_CONFIGURATIONS)
            if max(map(len, following.contents), default=0) > _LONGEST_QUEUE:
                exhaustive = False
            elif (node := (following, after)) not in seen:
                seen.add(node)
                heapq.heappush(frontier, (age, -len(seen), node))
    return taken, moves - taken if exhaustive else set()
