"""What runs can do, with as few calls of the verifier as can be."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from time import monotonic
from typing import NamedTuple

from logicfifo.data.listing import of_processes, plain
from logicfifo.datalog.sampling import Mark, Marker, Move, Wish, sample
from logicfifo.formats.common.assembly import unused
from logicfifo.model.errors import LimitError
from logicfifo.model.lazy import LazyProcess
from logicfifo.model.machines import Action, Model, Transition
from logicfifo.model.queries import Query, Runs, Target
from logicfifo.model.results import Result
from logicfifo.model.runs import Step
from logicfifo.model.survey import Survey
from logicfifo.runtime import Limits, Task, race
from logicfifo.runtime.isolation import isolated
from logicfifo.views.walk import lines_of

Verifier = Callable[[Model, Query, Limits], Result]

_MOST_LISTED = 150_000  # transitions of one process with data


class Atlas(NamedTuple):
    """The moves that runs may make, as far as the processes' own graphs tell."""

    model: Model  # in plain machines
    marks: Mapping[Move, Sequence[Mark]]
    unlisted: Mapping[str, str]  # the processes that are missing from both, and why


class Coverage:
    """Which marks some prefix of a run makes. What is found is kept for later questions."""

    def __init__(self, model: Model, runs: Runs, verify: Verifier, marker: Marker) -> None:
        self.model = model
        self.query = Query("reachable", "reach", runs=runs, prefix=True)
        self.verify = verify
        self.marker = marker
        self.made: set[Mark] = set()
        self.dead: set[Mark] = set()
        self.complete = False  # there are no marks but those made
        self.sampled = False  # sampling again would find no more
        self._atlas: Atlas | None = None
        self._moves: dict[Mark, list[Move]] = {}

    def granted(self, wish: Wish) -> bool | None:
        if not wish.isdisjoint(self.made):
            return True
        return False if self.complete or wish <= self.dead else None

    def decide(self, wishes: Sequence[Wish], limits: Limits) -> str:
        """One question covers many wishes: a "no" refuses all, and a run often grants many.

        Returns why the first of those that are left undecided is.
        """
        if pending := self._pending(wishes):
            self._sample(pending, limits)
        if not (pending := self._pending(wishes)):
            return ""
        try:
            atlas = self._charted(limits)
        except LimitError as error:
            return str(error)
        marks = (mark for wish in pending for mark in wish if mark[0] not in atlas.unlisted)
        self.dead.update(mark for mark in marks if mark not in self._moves)
        if atlas.unlisted:
            return next(iter(atlas.unlisted.values()))
        batches, first_reason = deque([pending]), None
        while batches and limits.remaining:
            if not (batch := self._pending(batches.popleft())):
                continue
            share = limits.remaining / (len(batches) + min(len(batch), 2))
            soon = limits if limits.deadline is None else limits.within(share)
            reason = self._ask(atlas, batch, soon)
            if reason and len(batch) == 1:
                first_reason = first_reason or reason
            elif rest := self._pending(batch):
                # The later half first: runs that get far tend to pass the earlier states.
                halves = rest[: len(rest) // 2], rest[len(rest) // 2 :]
                batches.extendleft(filter(None, halves))
        return first_reason or "the time limit was reached"

    def candidates(self, processes: Collection[str], limits: Limits) -> tuple[list[Mark], str]:
        """The marks that these processes may make; with a reason, if there may be others."""
        self._sample(None, limits)
        found, reason = dict.fromkeys(self.made), ""
        if not self.complete:
            try:
                unlisted = self._charted(limits).unlisted
                reason = next((unlisted[name] for name in processes if name in unlisted), "")
            except LimitError as error:
                reason = str(error)
            found = dict.fromkeys(self._moves) | found
        return [mark for mark in found if mark[0] in processes], reason

    def _pending(self, wishes: Sequence[Wish]) -> list[Wish]:
        return [wish for wish in wishes if self.granted(wish) is None]

    def _sample(self, wishes: Sequence[Wish] | None, limits: Limits) -> None:
        if self.sampled:
            return
        soon = limits.within(limits.remaining / 4)
        task = Task("sampling", lambda: sample(self.model, self.query, self.marker, wishes, soon))
        if found := race([task], limits).value:
            self.made |= found[0]
            self.complete = found[1]
        self.sampled = self.complete or wishes is None or bool(self._pending(wishes))

    def _charted(self, limits: Limits) -> Atlas:
        if self._atlas is None:
            deadline = monotonic() + limits.remaining / 2
            self._atlas = (
                isolated("the unfolding", lambda: self._surveyed(deadline), limits)
                if self.model.program
                else Atlas(self.model, self._marks(self.model), {})
            )
            for move, marks in self._atlas.marks.items():
                for mark in marks:
                    self._moves.setdefault(mark, []).append(move)
        return self._atlas

    def _surveyed(self, deadline: float) -> Atlas:
        survey = Survey(self.model, _MOST_LISTED, deadline)
        processes, unlisted = [], {}
        for name, process in self.model.processes.items():
            if name in survey.unlisted and isinstance(process, LazyProcess):
                unlisted[name] = process.blame()
            else:
                steps = (t for state in survey.states[name] for t in survey.outgoing(name, state))
                processes.append(plain(process, steps))
        model = of_processes(self.model, processes)
        return Atlas(model, self._marks(model), unlisted)

    def _marks(self, model: Model) -> dict[Move, list[Mark]]:
        found: dict[Move, list[Mark]] = {}
        for name, process in model.processes.items():
            found |= {(name, source, action): [] for source, action, _ in process.transitions}
            for state in process.states:
                for action, mark in self.marker(name, state):
                    found.get((name, state, action), []).append(mark)
        return found

    def _ask(self, atlas: Atlas, batch: Sequence[Wish], limits: Limits) -> str | None:
        """Returns the reason, if the verifier does not know."""
        marks = {mark for wish in batch for mark in wish} - self.dead
        model, target = _probed(atlas.model, {move for mark in marks for move in self._moves[mark]})
        query = replace(self.query, target=target)
        result = self.verify(replace(model, queries={query.name: query}), query, limits)
        if result.witness:
            for step in (line.item for line in lines_of(result.witness.stem, most=None)):
                if isinstance(step, Step):
                    self.made.update(atlas.marks[step.process, step.source, step.action])
        elif result.answer == "no":
            self.dead |= marks
        return result.reason if result.answer == "unknown" else None


def own_moves(model: Model) -> Marker:
    """Each move is its own mark."""

    def marker(process: str, state: str) -> Iterable[tuple[Action, Mark]]:
        steps = model.processes[process].outgoing[state]
        return ((step.action, (process, state, step.action)) for step in steps)

    return marker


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
