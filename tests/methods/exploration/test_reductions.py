"""Each reduction on a model that needs it, and on one where a careless version goes wrong."""

import itertools
import random
from dataclasses import replace

import pytest

import logicfifo
from logicfifo.languages.syntax import parse_expression
from logicfifo.model.queries import Query, Target
from logicfifo.model.runs import Repeat, length
from tests.builders import build, formula, pipeline, random_clauses
from tests.methods.strategies import alone
from tests.oracle import brute_force


def asking(ask, **options):
    return Query(ask, ask, **options)


def reaching(**states):
    return asking("reach", target=Target({p: frozenset([s]) for p, s in states.items()}))


def found(model, query, method="exploration"):
    finding = alone(method, model, query)
    assert finding, "the search should end"
    assert finding.witness or finding.proof
    return finding


def answer(model, query, method="exploration"):
    return query.answer_if(found(model, query, method).has_run)


def compare(model, query):
    """Brute force's answer, and the one on which all searches agree."""
    names = ["on_demand", "draining", "deep exploration", "without growth", "unfolding"]
    findings = [finding for name in names if (finding := alone(name, model, query, 1))]
    (agreed,) = {query.answer_if(finding.has_run) for finding in findings}
    return brute_force(model, query).answer, agreed


def capacity(model, query):
    return found(model, query).capacity


def changed(model, channel, bound=None, **fields):
    old = model.channels[channel]
    new = replace(old, bound=bound and parse_expression(bound, old.messages), **fields)
    return replace(model, channels={**model.channels, channel: new})


@pytest.mark.parametrize(
    ("ask", "expected"),
    [("deadlock", "no"), ("reception", "no"), ("unbounded", "yes"), ("terminates", "no")],
)
def test_a_long_pipeline(ask, expected):
    assert answer(pipeline(64), asking(ask)) == expected


def test_moves_that_are_put_off_round_a_cycle_are_made_in_the_end():
    model = build(spinner="0 tau 0, 1 d!a 1", sender="0 c!b 1", receiver="0 c?a 1, 1 d?a 2")
    assert compare(model, asking("reception")) == ("yes", "yes")


@pytest.mark.parametrize("names", ["pq", "qp"])
def test_senders_of_one_message_compete_for_a_bound(names):
    rivals = {"p": "0 c!a 1", "q": "0 c!a 1, 1 tau 1"}
    model = changed(build(**{name: rivals[name] for name in names}), "c", "a")
    assert compare(model, asking("terminates")) == ("no", "no")
    assert answer(model, asking("terminates"), "without growth") == "no"


@pytest.mark.parametrize("winner", "pq")
def test_readers_compete_for_a_message(winner):
    readers = {name: "0 c?a 1" if name == winner else "0 c?a 1, 1 tau 1" for name in "pq"}
    model = build(sender="0 c!a 1", **readers)
    assert compare(model, asking("deadlock")) == ("yes", "yes")


def test_another_sender_may_have_to_go_first_for_the_bound_to_allow_a_step():
    model = changed(build(p="0 c!b 1", q="0 c!a 1"), "c", "a b")
    assert compare(model, replace(reaching(p="1"), prefix=True)) == ("yes", "yes")


def test_a_harmless_move_may_not_take_a_word_out_of_its_bound():
    model = changed(build(q="0 d!x 1, 0 d!y 2, 2 c?a 2", p="0 c!a 1"), "c", "(a a)?")
    assert answer(model, reaching(q="1"), "draining") == "yes"


def test_a_step_that_only_the_bound_forbids_is_no_deadlock():
    model = changed(build(p="0 c!a 0"), "c", "a a")
    assert answer(model, asking("deadlock")) == "no"
    assert answer(model, asking("terminates")) == "yes"


def test_a_run_goes_on_after_a_reception_fault_until_it_counts():
    model = changed(build(p="0 c!b 1, 1 d!x 1", q="0 c?a 1"), "d", "x x x")
    assert length(found(model, asking("reception")).witness.stem) == 4
    assert length(found(model, asking("reception", prefix=True)).witness.stem) == 1


def test_a_bound_that_nobody_can_fulfil_leaves_no_run():
    model = changed(build(p="0 c!a 1"), "c", "a")
    assert answer(model, asking("deadlock", runs="output")) == "no"
    assert answer(model, asking("deadlock", runs="output", prefix=True)) == "yes"


def test_a_loss_can_be_the_only_way_to_a_fault():
    model = build(p="0 c!a end", q="0 c?a end")
    assert answer(model, asking("deadlock")) == "no"
    (step,) = found(changed(model, "c", lossy=True), asking("deadlock")).witness.stem
    assert step.lost


def test_the_tail_that_is_never_read_is_dropped():
    model = build(p="0 c!a 0, 0 c!b 0, 0 d!go 1", q="0 d?go 1, 1 c?a 2, 2 c?b 3, 3 d?go 4")
    assert answer(model, reaching(q="3")) == "yes"
    assert answer(model, reaching(q="4")) == "no"


def test_the_message_after_the_last_that_is_read_is_kept():
    model = build(p="0 c!a 1, 1 c!a 2, 2 d!go end", q="0 d?go 1, 1 c?a end")
    assert compare(model, asking("deadlock")) == ("yes", "yes")


