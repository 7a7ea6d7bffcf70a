"""Symmetry, fusing and stubborn sets, on models where they really reduce."""

from dataclasses import replace

import pytest
from hypothesis import given

import logicfifo
from logicfifo.methods.compiled.searches import Engine
from logicfifo.model.runs import length
from logicfifo.runtime import Limits
from logicfifo.system.fusing import Fusion
from logicfifo.system.symmetry import swaps
from logicfifo.verify.schedule import ask
from tests.generators import seeds
from tests.methods.compiled.families import family_case
from tests.methods.strategies import alone, answer
from tests.oracle import brute_force

ENGINES = ("compiled search", "nearest first", "saturation")


def question(model, name):
    return ask(model, model.queries[name], Limits())


def chains(asked):
    fused = Fusion(asked.system, asked.goal.survives).fused
    return [len(chain) + 1 for chain in swaps(fused, asked.model.program, asked.goal)]


@given(seeds)
def test_families_agree_with_brute_force(seed):
    model, query = family_case(seed)
    if truth := brute_force(model, query, limit=2500, longest=6).answer:
        assert {answer(name, model, query, 2) for name in ENGINES} - {"unknown"} == {truth}


def test_the_families_are_symmetric_or_nearly_so():
    found = [chains(question(family_case(seed)[0], "q")) for seed in range(60)]
    assert all(kind in found for kind in ([], [2], [3], [4]))


def test_a_member_that_the_goal_names_is_set_apart():
    text = """
        version: 2
        types: {Id: 1..5}
        processes:
          node[Id]: {initial: a, transitions: [a -> b: c!m, b -> a: c?m]}
        queries:
          all: {ask: reach, where: "sum(node[i]@b for i in Id) > 2"}
          one: {ask: reach, where: "node[3]@b and node[1]@a and node[2]@a"}
    """
    model = logicfifo.loads(text)
    assert chains(question(model, "all")) == [5]
    assert chains(question(model, "one")) == [2, 2]


def test_an_order_among_the_members_is_no_symmetry():
    assert chains(question(logicfifo.load("models/ricart-agrawala.yaml"), "deadlock")) == []


@pytest.mark.parametrize(("name", "settings"), [("german", {"N": 4}), ("paxos", {"A": 3})])
def test_symmetry_divides_the_search(name, settings):
    model = logicfifo.load(f"models/{name}.yaml", constants=settings)
    asked = question(model, next(iter(model.queries)))
    counts = []
    for with_symmetry in (True, False):
        engine = Engine(asked, with_symmetry)
        assert engine.explore(nearest_first=False).witness is None
        counts.append(engine.search.count)
    assert 4 * counts[0] < counts[1]


@pytest.mark.parametrize("watched", ["len(a) > 0 and len(b) == 0", "p@middle"])
def test_what_the_goal_sees_is_not_fused_away(watched):
    model = logicfifo.from_dict(
        {
            "processes": {
                "p": {"initial": "s", "transitions": ["s -> middle: a!m", "middle -> t: b!m"]}
            },
            "queries": {"q": {"ask": "reach", "where": watched}},
        }
    )
    assert answer("compiled search", model, model.queries["q"]) == "yes"


def test_a_send_that_another_can_overtake_is_not_fused():
    model = logicfifo.loads("""
        processes:
          p: {initial: s, transitions: [s -> t: go!m c!p]}
          q: {initial: s, transitions: [s -> t: go?m c!q]}
          r: {initial: s, transitions: [s -> t: c?q]}
        queries:
          q: {ask: reach, state: {r: t}}
    """)
    assert answer("compiled search", model, model.queries["q"]) == "yes"


@pytest.mark.parametrize("name", ["nearest first", "random runs"])
def test_a_deep_fault_is_found_and_shortened(name):
    model = logicfifo.load("models/ricart-agrawala.yaml", constants={"N": 3, "TIES": 0})
    query = replace(model.queries["both_inside"], expect=None)
    shortest = length(alone("saturation", model, query).witness.stem)
    assert shortest <= length(alone(name, model, query).witness.stem) <= 2 * shortest
