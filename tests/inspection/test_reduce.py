import json
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import logicfifo
from logicfifo.cli.main import main
from logicfifo.inspection.user_rules import UserRules
from logicfifo.reduction.stages import STAGES

NORMAL_FORM = "tests/cases/paper/normal-form.yaml"


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        assert main([str(argument) for argument in arguments]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run


def plain_clingo(path):
    command = [sys.executable, "-m", "clingo", "--outf=2", path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert not done.stderr
    return sorted(json.loads(done.stdout)["Call"][0]["Witnesses"][0]["Value"])


@pytest.mark.parametrize("stage", STAGES)
def test_plain_clingo_gives_the_same_atoms(stage, run, tmp_path):
    command = ["reduce", "models/connection.yaml", "--stage", stage]
    run(*command, "--lp", "-o", tmp_path / "stage.lp")
    atoms = [line.removesuffix(".") for line in run(*command, "--atoms").splitlines()]
    assert atoms
    assert plain_clingo(tmp_path / "stage.lp") == sorted(atoms)
    assert json.loads(run(*command, "--json"))["atoms"] == atoms
    assert run(*command).startswith(f"stage {stage}")


@pytest.mark.parametrize(
    ("rules", "options", "atoms"),
    [
        ("n(N) :- N = #count { S : counter_state(_, S) }.", ["--show", "n/1"], ["n(8)"]),
        ("n(C) :- counter(C, _). #show n/1.", [], ['n("c")']),
        ("#show f(C) : channel(C).", [], ['f("c")']),
        ("a. #show a/0.", ["--show", "channel"], ['channel("c")']),
        ("{ a; b } = 1. :- a. % #include is only a word here", ["--show", "b/0"], ["b"]),
    ],
)
def test_own_rules(rules, options, atoms, run, tmp_path):
    (tmp_path / "extra.lp").write_text(rules)
    command = ["reduce", NORMAL_FORM, "--rules", tmp_path / "extra.lp", *options]
    document = json.loads(run(*command, "--json"))
    assert (document["atoms"], len(document["states"])) == (atoms, 8)
    run(*command, "--lp", "-o", tmp_path / "whole.lp")
    assert plain_clingo(tmp_path / "whole.lp") == atoms


def test_own_predicates_are_shown_with_the_stage():
    answer = logicfifo.reduce(logicfifo.load(NORMAL_FORM), rules="mine(P) :- process(P).")
    assert {'mine("m")', 'counter("c",x("c",1))'} <= set(answer.atoms)


@pytest.mark.parametrize(
    ("rule", "complaint"),
    [
        ('#include "other.lp".', "not allowed"),
        ('%* % *% \n *% #include "other.lp".', "not allowed"),
        ("#script (python)\nx = 1\n#end.", "not allowed"),
        ('#! %* \n#include "other.lp". %*%', "not allowed"),
        ("a(@f()).", "not allowed"),
        ("a(é).", "double quotes"),
        ("a(4294967297).", "too large"),
        ("a(X) :- not b(X).", "unsafe"),
        ("a :- b c.", "syntax error"),
        ('a "é".', "syntax error"),
        ("%* never closed", "never closed"),
    ],
)
def test_bad_rules_name_their_line(rule, complaint, run, tmp_path):
    (tmp_path / "extra.lp").write_text(f"ok.\n{rule}\n", encoding="utf-8")
    message = run("reduce", NORMAL_FORM, "--rules", tmp_path / "extra.lp", status=2)
    assert complaint in message
    assert "extra.lp:2" in message or "extra.lp:3" in message


def test_unknown_predicates(run):
    assert "counter_state/2" in run("reduce", NORMAL_FORM, "--show", "counter_stat/2", status=2)
    early = ["reduce", NORMAL_FORM, "--stage", "letters", "--show", "zero_test/2"]
    assert "--stage counter" in run(*early, status=2)


def test_endless_grounding_meets_the_time_limit(run, tmp_path):
    (tmp_path / "extra.lp").write_text("n(0). n(s(X)) :- n(X).")
    command = ["reduce", NORMAL_FORM, "--rules", tmp_path / "extra.lp", "--timeout", "0.5"]
    assert "time limit" in run(*command, status=3)


@pytest.mark.parametrize("options", [[], ["--single"], ["--prefix"], ["--runs", "output"]])
def test_explanations_agree_with_the_stages(options, run):
    file = "tests/cases/paper/connection.yaml"
    states = {
        stage: json.loads(run("reduce", file, "--stage", stage, "--json", *options))["states"]
        for stage in ("product", "trimmed")
    }
    found = {
        (entry["machine"], entry["subject"], entry["status"])
        for state in "01"
        for entry in json.loads(run("explain", file, "--state", state, "--json", *options))
    }
    assert found == {
        (s["machine"], f"({s['name']})", "kept" if s in states["trimmed"] else "removed")
        for s in states["product"]
    }


def test_why_something_is_gone(run):
    removed = run("explain", "tests/cases/traps/trimmed-pump.yaml", "--transition", "s0->loop")
    assert "is removed" in removed
    assert "c! never accepts" in removed
    unbuilt = run("explain", "tests/cases/traps/order.yaml", "--state", "r1")
    assert "the bounds never allow r0 -> r1: c?b" in unbuilt
    assert "is kept" in run("explain", NORMAL_FORM, "--state", "q1,2.2.0,0.1.0")
    assert "use one of" in run("explain", NORMAL_FORM, "--state", "q2", status=2)


def test_a_witness_at_three_stages(run):
    document = json.loads(run("explain", NORMAL_FORM, "--witness", "emptied", "--json"))
    last = document["stem"][-1]
    assert (last["fifo"]["action"], last["fifo"]["contents"]) == ("c?b", "")
    assert last["normal_form"]["to"] == "q1, 2.2.0, 2.2.0"
    assert last["counter"] == {
        "operation": "dec",
        "counter": "x(c,2)",
        "zero_tests": ["x(c,1)"],
        "value": 0,
    }
    assert "no witness" in run("explain", NORMAL_FORM, "--witness", "half_a_word")


def test_no_witness_is_sought_where_another_method_rules_it_out(run):
    command = ["explain", "models/connection.yaml", "--witness", "deadlock", "--json"]
    assert json.loads(run(*command)) == {"query": "deadlock", "answer": "no"}


@pytest.mark.parametrize("end", ["", "\n"])
def test_several_files_of_rules(end, run, tmp_path):
    first, second = tmp_path / "first.lp", tmp_path / "second.lp"
    command = ["reduce", NORMAL_FORM, "--rules", first, "--rules", second, "--atoms"]
    first.write_text(f"% one\none(P) :- process(P).{end}")
    second.write_text("two(P) :- one(P).\n#show two/1.")
    assert run(*command) == 'two("m").\n'
    second.write_text("a.\nb(X) :- not one(X).")
    assert "second.lp:2: unsafe" in run(*command, status=2)
    first.write_text(f"a.\nno(stop){end}")
    assert "first.lp:3: syntax error" in run(*command, status=2)


def test_show_offers_the_documented_predicates(run):
    message = run("reduce", NORMAL_FORM, "--show", "xyz", status=2)
    assert "use one of: counter/2, counts/3" in message


PIECES = [*'()%*"\\\n .,:-@é#!', "%*", "*%", "a", "X", ":-", "#show", "1..3", "not ", "{", "}"]


@given(st.lists(st.sampled_from([*PIECES, '#include "missing.lp".']), max_size=14))
def test_damaged_rules_are_read_or_refused_and_include_nothing(pieces):
    try:
        statements = UserRules({None: "".join(pieces)}).statements()
    except logicfifo.InputError as error:
        assert "could not be opened" not in error.cause
    else:
        assert all(statement.location.begin.filename == "<string>" for statement in statements)
