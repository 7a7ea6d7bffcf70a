"""Lets the strategies share the faults, since each may settle some that the others cannot."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from logicfifo.methods.exploration.scheduling import Progress
from logicfifo.methods.question import Question
from logicfifo.methods.stable.demand import on_demand
from logicfifo.methods.stable.draining import drain
from logicfifo.methods.stable.games import by_regions
from logicfifo.methods.stable.turns import Turns, in_turn, while_
from logicfifo.methods.stable.watches import Verdict, Watch
from logicfifo.model.results import Finding
from logicfifo.runtime import note
from logicfifo.system.goals import AllOf
from logicfifo.system.liveness import stable_faults
from logicfifo.system.merging import Merger

IsOpen = Callable[[Watch], bool]
Strategy = Callable[[Sequence[Watch], IsOpen], Iterator[Turns]]

_TURNS_BETWEEN_NOTES = 64
_MOST_LETTERS = 50_000_000  # a search that stores more is following a queue that never stops

_DOUBT = {
    "blocked": "whether {} can always move again",
    "orphan": "whether {} can always be read again",
    "recovers": "whether the target always stays in reach",
}
_NEVER = {
    "blocked": "{} never moves again",
    "orphan": "{} is never read again",
    "recovers": "the target is never reached",
}
_ALWAYS = {
    "blocked": "every process that has yet to finish can always move again",
    "orphan": "every channel that holds a message can always be read again",
    "recovers": "the target can always still be reached",
}
_BY_SEARCH = (
    "Once the steps and orders of steps that cannot matter are set aside, finitely many "
    "configurations {}, and a search of them all shows that {}."
)
_BY_REGIONS = "A regular invariant on the channels' contents shows that {}."


def _draining(watches: Sequence[Watch], is_open: IsOpen) -> Iterator[Turns]:
    for cone in dict.fromkeys(watch.cone for watch in watches):
        own = [watch for watch in watches if watch.cone == cone]
        within = [w for w in watches if w.cone != cone and not w.cone & ~cone]
        yield while_(partial(_any_open, is_open, own), drain(own + within, is_open))


def _any_open(is_open: IsOpen, watches: Iterable[Watch]) -> bool:
    return any(map(is_open, watches))


def _one_by_one(
    search: Callable[[Watch], Turns], watches: Sequence[Watch], is_open: IsOpen
) -> Iterator[Turns]:
    bounded = [watch.heeding_bounds() for watch in watches if watch.is_bounded]
    return (while_(partial(is_open, watch), search(watch)) for watch in [*watches, *bounded])


STRATEGIES: Mapping[str, Strategy] = {
    "draining": _draining,
    "on demand": partial(_one_by_one, on_demand),
    "deep on demand": partial(_one_by_one, partial(on_demand, deep=True)),
    "regions": partial(_one_by_one, by_regions),
}


def prove(question: Question) -> Finding | None:
    return decide(question, STRATEGIES.values())


def decide(
    question: Question, strategies: Iterable[Strategy], most_turns: int | None = None
) -> Finding | None:
    query = question.query
    faults = stable_faults(question.system, query)
    # Merging keeps what each process can do, so only these need to be told apart.
    told = [f.waiting for f in faults] + [f.relief for f in faults if query.ask == "recovers"]
    merger = Merger(question.system, AllOf(tuple(told)))
    system = merger.merged
    watches = [Watch.of(system, query, fault) for fault in stable_faults(system, query)]
    unsettled = dict.fromkeys(watch.fault.name for watch in watches)

    def is_open(watch: Watch) -> bool:
        return watch.fault.name in unsettled

    by_invariant = False
    searches = (in_turn(map(_within_memory, each(watches, is_open))) for each in strategies)
    for turn, news in enumerate(while_(lambda: bool(unsettled), in_turn(searches))):
        if turn == most_turns:
            break
        if isinstance(news, Verdict) and news.run is not None:
            witness, never = merger.witness(news.run), _NEVER[query.ask].format(news.fault.name)
            assert witness
            return Finding(
                witness=replace(witness, stuck=news.fault.name),
                proof=_proof(news.by_regions, "can follow", f"from here on {never}"),
            )
        if isinstance(news, Verdict):
            unsettled.pop(news.fault.name, None)
            by_invariant |= news.by_regions
        if unsettled and (isinstance(news, Verdict) or not turn % _TURNS_BETWEEN_NOTES):
            doubt = _DOUBT[query.ask].format(next(iter(unsettled)))
            note(f"no finite graph or invariant so far tells {doubt}")
    return None if unsettled else Finding(proof=_proof(by_invariant, "remain", _ALWAYS[query.ask]))


def _proof(by_invariant: bool, which: str, claim: str) -> str:
    return _BY_REGIONS.format(claim) if by_invariant else _BY_SEARCH.format(which, claim)


def _within_memory(search: Turns) -> Turns:
    for news in search:
        if isinstance(news, Progress) and news.letters > _MOST_LETTERS:
            return
        yield news
