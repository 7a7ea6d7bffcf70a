import json
from importlib.resources import files

import jsonschema
import pytest
import yaml
from hypothesis import given

from logicfifo.formats import from_dict, load, loads
from logicfifo.formats.yaml.channels import CHANNEL_KEYS
from logicfifo.formats.yaml.document import DATA_KEYS, MODEL_KEYS
from logicfifo.formats.yaml.processes import PROCESS_KEYS
from logicfifo.formats.yaml.queries import QUERY_KEYS
from logicfifo.languages.compile import automaton, relation_automaton
from logicfifo.model.errors import InputError
from logicfifo.model.queries import default_queries
from tests.data.generators import random_document
from tests.formats.samples import FILES, YAML_MODELS, model_text, refusal, steps
from tests.generators import seeds

SCHEMA = json.loads((files("logicfifo.formats") / "model.schema.json").read_text("utf-8"))


def test_version_1_keeps_its_meaning():
    model = load(FILES / "version-1.yaml")
    client, server, twin, idle = model.processes.values()
    assert model.name == "every feature"
    assert steps(client) == [
        "0 req!a 00",
        "00 req!b 00~0.1",
        "00~0.1 log!1.10 0",
        "0 req!eps off",
        "00 tau no",
        "no acks?ok off",
        "off tau off",
    ]
    assert client.unnamed == {"00~0.1"}
    assert (twin.initial, twin.final, len(twin.transitions)) == ("0", {"off", "00"}, 2)
    assert (server.name, server.final, server.isolated) == ("сервер", {"état"}, ("unused",))
    assert idle.states == ("only",)
    req, acks, bits, log, spare = model.channels.values()
    assert automaton(req.bound).accepts(["a", "b", "eps"])
    assert acks.words == (("ok",), ("nö",), ("ok",))
    assert (bits.words, bits.lossy, log.lossy) == ((("0", "1"), ("0",)), True, False)
    assert (log.bound, log.messages, spare.messages) == (None, ("1.10",), ())
    assert [(q.ask, q.runs, q.prefix, q.expect) for q in model.queries.values()] == [
        ("reach", "output", True, "no"),
        ("deadlock", "all", False, "yes"),
        ("reception", "input", False, None),
        ("unbounded", "input", False, "yes"),
        ("terminates", "input", False, "no"),
    ]
    target = model.queries["both"].target
    assert target.state == {"client": {"0", "00"}, "сервер": {"null"}}
    assert relation_automaton(target.relation).accepts(
        [("req", "a"), ("acks", "nö"), ("bits", "1")]
    )
    assert len(list(target.cases())) == 3


def test_defaults():
    model = load(FILES / "cafe.yaml")
    assert (model.name, model.file) == ("cafe", str(FILES / "cafe.yaml"))
    assert loads(model_text()).queries == default_queries()
    assert list(loads(model_text(channels="[d, c]")).channels) == ["d", "c"]


@pytest.mark.parametrize(
    "spelling",
    [
        "s->t: c!a d?b",
        "s  ->  t : c ! a   d ? b",
        "s\t->\tt:\tc! a\td ?b\t",
        "s -> t:c!a d?b",
        "'s -> t: c!a d?b'",
        "s\u00a0->\u00a0t: c!a\u200b d?b",
        "s -> t: c!a d?b\n\t\n\t# a note\n      - s -> t: c!a d?b",
        "s -> t: >\n          c!a\n          d?b",
        "{from: s, action: 'c!a d?b', to: !!str t}",
    ],
)
def test_spellings_of_a_transition(spelling):
    assert loads(model_text(spelling)) == loads(model_text("s -> t: c!a d?b"))


@pytest.mark.parametrize(
    "name",
    ["0", "00", "0x1F", "1_000", "1.10", "1e3", "off", "no", "null", "~", "2001-01-01", "1:30"],
)
def test_yaml_retypes_no_name(name):
    model = loads(
        f"channels:\n  {name}:\n    bound: {name}\nprocesses:\n  {name}:\n    initial: {name}\n"
        f"    final: {name}\n    transitions:\n      - {name} -> {name}: {name}!{name}\n"
        f"queries:\n  {name}:\n    ask: reach\n    state:\n      {name}: {name}\n"
    )
    assert steps(model.processes[name]) == [f"{name} {name}!{name} {name}"]
    assert model.processes[name].final == model.queries[name].target.state[name] == {name}
    assert automaton(model.channels[name].bound).accepts([name])


