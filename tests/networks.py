"""Random models with more processes than the shared generator's, where reductions do the most."""

import random
from dataclasses import replace

from logicfifo.languages.syntax import choice, expression, parse_expression, word
from logicfifo.model.machines import TAU, Action, Channel, Model, Process, Transition
from logicfifo.model.machines import messages_by_channel as messages
from logicfifo.model.queries import Query, Target
from logicfifo.model.semantics import initial, is_deadlock, is_unspecified_reception, successors
from tests.data.generators import random_data_case
from tests.generators import ASKS, random_bound, random_case, random_query
from tests.methods.compiled.families import family_case
from tests.oracle import Truth, brute_force

RUNS = ("input", "output", "all")


def generated(seed, asks=ASKS):
    """A model and a query: from the shared generator, or a network played from a script."""
    rng = random.Random(seed)
    bounded, lossy = rng.choice([0, 0, 0.3, 0.8]), rng.choice([0, 0, 0.4])
    kinds = {"capacities": rng.choice([0, 0, 0.5]), "unordered": rng.choice([0, 0, 0.4])}
    targets = {"inside": rng.random() < 0.3, "where": rng.random() < 0.3}
    if rng.random() < 0.3:
        return random_case(seed, asks, RUNS, bounded=bounded, lossy=lossy, **kinds, **targets)
    processes = _network(rng)
    channels = {
        name: Channel(
            name,
            letters,
            random_bound(rng, letters) if rng.random() < bounded else None,
            lossy=rng.random() < lossy,
        )
        for name, letters in messages(processes.values()).items()
    }
    for name, channel in channels.items():
        if rng.random() < kinds["capacities"]:
            channel = replace(channel, capacity=rng.randint(1, 3))
        is_unordered = rng.random() < kinds["unordered"]
        channels[name] = replace(channel, ordered=False, bound=None) if is_unordered else channel
    model = Model("network", channels, processes, {})
    query = random_query(rng, model, asks, RUNS, **targets)
    if rng.random() < 0.6:  # most random contents are out of reach for a dull reason
        query = replace(query, target=replace(query.target, contents={}, relation=None))
    return model, query


def needle(seed):
    """A model, a query that one random run is known to satisfy, and that run's longest queues.

    The target and the bounds fit that run tightly, so that few other orders of steps will do.
    """
    rng = random.Random(seed)
    model, _ = generated(seed)
    runs = rng.choice(RUNS)
    at, words = initial(model), {name: [] for name in model.channels}
    longest = dict.fromkeys(model.channels, 0)
    for _ in range(rng.randint(2, 16)):
        if ways := list(successors(model, at)):
            step, at = rng.choice(ways)
            if step.action.kind == ("?" if runs == "output" else "!"):
                words[step.action.channel].append(step.action.message)
            for name, contents in zip(model.channels, at.contents, strict=True):
                longest[name] = max(longest[name], len(contents))

    def bound(channel):
        sent = words[channel.name]
        longer = word([*sent, *rng.choices(channel.messages, k=rng.randint(2, 3))])
        return (
            expression(choice([word(sent), longer]))
            if channel.ordered and rng.random() < 0.5
            else None
        )

    channels = {name: replace(c, bound=bound(c)) for name, c in model.channels.items()}
    asks = ["reach"]
    asks += ["deadlock"] * is_deadlock(model, at.states, at.heads(model))
    asks += ["reception"] * 2 * is_unspecified_reception(model, at.states, at.heads(model))
    states = zip(model.processes, at.states, strict=True)
    queues = zip(model.channels, at.contents, strict=True)
    target = Target(
        {name: frozenset([state]) for name, state in states if rng.random() < 0.5},
        {
            name: expression(word(queue))
            for name, queue in queues
            if channels[name].ordered and rng.random() < 0.15
        },
    )
    ask = rng.choice(asks)
    query = Query("needle", ask, target if ask == "reach" else Target(), runs, rng.random() < 0.5)
    return replace(model, channels=channels), query, longest


