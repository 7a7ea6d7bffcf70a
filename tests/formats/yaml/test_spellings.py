"""The many ways to write one model, as the reader and the schema see them."""

import json
import random
import re

import jsonschema
import pytest
import yaml
from hypothesis import given

from logicfifo.formats import loads
from tests.formats.samples import model_text, refusal
from tests.formats.yaml.test_reader import SCHEMA
from tests.generators import seeds


class Editor(yaml.SafeLoader):
    """YAML 1.2's core schema, in which yes and off are text, and so is a date."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, shape) for tag, shape in resolvers if not tag.endswith(("bool", "stamp"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }


Editor.add_implicit_resolver("tag:yaml.org,2002:bool", re.compile("(?i:true|false)$"), "tTfF")


def document(rng):
    def one(*choices):
        return rng.choice(choices)

    def truth():
        return one("yes", "No", "ON", "oFF", "True", "'FALSE'", "' yes '", "fAlse")

    s, t, c, m = rng.sample(["0", "1.5", "off", "null", "true", "Yes", "é", "0x1F"], 4)
    step = one(
        f"{s} -> {t}: 1!{m}",
        f"'{s} → {t}:1!{m}'",
        f'"{s} -> {t}\\n: tau 1!{m}"',
        f"{{from: {s}, action: 1!{m}, to: {t}}}",
    )
    settings = one("", "{}", "{words: }", f"{{lossy: {truth()}}}", "{bound: ~, words: ~}")
    channels = one("", f"[1, '{c}']", f"{{1: {settings}}}")
    target = one(f"state: {{p: {t}}}", "state: {}", "any: [{}]", "contents: {1: eps}")
    target = one(target, "relation: 1.0") if m == "0" else target
    ask = one("deadlock", "' reception'", f"reach, {target}", f"'reach ', {target}")
    runs = one("all", "'input '")
    query = f"{{q: {{ask: {ask}, runs: {runs}, prefix: {truth()}, expect: {truth()}}}}}"
    version = one("1", "1.0", "'1'", "'1.0'", "' 1'")
    return (
        f"version: {version}\nname: {one('', s)}\nchannels: {channels}\n"
        f"processes:\n  p:\n    initial: {s}\n    final: {one('', t, f'[{t}]')}\n"
        f"    states: {one('', f'[{s}, {t}]')}\n    transitions:\n    - {step}\n"
        f"queries: {one('', query, query)}\n"
    )


@pytest.mark.parametrize("loader", [yaml.SafeLoader, Editor])
@given(seed=seeds)
def test_the_schema_accepts_what_the_reader_does(loader, seed):
    text = document(random.Random(seed))
    assert loads(text).processes
    jsonschema.Draft7Validator(SCHEMA).validate(json.loads(json.dumps(yaml.load(text, loader))))


@pytest.mark.parametrize("state", ["𠮷田", "😀😀", "\\😀", "\\ud842\\udfb7"])
def test_what_json_escapes(state):
    model = loads(json.dumps({"processes": {"p": {"initial": state}}}))
    assert model.processes["p"].initial == state


def test_only_double_quotes_have_escapes():
    model = loads(model_text(r"s -> \ud842\udfb7: tau"))
    assert model.processes["p"].states == ("s", r"\ud842\udfb7")


def test_half_a_character_is_refused():
    assert refusal(model_text(r'"s -> \ud842: tau"')).line == 6
