"""The regular invariants of methods/invariants/, put in the checker's form."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from logicfifo.certificates import reading
from logicfifo.certificates.checker import Proof
from logicfifo.certificates.faults import Judge
from logicfifo.certificates.languages import Languages
from logicfifo.languages.automata import Dfa
from logicfifo.languages.nfa import Nfa
from logicfifo.methods.certifying.claims import Claim, Part
from logicfifo.methods.certifying.tables import add_states, in_order
from logicfifo.methods.invariants.certificate import Region
from logicfifo.methods.invariants.prover import ForwardProver, Ladder, linked, widened
from logicfifo.methods.invariants.regions import View
from logicfifo.methods.invariants.trails.prover import TrailProver, tracked
from logicfifo.model.queries import Case, Target
from logicfifo.model.terms import Length, apply
from logicfifo.system.goals import Goal, alternatives, any_of
from logicfifo.system.steps import members
from logicfifo.system.targets import goal_of


def links(claim: Claim) -> Part | None:
    return _forward(claim, linked)


def widening(claim: Claim) -> Part | None:
    return _forward(claim, widened)


def trails(claim: Claim) -> Part | None:
    prover = TrailProver(claim.system, _goal(claim))
    while (outcome := prover.attempt()) == "refined":
        pass
    for by_edges in (False, True) if outcome == "proved" else ():
        tracker, is_proof = tracked(claim.system, prover.goal, prover.levels, by_edges)
        if is_proof and (part := _part(claim, tracker.view, tracker.regions())):
            return part
    return None


def _forward(claim: Claim, ladder: Ladder) -> Part | None:
    """The prover may see more than the checker does. It then has to be more explicit."""
    prover = ForwardProver(claim.system, _goal(claim), ladder)
    while (outcome := prover.attempt()) in ("proved", "refined"):
        if outcome == "proved":
            view = View(claim.system, prover.goal, prover.levels, prover.every_step)
            if part := _part(claim, view, prover.invariant):
                return part
            ordered = [slot for slot, queue in claim.system.queues.items() if queue.channel.ordered]
            if prover.every_step and not prover.refine(ordered):
                return None
            prover.every_step = True
    return None


def _goal(claim: Claim) -> Goal:
    """For the first fault."""
    system, query, (ask, subject, _) = claim.system, claim.query, claim.faults[0]
    if ask == "unbounded":
        target = Target(where=apply(">", Length(subject), claim.limit))
        return goal_of(system, replace(query, ask="reach", prefix=True, target=target))
    if ask in ("reach", "deadlock"):
        return goal_of(system, replace(query, target=_target(subject)))
    process = [each.name for each in system.processes].index(subject)
    return any_of(
        case for case in alternatives(goal_of(system, query)) if case.slots >> process & 1
    )


def _target(case: Case) -> Target:
    target = Target(case.state, where=apply("and", *case.where) if case.where else None)
    for channel, words in case.contents:
        target = Target(contents={channel: words}, any=(target,))
    for relation in case.relations:
        target = Target(relation=relation, any=(target,))
    return target


def _part(claim: Claim, view: View, regions: Sequence[Region]) -> Part | None:
    """None if the checker could not see that it rules out the first fault."""
    invariant = _converted(claim, view, regions)
    if invariant is None:
        return None
    proof = Proof(claim.machines, claim.query, invariant)
    if proof.overlooked() or not all(map(proof.is_stubborn, proof.at)):
        return None
    order = _order(proof, Judge(proof.view, claim.faults[0], claim.limit))
    if len(order) < len(regions):
        return None
    proof = Proof(claim.machines, claim.query, invariant := in_order(invariant, order))
    settled = [n for n, fault in enumerate(claim.faults) if not proof.objection(fault, claim.limit)]
    return Part(invariant, settled) if 0 in settled else None


def _order(proof: Proof, judge: Judge) -> list[int]:
    """As many regions as can be put after those that a key step of theirs leads into."""
    sources: dict[int, list[int]] = {}
    for number in proof.movers:
        for target in proof.onward[number]:
            sources.setdefault(target, []).append(number)
    placed: dict[int, None] = {}
    waiting = list(proof.at)
    for number in waiting:
        if number not in placed and proof.attends(judge, number, placed.__contains__):
            placed[number] = None
            waiting += sources.get(number, ())
    return list(placed)


def _converted(claim: Claim, view: View, regions: Sequence[Region]) -> reading.Invariant | None:
    """None if it rests on more of a process's graph than is listed."""
    languages, processes = Languages(), list(members(view.everyone))
    if any(r.control[p] >= claim.machines.each[p].unlisted for r in regions for p in processes):
        return None
    for slot, (channel, letters, sent, _) in view.system.queues.items():
        expected = {letters[message] for message in claim.machines.sent[channel.name]}
        if slot not in view.channels and not expected <= sent:
            return None
    queues = [view.system.queues[slot] for slot in view.channels]
    spelling = [{letter: m for m, letter in queue.letters.items()} for queue in queues]
    nodes: Callable[[Dfa[str]], dict[int, int]] = cache(lambda words: add_states(languages, words))
    bounds = {
        queue.channel.name: (queue.monitor.slot, nodes(queue.monitor.language.renamed(names)))
        for queue, names in zip(queues, spelling, strict=True)
        if queue.monitor
    }

    @cache
    def node(channel: int, words: Nfa) -> int:
        return nodes(words.minimal().renamed(spelling[channel]))[0]

    def converted(region: Region) -> reading.Region:
        control, contents, movers, onward, *_ = region
        values = [control[process] for process in processes]
        values += (states[control[slot]] for slot, states in bounds.values())
        values += (node(*each) for each in enumerate(contents))
        some = [processes.index(process) for process in members(movers)]
        targets = sorted({target for each in onward.values() for target in each})
        return reading.Region(values, None if movers == view.everyone else some, targets)

    found = list(map(converted, regions))
    return reading.Invariant(
        [claim.system.processes[process].name for process in processes],
        list(bounds),
        [queue.channel.name for queue in queues],
        list(zip(languages.accepting, map(dict, languages.edges), strict=True)),
        0,
        found,
    )
