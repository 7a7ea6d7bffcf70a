"""The methods that list configurations."""

from __future__ import annotations

from logicfifo.methods.exploration.lassos import find_endless, find_growth, most_sent
from logicfifo.methods.exploration.plans import find
from logicfifo.methods.exploration.scheduling import Search, finish, helped
from logicfifo.methods.question import Question
from logicfifo.model.results import Finding
from logicfifo.model.wording import WORDING
from logicfifo.system.merging import Merger
from logicfifo.system.steps import MANY

_GROWTH_TURNS = 200


def broad(question: Question) -> Finding | None:
    """Breadth first: short witnesses, and the likeliest proofs."""
    return finish(explore(question, deep=False))


def deep(question: Question) -> Finding | None:
    """Best first or depth first, for witnesses that lie beyond a broad search."""
    return finish(explore(question, deep=True))


def without_loops(question: Question) -> Finding | None:
    if any(most_sent(question.system, channel) == MANY for channel in question.system.queues):
        return None
    if any(channel.capacity for channel in question.model.channels.values()):
        return Finding(proof="Each channel has a capacity, or no process sends on it in a loop.")
    return Finding(proof="No process sends in a loop, so finitely many messages are sent.")


def explore(question: Question, deep: bool) -> Search[Finding | None]:
    system = question.system
    if question.query.wants_loop:
        return (yield from _explore_loops(question, deep))
    merger = Merger(system, question.goal)
    path = yield from find(merger.merged, question.goal, deep)
    if path is None:
        return _exhausted(question)
    return Finding(witness=merger.witness(path))


def _explore_loops(question: Question, deep: bool) -> Search[Finding | None]:
    system, endless = question.system, question.query.ask == "terminates"
    # A loop of the merged system need not be one of the original, which is then searched itself.
    for merger in (Merger(system), Merger(system, rounds=0)):
        found: dict[int, int] = {}
        search = find_growth(merger.merged, found, deep)
        if endless:
            search = helped(find_endless(merger.merged, deep), search, bool, _GROWTH_TURNS)
        lasso = yield from search
        if lasso is None:
            capacity = None if endless else {name: found[c] for name, c in system.slots.items()}
            return _exhausted(question, capacity)
        if lifted := merger.witness(*lasso):
            return Finding(witness=lifted)
    return None


def _exhausted(question: Question, capacity: dict[str, int] | None = None) -> Finding:
    proof = (
        "Once the steps and orders of steps that cannot matter are set aside, finitely many "
        "configurations remain, and a search of them all shows that "
        f"{WORDING[question.query.ask].absent}."
    )
    return Finding(proof=proof, capacity=capacity)
