"""Proves a formula on the regions of an invariant, times the automaton for its violations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial

from logicfifo.graphs import Lazy
from logicfifo.methods.invariants.regions import View
from logicfifo.methods.question import Question
from logicfifo.methods.temporal.counts import counted
from logicfifo.methods.temporal.covers import Area, Cover, by_links, by_trails
from logicfifo.methods.temporal.formula import Violations
from logicfifo.methods.temporal.moves import Chance, kinds_of_step
from logicfifo.methods.temporal.parts import Edge, Product, suspects
from logicfifo.methods.temporal.tails import by_tails
from logicfifo.model.results import Finding
from logicfifo.runtime import note
from logicfifo.system.goals import Goal
from logicfifo.system.numbered import System

_FIRST_CEILING = 2  # of a message's count, on a channel without order
_NAMED = 3  # processes, and states of each, in a reason


def tails(question: Question) -> Finding | None:
    violations = Violations(question.system, question.query.formula)
    cover = by_tails(question, violations.all_endings)
    if cover is None or _doubt(question, violations, cover):
        return None
    return Finding(
        proof="Some process can always move. The processes' own graphs show that each endless run "
        f"that would violate the formula {_flaw(question)}."
    )


def trails(question: Question) -> Finding | None:
    system = question.system
    covers = (each for c in by_trails(system) for each in _with_counts(system, c, _FIRST_CEILING))
    return _prove(question, covers)


def links(question: Question) -> Finding | None:
    return _prove(question, _ever_finer(question.system))


def _ever_finer(system: System) -> Iterator[Cover]:
    for ceiling, plain in enumerate(by_links(system), _FIRST_CEILING):
        for cover in _with_counts(system, plain, ceiling):
            yield cover
        if cover.is_exact:
            return


def _with_counts(system: System, cover: Cover, ceiling: int) -> Iterator[Cover]:
    yield cover
    if not all(queue.channel.ordered for queue in system.queues.values()):
        yield counted(system, cover, ceiling)


def _prove(question: Question, covers: Iterable[Cover]) -> Finding | None:
    violations = Violations(question.system, question.query.formula)
    for cover in covers:
        if (doubt := _doubt(question, violations, cover)) is None:
            return Finding(
                proof="Within a regular invariant on the channels' contents, no run that stops "
                f"violates the formula, and each endless one that would {_flaw(question)}."
            )
        note(f"could not rule out {doubt}")
    return None


def _flaw(question: Question) -> str:
    fairness = question.query.fairness
    unfair = "" if fairness == "none" else f"is not {fairness}ly fair, or "
    return f"{unfair}needs messages that its channels cannot deliver"


def _doubt(question: Question, violations: Violations, cover: Cover) -> str | None:
    """A violation that the cover leaves room for."""
    system, fairness = question.system, question.query.fairness
    size, areas = len(violations.labels), cover.areas
    tests = Lazy(partial(_may_hold, system, cover))
    fits = Lazy[int, bool](lambda node: tests[violations.labels[node % size]](areas[node // size]))
    lasting = violations.lasting
    anywhere = (area * size + state for area in range(len(areas)) for state in lasting)
    nodes = [node for node in (violations.initial if cover.has_start else anywhere) if fits[node]]
    seen, moving = set(nodes), Chance(system)
    edges: list[Edge] = []
    for node in nodes:
        area, state = divmod(node, size)
        if not moving.is_sure(areas[area]) and violations.endings(
            [state], partial(_fits_in, fits.__getitem__, area * size)
        ):
            return f"a run that stops with {_places(system, [areas[area]])}"
        for following in violations.following[state]:
            may_repeat = state in lasting and following in lasting
            for steps, to in cover.arcs[area]:
                if fits[target := to * size + following]:
                    if may_repeat:
                        edges.append((node, steps, target))
                    if target not in seen:
                        seen.add(target)
                        nodes.append(target)
    product = Product(
        system,
        fairness,
        kinds_of_step(question),
        violations.accepting,
        lambda n: areas[n // size],
        lambda n: n % size,
    )
    for part in suspects(product, edges):
        kind = "an endless" if fairness == "none" else f"a {fairness}ly fair"
        where = _places(system, [areas[node // size] for node in sorted(part.nodes)])
        return f"{kind} run that stays with {where}"
    return None


def _fits_in(fits: Callable[[int], bool], first: int, state: int) -> bool:
    return fits(first + state)


def _may_hold(system: System, cover: Cover, label: Goal) -> Callable[[Area], bool]:
    if not label.slots >> system.control:
        holds = cache(label.holds)
        return lambda area: holds(area.control)
    view = View(system, label, cover.channels, every_step=True)
    return lambda area: view.may_meet(area.control, area.contents)


def _places(system: System, areas: list[Area]) -> str:
    phrases = []
    for index, process in enumerate(system.processes):
        states = dict.fromkeys(system.names[index][area.control[index]] for area in areas)
        names = list(dict.fromkeys(map(process.describe, states)))
        phrases.append(f"{process.name} in {_some(names, ' or ')}")
    return _some(phrases, ", ")


def _some(names: list[str], joint: str) -> str:
    more = len(names) - _NAMED
    return joint.join(names[:_NAMED] + [f"{more:,} more"] * (more > 0))
