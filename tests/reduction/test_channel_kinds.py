"""Capacities and channels without order, on the counter machine."""

from dataclasses import replace

import pytest
from hypothesis import given

from logicfifo.reduction import plans, program
from logicfifo.reduction.encoding import encode
from logicfifo.reduction.inference.approximate import remembering
from logicfifo.reduction.inference.plans import infer
from logicfifo.reduction.inference.traffic import traffic
from tests.generators import random_case, seeds
from tests.reduction.test_encoding import by_the_vass_module, compare

ALL_RUNS = ("input", "output", "all")


@pytest.mark.parametrize(
    "asks", [("reach",), ("deadlock", "reception"), ("unbounded", "terminates")]
)
@given(seed=seeds)
def test_capacities_beside_bounds(seed, asks):
    compare(*random_case(seed, asks, lossy=0.4, capacities=0.7, unordered=0.2))


@given(seeds)
def test_small_capacities_need_no_bound(seed):
    model, query = random_case(seed, runs=("input", "all"), bounded=0.4, lossy=0.4, capacities=1)
    assert encode(model, query).inexact is None
    compare(model, query)


@given(seeds)
def test_channels_without_order_need_no_bound(seed):
    model, query = random_case(seed, lossy=0.3, capacities=0.4, unordered=1)
    assert encode(model, query).inexact is None
    compare(model, query)


@given(seeds)
def test_rings_whose_automata_are_on_their_own(seed):
    original = program.rule_text
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(program, "rule_text", lambda name: original(name).replace("= 1000.", "= 1."))
        compare(*random_case(seed, bounded=0.6, lossy=0.6, capacities=0.8))


@given(seeds)
def test_capacities_too_large_for_a_ring_lose_no_run(seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plans, "_MOST_SLOTS", 0)
        model, query = random_case(seed, bounded=0.5, lossy=0.5, capacities=0.8)
        compare(model, query)
        compare(model, query, infer(model, query).plan)


@given(seeds)
def test_inferred_bounds_and_guides_impose_no_order(seed):
    shape = {"bounded": 0.2, "lossy": 0.2, "capacities": 0.3, "unordered": 0.5}
    model, query = random_case(seed, runs=ALL_RUNS, **shape)
    plan = infer(model, query).plan
    guides = {c: remembering(t.delivered, 1) for c, t in traffic(model, plan.bounds).items()}
    compare(model, query, replace(plan, guides=guides))


@given(seeds)
def test_the_vass_module_decides_them(seed):
    shape = {"lossy": 0.3, "capacities": 0.5, "unordered": 0.5}
    compare(*random_case(seed, inside=True, **shape), decide=by_the_vass_module)
