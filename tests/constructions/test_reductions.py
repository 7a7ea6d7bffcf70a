"""Each reduction keeps the answer: by brute force, and by the verifier where that runs out."""

import random
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from logicfifo import InputError, check, load, loads
from logicfifo.constructions import (
    control_state_to_reachability,
    deadlock_to_reachability,
    reachability_to_control_state,
    reachability_to_deadlock,
)
from logicfifo.languages.bounded import validate_bound
from logicfifo.languages.compile import automaton
from logicfifo.model.queries import Target
from tests.generators import random_case, seeds
from tests.oracle import brute_force

REDUCTIONS = (
    reachability_to_control_state,
    reachability_to_deadlock,
    control_state_to_reachability,
    deadlock_to_reachability,
)


def reach_case(seed):
    options = {"relations": False, "bounded": 0.8, "lossy": 0.15}
    return random_case(seed, asks=("reach",), runs=("input", "input", "all"), **options)


def assert_same_answer(model, query, reduced):
    (asked,) = reduced.queries.values()
    for channel in reduced.channels.values():
        if channel.bound:
            validate_bound(channel.bound, channel.words)
    before = brute_force(model, query, limit=200, longest=4).answer
    if before is not None:
        after = brute_force(reduced, asked, limit=1000, longest=5).answer
        assert (after or check(reduced, timeout=300)[asked.name].answer) == before
    return asked


@given(seeds)
def test_reachability_to_control_state(seed):
    model, query = reach_case(seed)
    asked = assert_same_answer(model, query, reachability_to_control_state(model, query.name))
    ((_, states),) = asked.target.state.items()
    assert len(states) == 1
    assert not asked.target.contents


@given(seeds)
def test_reachability_to_deadlock(seed):
    model, query = reach_case(seed)
    assert (
        assert_same_answer(model, query, reachability_to_deadlock(model, query.name)).ask
        == "deadlock"
    )


def states_only(target):
    return Target(target.state, any=tuple(map(states_only, target.any)))


@given(seeds)
def test_control_state_to_reachability(seed):
    model, query = reach_case(seed)
    query = replace(query, target=states_only(query.target))
    model = replace(model, queries={query.name: query})
    reduced = control_state_to_reachability(model, query.name)
    target = assert_same_answer(model, query, reduced).target
    assert [len(target.state[name]) for name in reduced.processes] == [1] * len(model.processes)
    assert all(automaton(target.contents[name]).edges == ({},) for name in reduced.channels)


@given(seeds)
def test_deadlock_to_reachability(seed):
    runs = random.Random(seed).choice(["input", "output", "all"])
    model, query = random_case(seed, asks=("deadlock",), runs=(runs,), lossy=0.15)
    assert (
        assert_same_answer(model, query, deadlock_to_reachability(model, query.name)).ask == "reach"
    )


@pytest.mark.parametrize("query", ["goal", "goal_prefix"])
def test_emptying_the_channel_opens_no_new_way(query):
    model = control_state_to_reachability(load("tests/cases/traps/flush.yaml"), query)
    assert brute_force(model, model.queries[query]).answer == model.queries[query].expect


@pytest.mark.parametrize("reduction", [reachability_to_control_state, reachability_to_deadlock])
@pytest.mark.parametrize("query", ["example_run", "reopened", "reopened_prefix"])
def test_the_verifier_agrees_on_the_papers_protocol(reduction, query):
    (result,) = check(reduction(load("tests/cases/paper/connection.yaml"), query), timeout=300)
    assert result.answer == result.expect


def test_the_bound_gains_only_the_marker():
    model = reachability_to_control_state(load("tests/cases/paper/normal-form.yaml"), "three_bs")
    assert model.channels["c"].bound.text == "(a b)* b b* $"


def test_new_names_avoid_the_models_own():
    model = loads("""
channels: {alive: {bound: $ $}, stopped1: {}}
processes:
  p: {initial: end, transitions: ["end -> stopping: alive!$", "stopping -> check: alive!$"]}
  q: {initial: stopped, transitions: ["stopped -> flush: alive?$ stopped1!case1"]}
queries:
  one: {ask: reach, state: {q: flush}, contents: {alive: $}, expect: yes}
  two: {ask: reach, state: {q: flush}, contents: {alive: $ $}, expect: no}
""")
    for query in model.queries.values():
        assert_same_answer(model, query, reachability_to_control_state(model, query.name))
        assert_same_answer(model, query, reachability_to_deadlock(model, query.name))


@pytest.mark.parametrize(
    ("reduction", "file", "query", "cause"),
    [
        (reachability_to_deadlock, "connection", "example", "did you mean 'example_run'"),
        (reachability_to_deadlock, "connection", "deadlock", "asks 'deadlock'"),
        (deadlock_to_reachability, "connection", "reopened", "asks 'reach'"),
        (control_state_to_reachability, "connection", "reopened", "about contents"),
        (reachability_to_control_state, "relation", "right_ahead", "has a relation"),
    ],
)
def test_refusals(reduction, file, query, cause):
    with pytest.raises(InputError, match=cause):
        reduction(load(f"tests/cases/paper/{file}.yaml"), query)


@given(seeds, st.sampled_from(REDUCTIONS))
def test_any_channels_and_targets_keep_the_answer_or_are_refused(seed, reduction):
    ask = "deadlock" if reduction is deadlock_to_reachability else "reach"
    shape = {"capacities": 0.25, "unordered": 0.25, "lossy": 0.15, "where": seed % 4 == 0}
    model, query = random_case(seed, (ask,), ("input", "all"), False, inside=True, **shape)
    try:
        reduced = reduction(model, query.name)
    except InputError as error:
        assert re.search("capacity|no order|'where'|about contents", error.cause)
    else:
        assert_same_answer(model, query, reduced)


def test_a_deadlock_keeps_its_target():
    model = loads("""
    processes: {p: {initial: a, transitions: ["a -> b: tau"]}}
    queries: {q: {ask: deadlock, state: {p: a}}}
    """)
    assert check(deadlock_to_reachability(model, "q"), timeout=300)["q"].answer == "no"


@pytest.mark.parametrize("reduction", REDUCTIONS)
def test_version_2_is_refused(reduction):
    ask = "deadlock" if reduction is deadlock_to_reachability else "reach"
    model = loads(
        f"{{version: 2, processes: {{p: {{initial: a}}}}, queries: {{q: {{ask: {ask}}}}}}}"
    )
    with pytest.raises(InputError, match="version 2"):
        reduction(model, "q")
