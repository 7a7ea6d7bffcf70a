"""Generated liveness questions, and brute force for them. It shares nothing with the product.

A formula is decided by guessing, at each configuration, which of its temporal parts hold from the
next one on (Lichtenstein and Pnueli). Fair cycles are found by splitting components.
"""

import random
from collections import deque
from dataclasses import replace
from itertools import product

from logicfifo.model.expressions import EMPTY_WORD, NO_WORD, Symbol
from logicfifo.model.machines import TAU, Transition
from logicfifo.model.queries import Query, Target
from logicfifo.model.terms import At, Length, Value, apply
from tests.data.generators import random_data_case
from tests.generators import random_target, random_where
from tests.networks import generated
from tests.oracle import after, derivative, in_target, nullable, value_of

ASKS = ("blocked", "orphan", "recovers", "ltl")
TEMPORAL = ("always", "eventually", "until")


def random_atom(rng, model, lengths=True):
    process = rng.choice(list(model.processes.values()))
    if lengths and model.channels and rng.random() < 0.12:
        return apply("<=", Length(rng.choice(list(model.channels))), rng.randint(0, 2))
    if not model.program:
        if lengths and rng.random() < 0.05:
            return random_where(rng, model, 1)
        return At(process.name, rng.choice(process.states))
    if process.types and rng.random() < 0.4:
        name, kind = rng.choice(list(process.types.items()))
        return apply("==", Value(process.name, name, kind.low, kind.high), rng.choice(kind.values))
    return At(process.name, rng.choice(["s0", "s1"]))


def random_formula(rng, model, depth=3, lengths=True):
    def part(depth):
        if not depth or rng.random() < 0.15:
            return random_atom(rng, model, lengths)
        operator = rng.choice([*TEMPORAL, *TEMPORAL, "not", "and", "or", "->"])
        arity = 1 if operator in ("always", "eventually", "not") else 2
        return apply(operator, *(part(depth - 1) for _ in range(arity)))

    if rng.random() < 0.35:
        return apply("always", apply("->", part(0), apply("eventually", part(rng.randint(0, 1)))))
    return apply("always", apply("eventually", part(1))) if rng.random() < 0.2 else part(depth)


def _busier(rng, model):
    """Most generated runs end early, and then fairness plays no part."""
    processes = {}
    for name, process in model.processes.items():
        ends = [s for s in process.states if not process.outgoing[s] and rng.random() < 0.8]
        ends += rng.sample(process.states, rng.random() < 0.3)
        more = [Transition(s, TAU, rng.choice([process.initial, s])) for s in ends]
        processes[name] = replace(
            process, transitions=(*dict.fromkeys([*process.transitions, *more]),)
        )
    capped = rng.random() < 0.6
    channels = {
        name: replace(c, capacity=rng.randint(1, 2)) if capped and not c.capacity else c
        for name, c in model.channels.items()
    }
    return replace(model, processes=processes, channels=channels)


def random_case(seed, asks=ASKS):
    rng = random.Random(seed)
    if rng.random() < 0.15:
        model, _ = random_data_case(seed, finite=rng.random() < 0.7)
    else:
        model, _ = generated(seed)
        model = _busier(rng, model) if rng.random() < 0.7 else model
    ask = rng.choice([*asks, *["ltl"] * 2 * ("ltl" in asks)])
    query = Query(ask, ask, runs=rng.choice(["input", "output", "all"]), prefix=rng.random() < 0.6)
    if ask == "recovers":
        simple = model.program or rng.random() < 0.7
        target = Target(where=random_atom(rng, model)) if simple else random_target(rng, model)
        query = replace(query, target=target)
    if ask == "ltl":
        fairness = rng.choice(["none", "weak", "strong"])
        query = replace(query, formula=random_formula(rng, model), fairness=fairness)
    return replace(model, queries={ask: query}), query


class Graph:
    """The configurations, each with what is left of the bounds: None once the run has left them."""

    def __init__(self, model, query, limit, longest):
        self.model, self.query, self.bounds = model, query, model.bounds(query)
        left = tuple(
            self.bounds[c].tree if c in self.bounds else EMPTY_WORD for c in model.channels
        )
        self.rests = [left]
        self.start = (tuple(p.initial for p in model.processes.values()), ((),) * len(left), 0)
        self._advanced = {}
        self.edges, self.possible, self.cut = {self.start: []}, {}, set()
        queue = deque([self.start])
        while queue:
            node = queue.popleft()
            ways = list(self._ways(*node))
            self.possible[node] = {step for step, _, _ in ways}
            for step, lost, following in ways:
                if following[2] is None and query.ask == "ltl":
                    continue
                if following not in self.edges:
                    if len(self.edges) >= limit or any(len(w) > longest for w in following[1]):
                        self.cut.add(node)
                        continue
                    self.edges[following] = []
                    queue.append(following)
                self.edges[node].append((step, lost, following))

    def _ways(self, states, words, left):
        model, names = self.model, list(self.model.channels)
        for p, process in enumerate(model.processes.values()):
            for source, action, target in process.outgoing[states[p]]:
                step, moved = (p, source, action, target), (*states[:p], target, *states[p + 1 :])
                if action.kind == "tau":
                    yield step, False, (moved, words, left)
                    continue
                c, channel = names.index(action.channel), model.channels[action.channel]
                if (word := after(channel, words[c], action.kind, action.message)) is None:
                    continue
                watched = action.kind == ("!" if self.query.runs == "input" else "?")
                still = left
                if watched and action.channel in self.bounds and left is not None:
                    still = self._advance(left, c, action.message)
                yield step, False, (moved, (*words[:c], word, *words[c + 1 :]), still)
                if action.kind == "!" and channel.lossy:
                    yield step, True, (moved, words, still)

    def _advance(self, left, c, message):
        if (key := (left, c, message)) not in self._advanced:
            old = self.rests[left]
            new = (*old[:c], derivative(old[c], Symbol(message)), *old[c + 1 :])
            self.rests += [] if new in self.rests else [new]
            self._advanced[key] = None if new[c] == NO_WORD else self.rests.index(new)
        return self._advanced[key]

    def named(self, node):
        model = self.model
        return dict(zip(model.processes, node[0], strict=True)), dict(
            zip(model.channels, node[1], strict=True)
        )

    def counts(self, node):
        left = node[2]
        return left is not None and (self.query.prefix or all(map(nullable, self.rests[left])))


