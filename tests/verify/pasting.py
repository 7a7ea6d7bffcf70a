"""Suggested bounds are answers too: pasting them must change no answer."""

import random
from dataclasses import replace

import logicfifo
from logicfifo.languages.bounded import validate_bound
from logicfifo.languages.syntax import parse_expression
from logicfifo.methods.table import ROUTES
from tests.generators import random_query
from tests.networks import RUNS, generated
from tests.oracle import brute_force

STRATEGIES = [f"bounds shown by {route}" for route in ROUTES if route != "stable"]  # it shows none


def check(name, seed):
    rng = random.Random(seed)
    model, _ = generated(seed)
    runs = rng.sample(RUNS, rng.randint(1, 3))
    queries = {str(n): replace(random_query(rng, model, runs=runs), name=str(n)) for n in range(4)}
    model = replace(model, queries=queries)
    (result,) = logicfifo.check(model, "0", timeout=1, method=name.split()[-1])
    channels = dict(model.channels)
    for channel, text in (result.bounds or {}).items():
        bound = parse_expression(text, channels[channel].messages)
        validate_bound(bound)
        channels[channel] = replace(channels[channel], bound=bound)
    checked = 0
    for query in queries.values() if result.bounds else ():
        before, after = (
            brute_force(model, query),
            brute_force(replace(model, channels=channels), query),
        )
        if before.answer and after.answer:
            assert (before.answer, before.capacity) == (after.answer, after.capacity), query
            checked += 1
    return checked