def test_an_unread_channel_is_kept_whole_where_it_is_asked_about():
    model = build(p="0 c!a 1, 1 c!b 2, 2 c!a 3")
    target = Target(contents={"c": parse_expression("a b a", "ab")})
    assert answer(model, asking("reach", target=target)) == "yes"
    assert capacity(model, asking("unbounded")) == {"c": 3}


def test_interchangeable_messages_are_one():
    sends = ", ".join(f"{i} c!{m} {i + 1}" for i in range(40) for m in "abc")
    reads = ", ".join(f"{i} c?{m} {i + 1}" for i in range(40) for m in "abc")
    model = build(p=f"{sends}, 40 d!go 41, 41 e?ok 0", q=f"s d?go 0, {reads}, 40 e!ok s")
    assert answer(model, asking("deadlock")) == "no"
    assert found(model, asking("unbounded")).capacity == {"c": 40, "d": 1, "e": 1}


def test_a_loop_is_lifted_through_merged_states():
    model = build(p="s c!a 0, 0 c!b 1, 1 c!a 2, 2 c!b 1", q="0 c?a 0, 0 c?b 0")
    assert found(model, asking("unbounded")).witness.loop


def test_independent_groups_add_up():
    sides = {
        f"{name}{i}": text.replace("#", str(i))
        for i in range(40)
        for name, text in (
            ("p", "0 c#!a end, 0 c#!b 1, 1 tau end"),
            ("q", "0 c#?a end, 0 c#?b end"),
        )
    }
    assert answer(build(**sides), asking("deadlock")) == "no"
    assert answer(build(**sides, stuck="0 e?never end"), asking("deadlock")) == "yes"


def test_one_group_that_never_stops_settles_deadlock_for_all():
    growing = {"a": "0 c!a 1, 1 c!a 2, 2 d?b 0", "b": "0 d!b 1, 1 c?a 0"}
    model = build(**growing, ping="0 e!x 1, 1 f?y 0", pong="0 e?x 1, 1 f!y 0")
    assert answer(model, asking("deadlock")) == "no"


def test_queues_are_sized_for_many_clients():
    clients = range(16)
    model = build(
        server=", ".join(f"0 r{i}?ask g{i}, g{i} a{i}!ok w{i}, w{i} r{i}?done 0" for i in clients),
        **{f"client{i}": f"0 r{i}!ask 1, 1 a{i}?ok 2, 2 r{i}!done 0" for i in clients},
    )
    sizes = {f"r{i}": 2 for i in clients} | {f"a{i}": 1 for i in clients}
    assert capacity(model, asking("unbounded")) == sizes
    assert answer(model, reaching(client0="2", client1="2")) == "no"


def test_growth_that_cannot_be_repeated_is_no_witness():
    """After one lap the contents extend those before it, yet the second lap is the last."""
    model = build(p="s c!a 0, 0 c?a 1, 1 c!a 2, 2 c!b 0")
    assert answer(model, asking("unbounded")) == "no"
    assert answer(model, asking("terminates")) == "yes"


def test_a_loop_may_read_what_it_fills():
    model = build(p="s c!a 0, 0 c?a 1, 1 c!a 2, 2 c!a 0")
    assert length(found(model, asking("unbounded")).witness.loop) == 3
    assert capacity(model, asking("unbounded")) is None


def test_repetitions_are_folded():
    reads = ", ".join(f"{i} c?a {i + 1}" for i in range(30))
    model = build(p="0 c!a 0, 0 d!go 1", q=f"s d?go 0, {reads}")
    first = found(model, reaching(q="30")).witness.stem[0]
    assert isinstance(first, Repeat)
    assert first.repeat == 30


@pytest.mark.parametrize("seed", range(8))
def test_the_unfolding_decides_satisfiability(seed):
    clauses = random_clauses(random.Random(seed), 7, 34)
    satisfiable = any(
        all(any(signs[abs(v) - 1] * v > 0 for v in clause) for clause in clauses)
        for signs in itertools.product([1, -1], repeat=7)
    )
    model, query = formula(7, clauses), reaching(main="end")
    assert answer(model, query, "unfolding") == ("yes" if satisfiable else "no")
    assert bool(found(model, query, "whole unfolding").witness) == satisfiable


def test_the_tasks_settle_a_model_with_a_billion_contents():
    model = formula(30, [[1, 30], [-1, 15], [-15, 30], [-30]])
    model = replace(model, queries={"reach": reaching(main="end")})
    assert logicfifo.check(model, method="exploration", timeout=120)["reach"].answer == "no"
    assert answer(model, asking("unbounded"), "loop check") == "no"


def test_an_endless_search_gives_up_and_says_what_it_covered(monkeypatch):
    notes = []
    monkeypatch.setattr("logicfifo.methods.exploration.scheduling.note", notes.append)
    monkeypatch.setattr("logicfifo.methods.exploration.scheduling._MOST_LETTERS", 100_000)
    model = build(a="0 c!a 1, 1 c!a 2, 2 d?b 0", b="0 d!b 1, 1 c?a 0")
    assert alone("exploration", model, asking("deadlock")) is None
    assert notes[-1].startswith("all runs of up to ")
