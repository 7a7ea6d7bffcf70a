import subprocess
import sys

import pytest

from logicfifo.formats import from_dict, load
from logicfifo.model.queries import Query
from logicfifo.model.runs import unroll
from logicfifo.verify.check import check
from tests.methods.invariants.helpers import ENGINES, EXPANDED, MODELS, answer, find, system

FORWARD = ("links", "widening")
LOSSY = {"c": {"lossy": True}}
ERROR = {"ask": "reach", "state": {"reader": "error"}}
PAIRS = {
    "writer": ["even -> odd: c!a", "odd -> even: c!a", "even -> end: c!z"],
    "reader": ["even -> odd: c?a", "odd -> even: c?a", "even -> end: c?z", "odd -> error: c?z"],
}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", ["alternating-bit", "sliding-window", "sliding-window-faulty"])
def test_each_engine_settles_the_lossy_examples(engine, name):
    model = load((MODELS if name == "alternating-bit" else EXPANDED) / f"{name}.yaml")
    for query in model.queries.values():
        if query.is_safety:
            assert answer(model, query, engine) == query.expect, query.name


def test_links_keep_the_senders_parity():
    assert answer(*system(ERROR, **PAIRS), "links") == "no"


def test_subwords_pass_where_only_a_loss_would_do():
    assert find(*system(ERROR, **PAIRS), "subwords") is None


@pytest.mark.parametrize("engine", ENGINES)
def test_a_witness_says_which_sends_are_lost(engine):
    witness = find(*system(ERROR, LOSSY, **PAIRS), engine).witness
    assert sum(step.lost for step in unroll(witness.stem)) % 2 == 1


@pytest.mark.parametrize("engine", FORWARD)
def test_losses_are_chosen_to_fit_a_relation(engine):
    query = {"ask": "reach", "state": {"p": "end"}, "relation": "c.b d.x"}
    case = system(query, LOSSY | {"d": {}}, p=["start -> end: c!a c!b c!a d!x"])
    assert [step.lost for step in unroll(find(*case, engine).witness.stem)] == [
        True,
        False,
        True,
        False,
    ]


@pytest.mark.parametrize("engine", [*FORWARD, "subwords"])
@pytest.mark.parametrize(("runs", "expected"), [("input", "no"), ("output", "no"), ("all", "yes")])
def test_a_bound_is_honoured_where_the_answer_needs_it(engine, runs, expected):
    case = system(
        ERROR | {"runs": runs, "prefix": True},
        {"c": {"bound": "a* b*"}},
        writer=["s -> s: c!a", "s -> s: c!b"],
        reader=["s -> s: c?a", "s -> error: c?b c?a"],
    )
    assert answer(*case, engine) == expected


@pytest.mark.parametrize("engine", FORWARD)
@pytest.mark.parametrize(("extra", "expected"), [("", "no"), (" c!a", "yes")])
def test_a_proper_end_needs_empty_channels(engine, extra, expected):
    case = system(
        {"ask": "deadlock"}, final=["end"], p=[f"s -> end: c!a{extra}"], q=["s -> end: c?a"]
    )
    assert answer(*case, engine) == expected


@pytest.mark.parametrize("engine", FORWARD)
def test_every_order_of_writers_to_one_channel_is_kept(engine):
    case = system(ERROR, p=["s -> t: c!a"], q=["s -> t: c!b"], reader=["s -> error: c?b c?a"])
    assert answer(*case, engine) == "yes"


@pytest.mark.parametrize(
    ("query", "channel"), [(ERROR | {"contents": {"c": "eps"}}, {}), (ERROR, {"bound": "(a a)?"})]
)
def test_a_send_that_spoils_the_goal_is_not_forced(query, channel):
    case = system(
        query,
        {"c": channel, "d": {}},
        p=["s -> t: c!a"],
        q=["s -> t: d!x"],
        reader=["s -> error: c?b", "s -> error: d?x"],
    )
    assert answer(*case, "links") == "yes"


def test_a_run_goes_on_until_its_bound_is_complete():
    case = system(ERROR, {"c": {"bound": "a"}}, p=["s -> t: c!a"], reader=["s -> error: tau"])
    assert answer(*case, "links") == "yes"


@pytest.mark.parametrize("ask", ["deadlock", "reception"])
def test_a_long_chain_is_not_multiplied_out(ask):
    relays = {f"relay{n}": [f"s -> s: c{n}?{m} c{n + 1}!{m}" for m in "ab"] for n in range(24)}
    case = system(
        {"ask": ask}, source=["s -> s: c0!a c0!b"], **relays, sink=["s -> s: c24?a c24?b"]
    )
    assert answer(*case, "links") == "no"


def test_lossy_termination():
    processes = {"p": ["s -> t: c!a c!a c!a"], "q": ["s -> s: c?a"]}
    assert answer(*system({"ask": "terminates"}, LOSSY, **processes), "links") == "yes"
    echo = system({"ask": "terminates"}, LOSSY, p=["s -> t: c!a", "t -> t: c?a c!a"])
    assert answer(*echo, "links", 0.1) == "unknown"


def test_capacities():
    found = find(load(EXPANDED / "two-phase-commit.yaml"), Query("q", "unbounded"), "links")
    assert found.capacity == dict.fromkeys(["to_a", "from_a", "to_b", "from_b"], 2)


def test_the_tasks_run_in_a_race():
    model = load(MODELS / "alternating-bit.yaml")
    (found,) = check(model, "item_lost", method="invariant", timeout=120)
    assert (found.method, found.witness) == ("invariant", None)
    assert "regular invariant" in found.proof


def test_importing_the_package_loads_no_engine():
    code = "import sys, logicfifo.verify.check; print(any('prover' in m for m in sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


@pytest.mark.parametrize("engine", FORWARD)
@pytest.mark.parametrize(("capacity", "expected"), [(2, "no"), (3, "yes")])
def test_a_full_channel_holds_its_writer_back(engine, capacity, expected):
    model = from_dict(
        {
            "version": 2,
            "channels": {"c": {"capacity": capacity}, "d": {}},
            "processes": {
                "p": {"initial": "s", "transitions": ["s -> t: c!a; c!a; c!a; d!go"]},
                "q": {"initial": "s", "transitions": ["s -> t: d?go; c?a"]},
            },
            "queries": {"q": {"ask": "reach", "where": "q@t"}},
        }
    )
    assert answer(model, model.queries["q"], engine) == expected
