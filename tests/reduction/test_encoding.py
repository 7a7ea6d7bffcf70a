import contextlib

import pytest
from hypothesis import given

from logicfifo.reduction import program
from logicfifo.reduction.encoding import encode
from logicfifo.reduction.inference.approximate import remembering
from logicfifo.reduction.inference.exact import bound_for
from logicfifo.reduction.inference.traffic import traffic
from logicfifo.reduction.lifting import lift, readings
from logicfifo.reduction.plans import Plan, query_plan
from logicfifo.runtime import Limits
from logicfifo.vass.solve import solve
from logicfifo.witnesses.replay import InvalidWitness, confirm
from tests.generators import random_case, seeds
from tests.oracle import brute_force
from tests.reduction.counter_search import search


def by_the_vass_module(question):
    return solve(question, Limits.of(20).on_one_core())


def compare(model, query, plan=None, decide=search):
    encoding = encode(model, query, plan)
    verdict, truth = decide(encoding.question), brute_force(model, query).answer
    if verdict.exists is False:
        assert truth in (None, query.answer_if(False))
    elif verdict.exists:
        with contextlib.suppress(*[InvalidWitness] * bool(encoding.inexact)):
            confirm(model, query, lift(encoding, verdict), readings(encoding, verdict))
            assert truth in (None, query.answer_if(True))


@pytest.mark.parametrize(
    "asks", [("reach",), ("deadlock", "reception"), ("unbounded", "terminates")]
)
@pytest.mark.parametrize("lossy", [0, 0.6])
@given(seed=seeds)
def test_bounded_channels(seed, asks, lossy):
    compare(*random_case(seed, asks, lossy=lossy))


@given(seeds)
def test_automata_left_on_their_own(seed):
    original = program.rule_text
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(program, "rule_text", lambda name: original(name).replace("= 1000.", "= 2."))
        compare(*random_case(seed, lossy=0.2))


@given(seeds)
def test_deadlocks_inside_a_target(seed):
    compare(*random_case(seed, ("deadlock",), inside=True, lossy=0.5, capacities=0.3))


@given(seeds)
def test_counted_channels(seed):
    compare(*random_case(seed, bounded=0.3, lossy=0.2))


@pytest.mark.parametrize("depth", [0, 1])
@given(seed=seeds)
def test_inferred_bounds_and_guides_lose_no_run(seed, depth):
    model, query = random_case(seed, runs=("input", "output", "all"), bounded=0.3, lossy=0.2)
    own = query_plan(model, query).bounds
    known = traffic(model, own)
    inferred = {c: bound_for(t.sent) for c, t in known.items() if t.is_bounded and not depth}
    guides = {c: remembering(t.delivered, depth) for c, t in known.items() if c not in inferred}
    compare(model, query, Plan({**own, **inferred}, guides))
