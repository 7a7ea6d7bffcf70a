"""`reduce`, `explain` and `draw --stage` on a model with data."""

import json

import pytest

import logicfifo
from logicfifo.cli.main import main
from logicfifo.model import lazy

RELAY = """version: 2
types: {Bit: 0..1}
messages: {m: [Bit]}
processes:
  source[i in 1..2]:
    variables: {bit: Bit}
    initial: run
    transitions:
      - run -> run: if i == 1; choose b in Bit; c!m(b); bit := b
      - run -> never: if bit > 1
  sink:
    variables: {sum: 0..2}
    initial: idle
    final: [idle]
    transitions:
      - idle -> idle: c?m(b); sum := sum + b; d!ok
queries:
  grows: {ask: unbounded}
  stuck: {ask: blocked}
"""


@pytest.fixture
def run(tmp_path, capsys):
    def command(name, *options, text=RELAY, status=0):
        (file := tmp_path / "relay.yaml").write_text(text)
        assert main([name, str(file), "--timeout", "600", *options]) == status
        return capsys.readouterr()[bool(status)]

    return command


def explained(run, *options, **more):
    found = json.loads(run("explain", "--json", *options, **more))
    return [(each["subject"], each["status"]) for each in found]


def test_states_have_their_values_and_marks(run):
    states = logicfifo.reduce(logicfifo.loads(RELAY)).to_json()["states"]
    assert {state["control"] for state in states if state["initial"]} == {
        "run{bit=0}",
        "idle{sum=0}",
    }
    assert "idle~idle.1.3{sum=1}" in {state["control"] for state in states}
    assert "initial, final" in run("reduce", "--stage", "facts")
    for stage in ("facts", "letters", "vass"):
        assert "idle{sum=2}" in run("draw", "--stage", stage)


def test_too_many_states_name_the_variable(run, monkeypatch):
    monkeypatch.setattr(lazy, "MAX_UNFOLDED", 100)
    for command in (["reduce"], ["explain", "--state", "idle"], ["draw", "--stage", "facts"]):
        message = run(*command, text=RELAY.replace("0..2", "0..9999"), status=3)
        assert "sink unfolds" in message
        assert "because of sum" in message


def test_a_transition_by_its_line_or_its_text(run):
    by_line = explained(run, "--transition", "16")
    assert ("(idle~idle.1.3{sum=1}) -> (idle{sum=1}): d!ok", "kept") in by_line
    assert len(by_line) == 9
    for text in ("line 16", "idle -> idle", "idle -> idle: c?m(b); sum := sum + b; d!ok"):
        assert explained(run, "--transition", text) == by_line
    assert len(explained(run, "--transition", "idle -> idle: c?m(1)")) == 3
    assert "the nearest is on line 16" in run("explain", "--transition", "17", status=2)


def test_what_no_values_allow_is_never_built(run):
    never = ("run -> never: if bit > 1", "never built")
    assert explained(run, "--transition", "10", "--process", "source") == [never] * 2
    assert explained(run, "--state", "never", "--process", "source[1]") == [
        ("never", "never built")
    ]
    assert explained(run, "--state", "idle{sum = 1}") == [("(idle{sum=1})", "kept")]


def test_a_sequence_of_version_1_by_its_line(run):
    text = "processes:\n  p:\n    initial: a\n    transitions:\n      - a -> b: c!x c!y\n"
    assert len(steps := explained(run, "--transition", "5", text=text)) == 2
    assert explained(run, "--transition", "a -> b: c!x c!y", text=text) == steps


def test_a_witness_is_in_the_users_words(run):
    last = json.loads(run("explain", "--witness", "failure", "--json"))["stem"][-1]["fifo"]
    assert (last["from"], last["to"], last["failure"]["values"]["sum"]) == ("idle", "idle", 2)
    assert "c?m(1); sum := 2" in run("explain", "--witness", "failure")
    assert "loop, for ever" in run("explain", "--witness", "grows")
    assert "no counter run shows" in run("explain", "--witness", "stuck", status=2)
