import itertools
import random
import subprocess
import sys

import jsonschema
import pytest
import yaml
from hypothesis import given

from logicfifo.cli.main import main
from logicfifo.formats import from_dict, load, loads
from logicfifo.formats.common.request import Request
from logicfifo.formats.writing import WRITERS, export
from logicfifo.model.errors import InputError
from tests.formats.grammars import check_kmc, check_scm
from tests.formats.samples import FILES, ONE_OF_EACH_FORMAT, YAML_MODELS, model_text
from tests.formats.yaml.test_reader import SCHEMA
from tests.generators import cases, random_case, seeds
from tests.oracle import brute_force

GRAMMARS = {"scm": check_scm, "fsm": check_kmc}
AWKWARD = [
    *["graph", "cast", "sqrt", "uncontrollable", "syn_ack"],
    *[
        "0",
        "00",
        "1e3",
        "off",
        "null",
        "~",
        "*",
        "_",
        "eps",
        "tau",
        "é",
        "e",
        "茶",
        "<<",
        "#",
        "&a",
    ],
    *[
        "a:b",
        "a'",
        '"',
        "\\",
        "*/",
        "/*",
        "--",
        "{x}",
        "[",
        "%",
        "a.b",
        "end",
        "state",
        "if",
        "x" * 300,
    ],
]


def awkward_model(rng):
    """A sender, and a receiver that deadlocks on the second message."""
    p, q, query, *states = rng.sample([*AWKWARD, "a b", "a->b", "a: b", "a, b", "-", "??/"], 6)
    channel, first, second = rng.sample(AWKWARD, 3)

    def process(*actions):
        steps = zip(states, actions, states[1:], strict=False)
        transitions = [{"from": s, "action": channel + action, "to": t} for s, action, t in steps]
        return {"initial": states[0], "final": states[2], "transitions": transitions}

    quoted = '"' + second.replace("\\", "\\\\").replace('"', '\\"') + '"'
    target = {"state": {q: states[1]}, "contents": {channel: quoted}}
    processes = {p: process(f"!{first}", f"!{second}"), q: process(f"?{first}", f"?{first}")}
    return from_dict(
        {"name": p, "processes": processes, "queries": {query: {"ask": "reach", **target}}}
    )


@pytest.mark.parametrize("path", sorted({*YAML_MODELS, *ONE_OF_EACH_FORMAT}), ids=lambda p: p.name)
def test_yaml_holds_everything(path):
    model = load(path)
    written = export(Request(model, "yaml"))
    assert (loads(written.text), written.losses) == (model, [])
    jsonschema.Draft7Validator(SCHEMA).validate(yaml.load(written.text, yaml.CSafeLoader))


@given(cases(lossy=0.2, bounded=0.6, runs=("input", "output", "all")))
def test_yaml_round_trip(case):
    model, _ = case
    again = loads(export(Request(model, "yaml")).text)
    assert again == model


@pytest.mark.parametrize("format", ["scm", "fsm"])
@given(seed=seeds)
def test_a_round_trip_keeps_the_answer_or_is_refused(format, seed):
    for attempt in itertools.count(seed):
        model, query = random_case(attempt, bounded=0.1, lossy=0.1)
        try:
            text = export(Request(model, format, query)).text
            break
        except InputError as error:
            assert error.cause.startswith(f"{format} cannot hold")
    GRAMMARS[format](text)
    again = loads(text)
    same = again.queries["bad_states" if query.ask == "reach" else query.ask]
    assert brute_force(again, same, 200).answer == brute_force(model, query, 200).answer


@given(seeds)
def test_names_stay_text(seed):
    model = awkward_model(random.Random(seed))
    written = export(Request(model, "yaml")).text
    assert loads(written) == model
    assert from_dict(yaml.load(written, yaml.CSafeLoader)) == model
    for format, query in (("scm", "bad_states"), ("fsm", "reception")):
        text = export(Request(model, format)).text
        GRAMMARS[format](text)
        again = loads(text)
        assert brute_force(again, again.queries[query]).answer == "yes"


@pytest.mark.parametrize(
    ("format", "names"),
    [
        ("scm", ["bounds of these channels: commande", "final states", "oublié", "reçu is c1"]),
        ("fsm", ["bounds of these channels: commande", "final states of: garçon", "oublié"]),
        ("promela", ["oublié", "at most 16"]),
        ("dot", ["bounds of these channels: commande", "oublié"]),
        ("lp", ["oublié"]),
    ],
)
def test_what_is_left_out_is_named(format, names):
    losses = "\n".join(export(Request(load(FILES / "cafe.yaml"), format)).losses)
    assert [name for name in names if name not in losses] == []


TARGETED = "\nqueries: {q: {ask: deadlock, state: {p: s}}}"
TWO = "processes: {{p: {{initial: s, transitions: [{}]}}, q: {{initial: s, transitions: [{}]}}}}"


