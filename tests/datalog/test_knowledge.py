"""Queries in pyDatalog's own syntax."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from pyDatalog import pyDatalog

from logicfifo import InputError, knowledge_base, load
from logicfifo.datalog import Undecided
from logicfifo.datalog.first_release import is_in_first_release
from logicfifo.datalog.vocabulary import PUBLIC
from tests.datalog.test_verdicts import ENDLESS, asked, ignorant  # noqa: F401

P, S, T, A, N = map(pyDatalog.Variable, "PSTAN")
process, state, transition, initial, reachable, late, path, edge, other, degree, len_ = map(
    pyDatalog.Variable,
    "process state transition initial reachable late path edge other degree len_".split(),  # noqa: SIM905
)


def paper(name):
    return knowledge_base(load(f"tests/cases/paper/{name}.yaml"))


def test_joins_negation_and_aggregates():
    with paper("connection"):
        assert transition("client", S, A, T) & ~initial("client", T) == [("0", "c1!a", "1")]
        assert transition(P, S, A, S) == []
        assert transition("client", 0, A, "1") == [("c1!a",)]
        _ = (degree[P, S] == len_(A)) <= transition(P, S, A, T)
        assert (degree["server", S] == N) == [("0", 1), ("1", 2)]


def test_recursion_goes_through_add_rules():
    with paper("connection") as base:
        base.add_rules("edge(0,1). edge(0,2). edge(1,2). edge(2,0).")
        _ = other(S, T) <= edge(S, T)
        with pytest.raises(InputError, match="add_rules"):
            _ = other(S, T) <= edge(S, A) & other(A, T)
        assert len(other(S, T)) == 4
        base.add_rules("path(X, Y) :- edge(X, Y). path(X, Y) :- edge(X, Z), path(Z, Y).")
        assert ~path(2, 1) == []
        assert len(path(S, T)) == 9


def test_mutual_recursion_is_refused():
    with paper("connection"):
        _ = edge(P) <= process(P) & ~other(P)
        with pytest.raises(InputError, match="recursive"):
            _ = other(P) <= edge(P)


def test_the_verifier_is_asked_on_demand(asked):  # noqa: F811
    with knowledge_base(ENDLESS, timeout=300):
        assert reachable("p", 1) == [()]
        assert not asked
        assert state("p", S) & ~reachable("p", S) == [("2",), ("3",)]


def test_an_unknown_raises(ignorant):  # noqa: F811
    with knowledge_base(ENDLESS) as base:
        base.add_rules("late(S) :- reachable(p, S), S > 0.")
        for query in (lambda: ~reachable("p", 2), lambda: reachable("p", S), lambda: ~late(3)):
            with pytest.raises(Undecided, match="no idea"):
                query().ask()
        assert ~late(0) == [()]


def test_two_models_share_nothing():
    with paper("connection"):
        pyDatalog.assert_fact("edge", 1, 2)
        with paper("relation"):
            assert process(P) == [("m",)]
            with pytest.raises(AttributeError, match="without definition"):
                edge(S, T).ask()
        assert process(P) == [("client",), ("server",)]
        assert edge(S, T) == [(1, 2)]
        unread = process(P)
    with paper("relation"):
        assert unread == [("client",), ("server",)]
    with pytest.raises(AttributeError, match="without definition"):
        process(P).ask()


def test_two_threads_share_nothing():
    barrier, shared = threading.Barrier(2), paper("relation")

    def work(name):
        with paper(name) as own:
            pyDatalog.assert_fact("other", name)
            barrier.wait(60)
            found = set(process(P) & other(S))
            assert own.ask("deterministic(_)") == ([{}] if name == "connection" else [])
        with shared:
            pyDatalog.assert_fact("other", name)
            barrier.wait(60)
            return found | set(process(P) & other(S))

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(work, ["connection", "relation"])
    assert first == {(name, "connection") for name in ("client", "server", "m")}
    assert second == {("m", "relation")}


NEWER = [predicate for predicate in PUBLIC if not is_in_first_release(predicate)]


@pytest.mark.parametrize("predicate", NEWER, ids=str)
def test_a_program_may_have_used_a_newer_name(predicate):
    own, row = pyDatalog.Variable(predicate.name), ("mine",) * predicate.arity
    free = [pyDatalog.Variable(f"X{index}") for index in range(predicate.arity)]
    base = paper("connection")
    with base:
        pyDatalog.assert_fact(predicate.name, *row)
        base.add_rules("edge(0, 1).")
        assert own(*free) == [row]
        pyDatalog.retract_fact(predicate.name, *row)
        assert own(*free) == []
    with base:
        _ = own(*[P] * predicate.arity) <= initial(P, "1")
        _ = own(*[P] * predicate.arity) <= process(P) & (P == "client")
        assert own(*free) == [("client",) * predicate.arity]
    base.add_rules(f"{predicate.name}({', '.join(row)}).")
    with base:
        assert own(*free) == [row]


def test_a_newer_predicate_is_built_in_until_it_is_defined():
    named = pyDatalog.Variable("named_state")
    base = paper("connection")
    with base:
        _ = other(S) <= named("client", S)
        assert sorted(other(S)) == [("0",), ("1",)]
        assert ~named("client", "7") == [()]
        pyDatalog.assert_fact("named_state", "client", "mine")
        assert other(S) == [("mine",)]
        pyDatalog.assert_fact("process", "ignored")
        assert process(P) == [("client",), ("server",)]
    with base:
        assert len(named("client", S)) == 2
