import json
from pathlib import Path

import pytest
from hypothesis import given

import logicfifo
from logicfifo.languages import automata
from logicfifo.model.runs import Repeat, Step, Witness
from logicfifo.runtime import Limits
from logicfifo.verify.check import check_query
from logicfifo.witnesses.replay import confirm
from logicfifo.witnesses.ropes import Rope, power
from tests.generators import random_case, seeds
from tests.oracle import brute_force

CASES = sorted(Path("tests/cases").glob("*/*.yaml"))

TWO_FREE_SUFFIXES = """
channels: {left: {bound: eps}, right: {bound: eps}}
processes:
  m:
    initial: s
    transitions: [s -> s: left!a right!a, s -> s: left!b right!b]
queries:
  equal: {ask: reach, runs: output, relation: left.a right.a left.b right.b}
  longer: {ask: reach, runs: output, relation: right.a (left._ right._)*}
  differ:
    ask: reach
    runs: output
    relation: (left.a right.a | left.b right.b)* left.a right.b (left._ right._)*
"""


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_cases_get_their_expected_answers(path):
    model = logicfifo.load(path)
    for result in logicfifo.check(model, timeout=120):
        assert result.answer == result.expect, result
        query = model.queries[result.query]
        assert (result.witness is not None) == (result.answer == query.answer_if(True))
        if result.witness:
            confirm(model, query, result.witness)


def agrees_with_brute_force(model, query, **options):
    (result,) = logicfifo.check(model, **options)
    truth = brute_force(model, query)
    assert truth.answer is None or result.answer in (truth.answer, "unknown"), result
    if result.capacity is not None and truth.capacity is not None:
        assert result.capacity.items() <= truth.capacity.items()
    return result


@given(seeds)
def test_bounded_questions_are_all_answered(seed):
    model, query = random_case(seed, relations=False, lossy=0.1)
    assert agrees_with_brute_force(model, query, timeout=120).answer != "unknown"


@given(seed=seeds)
def test_mixed_and_free_channels(seed):
    model, query = random_case(seed, runs=("input", "output", "all"), bounded=0.3, lossy=0.2)
    agrees_with_brute_force(model, query, timeout=0.4)


def test_relations_under_output_bounds():
    model = logicfifo.loads(TWO_FREE_SUFFIXES)
    report = logicfifo.check(model, ["equal", "longer"])
    assert [result.answer for result in report] == ["yes", "no"]
    (result,) = logicfifo.check(model, "differ", timeout=1)
    assert result.answer == "unknown"
    assert "undecidable" in result.reason


def test_results_match_their_json():
    report = logicfifo.check(logicfifo.load("models/connection.yaml"), "unbounded")
    (fields,) = json.loads(json.dumps(report.to_json()))["results"]
    result = report["unbounded"]
    assert fields.pop("witness") == result.witness.to_json()
    assert fields.pop("fills") == list(result.fills)
    assert fields == {name: getattr(result, name) for name in fields}
    assert {"query", "ask", "answer", "method", "seconds", "covers"} <= fields.keys()


def test_the_time_limit_interrupts_grounding():
    model = logicfifo.from_dict(
        {
            "channels": {"c": {"bound": "a{0,20000}"}},
            "processes": {
                "p": {
                    "initial": "0",
                    "transitions": [
                        f"{i} -> {(i + k) % 999}: c!a" for i in range(999) for k in (1, 2)
                    ],
                }
            },
        }
    )
    (result,) = logicfifo.check(model, "deadlock", timeout=1, method="search")
    assert result.answer == "unknown"
    assert result.reason.startswith("the time limit was reached")


def test_unknown_names_get_the_nearest():
    model = logicfifo.load("models/connection.yaml")
    with pytest.raises(logicfifo.InputError, match="did you mean 'deadlock'"):
        logicfifo.check(model, ["dedlock"])
    with pytest.raises(logicfifo.InputError, match="did you mean 'klmst'"):
        logicfifo.check(model, method="klm")


@pytest.mark.parametrize(
    "target",
    [
        "relation: '(c.a{97})+'",
        "relation: '(c.a d.a)*', any: [{relation: '(c.a{97})+'}]",
        "relation: '(c.a d.a)*', any: [{relation: '(left.x right.x)*'}]",
        "any: [{relation: 'c.a d.a (c.a d.a d.a)*'}, {relation: 'c.a*'}]",
    ],
)
def test_relations_are_replayed_without_unrolling(target):
    model = logicfifo.loads(f"""
        processes:
          p: {{initial: s, transitions: [s -> s: c!a d!a, s -> t: left!x right!x]}}
        queries:
          q: {{ask: reach, {target}}}
    """)
    first, _, _, _ = model.processes["p"].transitions
    (second,) = model.processes["p"].outgoing[first.target]
    lap, times = (Step("p", *first), Step("p", *second)), 97 * 10**18
    reading = power(Rope((("c", "a"), ("d", "a"))), times)
    confirm(model, model.queries["q"], Witness((Repeat(times, lap),)), [reading])


def test_a_projection_that_is_too_large_is_left_out(monkeypatch):
    model = logicfifo.loads("""
        channels: {c: {bound: eps}, d: {bound: eps}}
        processes:
          p: {initial: s, transitions: [s -> s: c!a, s -> s: c!b, t -> t: d!x]}
        queries:
          q: {ask: reach, runs: output, relation: 'c._* d.x c.a c._{9}'}
    """)
    monkeypatch.setattr(automata, "MAX_SUBSET_WORK", 500)
    assert logicfifo.check(model, method="state-equation", timeout=120)["q"].answer == "no"


def test_a_bound_of_very_many_words_is_still_answered():
    model = logicfifo.from_dict(
        {
            "channels": {"c": {"bound": "(a | b){0,200}"}},
            "processes": {"p": {"initial": "s", "transitions": ["s -> t: c!a", "t -> u: c!b"]}},
        }
    )
    assert logicfifo.check(model, "deadlock")["deadlock"].answer == "yes"


def test_listing_a_model_stops_when_the_time_is_up():
    model = logicfifo.load("models/credits.yaml", constants={"K": 7})
    result = check_query(model, next(iter(model.queries.values())), Limits(deadline=1.0))
    assert result.answer == "unknown"
    assert "time ran out" in result.reason
