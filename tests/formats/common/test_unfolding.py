"""A model with data has the same answers in the formats that have none."""

import os

import pytest

from logicfifo import InputError, from_dict, loads
from logicfifo.cli.main import main
from logicfifo.formats.common import where
from logicfifo.formats.common.request import Request
from logicfifo.formats.writing import export
from logicfifo.model.terms import leaves
from tests.data.generators import random_data_case
from tests.oracle import brute_force

SEEDS = range(int(os.environ.get("EXAMPLES", 60)))

PING = """
version: 2
constants: {N: 2}
messages: {ping: [0..N]}
channels: {there: {}, back: {}}
processes:
  client:
    variables: {sent: 0..N}
    initial: ready
    transitions:
      - ready -> waiting: if sent < N; there!ping(sent); sent := sent + 1
      - waiting -> ready: back?pong
  server:
    initial: idle
    transitions:
      - idle -> idle: there?ping(_); back!pong
queries:
  last: {ask: reach, where: client.sent == N, contents: {there: ping(1) | ping(N)}}
  beyond: {ask: reach, where: client.sent + len(there) > N + 1}
  reception: {ask: reception}
  served: {ask: ltl, formula: "always(client.sent == 1 -> eventually(client@ready))"}
  blocked: {ask: blocked}
"""


def agrees(seed, format, asks, **more):
    """None where brute force does not settle both."""
    model, query = random_data_case(seed, asks, finite=seed % 2)
    if (truth := brute_force(model, query, 200).answer) is None:
        return None
    text = export(Request(model, format, query, **more)).text
    copy = loads(text)
    assert copy.program is None or not (more or format == "scm")
    answer = brute_force(copy, next(iter(copy.queries.values())), 3000).answer
    return answer and answer == truth


@pytest.mark.parametrize(
    ("format", "asks", "more"),
    [
        ("yaml", ("reach", "deadlock", "reception", "failure"), {}),
        ("yaml", ("reach", "reach", "deadlock", "reception", "failure"), {"unfold": True}),
        ("scm", ("reach", "reach", "failure"), {}),
    ],
)
def test_generated_models_keep_their_answers(format, asks, more):
    outcomes = {}
    for seed in SEEDS:
        try:
            outcomes[seed] = agrees(seed, format, asks, **more)
        except InputError as error:
            assert format == "scm" and "no short list" in error.cause
    assert [seed for seed in outcomes if outcomes[seed] is False] == []
    assert sum(map(bool, outcomes.values())) > len(SEEDS) // 2


def test_a_long_where_becomes_a_list_of_states(monkeypatch):
    monkeypatch.setattr(where, "MAX_STATEMENTS", 0)
    outcomes = [agrees(seed, "yaml", ("reach",), unfold=True) for seed in range(30)]
    assert False not in outcomes and True in outcomes


def test_unfolding_keeps_every_query(tmp_path, capsys):
    (file := tmp_path / "ping.yaml").write_text(PING)
    assert main(["convert", str(file), "--to", "yaml", "--unfold"]) == 0
    copy = loads(capsys.readouterr().out)
    assert copy.program is None and list(copy.queries) == list(loads(PING).queries)
    *unasked, answered = copy.queries["served"].formula.arguments[0].arguments
    assert {at.state for at in unasked} == {
        "ready{sent=0}",
        "waiting{sent=2}",
        "ready{sent=2}",
    }
    assert {at.state for at in leaves(answered)} == {f"ready{{sent={n}}}" for n in range(3)}
    answers = [brute_force(copy, copy.queries[q]).answer for q in ("last", "beyond", "failure")]
    assert answers == ["yes", "no", "no"]


def test_data_is_written_as_it_was():
    text = export(Request(loads(PING), "yaml")).text
    assert "constants: {N: 2}\n" in text and "  ping: [0..N]\n" in text
    assert "\n      - waiting -> ready: back?pong\n" in text
    assert loads(text).processes == loads(PING).processes


@pytest.mark.parametrize("format", ["scm", "fsm", "spec", "pnml", "lp", "promela"])
def test_a_question_that_is_left_out_is_named_or_refused(format):
    model = loads(PING)
    losses = " ".join(export(Request(model, format)).losses)
    assert "served" in losses and "blocked" in losses
    if format != "lp":
        with pytest.raises(InputError, match="blocked"):
            export(Request(model, format, model.queries["blocked"]))


@pytest.mark.parametrize("format", ["spec", "pnml"])
@pytest.mark.parametrize(
    ("query", "answer"), [("last", "yes"), ("beyond", "no"), ("failure", "no")]
)
def test_nets(format, query, answer, tmp_path, capsys):
    (file := tmp_path / "ping.yaml").write_text(PING.replace("there: {}", "there: {capacity: 2}"))
    net = str(tmp_path / f"net.{format}")
    assert main(["convert", str(file), "--to", format, "--query", query, "-o", net]) == 0
    capsys.readouterr()
    main(["vass", net, "--json"])
    assert f'"answer": "{answer}"' in capsys.readouterr().out


@pytest.mark.parametrize("channel", [{"capacity": 1}, {"ordered": False}])
def test_kmc_has_only_plain_channels(channel):
    processes = {"p": {"initial": "s", "transitions": [{"s -> s": "c!a c!b"}]}}
    model = from_dict({"channels": {"c": channel}, "processes": processes})
    with pytest.raises(InputError, match="a capacity or with no order: c"):
        export(Request(model, "fsm"))


@pytest.mark.parametrize("state", ["s", "null", "true", "1"])
def test_null_keeps_its_meaning(state):
    process = f"{{initial: '{state}', final: null, transitions: [{state} -> t: c!a]}}"
    model = loads(f"version: 2\nprocesses: {{p: {process}}}")
    assert loads(export(Request(model, "yaml")).text).processes == model.processes
