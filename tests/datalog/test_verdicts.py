"""The predicates about real runs, the verifier's answers and the reduction."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from logicfifo import knowledge_base, load, loads
from logicfifo.datalog import Undecided, coverage
from logicfifo.datalog.vocabulary import MODEL, REDUCTION, VERIFIER
from logicfifo.model.machines import Transition
from logicfifo.model.queries import Query, Target
from logicfifo.model.results import Result
from logicfifo.verify import check
from tests.generators import random_model, seeds
from tests.oracle import brute_force

# The channel only grows, so no search ends. The receive of b never happens.
ENDLESS = loads("""
processes:
  p:
    initial: 0
    final: [1]
    transitions: ["0 -> 0: c!a", "0 -> 1: c?a", "0 -> 2: c?b", "2 -> 3: c!b"]
queries:
  grows: {ask: unbounded}
  third: {ask: reach, state: {p: 3}}
""")


@pytest.fixture
def asked(monkeypatch):
    """The queries that reach the verifier."""
    queries, real = [], check.check_query

    def recording(model, query, limits, progress=None):
        queries.append(query)
        return real(model, query, limits)

    monkeypatch.setattr(check, "check_query", recording)
    return queries


@pytest.fixture
def ignorant(monkeypatch):
    def unknown(model, query, limits, progress=None):
        return Result(query.name, query.ask, "unknown", "none", 0, "", reason="no idea")

    monkeypatch.setattr(check, "check_query", unknown)


def fires(model, process, transition, runs):
    probe = Transition(transition.source, transition.action, "fired")
    probed = replace(process, transitions=(*process.transitions, probe))
    query = Query("q", "reach", Target({process.name: frozenset(["fired"])}), runs, prefix=True)
    changed = replace(model, processes={**model.processes, process.name: probed})
    return brute_force(changed, query, limit=150).answer


@settings(max_examples=settings().max_examples // 4)
@given(seeds, st.sampled_from(["input", "output"]), st.booleans())
def test_dead_transitions_agree_with_brute_force(seed, runs, sampling):
    model = random_model(random.Random(seed), lossy=0.15, channels=2)
    base = knowledge_base(model, runs=runs, timeout=600)
    base._engine.verdicts._coverage.sampled = not sampling
    dead = {tuple(row.values()) for row in base.ask("dead_transition(P, F, A, T)")}
    entered = {(name, process.initial) for name, process in model.processes.items()}
    for name, process in model.processes.items():
        for transition in process.transitions:
            is_dead = (name, transition.source, str(transition.action), transition.target) in dead
            assert fires(model, process, transition, runs) != ("yes" if is_dead else "no")
            entered |= set() if is_dead else {(name, transition.target)}
    assert {tuple(row.values()) for row in base.ask("reachable(P, S)")} == entered


def test_bounds_choose_the_runs():
    model = load("tests/cases/traps/send-outside-the-bound.yaml")
    assert knowledge_base(model).ask("dead_transition(_, _, _, _)") == [{}]
    assert knowledge_base(model, runs="all").ask("dead_transition(_, _, _, _)") == []


def test_one_question_refutes_many_and_is_remembered(asked):
    base = knowledge_base(ENDLESS, timeout=300)
    assert base.ask("unreachable(p, S)") == [{"S": "2"}, {"S": "3"}]
    assert base.ask("dead_transition(p, _, A, _)") == [{"A": "c!b"}, {"A": "c?b"}]
    assert len(asked) == 1


def test_the_verifier_is_asked_only_what_matters(asked):
    base = knowledge_base(ENDLESS, timeout=300)
    base.add_rules("lost(S) :- final(p, S), not reachable(p, S).")
    assert base.ask("reachable(p, 1), not lost(_)") == [{}]
    assert base.ask("query(Q, unbounded), answer(Q, A)") == [{"Q": "grows", "A": "yes"}]
    assert [query.name for query in asked] == ["grows"]


def test_one_witness_shows_many_states(asked, monkeypatch):
    monkeypatch.setattr(coverage, "sample", lambda *_: None)
    model = loads(f"processes: {{p: {{initial: 0, transitions: ['0 -> 1: {'c!a ' * 60}']}}}}")
    assert len(knowledge_base(model, timeout=300).ask("reachable(p, S)")) == 61
    assert len(asked) < 10


@pytest.mark.parametrize(
    "goal",
    [
        "reachable(p, 2)",
        "not reachable(p, 2)",
        "not unreachable(p, _)",
        "not late",
        "N = count { S : reachable(p, S) }",
        "count { S : reachable(p, S) } < 3",
        "not answer(third, yes)",
        "not answer(third, no)",
        "not witness_step(third, _, _, _, _, _)",
        "0 = count { witness_step(third, _, _, _, _, _) }",
        "not capacity(c, _)",
        "not fills(grows, c)",
    ],
)
def test_an_unknown_is_never_false(ignorant, goal):
    base = knowledge_base(ENDLESS)
    base.add_rules("late :- reachable(p, S), S > 1.")
    with pytest.raises(Undecided, match="no idea") as caught:
        base.ask(goal)
    assert caught.value.certain == []


def test_what_is_certain_despite_an_unknown_is_answered(ignorant):
    base = knowledge_base(ENDLESS)
    assert base.ask("reachable(p, _), count { S : reachable(p, S) } >= 2") == [{}]
    assert base.ask("count { S : reachable(p, S) } > 4") == []
    assert base.ask("undecided(third, R)") == [{"R": "no idea"}]
    with pytest.raises(Undecided) as caught:
        base.ask("reachable(p, S)")
    assert caught.value.certain == [{"S": "0"}, {"S": "1"}]
    assert caught.value.undecided == [{"S": "2"}, {"S": "3"}]


def test_witnesses_and_capacity():
    base = knowledge_base(load("tests/cases/paper/connection.yaml"), timeout=300)
    steps = base.ask("witness_step(example_run, I, P, _, A, _)")
    assert [step["I"] for step in steps] == list(range(1, len(steps) + 1))
    assert steps[0] == {"I": 1, "P": "client", "A": "c1!a"}
    assert base.ask("witness_length(example_run, S, L)") == [{"S": len(steps), "L": 0}]
    assert base.ask("fills(unbounded, C)") == [{"C": "c1"}]
    assert base.ask("capacity(C, N)") == [{"C": "c2", "N": 1}]


def test_a_witness_that_is_cut_short_is_not_complete(monkeypatch):
    monkeypatch.setattr("logicfifo.datalog.results.MAX_STEPS", 2)
    base = knowledge_base(load("tests/cases/paper/connection.yaml"), timeout=300)
    with pytest.raises(Undecided, match="over 2 steps") as caught:
        base.ask("witness_step(example_run, I, _, _, _, _)")
    assert caught.value.certain == [{"I": 1}, {"I": 2}]


def test_the_papers_normal_form():
    base = knowledge_base(load("tests/cases/paper/normal-form.yaml"))
    sizes = (
        "S = count { trimmed_state(_, _) }, T = count { trimmed_transition(_, _, _, _, _) }, "
        "C = count { counter(_, _) }"
    )
    assert base.ask(sizes) == [{"S": 8, "T": 15, "C": 2}]
    assert base.ask("zero_test(A, X)") == [{"A": "c?3", "X": "x(c,1)"}]
    assert base.ask("product_initial(m, _S), origin(m, _S, Q)") == [{"Q": "q0"}]


def test_every_predicate_can_be_asked():
    model = load("tests/cases/traps/flush.yaml")
    base = knowledge_base(model, timeout=300)
    base._engine.relations(list(REDUCTION))
    empty = set()
    for predicate in (*MODEL, *REDUCTION, *VERIFIER):
        if not base.ask(f"{predicate.name}({', '.join('_' * predicate.arity)})"):
            empty.add(predicate.name)
    assert {"lossy", "fills", "undecided"} <= empty
    assert not {"bound_edge", "letter", "witness_step", "component", "capacity"} & empty