@pytest.mark.parametrize(
    ("format", "text", "cause"),
    [
        ("fsm", model_text("s -> t: tau"), "silent step"),
        ("fsm", model_text(channels="{c: {lossy: yes}}"), "lossy channels: c"),
        ("fsm", TWO.format("s -> t: c!a", "s -> t: c!a"), "p and q both send on c"),
        ("fsm", TWO.format("s -> t: c!a d!a", "'s -> t: d?a c?a'"), "two channels from p to q"),
        ("scm", model_text(query="{ask: reach, relation: c.a}"), "relation: q"),
        ("scm", model_text(channels="{c: {bound: a}}", query="{ask: reception}"), "under bounds"),
        ("scm", model_text(query="{ask: deadlock}"), "only for bad_states: q"),
        ("fsm", model_text("s -> t: c!a c?a"), "to itself: c of p"),
        ("fsm", model_text(query="{ask: orphan}"), "orphan questions: q"),
        ("promela", model_text(query="{ask: orphan}"), "orphan questions: q"),
        ("fsm", TWO.format("s -> s: c!a", "s -> s: d!a") + TARGETED, "with a target: q"),
        ("promela", model_text(query="{ask: terminates}"), "infinite runs: q"),
        ("spec", model_text(query="{ask: unbounded}"), "infinite runs: q"),
        ("pnml", TWO.format("'s -> s: c!a', 's -> s: c!b'", "s -> t: c?a"), "lose their order"),
    ],
)
def test_what_would_mean_something_else_is_refused(format, text, cause):
    model = loads(text)
    with pytest.raises(InputError, match=cause):
        export(Request(model, format, model.queries.get("q")))


@pytest.mark.parametrize(("states", "answer"), [("[]", "no"), ("t", "yes")])
def test_scm_with_no_channel_or_no_possible_target(states, answer):
    model = loads(model_text("s -> t: tau", query=f"{{ask: reach, state: {{p: {states}}}}}"))
    text = export(Request(model, "scm")).text
    check_scm(text)
    again = loads(text)
    assert brute_force(again, again.queries["bad_states"]).answer == answer


def test_kmc_with_no_transition():
    check_kmc(export(Request(loads("processes: {p: {initial: graph}}"), "fsm")).text)


def convert(*arguments):
    return main(["convert", *map(str, arguments)])


@pytest.mark.parametrize("format", WRITERS)
def test_the_command_writes_each_format(format, tmp_path, capsys):
    assert convert(FILES / "cafe.yaml", "--to", format, "-o", tmp_path / "out") == 0
    assert convert(FILES / "cafe.yaml", "--to", format) == 0
    assert capsys.readouterr().out == (tmp_path / "out").read_text("utf-8") != ""
    assert (tmp_path / "out.xml").exists() == (format == "pnml")


@pytest.mark.parametrize(
    "options",
    [
        ("--to", "scm", "--query", "oublié"),
        ("--to", "dot", "--capacity", 3),
        ("--to", "yaml", "--query", "x"),
        ("--to", "lp", "--stage", "x"),
        ("--to", "pnml"),
    ],
)
def test_a_refusal_writes_nothing(options, tmp_path, capsys):
    assert convert(FILES / "cafe.yaml", *options, "-o", tmp_path / "out.xml") == 2
    assert capsys.readouterr().err.startswith("error: ")
    assert not list(tmp_path.iterdir())


def test_warnings_go_to_standard_error():
    command = [sys.executable, "-m", "logicfifo", "convert", FILES / "cafe.yaml", "--to", "scm"]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=FILES.parents[2])
    assert done.stderr.startswith("warning: ")
    assert loads(done.stdout).processes


def test_clingo_reads_the_program():
    import clingo

    control = clingo.Control(["--warn=none"])
    control.add(export(Request(load(FILES / "cafe.yaml"), "lp", stage="letters")).text)
    control.ground([("base", [])])
    with control.solve(yield_=True) as answers:
        shown = next(iter(answers)).symbols(shown=True)
    assert any(atom.name == "letter" and atom.arguments[2].string == "thé" for atom in shown)


@pytest.mark.parametrize("format", ["spec", "pnml"])
@pytest.mark.parametrize(("contents", "answer"), [("thé", "yes"), ("café café", "no")])
def test_a_net_keeps_the_answer(format, contents, answer, tmp_path, capsys):
    text = (
        (FILES / "cafe.yaml").read_text("utf-8").replace("commande: thé", f"commande: {contents}")
    )
    model, net = tmp_path / "m.yaml", tmp_path / f"net.{format}"
    model.write_text(text, "utf-8")
    assert convert(model, "--to", format, "-o", net) == 0
    assert main(["vass", str(net), "--json"]) == 0
    assert f'"answer": "{answer}"' in capsys.readouterr().out


@pytest.mark.parametrize("format", ["spec", "pnml"])
@pytest.mark.parametrize(("order", "answer"), [("c?a c?b", "yes"), ("c?b c?a", "no")])
def test_a_net_keeps_the_order_through_inferred_bounds(format, order, answer, tmp_path, capsys):
    model, net = tmp_path / "m.yaml", tmp_path / f"net.{format}"
    model.write_text(
        "processes:\n"
        "  p: {initial: s, transitions: ['s -> s: c!a c!b']}\n"
        f"  q: {{initial: s, transitions: ['s -> t: {order}']}}\n"
        "queries: {done: {ask: reach, state: {q: t}}}"
    )
    assert convert(model, "--to", format, "-o", net) == 0
    assert main(["vass", str(net), "--json"]) == 0
    assert f'"answer": "{answer}"' in capsys.readouterr().out


def test_a_net_offers_no_query_that_it_would_refuse():
    losses = export(Request(load(FILES / "cafe.txt"), "spec")).losses
    assert losses[0].endswith("(--query chooses): reception")
    assert losses[1].endswith("infinite runs: unbounded, terminates")
