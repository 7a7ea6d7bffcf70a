"""Brute force over configurations. It shares no automaton and no semantics with the product.

Bounds and targets are followed by Brzozowski derivatives of the expression trees.
"""

from collections import deque
from dataclasses import dataclass
from functools import cache

from logicfifo.model.expressions import EMPTY_WORD, NO_WORD, Choice, Repetition, Sequence, Symbol


@cache
def nullable(node):
    if isinstance(node, Symbol):
        return False
    if isinstance(node, Repetition):
        return node.least == 0 or nullable(node.part)
    return (all if isinstance(node, Sequence) else any)(map(nullable, node.parts))


@cache
def inhabited(node):
    if isinstance(node, Symbol):
        return True
    if isinstance(node, Repetition):
        return node.least == 0 or inhabited(node.part)
    return (all if isinstance(node, Sequence) else any)(map(inhabited, node.parts))


def _terms(node, symbol):
    """The derivative, as a set of sequences, which keeps the derivatives finite in number."""
    if isinstance(node, Symbol):
        return {()} if node == symbol else set()
    if isinstance(node, Choice):
        return {term for part in node.parts for term in _terms(part, symbol)}
    if isinstance(node, Repetition):
        if node.most == 0:
            return set()
        most = None if node.most is None else node.most - 1
        rest = Repetition(node.part, max(0, node.least - 1), most)
        return {(*term, rest) for term in _terms(node.part, symbol)}
    found = set()
    for index, part in enumerate(node.parts):
        found |= {term + node.parts[index + 1 :] for term in _terms(part, symbol)}
        if not nullable(part):
            break
    return found


@cache
def derivative(node, symbol):
    terms = [Sequence(term) for term in _terms(node, symbol)]
    return Choice(tuple(sorted(filter(inhabited, terms), key=repr)))


def in_language(node, word):
    for message in word:
        node = derivative(node, Symbol(message))
    return nullable(node)


def symbols(node):
    if isinstance(node, Symbol):
        return {node}
    parts = (node.part,) if isinstance(node, Repetition) else node.parts
    return {symbol for part in parts for symbol in symbols(part)}


def in_relation(node, contents):
    channels = sorted({symbol.channel for symbol in symbols(node)})

    @cache
    def search(rest, words):
        if rest == NO_WORD or not any(words):
            return nullable(rest)
        return any(
            search(
                derivative(rest, Symbol(word[0], channels[i])),
                (*words[:i], word[1:], *words[i + 1 :]),
            )
            for i, word in enumerate(words)
            if word
        )

    return search(node, tuple(contents[channel] for channel in channels))


OPERATORS = {
    "+": lambda *parts: sum(parts),
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
    "min": min,
    "max": max,
    "*": lambda a, b: a * b,
    "//": lambda a, b: a // b if b else 0,
    "%": lambda a, b: a % b if b else 0,
    "<=": lambda a, b: a <= b,
    "==": lambda a, b: a == b,
    "not": lambda a: not a,
    "if": lambda test, a, b: a if test else b,
}


def value_of(model, term, states, contents):
    if isinstance(term, int):
        return term
    if hasattr(term, "operator"):
        parts = (value_of(model, part, states, contents) for part in term.arguments)
        return OPERATORS[term.operator](*parts)
    if hasattr(term, "channel"):
        return len(contents[term.channel])
    return model.processes[term.process].value(states[term.process], term)


def in_target(target, states, contents, model=None):
    return (
        all(states[process] in allowed for process, allowed in target.state.items())
        and all(in_language(e.tree, contents[channel]) for channel, e in target.contents.items())
        and (target.relation is None or in_relation(target.relation.tree, contents))
        and (target.where is None or bool(value_of(model, target.where, states, contents)))
        and (not target.any or any(in_target(t, states, contents, model) for t in target.any))
    )


def after(channel, word, kind, message):
    """What the channel holds after the action, or None if the action has to wait."""
    held = list(word)
    if kind == "!":
        held.append(message)
        if channel.capacity is not None and len(held) > channel.capacity:
            return None
    elif message in (held[:1] if channel.ordered else held):
        held.remove(message)
    else:
        return None
    return tuple(held if channel.ordered else sorted(held))


