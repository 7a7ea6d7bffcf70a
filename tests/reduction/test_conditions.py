from dataclasses import replace

import pytest
from hypothesis import given

import logicfifo
from logicfifo.model.machines import Process
from logicfifo.model.queries import Query, Target
from logicfifo.model.terms import At, Length, apply
from logicfifo.reduction.encoding import encode
from logicfifo.reduction.exactness import inexact_reason
from logicfifo.reduction.lifting import lift
from logicfifo.reduction.plans import query_plan
from logicfifo.vass.formulas import nodes
from logicfifo.witnesses.replay import confirm
from tests.generators import random_case, seeds
from tests.oracle import brute_force
from tests.reduction.counter_search import search
from tests.reduction.test_encoding import by_the_vass_module, compare


@pytest.mark.parametrize("lossy", [0, 0.7])
@given(seed=seeds)
def test_where(seed, lossy):
    shape = {"lossy": lossy, "capacities": 0.3, "unordered": 0.2}
    compare(*random_case(seed, ("reach", "deadlock"), inside=True, where=True, **shape))


def sharing(size, tokens):
    node = {"initial": "s", "transitions": ["s -> leader: c?a", "leader -> s: c!a"]}
    giver = {"initial": "0", "transitions": [f"0 -> 1: {'c!a ' * tokens}"]}
    processes = {f"p{i}": node for i in range(size)} | {"giver": giver}
    return logicfifo.from_dict({"channels": ["c"], "processes": processes})


@pytest.mark.parametrize("tokens", [1, 2])
def test_a_sum_over_many_processes_is_one_atom(tokens):
    leaders = apply("+", *(At(f"p{i}", "leader") for i in range(64)))
    query = Query("two", "reach", Target(where=apply(">", leaders, 1)))
    encoding = encode(sharing(64, tokens), query)
    assert (len(nodes(encoding.question.target)), encoding.inexact) == (1, None)
    assert by_the_vass_module(encoding.question).exists == (tokens == 2)


def test_a_product_of_lengths_is_over_approximated():
    model = sharing(1, 2)
    query = Query("q", "reach", Target(where=apply("==", apply("*", Length("c"), Length("c")), 3)))
    assert "not linear" in inexact_reason(model, query, query_plan(model, query))
    assert search(encode(model, query).question).exists


@pytest.mark.parametrize(("tokens", "answer"), [(0, "no"), (1, "yes")])
def test_failure(tokens, answer):
    class Failing(Process):
        def has_failed(self, state):
            return state == "leader"

    model, query = sharing(1, 1), Query("failure", "failure")
    failing = Failing("p0", "s", model.processes["p0"].transitions)
    giver = model.processes["giver"] if tokens else Process("giver", "0", ())
    model = replace(model, processes={"p0": failing, "giver": giver})
    encoding = encode(model, query)
    verdict = search(encoding.question)
    assert query.answer_if(verdict.exists) == brute_force(model, query).answer == answer
    if verdict.exists:
        confirm(model, query, lift(encoding, verdict))