def _closure(seeds, neighbours):
    found, stack = set(seeds), list(seeds)
    while stack:
        for other in neighbours(stack.pop()):
            if other not in found:
                found.add(other)
                stack.append(other)
    return found


def _has_stable_fault(graph):
    model, query = graph.model, graph.query
    sources = {node: [] for node in graph.edges}
    for node, ways in graph.edges.items():
        for *_, following in ways:
            sources[following].append(node)

    def hopeless(is_relief):
        hopeful = _closure({*filter(is_relief, sources), *graph.cut}, sources.get)
        return [node for node in sources if node not in hopeful and graph.counts(node)]

    if query.ask == "recovers":
        return bool(hopeless(lambda node: in_target(query.target, *graph.named(node), model)))
    if query.ask == "blocked":
        return any(
            node[0][p] not in process.final
            for p, process in enumerate(model.processes.values())
            for node in hopeless(lambda n, p=p: any(s[0] == p for s in graph.possible[n]))
        )
    return any(
        node[1][c]
        for c, name in enumerate(model.channels)
        for node in hopeless(lambda n, c=name: any(s[2][:2] == ("?", c) for s in graph.possible[n]))
    )


def _temporal_parts(term):
    inner = [part for each in getattr(term, "arguments", ()) for part in _temporal_parts(each)]
    return list(dict.fromkeys(inner + [term] * (getattr(term, "operator", "") in TEMPORAL)))


def _has_violation(graph):
    formula, parts = graph.query.formula, _temporal_parts(graph.query.formula)
    guesses = list(product([False, True], repeat=len(parts)))

    def value(term, node, guess):
        if not _temporal_parts(term):
            return bool(value_of(graph.model, term, *graph.named(node)))
        inner = [value(each, node, guess) for each in term.arguments]
        if term.operator not in TEMPORAL:
            return {"and": all, "or": any, "not": lambda v: not v[0]}[term.operator](inner)
        later = guess[parts.index(term)]
        if term.operator == "always":
            return inner[0] and later
        return inner[-1] or (later and (term.operator == "eventually" or inner[0]))

    entering = {}

    def guesses_at(node, wanted):
        if node not in entering:
            entering[node] = {}
            for guess in guesses:
                now = tuple(value(part, node, guess) for part in parts)
                entering[node].setdefault(now, []).append(guess)
        return entering[node].get(wanted, ())

    def ways(pair):
        node, guess = pair
        steps = graph.edges[node] if graph.possible[node] else [(None, False, node)]
        return [(s, lost, (to, g)) for s, lost, to in steps for g in guesses_at(to, guess)]

    def is_honest(part, component):
        """It is not claimed for ever that an `until` will come true, or an `always` false."""
        pending = part.operator != "always"
        return any(
            value(part, *pair) != pending or value(part.arguments[-1], *pair) == pending
            for pair in component
        )

    starts = [(graph.start, g) for g in guesses if not value(formula, graph.start, g)]
    edges = {}
    _closure(starts, lambda pair: [to for *_, to in edges.setdefault(pair, ways(pair))])
    pieces = [set(edges)]
    while pieces:
        for component in _components(pieces.pop(), edges):
            inside = [
                (s, lost) for pair in component for s, lost, to in edges[pair] if to in component
            ]
            if not inside or not all(is_honest(part, component) for part in parts):
                continue
            offered = [graph.possible[node] for node, _ in component]
            if graph.query.fairness == "weak":
                able = set.intersection(*({step[0] for step in steps} for steps in offered))
                if able - {step[0] for step, _ in inside if step}:
                    continue
            missed = set().union(*offered) - {step for step, lost in inside if not lost}
            if graph.query.fairness != "strong" or not missed:
                return True
            pieces.append(
                {pair for pair in component if missed.isdisjoint(graph.possible[pair[0]])}
            )
    return False


def _components(nodes, edges):
    sources = {node: [] for node in nodes}
    for node in nodes:
        for *_, to in edges[node]:
            sources.get(to, []).append(node)
    order, seen = [], set()
    for root in nodes:
        stack = [(root, False)]
        while stack:
            node, is_done = stack.pop()
            if is_done:
                order.append(node)
            elif node not in seen:
                seen.add(node)
                stack += [(node, True), *((to, False) for *_, to in edges[node] if to in nodes)]
    for root in reversed(order):
        if root in seen:
            found = _closure([root], lambda node: seen.intersection(sources[node]))
            seen.difference_update(found)
            yield found


def truth(model, query, limit=400, longest=6):
    """None where the part that was searched does not settle it."""
    graph = Graph(model, query, limit, longest)
    exists = (_has_violation if query.ask == "ltl" else _has_stable_fault)(graph)
    if graph.cut and not exists:
        return None
    return "yes" if exists == (query.ask in ("blocked", "orphan")) else "no"


def is_finite(model, query, limit=400, longest=6):
    return not Graph(model, query, limit, longest).cut
