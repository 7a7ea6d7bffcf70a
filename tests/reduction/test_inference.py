import random
from dataclasses import replace

from hypothesis import given

import logicfifo
from logicfifo.languages.automata import intersection
from logicfifo.languages.bounded import validate_bound
from logicfifo.languages.compile import automaton
from logicfifo.languages.syntax import parse_expression
from logicfifo.model import semantics
from logicfifo.reduction.inference.exact import bound_for, bound_text
from logicfifo.reduction.inference.traffic import traffic
from tests.generators import random_bound, random_model, seeds

RELAY = """
processes:
  source: {initial: s, transitions: [s -> t: in!a, t -> s: in!b, s -> end: in!z]}
  relay:
    initial: r
    transitions:
      - r -> r: in?a out!a
      - r -> r: in?b out!b
      - r -> r: in?z out!z
"""


@given(seeds)
def test_traffic_holds_every_run(seed):
    rng = random.Random(seed)
    model = random_model(rng, bounded=0, lossy=0.2)
    known = traffic(model, {})
    for _ in range(20):
        at, sends = semantics.initial(model), []
        for _ in range(20):
            if ways := list(semantics.successors(model, at)):
                step, at = rng.choice(ways)
                sends += [step] if step.action.kind == "!" else []
        for channel, (sent, delivered) in known.items():
            own = [step for step in sends if step.action.channel == channel]
            assert sent.accepts(step.action.message for step in own)
            assert delivered.accepts(step.action.message for step in own if not step.lost)


@given(seeds)
def test_the_bound_shown_can_be_pasted_and_loses_nothing(seed):
    sent = automaton(random_bound(random.Random(seed), "abc")).prefixes().minimal()
    bound = bound_for(sent)
    pasted = parse_expression(bound_text(bound), "abc")
    validate_bound(pasted)
    assert intersection(sent, automaton(pasted)) == sent
    stars = " ".join(f"({' '.join(word)})*" for word in bound.words) or "eps"
    assert intersection(sent, automaton(parse_expression(stars, "abc")).prefixes()) == sent


def test_a_relay_inherits_its_sources_bound():
    model = logicfifo.loads(RELAY)
    for method in (None, "inferred-bounds"):
        result = logicfifo.check(model, "reception", method=method)["reception"]
        assert result.answer == "no"
        assert result.bounds == {"in": "(a b)* (a | z)?", "out": "(a b)* (a | z)?"}


def test_bounds_that_hold_only_the_witness_are_not_offered():
    model = logicfifo.load("models/connection.yaml")
    free = replace(model, queries={"q": replace(model.queries["reception"], name="q", runs="all")})
    result = logicfifo.check(free, method="growing-bounds")["q"]
    assert (result.answer, result.bounds) == ("yes", None)


def test_counting_proves_what_order_plays_no_part_in():
    model = logicfifo.load("models/connection.yaml")
    result = logicfifo.check(model, "deadlock", method="counting")["deadlock"]
    assert (result.answer, result.method) == ("no", "counting")


def test_losses_that_are_too_many_to_list_are_overestimated(monkeypatch):
    model = logicfifo.loads("""
        channels: {c: {bound: 'a{0,100}', lossy: true}, d: {}}
        processes:
          p: {initial: s, transitions: [s -> s: c!a]}
          q: {initial: s, transitions: [s -> t: c?a d!x]}
        queries:
          q: {ask: reach, contents: {d: x x}}
    """)
    monkeypatch.setattr("logicfifo.reduction.inference.traffic._SPARE_WORK", 10_000)
    assert logicfifo.check(model, method="inferred-bounds", timeout=120)["q"].answer == "no"
