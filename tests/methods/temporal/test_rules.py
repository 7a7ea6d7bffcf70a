"""Systems on which one rule, or one way to find a loop, makes the difference."""

from pathlib import Path

import pytest

import logicfifo
from logicfifo.methods.temporal import proofs
from logicfifo.model.terms import At, Value, apply
from logicfifo.witnesses.replay import filled_channels
from tests.methods.invariants import windows
from tests.methods.invariants.helpers import system
from tests.methods.strategies import alone, answer
from tests.methods.temporal.generators import asked

MODELS = Path(__file__).parents[3] / "models"
TRAILS, LINKS = PROOFS = ("fair regions (trails)", "fair regions (links)")
TAILS = "fair tails"
SEARCHES = ("fair cycles", "fair runs")
LOSSY, UNORDERED = {"lossy": True}, {"ordered": False}


def ltl(formula, fairness, channels=None, **processes):
    return system({"ask": "ltl", "formula": formula, "fairness": fairness}, channels, **processes)


def recurs(atom):
    return apply("always", apply("eventually", atom))


def protocol(name, **constants):
    return logicfifo.load(MODELS / f"{name}.yaml", constants=constants)


def assert_holds(model, query, provers=PROOFS):
    assert [answer(name, model, query) for name in provers] == ["yes"] * len(provers)


def assert_fails(model, query):
    assert [answer(name, model, query) for name in SEARCHES] == ["no", "no"]
    assert [answer(name, model, query, 0.1) for name in (TAILS, *PROOFS)] == ["unknown"] * 3


@pytest.mark.parametrize("window", [1, 2, 5])
def test_go_back_n_keeps_delivering_only_under_strong_fairness(window):
    model, delivers = protocol("go-back-n", W=window), recurs(At("receiver", "deliver"))
    assert_holds(*asked(model, delivers, "strong"), [TAILS, TRAILS])
    assert_fails(*asked(model, delivers, "weak"))


def test_selective_repeat_keeps_sliding():
    slides = recurs(apply("==", Value("receiver", "next", 0, 3), 1))
    assert_holds(*asked(protocol("selective-repeat", W=2), slides, "strong"))


@pytest.mark.parametrize("family", [windows.restarting, windows.with_data])
@pytest.mark.parametrize("channel", [LOSSY, {}, LOSSY | {"capacity": 2}])
def test_other_retransmission_protocols_keep_delivering(family, channel):
    model, _ = family(2, 3, (channel, LOSSY))
    assert_holds(*asked(model, recurs(At("r", "got")), "strong"), [TRAILS])


@pytest.mark.parametrize(
    ("channel", "fairness", "holds"),
    [
        ({}, "none", False),
        ({}, "weak", False),
        ({}, "strong", True),
        (LOSSY, "strong", True),
        (UNORDERED, "strong", True),
        (LOSSY | UNORDERED, "strong", True),
    ],
)
def test_a_message_that_is_sent_for_ever_arrives(channel, fairness, holds):
    case = ltl(
        "eventually(q@done)",
        fairness,
        {"c": channel},
        p=["s -> s: c!a", "s -> s: c!b"],
        q=["s -> s: c?a", "s -> done: c?b"],
    )
    (assert_holds if holds else assert_fails)(*case)


@pytest.mark.parametrize(("channel", "holds"), [({}, True), (LOSSY, False), (UNORDERED, False)])
def test_under_weak_fairness_only_order_brings_it_to_the_front(channel, holds):
    case = ltl(
        "eventually(q@done)",
        "weak",
        {"c": channel},
        p=["s -> t: c!a", "t -> s: c!b"],
        q=["s -> s: c?a", "s -> done: c?b"],
    )
    (assert_holds if holds else assert_fails)(*case)


def test_a_message_behind_one_that_is_never_taken_does_not_arrive():
    assert_fails(
        *ltl("eventually(q@done)", "strong", p=["s -> s: c!a", "s -> s: c!b"], q=["s -> done: c?b"])
    )


