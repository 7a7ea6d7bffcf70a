import random

import pytest
from hypothesis import given

from logicfifo.methods.linear import conservation, equation
from logicfifo.methods.linear.conservation import conserved, kernel
from logicfifo.methods.linear.net import Local, Message, Net
from logicfifo.methods.linear.proofs import refutation
from logicfifo.runtime import Limits
from logicfifo.verify.check import check
from logicfifo.verify.schedule import ask
from tests.generators import seeds
from tests.methods.invariants.helpers import system
from tests.methods.linear.tokens import model_of
from tests.methods.strategies import alone, answer

INVARIANTS, EQUATION = "linear invariants", "state equation"


def buffer(query, slots, room=None, **settings):
    """A slot is given back as a single or as half of a pair."""
    writer = [
        "s -> s: if free > 0; items!item; free := free - 1",
        "s -> s: slots?one; free := free + 1",
        "s -> s: slots?two; free := free + 2",
    ]
    reader = [
        "s -> s: items?item; used := used + 1",
        "s -> s: if used > 0; slots!one; used := used - 1",
        "s -> s: if used > 1; slots!two; used := used - 2",
    ]
    processes = {
        "w": ({"free": f"0..{slots} = {slots}"}, writer),
        "r": ({"used": f"0..{room or slots}"}, reader),
    }
    return model_of(processes, query, {"items": settings, "slots": {}})


def ring(size, tokens, where, **settings):
    lines = ["idle -> idle: if not has; link[i]?token; has := true"]
    lines += ["idle -> busy: if has", "busy -> idle: link[(i + 1) % N]!token; has := false"]
    return model_of(
        {"node[i in Id]": ({"has": f"bool = i < {tokens}"}, lines)},
        {"ask": "reach", "where": where},
        {"link[Id]": settings},
        constants={"N": size},
        types={"Id": "0..N - 1"},
    )


@pytest.mark.parametrize("question", ["failure", "deadlock"])
def test_a_buffer_with_room_for_every_slot_never_overflows(question):
    assert answer(INVARIANTS, *buffer({"ask": question}, 200)) == "no"
    assert answer(INVARIANTS, *buffer({"ask": question}, 200, room=199)) == "unknown"


def test_a_loss_can_end_in_deadlock_but_not_in_overflow():
    assert answer(INVARIANTS, *buffer({"ask": "failure"}, 20, lossy=True)) == "no"
    assert answer(INVARIANTS, *buffer({"ask": "deadlock"}, 20, lossy=True)) == "unknown"


@pytest.mark.parametrize("method", [INVARIANTS, EQUATION])
@pytest.mark.parametrize(
    ("settings", "items"), [({}, 30), ({"lossy": True}, 30), ({"capacity": 7}, 7)]
)
def test_capacities_are_those_that_runs_attain(method, settings, items):
    found = alone(method, *buffer({"ask": "unbounded"}, 30, **settings))
    assert found.capacity == {"items": items, "slots": 30}


def test_a_limit_that_no_run_attains_is_not_given_as_the_capacity():
    case = system({"ask": "unbounded"}, p=["s -> t: c!a c!b"], q=["s -> t: c?b d!x d!x"])
    assert alone(EQUATION, *case).capacity == {"c": 2, "d": 0}


@pytest.mark.parametrize("method", [INVARIANTS, EQUATION])
@pytest.mark.parametrize("settings", [{}, {"lossy": True}])
@pytest.mark.parametrize(("tokens", "expected"), [(12, "no"), (13, "unknown")])
def test_a_where_on_many_processes_is_not_multiplied_out(method, settings, tokens, expected):
    where = "sum(1 if node[i]@busy else 0 for i in Id) > 12"
    assert answer(method, *ring(40, tokens, where, **settings)) == expected


@pytest.mark.parametrize(
    ("contents", "expected"), [("a a a+", "no"), ("a+", "unknown"), ("b b", "no")]
)
def test_a_language_is_counted(contents, expected):
    query = {"ask": "reach", "contents": {"c": contents}}
    case = system(query, p=["s -> s: c!a c!a c!b d?x"], q=["s -> s: c?a c?a c?b d!x"])
    assert answer(INVARIANTS, *case) == expected


def test_a_loop_that_is_never_entered_sends_nothing():
    query = {"ask": "reach", "state": {"p": "end"}}
    case = system(query, p=["s -> t: tau", "t -> t: c!go", "s -> end: c?go"])
    assert answer(EQUATION, *case) == "no"


def test_a_trap_keeps_its_token(monkeypatch):
    query = {"ask": "reach", "state": {"p": "away", "q": "gone"}, "contents": {"c": "eps"}}
    case = system(
        query,
        p=["home -> away: c!key", "away -> away: c!key"],
        q=[
            "s -> holds: c?key",
            "holds -> gone: c!key",
            "gone -> holds: c?key",
            "holds -> holds: c?key",
        ],
    )
    assert answer(EQUATION, *case) == "no"
    monkeypatch.setattr(equation, "_grown", lambda arcs, seed, largest: {seed})
    with pytest.raises(AssertionError, match="marked trap"):
        answer(EQUATION, *case)


def test_termination():
    relay = ["s -> s: c?a d!b d!b", "s -> s: d?b"]
    assert answer(EQUATION, *system({"ask": "terminates"}, p=["s -> t: c!a"], q=relay)) == "yes"
    echo = system({"ask": "terminates"}, p=["s -> t: c!a"], q=[*relay, "s -> s: d?b c!a"])
    assert answer(EQUATION, *echo) == "unknown"


def test_a_proof_keeps_the_facts_that_it_used():
    question = ask(*buffer({"ask": "failure"}, 5), Limits())
    net = Net(question.system)
    for (fact,) in refutation(net, conserved(net), question.goal):
        messages = [k for place, k in fact.weights.items() if isinstance(place, Message)]
        assert sorted(map(abs, messages)) == [1, 1, 2]
        assert {place.process for place in fact.weights if isinstance(place, Local)} == {0, 1}


def test_a_wrong_weight_on_any_place_is_noticed():
    net = Net(ask(*buffer({"ask": "failure"}, 3), Limits()).system)
    weights = conserved(net)
    for place, vector in enumerate(weights):
        with pytest.raises(AssertionError):
            wrong = {0: vector.get(0, 0) + 1}
            conservation.confirm(net, [*weights[:place], wrong, *weights[place + 1 :]])


@given(seeds)
def test_the_kernel_has_the_dimension_that_the_rows_leave(seed):
    """The rows are combinations of some that are independent by their shape."""
    rng = random.Random(seed)
    width = rng.randint(1, 8)
    leads = rng.sample(range(width), rng.randint(0, width))
    rows = [
        [
            rng.choice([1, 2, -3]) if c == lead else rng.randint(-2, 2) * (c > lead)
            for c in range(width)
        ]
        for lead in leads
    ]
    rows += [[a + 2 * b for a, b in zip(*rng.choices(rows, k=2), strict=True)] for _ in leads]
    basis = kernel([{c: k for c, k in enumerate(row) if k} for row in rows], range(width))
    assert len(basis) == width - len(leads)
    for vector in basis:
        assert not any(sum(row[c] * k for c, k in vector.items()) for row in rows)
        assert any(all(c not in other for other in basis if other is not vector) for c in vector)


def test_the_methods_run_in_a_race():
    model, _ = buffer({"ask": "unbounded"}, 50)
    (found,) = check(model, "q", method="linear", timeout=120)
    assert (found.answer, found.method, found.capacity) == (
        "no",
        "linear",
        {"items": 50, "slots": 50},
    )
