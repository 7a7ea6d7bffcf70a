import json

import pytest

from logicfifo.cli.main import main
from tests.inspection.test_reduce import plain_clingo

PLAIN = """
channels:
  c: {bound: a* z}
processes:
  p: {initial: s, transitions: [s -> s: c!a, s -> done: c!z]}
  q: {initial: s, transitions: [s -> s: "c?a", s -> done: "c?z"]}
queries:
  arrives: {ask: ltl, formula: always(p@done -> eventually(q@done)), fairness: none}
  never: {ask: ltl, formula: always(not q@done)}
  ends: {ask: ltl, formula: eventually(q@done)}
  stuck: {ask: deadlock}
"""
WITH_DATA = """
version: 2
processes:
  p:
    variables: {x: 0..2}
    initial: s
    transitions:
      - s -> s: x := (x + 1) % 3
queries:
  settles: {ask: ltl, formula: eventually(always(p.x < 2))}
"""


@pytest.fixture
def run(capsys, tmp_path):
    def run(command, *arguments, text=PLAIN, status=0):
        (file := tmp_path / "model.yaml").write_text(text)
        assert main([command, *map(str, (file, *arguments))]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run


def test_plain_clingo_gives_the_same_product(run, tmp_path):
    command = ["reduce", "--observer", "arrives"]
    run(*command, "--lp", "-o", tmp_path / "product.lp")
    atoms = [line.removesuffix(".") for line in run(*command, "--atoms").splitlines()]
    assert "observer_accepting(1,rest)" in atoms
    assert plain_clingo(tmp_path / "product.lp") == sorted(atoms)


def test_a_look_holds_the_states_with_like_values(run):
    shown = run("reduce", "--observer", "settles", "--show", "look/3", "--atoms", text=WITH_DATA)
    looks = [line.split('"')[5] for line in shown.splitlines()]
    assert (looks.count("s{x=0}"), looks.count("s{x=2}"), len(looks)) == (2, 1, 3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--observer", "stuck"], "has no formula"),
        (["--observer", "arrive"], "arrives"),
        (["--observer", "arrives", "--single"], "takes none of"),
        (["--show", "observer_state/1"], "--observer QUERY"),
    ],
)
def test_a_mistake_is_named(run, arguments, cause):
    assert cause in run("reduce", *arguments, status=2)


def test_a_witness_shows_where_the_observer_is(run):
    stops = json.loads(run("explain", "--witness", "never", "--json"))
    assert (stops["stem"][-1]["observer"].split(": ")[1], stops["loop"]) == ("done", [])
    fair = json.loads(run("explain", "--witness", "ends", "--json", "--method", "search"))
    assert {(s["fifo"]["process"], s["observer"]) for s in fair["loop"]} == {
        ("p", "rest"),
        ("q", "rest"),
    }
    assert "no witness" in run("explain", "--witness", "arrives")
    assert "x := 2" in run("explain", "--witness", "settles", text=WITH_DATA)