def test_unnamed_states_clash_with_nothing():
    lines = ["s -> t: c!a c!b", "s -> t: c!b c!a", "t -> s~t.1: tau", "t -> s~t.1': tau"]
    process = loads(model_text("\n      - ".join(lines))).processes["p"]
    assert process.unnamed == {"s~t.1''", "s~t.2"}
    assert len(process.states) == 6


def reach(target):
    return model_text(query=f"{{ask: reach, {target}}}")


BAD = [
    ("", 1, "no model", "processes:"),
    ("name: x\n", 1, "no processes", "initial"),
    (model_text() + "querys: {}\n", 7, "unknown key 'querys'", "'queries'"),
    (model_text() + "version: 3\nnew_key: 1\n", 7, "version is '3'", "upgrade"),
    (model_text() + "  p: {initial: s}\n", 7, "duplicate key 'p', first on line 3", "rename"),
    (model_text() + "---\n" + model_text(), 9, "second document", "one model"),
    (model_text() + "    final: [tt]\n", 7, "unknown state 'tt'", "'t'"),
    (model_text() + "    final: s, t\n", 7, "unknown state", "[a, b]"),
    (model_text() + "    states: [s]\n", 6, "unknown state 't'", "s"),
    (model_text("ss -> t: c!a"), 4, "unknown state 's'", "'ss'"),
    (model_text().replace("initial", "start"), 4, "unknown key 'start'", "states"),
    (model_text().replace("    initial", "\tinitial"), 4, "tab", "spaces"),
    (model_text().replace("initial: ", "initial:"), 4, "no key", "space after the colon"),
    (model_text().replace("- ", ""), 6, "must be a list", "'- '"),
    (model_text("s -> t: c!a\n        t -> s: c!a"), 7, "share one item", "'- '"),
    (model_text("s -> t: !a"), 6, "names no channel", "c!a"),
    (model_text("s -> t: ?a"), 6, "names no channel", "c?a"),
    (model_text("s -> t: ? a"), 6, "needs its channel", "c?a"),
    (model_text("s -> t: c!a, c!b"), 6, "comma", "spaces"),
    (model_text("s -> t: c.a"), 6, "is no action", "channel!message"),
    (model_text("s -> t: c!a!b"), 6, "is no action", "channel!message"),
    (model_text("s -> t:"), 6, "is empty", "tau"),
    (model_text("s --> t: c!a"), 6, "not two states", "idle -> busy"),
    (model_text("s -> t -> u: c!a"), 6, "not two states", "idle -> busy"),
    (model_text("* -> t: c!a"), 6, "alias", "quote"),
    (model_text("s -> *: c!a"), 6, "any state", "quotes"),
    (model_text("s -> t: c?*"), 6, "any message", "quotes"),
    (model_text("{from: s, to: t}"), 6, "no 'action'", "action: c!a"),
    (model_text("s -> t: !!python/name:os.system x"), 6, "tag", "remove"),
    (model_text('"s -> t\\e": c!a'), 6, "control character", "remove"),
    (model_text(channels="[cc]"), 6, "unknown channel 'c'", "'cc'"),
    (model_text(channels="[c, c]"), 1, "duplicate", "remove"),
    (model_text(channels="{c: a*}"), 1, "must be a mapping", "bound:"),
    (model_text(channels="{c: {bound: *}}"), 1, "alias", "_*"),
    (model_text(channels="{c: {bound: }}"), 1, "is empty", "eps"),
    (model_text(channels="{c: {bound: (a | b)*}}"), 1, "loops 'a' and 'b'", "in order"),
    (model_text(channels="{c: {bound: a + b}}"), 1, "'+'", "|"),
    (model_text(channels="{c: {bound: (a b}}"), 1, "never closed", ")"),
    (model_text(channels="{c: {bound: a* b*, words: [b, a]}}"), 1, "word 'a b'", "leave out"),
    (model_text(channels="{c: {bound: a*, words: [a*]}}"), 1, "not one word", "messages"),
    (model_text(channels="{c: {words: [a]}}"), 1, "no 'bound'", "add"),
    (model_text(channels="{c: {lossy: maybe}}"), 1, "'maybe'", "true or false"),
    (model_text(query="{ask: deadlok}"), 8, "'deadlok'", "'deadlock'"),
    (model_text(query="{ask:reach}"), 8, "unknown key", "space after the colon"),
    (model_text(query="{expect: no}"), 8, "no 'ask'", "reach"),
    (model_text(query="{ask: reception, state: {p: s}}"), 8, "belongs to 'ask: reach'", "remove"),
    (reach("state: {pp: s}"), 8, "unknown process 'pp'", "'p'"),
    (reach("state: {p: s~t.1}"), 8, "unknown state", "s"),
    (reach("contents: {cc: a}"), 8, "unknown channel 'cc'", "'c'"),
    (reach("contents: {c: ax}"), 8, "message 'ax'", "'a'"),
    (reach("contents: {c: a{3}}"), 8, "braces", "quotes"),
    (reach("relation: c.x"), 8, "'c.x'", "c."),
    (reach("any: []"), 8, "lacks a target", "state"),
    (reach("any: [{runs: all}]"), 8, "unknown key 'runs'", ""),
    ("vars x\nrules\n", 1, "MIST", "logicfifo vass"),
]


