"""`ltl` through the observer and the counter machine."""

import os
import random
from dataclasses import replace

import pytest

import logicfifo
from logicfifo.model.queries import Query
from logicfifo.model.terms import At, Length, apply
from logicfifo.reduction import program
from logicfifo.reduction.watching import without_lengths
from logicfifo.runtime import Limits
from logicfifo.verify.check import check_query
from logicfifo.verify.schedule import ask
from logicfifo.witnesses.replay import filled_channels
from tests import generators, liveness
from tests.builders import pipeline
from tests.methods.strategies import answer

_DECIDED = 6
SEEDS = int(os.environ.get("EXAMPLES", _DECIDED))
DECIDER = "counter machine"
KINDS = {
    "reliable": {},
    "lossy": {"lossy": 0.7},
    "capacities": {"lossy": 0.3, "capacities": 0.6},
    "without order": {"lossy": 0.3, "capacities": 0.3, "unordered": 0.6},
}


def bounded_case(seed, fairness, **shape):
    """Every channel has a bound, or needs none. Most formulas are nested."""
    rng = random.Random(seed)
    model = generators.random_model(rng, **shape)
    if rng.random() < 0.6:
        model = replace(model, processes=liveness._busier(rng, model).processes)
    formula = liveness.random_formula(rng, model, lengths=False)
    runs = rng.choice(["input", "input", "output"])
    query = Query("q", "ltl", runs=runs, formula=formula, fairness=fairness)
    return replace(model, queries={"q": query}), query


def agrees(fairness, **shape):
    """The first seeds must be decided. A long run may meet one that needs more time."""
    for seed in range(SEEDS):
        model, query = bounded_case(seed, fairness, **shape)
        given = answer(DECIDER, model, query, 60 if seed < _DECIDED else 2)
        if given != "unknown":
            assert liveness.truth(model, query, limit=150) in (None, given), seed
        else:
            assert seed >= _DECIDED or ask(model, query, Limits()).obstacle, seed


@pytest.mark.parametrize("fairness", ["none", "weak"])
@pytest.mark.parametrize("kind", KINDS)
def test_it_decides_as_brute_force_does(kind, fairness):
    agrees(fairness, **KINDS[kind])


def test_automata_left_on_their_own(monkeypatch):
    original = program.rule_text
    monkeypatch.setattr(program, "rule_text", lambda n: original(n).replace("= 1000.", "= 2."))
    agrees("weak", lossy=0.3)


def two(channel, sender, receiver, formula, fairness):
    """Each process is its transitions with commas between, and starts in s."""
    processes = {
        name: {"initial": "s", "transitions": [dict([t.split(": ")]) for t in text.split(", ")]}
        for name, text in {"p": sender, "q": receiver}.items()
    }
    query = {"ask": "ltl", "formula": formula, "fairness": fairness}
    return logicfifo.from_dict(
        {"channels": {"c": channel}, "processes": processes, "queries": {"q": query}}
    )


BURST = "s -> s: c!a, s -> done: c!z", "s -> s: c?a, s -> done: c?z"
PAIRS = "s -> t: c!a, t -> s: c!a, s -> done: c!z", "s -> t: c?a, t -> s: c?a, s -> done: c?z"
THREE_FOR_ONE = "s -> t: c!a, t -> u: c!a, u -> s: c!a", "s -> t: c?a, t -> s: tau"
FLOOD = "s -> s: c!a", "s -> t: c?a, t -> s: tau"
WRONG_HEAD = "s -> t: c!z, t -> t: c!a", "s -> t: c?a"
ARRIVES = "always(p@done -> eventually(q@done))"
SERVED = "always(eventually(q@t))"
ENDED, ENDLESS, LOSSY = {"bound": "a* z"}, {"bound": "a*"}, {"lossy": True}

