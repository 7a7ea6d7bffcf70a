"""SPIN, saturation and brute force agree on generated formulas. EXAMPLES=n tries more."""

import itertools
import os
from dataclasses import replace

import pytest

from logicfifo import InputError
from logicfifo.model.selection import with_capacity
from tests.liveness import random_case, truth
from tests.methods.strategies import answer
from tests.spin import needs_spin, spin


@needs_spin
@pytest.mark.parametrize("seed", range(int(os.environ.get("EXAMPLES", 4))))
def test_spin_agrees_under_no_and_weak_fairness(seed):
    fairness, wanted = ("none", "weak")[seed % 2], ("yes", "no")[seed // 2 % 2]
    for attempt in itertools.count(1000 * seed):
        model, query = random_case(attempt, ["ltl"])
        model, query = with_capacity(model, 2), replace(query, fairness=fairness, runs="all")
        if truth(model, query, limit=6) is None and truth(model, query) == wanted:
            try:
                assert spin(model, query, 2) == wanted
            except InputError:  # it has no Promela
                continue
            assert answer("saturation (loops)", model, query) == wanted
            return
