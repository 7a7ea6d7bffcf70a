"""Blocked processes, orphans and recovery: what is left of the reachable set, looking backwards."""

from __future__ import annotations

from dataclasses import replace

from logicfifo.methods.question import Question
from logicfifo.methods.saturation.growing import merger_for, spaces
from logicfifo.methods.saturation.safety import exhausted
from logicfifo.methods.saturation.space import Space
from logicfifo.model.results import Finding
from logicfifo.model.terms import Length, apply
from logicfifo.system.computed import Terms
from logicfifo.system.goals import AllOf, any_of
from logicfifo.system.liveness import stable_faults

_FEW = 16  # faults, for which one search each is as cheap
_NEVER = {
    "blocked": "{} moves in none",
    "orphan": "{} is read in none",
    "recovers": "none matches",
}


def prove(question: Question) -> Finding | None:
    system, query = question.system, question.query
    if not system.is_listed:
        return None
    # Merging keeps what each process can do, so only these need to be told apart.
    faults = stable_faults(system, query)
    told = [fault.waiting for fault in faults] + [f.relief for f in faults if not f.name]
    merger = merger_for(question, AllOf(tuple(told)))
    faults = faults if merger.merged is system else stable_faults(merger.merged, query)
    for space in spaces(question, merger):
        everything = space.reachable
        known = space.less(everything, space.reaching(everything, _at_the_cap(space)))
        is_one_part = len(faults) > _FEW and known == everything and _always_returns(space)
        for name, waiting, relief in faults:
            if is_one_part and space.select(known, relief):
                continue
            if not (suspects := space.select(known, waiting)):
                continue
            if found := space.less(suspects, space.reaching(known, space.select(known, relief))):
                witness = merger.witness(space.path(system.initial, everything, found))
                assert witness
                proof = "A decision diagram holds all the configurations that can follow, and {}."
                return Finding(
                    witness=replace(witness, stuck=name),
                    proof=proof.format(_NEVER[query.ask].format(name)),
                )
    return Finding(proof=exhausted(question))


def _always_returns(space: Space) -> bool:
    """To the start. Then whatever can happen at all can always happen again."""
    return space.reaching(space.reachable, space.only(space.system.initial)) == space.reachable


def _at_the_cap(space: Space) -> int:
    """Those from which the space may lack a step."""
    most, terms = space.levels.layout.longest, Terms(space.system)
    channels = (space.system.queues[slot].channel for slot, n in space.longest.items() if n >= most)
    full = (apply(">=", Length(c.name), most) for c in channels if c.capacity != most)
    return space.select(space.reachable, any_of(map(terms.goal, full)))