@pytest.mark.parametrize(("text", "line", "cause", "fix"), BAD, ids=[case[2] for case in BAD])
def test_bad_input_gets_line_cause_and_fix(text, line, cause, fix):
    error = refusal(text)
    assert error.line == line
    assert cause in error.cause
    assert fix in error.fix


def test_a_dictionary_is_read_as_the_file_is():
    transitions = ("0 -> 1: c!a", {"1 -> 0": "c?a"}, {"from": 1, "action": "tau", "to": 1})
    data = {
        "version": 1,
        "channels": {"c": {"bound": "a*", "lossy": True}, "d": None},
        "processes": {"p": {"initial": 0, "final": {0, 1}, "transitions": transitions}},
        "queries": {"q": {"ask": "reach", "state": {"p": 1}, "prefix": True, "expect": False}},
    }
    assert from_dict(data) == loads(json.dumps(data, default=list))
    assert from_dict(data).queries["q"].expect == "no"


@pytest.mark.parametrize(
    ("process", "message"),
    [
        ({"initial": 0, "transitions": ["0 -> 1: a"]}, "processes.p.transitions[0]: 'a' is no"),
        ({"initial": False}, "processes.p.initial: the initial state must be text, not False"),
        ({"initial": 1.10}, "processes.p.initial: a model holds no float"),
        ({"initial": 0, "finale": 0}, "processes.p: unknown key 'finale'"),
        ({0: 1, "0": 2}, "processes.p: duplicate key '0'"),
    ],
)
def test_an_error_in_a_dictionary_names_its_keys(process, message):
    with pytest.raises(InputError) as caught:
        from_dict({"processes": {"p": process}})
    assert str(caught.value).startswith(message)


@pytest.mark.parametrize("path", YAML_MODELS, ids=lambda path: path.name)
def test_the_schema_accepts_every_model(path):
    jsonschema.Draft7Validator(SCHEMA).validate(yaml.load(path.read_bytes(), yaml.CSafeLoader))


@given(seeds)
def test_the_schema_accepts_generated_models_with_data(seed):
    jsonschema.Draft7Validator(SCHEMA).validate(random_document(seed))


@pytest.mark.parametrize(
    "text",
    [
        "version: '1.0'\n" + model_text(),
        model_text(channels="{c: {lossy: 'YES', words: }}"),
        model_text("s -> t: 1!2", query="{ask: reach, relation: 1.2, expect: 'Off'}"),
        model_text('"s -> t\\n: c!a"'),
    ],
)
def test_the_schema_accepts_the_odd_spellings_that_the_reader_does(text):
    loads(text)
    jsonschema.Draft7Validator(SCHEMA).validate(yaml.safe_load(text))


def test_the_schema_has_the_keys_that_the_reader_has():
    jsonschema.Draft7Validator.check_schema(SCHEMA)
    assert set(SCHEMA["properties"]) == set(MODEL_KEYS + DATA_KEYS)
    for part, keys in (
        ("channel", CHANNEL_KEYS),
        ("process", (*PROCESS_KEYS, "variables")),
        ("query", QUERY_KEYS),
    ):
        assert set(SCHEMA["definitions"][part]["properties"]) == set(keys)


@pytest.mark.parametrize(
    "text",
    [
        model_text("s - t: c!a"),
        model_text(query="{ask: deadlok}"),
        model_text(query="{ask: reception, state: {p: s}}"),
        "constants: {N: 1}\n" + model_text(),
        model_text(channels="{c: {bond: a}}"),
    ],
)
def test_the_schema_refuses_slips(text):
    assert not jsonschema.Draft7Validator(SCHEMA).is_valid(yaml.safe_load(text))
