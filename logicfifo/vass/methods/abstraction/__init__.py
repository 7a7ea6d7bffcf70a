"""Ever finer finite views of a network, each of which prunes the next and guides a search.

A view keeps some of the components, and each counter up to a ceiling, as in Geeraerts, Raskin and
Van Begin's "Expand, Enlarge and Check". If it has no path to the target, there is no run.
Otherwise its distances guide a search of the system itself, as a pattern database does (Culberson
and Schaeffer). What stops that search joins the next view, after Clarke, Grumberg, Jha, Lu and
Veith's refinement by counterexamples.
"""

from __future__ import annotations

from collections import defaultdict
from heapq import heappop, heappush

from logicfifo.runtime import note
from logicfifo.vass import formulas as f
from logicfifo.vass.methods.abstraction.view import Node, View
from logicfifo.vass.questions import Question, Reach, Verdict
from logicfifo.vass.system import Configuration, Rule

_PATIENCE = 0.25  # configurations to try without getting nearer, for each node of the view
_LARGEST_NET = 16  # places; a view gains a few at a time, so larger plain nets are left to others

Distances = dict[Node, int]  # only of the nodes that are on a path to the target
Blame = tuple[set[int], set[int]]  # components and counters


def prove(question: Question) -> Verdict | None:
    assert isinstance(question, Reach)
    vass = question.vass
    if not vass.components and vass.dimension > _LARGEST_NET:
        return None
    if not vass.passes_zero_tests(vass.start):
        return Verdict(False, reason="the start fails a zero test")
    whole = View(question, range(len(vass.components)), dict.fromkeys(range(vass.dimension)))
    view = coarser = View(question, set(), {})
    distances = {view.start: 0}
    while True:
        distances, size = _distances(view, coarser, distances)
        seen = f"{len(view.components)} of the {len(vass.components)} control graphs"
        if not distances:
            return Verdict(False, reason=f"a finite view of {seen} has no path to the target")
        note(f"found no run with a view of {seen}")
        outcome = _search(whole, view, distances, _PATIENCE * size)
        if isinstance(outcome, Verdict):
            return outcome
        components, counters = _blame(question, whole, view, distances, outcome)
        raised = {counter: 2 * (view.ceilings.get(counter) or 0) or 1 for counter in counters}
        finer = View(question, {*view.components, *components}, {**view.ceilings, **raised})
        coarser, view = view, finer


def _distances(view: View, coarser: View, useful: Distances) -> tuple[Distances, int]:
    """Explores what the coarser view found useful. Also gives the number of nodes met."""
    image = coarser.images(view)
    before: dict[Node, list[Node]] = defaultdict(list)
    nodes = [view.start]
    before[view.start] = []
    for node in nodes:
        for _, after in view.successors(node):
            if after not in before and image(after) in useful:
                nodes.append(after)
            before[after].append(node)
    queue = list(filter(view.is_end, nodes))
    distances = dict.fromkeys(queue, 0)
    for node in queue:
        for earlier in before[node]:
            if earlier not in distances:
                distances[earlier] = distances[node] + 1
                queue.append(earlier)
    return distances, len(nodes)


def _search(whole: View, view: View, distances: Distances, patience: float) -> Verdict | Node:
    """The answer, or else the configuration that came nearest, from which no step leads nearer."""
    image = view.images(whole)
    parent: dict[Node, tuple[Node, int] | None] = {whole.start: None}
    queue = [(distances[view.start], 0, whole.start)]
    least, nearest, idle = queue[0][0], whole.start, -1
    while queue:
        distance, _, node = heappop(queue)
        if not distance and whole.is_end(node):
            steps = []
            while link := parent[node]:
                node = link[0]
                steps.append(link[1])
            return Verdict(True, stem=tuple(reversed(steps)))
        idle += 1
        if distance < least:
            least, nearest, idle = distance, node, 0
        elif idle > patience:
            return nearest
        for rules, after in whole.successors(node):
            if after not in parent and (left := distances.get(image(after))) is not None:
                parent[after] = (node, rules[0])
                heappush(queue, (left, len(parent), after))
    return Verdict(False, reason="a search of all that a finite view leaves open finds no such run")


def _blame(question: Reach, whole: View, view: View, distances: Distances, stuck: Node) -> Blame:
    """Why the system cannot do, at this configuration, what the view does next."""
    at, node = whole.configuration(stuck), view.images(whole)(stuck)
    if distances[node]:
        steps = view.successors(node)
        nearer = (rules for rules, after in steps if distances.get(after) == distances[node] - 1)
        blames = (_stops(view, question.vass.rules[r], at) for rules in nearer for r in rules)
        return min(blames, key=lambda blame: (len(blame[0]), len(blame[1])))
    part, blurred = question.target, view.configuration(node)
    while isinstance(part, f.And | f.Or):
        part = next(
            p for p in part.parts if not f.holds(p, at) and f.holds(view.relaxed(p), blurred)
        )
    if isinstance(part, f.InState):
        return {part.component}, set()
    return set(), _blurred(view, {counter for counter, _ in part.terms}, at)


def _stops(view: View, rule: Rule, at: Configuration) -> Blame:
    hidden = [move for move in rule.moves if move.component not in view.components]
    if elsewhere := {move.component for move in hidden if at.states[move.component] != move.source}:
        return elsewhere, set()
    read = {counter for counter, _ in rule.take}.union(*map(view.tested, rule.moves))
    return {move.component for move in hidden if view.tested(move)}, _blurred(view, read, at)


def _blurred(view: View, counters: set[int], at: Configuration) -> set[int]:
    return {c for c in counters if at.counters[c] >= (view.ceilings.get(c) or 0)}
