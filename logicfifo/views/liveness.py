"""Who is stuck or starved in the witness of a liveness question, and on what."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from logicfifo.data.unfolding import unfolded
from logicfifo.model.machines import Model
from logicfifo.model.results import Result
from logicfifo.model.runs import Repeat, Run, Starved, length
from logicfifo.views.data import changes_text, move_text, standing
from logicfifo.views.positions import MOST_NAMES, WIDEST_WORD, Position
from logicfifo.views.text import clean, listed, number
from logicfifo.witnesses.fairness import LONGEST_UNROLLED

Sentences = Iterator[tuple[str, str]]  # as (heading, sentence)

ASKS = ("blocked", "orphan", "recovers", "ltl")

_MOST_CLAUSES = 3
_EXCLUSIONS = {
    "weak": "This run is not weakly fair, so `fairness: weak` would exclude it.",
    "strong": "This run is weakly fair, but `fairness: strong` would exclude it.",
}


def culprits(at: Position | None, result: Result, full: bool = False) -> Sentences:
    """`at` is where the witness's stem ends. Without it, there are only the names."""
    if result.process is not None:
        yield "Blocked", _blocked(at, result.process, full)
    elif result.channel is not None:
        yield "Orphan", _orphan(at, result.channel, full)
    elif result.ask == "recovers":
        yield "Out of reach", "No run leads from here to the target."
    elif result.ask == "ltl" and result.witness and not result.witness.loop:
        yield "Stops", "No process can move, so the run stays here for ever."
    elif result.ask == "ltl":
        if at and (left := left_waiting(at, result)):
            clauses = [f"{clean(name)} {_plight(at, name, full)}" for name in left]
            yield "Never moves again", _joined(clauses, full)
        if result.starved:
            yield "Starved", _joined(_starvation(at, result.starved, full), full)


def fairness(result: Result) -> Sentences:
    witness = result.witness
    if result.excluded_by:
        yield "Fairness", _EXCLUSIONS[result.excluded_by]
    elif witness and witness.loop and length(witness.stem + witness.loop) <= LONGEST_UNROLLED:
        yield "Fairness", "This run is strongly fair, so no fairness would exclude it."


def process_marks(at: Position, result: Result) -> dict[str, str]:
    if result.process is not None:
        return {result.process: "blocked"}
    if result.channel is not None:
        return dict.fromkeys(_readers(at.model, result.channel), "stops reading")
    if not (result.witness and result.witness.loop):
        return {}
    marks = dict.fromkeys(left_waiting(at, result), "never moves")
    moving = set(_movers(result.witness.loop))
    for name, step in result.starved or ():
        unfair = "always loses" if step and step.lost else "skips a step"
        marks.setdefault(name, unfair if name in moving else "starved")
    return marks


def caption(result: Result) -> str:
    """For the foot of a chart, where the fault is no one process's."""
    if result.ask == "recovers":
        return "the target is now out of reach"
    stops = result.ask == "ltl" and result.witness and not result.witness.loop
    return "the run stops here" if stops else ""


def left_waiting(at: Position, result: Result) -> list[str]:
    """Those that have not finished, and take no step in the loop, but are not said to starve."""
    assert result.witness
    others = {*_movers(result.witness.loop), *(each.process for each in result.starved or ())}
    return [name for name in at.model.processes if not (name in others or at.has_finished(name))]


def _blocked(at: Position | None, name: str, full: bool) -> str:
    why = f" It {_plight(at, name, full)}." if at else ""
    return f"{clean(name)} can never move again.{why}"


def _plight(at: Position, name: str, full: bool) -> str:
    """Of a process that has not finished, and does not move."""
    place = at.place(name, full)
    if at.has_failed(name):
        return "has failed"
    if not at.has_steps(name):
        return f"is {place}, which is not final and has no way out"
    if not at.waits(name):
        return f"stays {place}, though it could move at the start of the loop"
    channels = dict.fromkeys([*at.channels(name, "!"), *at.channels(name, "?")])
    holdings = listed([at.holding(c, full) for c in channels], None if full else _MOST_CLAUSES)
    return f"waits {place} for {at.need(name, full)}, while {holdings}"


def _orphan(at: Position | None, channel: str, full: bool) -> str:
    if at is None:
        return f"Nothing is ever received from {clean(channel)} again."
    reasons = [_neglect(at, name, full) for name in _readers(at.model, channel)]
    why = f"Of its readers, {_joined(reasons, full)}" if reasons else "No process reads it."
    if len(reasons) == 1:
        why = f"Its reader {reasons[0]}."
    return f"{at.holding(channel, full)}, and nothing is ever received from it again. {why}"


def _neglect(at: Position, name: str, full: bool) -> str:
    place = at.place(name, full)
    if at.has_failed(name):
        doing = "has failed"
    elif at.waits(name):
        doing = f"waits {place} for {at.need(name, full)}"
    elif at.has_steps(name):
        doing = f"can go on {place}, but never to where it takes that"
    else:
        doing = f"has {'finished' if at.has_finished(name) else 'stopped'} {place}"
    return f"{clean(name)} {doing}"


def _readers(model: Model, channel: str) -> list[str]:
    processes = (unfolded(model, None) if model.program else model).processes
    return [name for name, process in processes.items() if ("?", channel) in process.ends]


def _starvation(at: Position | None, starved: Sequence[Starved], full: bool) -> list[str]:
    idle = [at.standing(p, full) if at else clean(p) for p, step in starved if step is None]
    clauses = []
    if idle:
        who = listed(idle, None if full else MOST_NAMES)
        does = "does" if len(idle) == 1 else "do"
        clauses.append(f"{who} could move at every point of the loop, and never {does}")
    for name, step in starved:
        if step is None:
            continue
        who, changes = clean(name), changes_text(step, full)
        if at and step.states:  # steps that read alike differ in the values that they start from
            who = standing(at.model.processes[name], step.ends[0], None if full else WIDEST_WORD)
        way = f"`{move_text(step)}: {clean(str(step.action))}{changes and '; '}{changes}`"
        if step.lost:
            clauses.append(f"{who} takes {way} in every round, and the message is always lost")
        else:
            clauses.append(f"{who} could take {way} in every round, and never does")
    return list(dict.fromkeys(clauses))


def _joined(clauses: Sequence[str], full: bool) -> str:
    if not full and len(clauses) > _MOST_CLAUSES + 1:
        clauses = [*clauses[:_MOST_CLAUSES], f"and {number(len(clauses) - _MOST_CLAUSES)} more"]
    return "; ".join(clauses) + "."


def _movers(run: Run) -> Iterator[str]:
    for item in run:
        if isinstance(item, Repeat):
            yield from _movers(item.steps if item.repeat else ())
        else:
            yield item.process
