"""Models with data: what is declared, what runs do, and the transitions that `info` lists."""

import json
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from logicfifo import LimitError, knowledge_base, loads
from logicfifo.cli.main import main
from logicfifo.datalog import Undecided, coverage, engine, machines
from logicfifo.datalog.vocabulary import PUBLIC
from logicfifo.model import lazy, semantics
from logicfifo.model.queries import READY_MADE
from tests.data.generators import random_data_case
from tests.generators import random_model, seeds

SHOP = """
version: 2
constants: {N: 2}
types: {Id: 1..N, Size: [small, large]}
messages: {order: [Id, Size]}
channels:
  orders: {ordered: false}
  ready[Id]: {capacity: 1}
processes:
  client[i in Id]:
    initial: new
    transitions:
      - new -> waiting: orders!order(i, small)
      - waiting -> done: if i == 2; ready[i]?ok
      - waiting -> done: ready[i]?ok; ready[i]?ok
  shop:
    variables: {total: 0..9, "seen[Id]": bool}
    initial: open
    transitions:
      - open -> open: orders?order(j, small); total := total + j; seen[j] := true; ready[j]!ok
      - open -> closed: orders?order(_, large)
      - open -> closed: if total == 3; assert not seen[1]
queries:
  all: {ask: reach, where: shop.total == 3}
"""
ENDLESS = SHOP.replace("0..9", "0..1000000000000")


def rows(base, goal):
    return [tuple(row.values()) for row in base.ask(goal)]


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("constant_value(C, X)", [("N", 2)]),
        ("process_family(P, client), process_index(P, 1, 2)", [("client[2]",)]),
        ("channel_family(C, ready), channel_index(C, 1, I), I < 2", [("ready[1]", 1)]),
        ("channel_capacity(ready[2], N), without_order(C)", [(1, "orders")]),
        ('message_field("order(2,large)", I, X)', [(1, 2), (2, "large")]),
        ("N = count { M : message_kind(M, order) }", [(4,)]),
        ("variable_type(shop, seen[1], T)", [("bool",)]),
        ("array_element(shop, V, seen, 1, 2)", [("seen[2]",)]),
        ("named_state(shop, S)", [("closed",), ("open",)]),
        (
            "written_transition(shop, 2, _, T, _), written_line(shop, 2, L)",
            [("orders?order(_, large)", 21)],
        ),
        ("initial(shop, S)", [("open{total=0}",)]),
        ("reachable_value(shop, total, X)", [(0,), (1,), (2,), (3,)]),
        ("reachable_value(shop, seen[2], X)", [("false",), ("true",)]),
        (
            "named_state(P, S), not reachable_name(P, S)",
            [("client[1]", "done"), ("shop", "closed")],
        ),
        ("begun_transition(shop, N), not finished_transition(shop, N)", [(3,)]),
        ("answer(Q, A)", [("all", "yes"), ("failure", "yes")]),
        ("witness_change(all, _, total, 3), witness_line(all, 1, L)", [(13,)]),
        ("witness_failure(failure, _, S, C)", [("assert not seen[1]", "the assertion is false")]),
    ],
)
def test_these_need_no_list_of_states(goal, expected, monkeypatch):
    monkeypatch.setattr(machines, "listed", None)
    assert rows(knowledge_base(loads(ENDLESS), timeout=300), goal) == expected


def test_states_have_names_and_values():
    base = knowledge_base(loads(SHOP), timeout=300)
    assert len(base.ask("state_value(shop, _, total, X)")) == 10
    assert rows(
        base, "reachable(shop, _S), failed_state(shop, _S), state_value(shop, _S, total, X)"
    ) == [(3,)]
    assert rows(base, "reachable(shop, _S), state_name(shop, _S, N)") == [("open",)]
    assert rows(
        base, "variable_domain(shop, total, X), not reachable_value(shop, total, X), X < 6"
    ) == [(4,), (5,)]
    assert base.ask("witness_step(_, _, P, F, A, T), not transition(P, F, A, T)") == []
    assert base.ask("origin(P, _, S), not state(P, S)") == []
    assert rows(base, "capacity(orders, N)") == [(2,)]
    assert base.ask("witness_loss(_, _)") == []
    for predicate in PUBLIC:
        if predicate.name != "witness_loss" and predicate.name.startswith(
            ("witness", "reachable", "dead", "state", "sends")
        ):
            assert base.ask(f"{predicate.name}({', '.join('_' * predicate.arity)})") == [{}]


def test_too_many_states_are_unknown_and_blamed(monkeypatch):
    monkeypatch.setattr(lazy, "MAX_UNFOLDED", 300)
    base = knowledge_base(loads(ENDLESS), timeout=300)
    for goal in ("not state(shop, _)", "not reachable(shop, _)", "not counter(_, _)", "not flat"):
        with pytest.raises(Undecided, match=r"shop unfolds to .* because of total"):
            base.ask(goal)
    with pytest.raises(Undecided, match="over 1,000,000 values"):
        base.ask("variable_domain(shop, total, 3)")
    from pyDatalog import pyDatalog

    reachable, state = pyDatalog.create_terms("reachable, State")
    with base, pytest.raises(Undecided):
        list(reachable("shop", state))