# In each the queue can be as long as one likes, so no search of configurations proves a "yes".
GROWING = [
    (ENDED, BURST, ARRIVES, "none", "yes"),
    (ENDED | LOSSY, BURST, ARRIVES, "none", "no"),
    (ENDED, BURST, "eventually(p@done)", "none", "no"),
    (ENDED, BURST, "until(not q@done, p@done) or always(p@s)", "none", "yes"),
    (ENDED, PAIRS, ARRIVES, "none", "yes"),
    (ENDED, (BURST[0], PAIRS[1]), ARRIVES, "none", "no"),
    (ENDED, PAIRS, "always(eventually(q@t)) -> always(eventually(p@t))", "none", "yes"),
    (ENDED, PAIRS, "always(eventually(p@t)) -> always(eventually(q@t))", "none", "no"),
    (ENDED, PAIRS, "always(eventually(p@t)) -> always(eventually(q@t))", "weak", "yes"),
    (ENDLESS, THREE_FOR_ONE, f"not ({SERVED} and always(eventually(q@s)))", "none", "no"),
    (ENDLESS, FLOOD, SERVED, "none", "no"),
    (ENDLESS, FLOOD, SERVED, "weak", "yes"),
    (ENDLESS, FLOOD, SERVED, "strong", "yes"),
    (ENDLESS | LOSSY, FLOOD, SERVED, "weak", "no"),
    ({"bound": "z a*"}, WRONG_HEAD, "eventually(q@t)", "weak", "no"),
    ({"bound": "z a*"}, WRONG_HEAD, "eventually(q@t)", "strong", "no"),
    ({"ordered": False}, WRONG_HEAD, "eventually(q@t)", "none", "no"),
    ({"ordered": False}, WRONG_HEAD, "eventually(q@t)", "weak", "yes"),
    # The bound ends the run, but the sender could go on: that is no run that stops.
    ({"bound": "a{3}"}, FLOOD, "eventually(always(q@t))", "none", "yes"),
    (ENDED, BURST, f"{ARRIVES} or always(len(c) < 5)", "none", "yes"),
]


@pytest.mark.parametrize(("channel", "processes", "formula", "fairness", "right"), GROWING)
def test_queues_that_grow(channel, processes, formula, fairness, right):
    model = two(channel, *processes, formula, fairness)
    assert answer(DECIDER, model, model.queries["q"], 60) == right


@pytest.mark.parametrize("method", ["klmst", "one-channel"])
@pytest.mark.parametrize(("channel", "processes", "formula", "fairness", "right"), GROWING[:8])
def test_a_complete_method_alone(method, channel, processes, formula, fairness, right):
    model = two(channel, *processes, formula, fairness)
    result = check_query(model, model.queries["q"], Limits.of(120), method)
    assert (result.answer, result.method) == (right, method)


@pytest.mark.parametrize("fairness", ["none", "weak"])
def test_a_long_pipeline_drains_once_its_source_has_ended(fairness):
    delivered = apply("->", At("source", "end"), apply("eventually", At("sink", "end")))
    query = Query("q", "ltl", formula=apply("always", delivered), fairness=fairness)
    assert answer("inferred bounds", pipeline(10), query, 60) == "yes"


def test_a_counterexample_may_have_to_fill_the_queue():
    model = two(ENDLESS, *FLOOD, SERVED, "none")
    witness = check_query(model, model.queries["q"], Limits.of(60), "search").witness
    assert filled_channels(witness) == ("c",)


@pytest.mark.parametrize(
    ("name", "processes", "formula", "right"),
    [
        ("inferred bounds", BURST, ARRIVES, "yes"),
        ("inferred bounds", FLOOD, SERVED, "yes"),
        ("counting", (f"s -> s: c!b, {FLOOD[0]}", f"s -> t: c?b, {FLOOD[1]}"), SERVED, "yes"),
        ("growing bounds", (f"s -> s: c!b, {FLOOD[0]}", FLOOD[1]), SERVED, "no"),
    ],
)
def test_channels_without_a_bound(name, processes, formula, right):
    model = two({}, *processes, formula, "weak")
    assert answer(name, model, model.queries["q"], 60) == right


@pytest.mark.parametrize(
    ("channel", "formula", "fairness", "cause"),
    [
        (ENDLESS | LOSSY, SERVED, "strong", "not under strong"),
        (ENDLESS, "always(len(c) > 2 -> eventually(len(c) > 1))", "none", "length of a queue"),
    ],
)
def test_it_says_why_it_has_no_answer(channel, formula, fairness, cause):
    model = two(channel, *FLOOD, formula, fairness)
    result = check_query(model, model.queries["q"], Limits.of(60), "klmst")
    assert result.answer == "unknown"
    assert cause in result.reason


def test_two_receivers_can_keep_each_other_waiting():
    model = two(ENDLESS, "s -> t: c!a, t -> s: c?a", FLOOD[1], "eventually(q@t)", "weak")
    assert "several processes receive from c" in ask(model, model.queries["q"], Limits()).obstacle
    assert answer(DECIDER, model, model.queries["q"], 60) != "yes"


def test_a_test_of_a_length_comes_out_against_the_formula():
    short, there = apply("<=", Length("c"), 2), At("p", "s")
    assert without_lengths(apply("always", apply("or", short, there))) == apply("always", there)
    assert without_lengths(apply("always", apply("->", short, there))) == apply("always", there)
    assert without_lengths(apply("not", apply("until", there, short))) == apply("not", 1)
