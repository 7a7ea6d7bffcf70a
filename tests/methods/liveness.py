"""Every method that takes a liveness question, to be run alone against brute force."""

import random
from functools import cache

from tests.liveness import ASKS, random_case, truth
from tests.methods.strategies import BY_NAME, alone, suits


@cache
def asks_of(name):
    cases = (random_case(seed, [ask]) for ask in ASKS for seed in range(12))
    return tuple({query.ask: None for model, query in cases if suits(name, model, query)})


STRATEGIES = [name for name in BY_NAME if asks_of(name)]
# These never give this answer, and search on for as long as they are let.
NEVER = {"fair runs": "yes", "fair regions (links)": "no", "growing bounds": "yes"}


def verdict(name, seed):
    """The answer that was checked, or None. Raises AssertionError if it is wrong."""
    rng = random.Random(seed)
    while not suits(name, *(case := random_case(rng.randrange(2**32), asks_of(name)))):
        pass
    model, query = case
    right = truth(model, query)
    if not (found := alone(name, model, query, 0.06 if right in (None, NEVER.get(name)) else 0.5)):
        return None
    given = query.answer_if(found.has_run)
    assert right in (None, given), (name, seed, given)
    return given if right or (found.witness and query.ask == "ltl") else None


def check(name, seed):
    return int(verdict(name, seed) is not None)