def test_values_that_may_be_missing_are_unknown(monkeypatch):
    monkeypatch.setattr(coverage, "_MOST_LISTED", 50)
    monkeypatch.setattr(coverage, "sample", lambda *_: None)
    with pytest.raises(Undecided, match="because of total") as caught:
        knowledge_base(loads(ENDLESS)).ask("reachable_value(shop, total, X)")
    assert caught.value.certain == [{"X": 0}]


def test_a_name_in_place_of_a_state_is_pointed_out(caplog):
    knowledge_base(loads(SHOP)).ask("state(shop, open)")
    assert "'open' is only its name" in caplog.text


def test_rules_may_take_the_newer_names():
    base = knowledge_base(loads(SHOP))
    base.add_rules("named_state(a, b). channel_capacity(a, 7).")
    assert rows(base, "named_state(P, S), channel_capacity(P, N)") == [("a", "b", 7)]


def test_every_ask_has_an_answer_or_a_reason():
    base = knowledge_base(replace(loads(SHOP), queries=READY_MADE), timeout=300)
    for name in READY_MADE:
        assert base.ask(f"undecided({name}, _)") or len(base.ask(f"answer({name}, A)")) == 1


def by_brute_force(model, most=1500):
    """On the interpreter. None if there are too many configurations."""
    found = {
        name: set()
        for name in ("reachable_value", "reachable_name", "begun_transition", "finished_transition")
    }
    queue = [semantics.initial(model)]
    seen = set(queue)
    for at in queue:
        for process, state in zip(model.processes.values(), at.states, strict=True):
            name, rules = process.name, process.instance.behaviour.rules
            for variable, kind in process.types.items():
                found["reachable_value"].add((name, variable, kind.label(state.values[variable])))
            found["reachable_name"] |= {(name, state.place.state)} if state.place.state else set()
            for move in process.moves(state):
                if semantics.is_possible(move.action, at.heads(model)):
                    row = (name, str(next(n for n, r in enumerate(rules, 1) if r is move.rule)))
                    found["begun_transition"].add(row)
                    found["finished_transition"] |= {row} if move.target.place.state else set()
        fresh = {following for _, following in semantics.successors(model, at)} - seen
        seen |= fresh
        queue += fresh
        if len(seen) > most:
            return None
    return found


@settings(max_examples=settings().max_examples // 6)
@given(seeds, st.booleans())
def test_runs_agree_with_brute_force(seed, sampling):
    model, _ = random_data_case(seed, finite=True)
    base = knowledge_base(model, timeout=600)
    with pytest.MonkeyPatch.context() as patch:
        if not sampling:
            patch.setattr(coverage, "sample", lambda *_: None)
        for name, expected in (by_brute_force(model) or {}).items():
            found = rows(base, f"{name}(A, B, C)" if name.endswith("value") else f"{name}(A, B)")
            assert {tuple(map(str, row)) for row in found} == expected


@settings(max_examples=settings().max_examples // 8)
@given(seeds)
def test_single_steps_are_finished_where_they_are_live(seed):
    model = random_model(random.Random(seed), lossy=0.15, channels=2)
    base = knowledge_base(model, timeout=600)
    finished = "written_transition(P, _N, F, A, T), finished_transition(P, _N)"
    assert rows(base, finished) == rows(base, "live_transition(P, F, A, T)")


def info(text, tmp_path, capsys, *options):
    (file := tmp_path / "model.yaml").write_text(text)
    assert main(["info", str(file), "--timeout", "600", *options]) == 0
    return capsys.readouterr().out


def lines_of(text):
    found = json.loads(text)["transitions"]
    kinds = ("never_taken", "never_finished", "unknown")
    return [[(each["process"], each["line"]) for each in found[kind]] for kind in kinds]


def test_info_lists_what_no_member_of_a_family_takes(tmp_path, capsys):
    found = lines_of(info(SHOP, tmp_path, capsys, "--json"))
    assert found == [[("shop", 21)], [("client", 15), ("shop", 22)], []]
    text = info(SHOP, tmp_path, capsys)
    assert "line 21  shop  open -> closed: orders?order(_, large)" in text
    assert "{" not in text


PLAIN = """processes:
  p:
    initial: 0
    transitions:
      - 0 -> 0: c!a
      - 0 -> 1: c?a c?b
      - {from: 1, action: c!b, to: 0}
"""


def test_info_gives_the_lines_of_version_1(tmp_path, capsys):
    assert lines_of(info(PLAIN, tmp_path, capsys, "--json")) == [[("p", 7)], [("p", 6)], []]


def test_info_says_where_it_cannot_tell(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(coverage.Coverage, "_ask", lambda *_: "no idea")
    assert lines_of(info(PLAIN, tmp_path, capsys, "--json")) == [[], [], [("p", 6), ("p", 7)]]
    assert "because no idea" in info(PLAIN, tmp_path, capsys)


def test_info_does_without_bound_inference(tmp_path, capsys, monkeypatch):
    def classes():
        found = json.loads(info(SHOP, tmp_path, capsys, "--json"))
        assert found["cut_short"] == []
        return {name: channel["input_bounded"] for name, channel in found["channels"].items()}

    def give_up(_):
        raise LimitError("too large")

    inferred = classes()
    monkeypatch.setattr(engine, "bounded_traffic", give_up)
    without = classes()
    assert without["orders"] == "yes"
    assert all(test in (inferred[name], "unknown") for name, test in without.items())