def is_goal(model, query, states, contents):
    if query.ask == "reach":
        return in_target(query.target, states, contents, model)
    if query.ask == "failure":
        return any(p.has_failed(states[name]) for name, p in model.processes.items())
    actions = [[t.action for t in p.outgoing[states[name]]] for name, p in model.processes.items()]

    def refused(action):
        kind, channel, message = action
        return (
            kind != "tau"
            and after(model.channels[channel], contents[channel], kind, message) is None
        )

    def wrong(action):
        return action.kind == "?" and contents[action.channel] and refused(action)

    if query.ask == "reception":
        return any(own and all(map(wrong, own)) for own in actions)
    ended = all(states[name] in p.final for name, p in model.processes.items())
    stuck = all(refused(a) for own in actions for a in own) and (
        not ended or any(contents.values())
    )
    return stuck and in_target(query.target, states, contents, model)


@dataclass
class Truth:
    answer: str | None  # None where brute force does not settle it
    capacity: dict | None = None  # where the search was exhaustive
    at_least: dict | None = None  # lengths that the queues are known to reach


def brute_force(model, query, limit=1500, longest=12):
    """Breadth first, over at most `limit` configurations with at most `longest` in any queue.

    It never finds that a system is unbounded, nor an infinite run other than a cycle.
    """
    processes, channels = list(model.processes), list(model.channels)
    bounds = model.bounds(query)
    watched = "!" if query.runs == "input" else "?"
    rests = {}  # what is left of the bounds, numbered since trees are slow to hash

    def number(rest):
        return rests.setdefault(rest, len(rests))

    @cache
    def advance(rest_number, message):
        rest = derivative(list(rests)[rest_number], Symbol(message))
        return None if rest == NO_WORD else number(rest)

    def successors(states, words, left):
        for p, process in enumerate(model.processes.values()):
            for _, (kind, channel, message), target in process.outgoing[states[p]]:
                moved = (*states[:p], target, *states[p + 1 :])
                if kind == "tau":
                    yield moved, words, left
                    continue
                c = channels.index(channel)
                word = after(model.channels[channel], words[c], kind, message)
                if word is None:
                    continue
                still = left
                if kind == watched and channel in bounds:
                    still = (*left[:c], advance(left[c], message), *left[c + 1 :])
                    if still[c] is None:
                        continue
                yield moved, (*words[:c], word, *words[c + 1 :]), still
                if kind == "!" and model.channels[channel].lossy:
                    yield moved, words, still

    start = (
        tuple(p.initial for p in model.processes.values()),
        ((),) * len(channels),
        tuple(number(bounds[c].tree if c in bounds else EMPTY_WORD) for c in channels),
    )
    graph, queue, exhaustive = {start: []}, deque([start]), True
    while queue:
        states, words, left = node = queue.popleft()
        if not query.wants_loop:
            counts = query.prefix or all(nullable(list(rests)[rest]) for rest in left)
            named = dict(zip(processes, states, strict=True))
            if counts and is_goal(model, query, named, dict(zip(channels, words, strict=True))):
                return Truth("yes")
        for following in successors(*node):
            if following not in graph:
                if len(graph) >= limit or any(len(word) > longest for word in following[1]):
                    exhaustive = False
                    continue
                graph[following] = []
                queue.append(following)
            graph[node].append(following)
    if query.ask == "terminates" and _has_cycle(graph):
        return Truth("no")
    if not exhaustive:
        return Truth(None)
    capacity = {c: max(len(words[i]) for _, words, _ in graph) for i, c in enumerate(channels)}
    return Truth("yes" if query.ask == "terminates" else "no", capacity)


def _has_cycle(graph):
    entering = dict.fromkeys(graph, 0)
    for followers in graph.values():
        for node in followers:
            entering[node] += 1
    free = [node for node, count in entering.items() if not count]
    for node in free:
        for following in graph[node]:
            entering[following] -= 1
            if not entering[following]:
                free.append(following)
    return len(free) < len(graph)
