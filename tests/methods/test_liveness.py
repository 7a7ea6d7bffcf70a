"""Each method for liveness alone, against brute force."""

import random
from dataclasses import replace
from unittest.mock import patch

import pytest
from hypothesis import given, settings

from logicfifo.methods.saturation import stable
from tests.generators import seeds
from tests.liveness import is_finite, random_case, truth
from tests.methods.liveness import STRATEGIES, verdict
from tests.methods.strategies import BY_NAME, answer


@pytest.mark.parametrize("name", STRATEGIES)
def test_no_answer_contradicts_brute_force(name):
    is_costly = BY_NAME[name].on != "system" or name == "fair tails"  # which seldom applies
    wanted, checked = settings().max_examples // (4 if is_costly else 1), 0
    first = 0 if settings().derandomize else random.randrange(2**32)
    for seed in range(first, first + 100 * wanted):
        checked += verdict(name, seed) is not None
        if checked == wanted:
            break
    assert checked == wanted, "it should be put to the test"


@given(seeds)
def test_saturation_decides_a_finite_system(seed):
    model, query = random_case(seed)
    if is_finite(model, query):
        name = "saturation (loops)" if query.ask == "ltl" else "saturation (stuck)"
        assert answer(name, model, query) == truth(model, query)


@given(seeds)
def test_the_short_cut_for_systems_that_always_return_to_their_start(seed):
    model, query = random_case(seed, ["blocked", "orphan", "recovers"])
    if is_finite(model, query):
        with patch.object(stable, "_FEW", 0):
            assert answer("saturation (stuck)", model, query) == truth(model, query)


def test_the_generated_cases_tell_the_kinds_of_fairness_apart():
    seen = set()
    for seed in range(150):
        model, query = random_case(seed, ["ltl"])
        kinds = ("none", "weak", "strong")
        seen.add(tuple(truth(model, replace(query, fairness=k), limit=100) for k in kinds))
    assert seen >= {("no", "no", "no"), ("no", "no", "yes"), ("no", "yes", "yes"), ("yes",) * 3}
