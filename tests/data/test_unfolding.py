"""The unfolding against the plain interpreter, with which it shares nothing."""

import pickle

import pytest
from hypothesis import given

import logicfifo
from logicfifo.data.unfolding import unfolded
from logicfifo.graphs import closure
from logicfifo.model import lazy
from logicfifo.model.terms import Value
from tests.data.generators import random_data_case
from tests.generators import seeds


def is_alike(written, plain):
    return written.place == plain.place and plain.values.items() <= written.values.items()


def compare(process, machine, most=150):
    """A bisimulation, in which a state keeps some of the interpreter's values."""
    pairs = [(process.initial, machine.initial)]
    assert is_alike(*pairs[0])
    seen = set(pairs)
    for written, plain in pairs:
        ours, theirs = process.outgoing[written], machine.outgoing[plain]
        by_action = {}
        for _, action, target in theirs:
            by_action.setdefault(action, []).append(target)
        matched = [
            (action, target, other)
            for _, action, target in ours
            for other in by_action.get(action, ())
            if is_alike(target, other)
        ]
        assert {(a, t) for a, t, _ in matched} == {(a, t) for _, a, t in ours}
        assert {(a, t) for a, _, t in matched} == {(a, t) for _, a, t in theirs}
        assert {action[:2] for _, action, _ in ours if action.channel} <= machine.ends
        assert len(ours) <= process.breadth
        assert (written in process.final) == (plain in machine.final)
        for _, *pair in matched:
            if tuple(pair) not in seen and len(pairs) < most:
                seen.add(tuple(pair))
                pairs.append(tuple(pair))
    return len(pairs)


@given(seeds)
def test_it_does_what_the_statements_say(seed):
    for offset in range(4):
        model, query = random_data_case(seed + offset)
        for observed in (query.observed, None):
            machines = unfolded(model, observed).processes
            for name, process in model.processes.items():
                compare(process, machines[name])


def one_process(variables, *transitions, **more):
    process = {"variables": variables, "initial": "s", "transitions": list(transitions)}
    return logicfifo.from_dict({"version": 2, "processes": {"p": process}, **more})


def test_values_that_will_not_be_read_again_are_forgotten():
    model = one_process(
        {"x": "0..99", "a[0..5]": "bool"},
        "s -> t: choose v in 0..99; x := v; a[j] := v % 7 == j for j in 0..5",
        "t -> s: if x > 3 and a[2]",
    )
    assert len(unfolded(model).processes["p"].states) == 101
    assert len(unfolded(model, [Value("p", "x", 0, 99)]).processes["p"].states) > 101


def test_only_as_much_is_unfolded_as_runs_need():
    model = logicfifo.loads("""
        version: 2
        processes:
          giver: {initial: s, transitions: ["s -> t: c!m for j in 1..3"]}
          counter:
            variables: {n: 0..1000000000000, "bits[0..39]": bool}
            initial: s
            transitions: ["s -> s: c?m; choose j in 0..39; bits[j] := not bits[j]; n := n + 1"]
        queries:
          three: {ask: reach, where: counter.n == 3}
          four: {ask: reach, where: counter.n == 4}
    """)
    answers = [result.answer for result in logicfifo.check(model, timeout=120)]
    assert answers == ["yes", "no", "no"]


def test_what_is_too_large_is_blamed_on_its_variables(monkeypatch):
    model = one_process(
        {"small": "bool", "big": "0..999999999"},
        "s -> s: big := big + 1; small := not small",
        queries={"q": {"ask": "reach", "where": "p.big == 999999999"}},
    )
    (result,) = logicfifo.check(model, "q", timeout=1, method="exploration")
    assert result.answer == "unknown"
    assert "the process p unfolds" in result.reason
    assert "because of big (" in result.reason
    monkeypatch.setattr(lazy, "MAX_UNFOLDED", 50)
    with pytest.raises(logicfifo.LimitError, match=r"process p .* big \(5\d values\), small"):
        _ = unfolded(model).processes["p"].transitions


def test_a_model_pickles_without_its_states():
    model = one_process({"x": "0..999"}, "s -> s: x := (x + 1) % 1000")
    process = model.processes["p"]
    assert (
        len(closure([process.initial], lambda s: [t.target for t in process.outgoing[s]])) == 1000
    )
    assert len(data := pickle.dumps(model)) < 5000
    assert pickle.loads(data) == model