def case_with_truth(seed, suits=lambda model, query: True):
    """A model and a query that suit, and what is known of the answer."""
    rng = random.Random(seed)
    while True:
        kind, longest = rng.random(), {}
        if kind > 0.85:
            model, query = random_data_case(rng.randrange(2**32), (*ASKS, "failure"))
            if kind > 0.95:
                model, query = family_case(rng.randrange(2**32))
            if suits(model, query):
                return model, query, replace(brute_force(model, query, limit=300), at_least={})
            continue
        if kind < 0.4:
            model, query, longest = needle(rng.randrange(2**32))
            if rng.random() < 0.25:
                query = replace(query, ask="unbounded", target=Target())
        else:
            model, query = generated(rng.randrange(2**32))
            if kind < 0.6:
                model = _with_log(rng, model, rng.choice(list(model.processes)), rng.randint(2, 5))
        is_planted = kind < 0.4 and query.ask != "unbounded"
        apart = query.ask in ("reach", "reception") and rng.random() < 0.15
        asked = _with_log(rng, model, "logger", 100) if apart else model
        if suits(asked, query):
            truth = Truth("yes") if is_planted else brute_force(model, query, limit=600)
            return asked, query, replace(truth, at_least=longest)


def _with_log(rng, model, name, times):
    """Runs count only once a process has gone round a loop so often, so faults come early."""
    process = model.processes.get(name, Process(name, "s0", ()))
    state, log = rng.choice(process.states), f"log{times}"
    loop = [Transition(state, Action(kind, log, "m"), state) for kind in "!?"]
    process = replace(process, transitions=(*process.transitions, *loop))
    channel = Channel(log, ("m",), parse_expression(f"m{{{times}}}", "m"))
    return replace(
        model,
        processes={**model.processes, name: process},
        channels={**model.channels, log: channel},
    )


def _network(rng):
    """A script that works, so that runs are long, with some faults and choices added."""
    names = [f"p{i}" for i in range(rng.randint(2, 5))]
    sharing = rng.choice([0, 0, 0.3, 0.7])

    def end():
        return rng.sample(names, 2 if rng.random() < sharing else 1)

    ends = {f"c{i}": (end(), end()) for i in range(rng.randint(1, 5))}
    scripts = {name: [] for name in names}
    for _ in range(rng.randint(2, 8)):
        channel, message = rng.choice(list(ends)), rng.choice("aab")
        for kind, users in zip("!?", ends[channel], strict=True):
            if rng.random() < 0.93:
                scripts[rng.choice(users)].append(Action(kind, channel, message))
    noise, looping = rng.choice([0.1, 0.3, 0.6]), rng.choice([0, 0.5, 1])
    processes = {}
    for name, script in scripts.items():
        own = [
            Action(kind, channel, message)
            for channel, both in ends.items()
            for kind, users in zip("!?", both, strict=True)
            for message in "abc"
            if name in users
        ]
        size = len(script) + (not script or rng.random() >= looping)
        edges = [(i, action, (i + 1) % size) for i, action in enumerate(script)]
        for source, action, target in list(edges):
            if rng.random() < noise:
                edges.append((source, action._replace(message=rng.choice("abc")), target))
            if rng.random() < noise:
                edges.append((source, rng.choice([*own, TAU]), rng.randrange(size + 1)))
        if edges and rng.random() < 0.4:  # a twin of one state, for merging to find
            i = rng.randrange(len(edges))
            source, action, target = edges[i]
            edges += [("twin", a, t) for s, a, t in edges if s == target]
            twinned = action if action == TAU else action._replace(message=rng.choice("abc"))
            edges.append((source, twinned, "twin"))
        transitions = tuple(dict.fromkeys(Transition(f"s{s}", a, f"s{t}") for s, a, t in edges))
        process = Process(name, "s0", transitions)
        final = frozenset(state for state in process.states if rng.random() < 0.75)
        processes[name] = replace(process, final=final)
    return processes