def test_a_step_that_is_possible_only_at_other_times_is_not_owed():
    assert_fails(
        *ltl(
            "eventually(q@done)",
            "strong",
            p=["s -> t: c!a", "t -> s: d?k"],
            q=["s -> t: c?a", "t -> s: d!k", "t -> done: c?a"],
        )
    )


def test_a_reply_comes_over_channels_without_order_beside_a_flood():
    assert_holds(
        *ltl(
            "always(p@asked -> eventually(p@s))",
            "weak",
            {"c": UNORDERED, "d": UNORDERED, "log": {}},
            p=["s -> asked: c!ask", "asked -> s: d?reply"],
            q=["s -> t: c?ask", "t -> s: d!reply"],
            flood=["s -> s: log!line"],
        )
    )


def test_a_run_that_stops_counts():
    case = ltl(
        "eventually(q@done)", "strong", {"c": LOSSY}, p=["s -> t: c!a"], q=["s -> done: c?a"]
    )
    assert_fails(*case)
    assert not any(alone(name, *case).witness.loop for name in SEARCHES)


@pytest.mark.parametrize("name", SEARCHES)
@pytest.mark.parametrize("fairness", ["weak", "strong"])
def test_a_loop_is_found_in_which_a_queue_that_is_read_must_grow(name, fairness):
    case = ltl(
        "eventually(always(p@s))",
        fairness,
        p=["s -> t: c!a", "t -> u: c!b", "u -> s: d?k"],
        q=["s -> t: c?a", "s -> t: c?b", "t -> s: d!k"],
    )
    assert filled_channels(alone(name, *case).witness)


@pytest.mark.parametrize("name", SEARCHES)
def test_a_process_that_is_too_large_to_list_is_searched(name):
    model = logicfifo.from_dict(
        {
            "version": 2,
            "channels": ["c"],
            "processes": {
                "p": {
                    "variables": {"x": "0..999999999"},
                    "initial": "s",
                    "transitions": ["s -> s: x := x + 1", "s -> t: if x == 3", "t -> t: c!a"],
                }
            },
            "queries": {"q": {"ask": "ltl", "formula": "eventually(p.x == 9)"}},
        }
    )
    assert filled_channels(alone(name, model, model.queries["q"]).witness) == ("c",)


def test_the_reason_names_where_a_run_might_stay(monkeypatch):
    notes = []
    monkeypatch.setattr(proofs, "note", notes.append)
    case = ltl("eventually(q@done)", "weak", {"c": LOSSY}, p=["s -> s: c!a"], q=["w -> done: c?a"])
    assert answer(TRAILS, *case) == "unknown"
    assert notes[-1] == "could not rule out a weakly fair run that stays with p in s, q in w"


def test_the_reduction_spares_the_orders_of_independent_steps():
    workers = {f"w{n}": ["a -> b: tau", "b -> c: tau"] for n in range(30)}
    assert answer("fair cycles", *ltl("eventually(w0@c)", "weak", **workers), 5) == "yes"


def test_the_reduction_keeps_the_moment_at_which_a_rival_reader_cannot_move():
    case = ltl(
        "eventually(r@done)",
        "weak",
        p=["s -> t: c!a", "t -> s: d!k"],
        q=["s -> t: d?k", "t -> s: c?a"],
        r=["s -> done: c?a"],
    )
    assert answer("fair cycles", *case, 5) == "no"


def test_a_count_at_its_ceiling_may_be_higher():
    assert_fails(
        *ltl(
            "always(not q@s4)",
            "weak",
            {"c": UNORDERED, "d": {}},
            p=["s0 -> s1: c!a", "s1 -> s2: c!a", "s2 -> s3: c!a", "s3 -> s4: d!go"],
            q=["s0 -> s1: d?go", "s1 -> s2: c?a", "s2 -> s3: c?a", "s3 -> s4: c?a"],
        )
    )
