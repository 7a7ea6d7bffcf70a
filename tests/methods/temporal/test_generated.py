"""Each method alone on systems with unbounded queues, against brute force and the others."""

import random
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings

from tests.generators import seeds
from tests.liveness import is_finite, random_case, truth
from tests.methods.strategies import answer
from tests.methods.temporal.generators import endless_case, window_case

PROVERS = ("fair tails", "fair regions (trails)", "fair regions (links)", "fair cycles")


@pytest.mark.parametrize(("case", "share"), [(endless_case, 2), (window_case, 5)])
def test_no_proof_is_contradicted_by_a_fair_lasso(case, share):
    """Brute force finds those with short queues, and the searches also those that grow."""
    first = 0 if settings().derandomize else random.randrange(2**32)
    seen = Counter()
    for seed in range(first, first + max(12, settings().max_examples // share)):
        model, query = case(seed)
        answers = {name: answer(name, model, query, 0.05) for name in (*PROVERS, "fair runs")}
        settled = {*answers.values(), truth(model, query, 200, 4)} - {"unknown", None}
        assert len(settled) <= 1, (seed, answers)
        seen.update(answers.values())
    assert seen["yes"]
    assert seen["no"]


@given(seeds)
def test_the_listing_decides_a_finite_system(seed):
    model, query = random_case(seed, ["ltl"])
    if is_finite(model, query):
        assert answer("fair cycles", model, query) == truth(model, query)


@given(seeds)
def test_the_reduction_keeps_weakly_fair_violations(seed):
    model, query = endless_case(seed)
    channels = {name: replace(c, capacity=c.capacity or 1) for name, c in model.channels.items()}
    model, query = replace(model, channels=channels), replace(query, fairness="weak")
    if is_finite(model, query):
        assert answer("fair cycles", model, query) == truth(model, query)
