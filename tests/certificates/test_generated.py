import json
import random

import pytest
from hypothesis import given, settings

import logicfifo
from logicfifo.certificates.languages import Languages
from logicfifo.languages.automata import intersection
from logicfifo.languages.compile import automaton
from logicfifo.languages.syntax import expression
from logicfifo.methods.certifying.tables import add_states
from logicfifo.model.expressions import Symbol
from logicfifo.runtime import Limits
from logicfifo.verify.certify import PRODUCERS, certificate_text
from tests.certificates.strategies import STRATEGIES, check, holds
from tests.generators import random_tree, seeds

RELAY = """
processes:
  source: {initial: a, transitions: ["a -> b: c!x", "b -> a: c!y"]}
  relay: {initial: a, transitions: ["a -> b: c?x d!x", "b -> a: c?y d!y"]}
  sink: {initial: a, transitions: ["a -> b: d?x", "b -> a: d?y"]}
"""


@pytest.mark.parametrize("name", STRATEGIES)
def test_against_brute_force(name):
    least = {"mutations": 40, "mutations with data": 12, "any movers": 200}.get(name, 8)
    checked = 0
    for seed in range(1000):
        if (checked := checked + check(name, seed)) >= least:
            return
    pytest.fail(f"only {checked} were checked")


@settings(max_examples=200)
@given(seeds)
def test_derivatives_agree_with_the_compiled_automata(seed):
    rng, languages = random.Random(seed), Languages()
    trees = [random_tree(rng, [Symbol("a"), Symbol("b")]) for _ in range(2)]
    ours, theirs = (automaton(expression(tree)) for tree in trees)
    node, common = add_states(languages, ours)[0], intersection(theirs, ours)
    assert languages.may_match(trees[1], {"": node}) == bool(common.accepting)
    is_within = common == intersection(theirs, theirs)
    assert languages.includes(node, trees[1]) == is_within
    assert languages.covers(frozenset([node]), add_states(languages, theirs)[0]) == is_within


@pytest.mark.parametrize("name", PRODUCERS)
def test_each_producer_certifies_an_infinite_system(name):
    model = logicfifo.loads(RELAY)
    query = model.queries["reception"]
    text = certificate_text(model, query, 0, Limits.of(60), {name: PRODUCERS[name]})
    assert holds(model, query, json.loads(text))
    faulty = logicfifo.loads(RELAY.replace("c?y d!y", "c?y d!x"))
    assert not holds(faulty, query, json.loads(text))


def test_a_process_too_large_to_list_is_certified_as_far_as_it_goes(monkeypatch):
    monkeypatch.setattr("logicfifo.system.numbered._MOST_LISTED", 50)
    model = logicfifo.loads("""
    version: 2
    channels: [c]
    processes:
      p: {initial: a, transitions: ["a -> b: c!x; c!x"]}
      q: {variables: {n: 0..1000000000}, initial: a, transitions: ["a -> a: c?x; n := n + 1"]}
    queries: {many: {ask: reach, where: q.n > 2}}
    """)
    query = model.queries["many"]
    assert holds(model, query, json.loads(certificate_text(model, query, 0, Limits.of(60))))
