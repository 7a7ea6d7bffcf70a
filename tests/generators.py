"""Small random models and queries, each a function of a seed."""

import random
from dataclasses import replace

from hypothesis import strategies as st

from logicfifo.languages.syntax import choice, expression, sequence
from logicfifo.model.expressions import EMPTY_WORD, Repetition, Symbol
from logicfifo.model.machines import (
    TAU,
    Action,
    Channel,
    Model,
    Process,
    Transition,
    messages_by_channel,
)
from logicfifo.model.queries import Query, Target
from logicfifo.model.terms import At, Length, apply

ASKS = ("reach", "deadlock", "reception", "unbounded", "terminates")

seeds = st.integers(0, 2**32)


def random_tree(rng, symbols, depth=3):
    kind = rng.random()
    if not depth or kind < 0.25:
        return rng.choice(symbols) if rng.random() < 0.9 else EMPTY_WORD
    if kind < 0.75:
        combine = sequence if kind < 0.55 else choice
        return combine([random_tree(rng, symbols, depth - 1) for _ in range(rng.randint(2, 3))])
    span = rng.choice([(0, None), (0, None), (1, None), (0, 1), (2, 2), (1, 3), (2, None)])
    return Repetition(random_tree(rng, symbols, depth - 1), *span)


def random_bound(rng, messages):
    def word():
        return sequence(Symbol(rng.choice(messages)) for _ in range(rng.choice([1, 1, 1, 2, 2, 3])))

    def factor():
        if rng.random() < 0.15:
            return choice([word(), Repetition(word(), 0, None)])
        span = rng.choice([(0, None)] * 4 + [(1, None), (0, 1), (0, 2), (0, 4), (1, 1)])
        return Repetition(word(), *span)

    return expression(sequence(factor() for _ in range(rng.randint(1, 4))))


def random_model(rng, bounded=1.0, lossy=0.0, channels=3, capacities=0.0, unordered=0.0):
    """But for `channels`, these are the chances of each channel. One without order has no bound."""
    names = [f"p{i}" for i in range(rng.randint(1, 3))]
    alphabets = {
        f"c{i}": "abc"[: rng.choice([1, 2, 2, 3])] for i in range(rng.randint(1, channels))
    }
    shared = rng.random() < 0.35
    ends = {(c, kind): rng.choice(names) for c in alphabets for kind in "!?"}
    processes = {}
    for name in names:
        own = [end for end, owner in ends.items() if shared or owner == name]
        processes[name] = _random_process(rng, name, own, alphabets)
    made = {}
    for channel, messages in messages_by_channel(processes.values()).items():
        bound = random_bound(rng, messages) if rng.random() < bounded else None
        made[channel] = Channel(channel, messages, bound, lossy=rng.random() < lossy)
        if capacities and rng.random() < capacities:
            made[channel] = replace(made[channel], capacity=rng.choice([1, 1, 2, 2, 3]))
        if unordered and rng.random() < unordered:
            made[channel] = replace(made[channel], ordered=False, bound=None)
    return Model("random", made, processes, {})


def _random_process(rng, name, ends, alphabets):
    size = rng.randint(1, 5)
    forward = rng.choice([0, 0.5, 0.9])  # many forward edges make finite systems likelier
    transitions, reached = [], 1
    for _ in range(rng.randint(size, 2 * size + 1)):
        source = rng.randrange(reached)
        target = rng.randrange(min(size, reached + 1))
        if rng.random() < forward:
            target = rng.randint(source + 1, reached) if reached < size else target
        reached = max(reached, target + 1)
        action = TAU
        if ends and rng.random() < 0.92:
            channel, kind = rng.choice(ends)
            action = Action(kind, channel, rng.choice(alphabets[channel]))
        transitions.append(Transition(f"s{source}", action, f"s{target}"))
    final = frozenset(f"s{i}" for i in range(reached) if rng.random() < 0.4)
    return Process(name, "s0", tuple(dict.fromkeys(transitions)), final)


def random_target(rng, model, relations=True, depth=1):
    state = {
        name: frozenset(rng.choices(process.states, k=rng.randint(1, 2)))
        for name, process in model.processes.items()
        if rng.random() < 0.5
    }
    ordered = {name: channel for name, channel in model.channels.items() if channel.ordered}
    contents = {
        name: expression(random_tree(rng, [Symbol(m) for m in channel.messages]))
        for name, channel in ordered.items()
        if rng.random() < 0.35
    }
    pairs = [Symbol(m, name) for name, channel in ordered.items() for m in channel.messages]
    relation = None
    if relations and pairs and rng.random() < 0.25:
        relation = expression(random_tree(rng, pairs))
    alternatives = ()
    if depth and rng.random() < 0.2:
        alternatives = tuple(random_target(rng, model, relations, depth - 1) for _ in range(2))
    return Target(state, contents, relation, alternatives)


def random_number(rng, model, depth):
    if not depth or rng.random() < 0.3:
        if model.channels and rng.random() < 0.5:
            return Length(rng.choice(list(model.channels)))
        process = rng.choice(list(model.processes.values()))
        return At(process.name, rng.choice(process.states))
    a, b, c = (random_number(rng, model, depth - 1) for _ in range(3))
    operator = rng.choice(["+", "+", "-", "*", "%", "//", "min", "max", "if"])
    if operator == "if":
        return apply("if", random_where(rng, model, depth - 1), a, b)
    if operator in ("*", "%", "//") and rng.random() < 0.8:
        b = rng.choice([-2, 2, 3])
    return apply(operator, a, b, c) if operator == "+" else apply(operator, a, b)


def random_where(rng, model, depth=2):
    if depth and rng.random() < 0.3:
        parts = (random_where(rng, model, depth - 1) for _ in range(2))
        return apply(rng.choice(["and", "or", "->"]), *parts)
    comparison = rng.choice(["==", "==", "!=", "<", ">", ">", ">="])
    return apply(comparison, random_number(rng, model, depth), rng.randint(0, 2))


def random_query(
    rng, model, asks=ASKS, runs=("input", "output"), relations=True, inside=False, where=False
):
    """With `inside`, a deadlock is asked for inside a target. With `where`, a target has one."""
    ask = rng.choice(asks)
    query = Query(ask, ask, runs=rng.choice(runs), prefix=rng.random() < 0.5)
    if ask != "reach" and not (inside and ask == "deadlock"):
        return query
    target = random_target(rng, model, relations)
    if where:
        target = replace(rng.choice([target, Target()]), where=random_where(rng, model))
    return replace(query, target=target)


def random_case(
    seed, asks=ASKS, runs=("input", "output"), relations=True, inside=False, where=False, **shape
):
    """A model that has one query, and that query. `shape` goes to `random_model`."""
    rng = random.Random(seed)
    model = random_model(rng, **shape)
    query = random_query(rng, model, asks, runs, relations, inside, where)
    return replace(model, queries={query.name: query}), query


def cases(**options):
    """A Hypothesis strategy for `random_case`."""
    return seeds.map(lambda seed: random_case(seed, **options))
