"""What commit 4227392 released keeps working.

released.json was taken from that commit's docs and code. Add to it at a release; remove nothing.
"""

import argparse
import contextlib
import dataclasses
import importlib
import importlib.resources
import inspect
import json
import pkgutil
import shlex
from pathlib import Path

import pytest

import logicfifo
from logicfifo.cli.main import COMMANDS, main

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text(encoding="utf-8"))
REQUIRED = "(required)"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    for name, lines in RELEASED["files"].items():
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    monkeypatch.chdir(tmp_path)


def arguments(function):
    """Those that may be given by position, in order, and the default of each argument."""
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    positional = [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
    named = (p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD))
    return positional, {
        p.name: REQUIRED if p.default is p.empty else repr(p.default) for p in named
    }


def members(kind):
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    return {*dir(kind), *(field.name for field in fields)}


def flags(command):
    parser = argparse.ArgumentParser()
    importlib.import_module(f"logicfifo.cli.{command}").add_arguments(parser)
    return parser._option_string_actions


def kind_of(action):
    if isinstance(action, argparse._AppendAction):
        return "repeatable"
    return "switch" if action.nargs == 0 else "value"


def fields(value, path=""):
    """Each path of keys in a JSON value, with the type of what it leads to."""
    if isinstance(value, dict):
        return {field for key, inner in value.items() for field in fields(inner, f"{path}.{key}")}
    if isinstance(value, list):
        return {field for inner in value for field in fields(inner, f"{path}[]")}
    return {f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"}


@pytest.mark.parametrize("name", RELEASED["imports"])
def test_imports(name):
    module, _, attribute = name.rpartition(".")
    assert hasattr(importlib.import_module(module), attribute)


@pytest.mark.parametrize(("name", "old"), RELEASED["functions"].items())
def test_arguments(name, old):
    positional, defaults = arguments(pkgutil.resolve_name(name))
    assert positional[: len(old["positional"])] == old["positional"]
    assert set(old["defaults"]) <= set(defaults)
    for argument, default in defaults.items():
        if argument not in old["defaults"]:
            assert default != REQUIRED, f"old calls do not pass {argument}"
        else:
            assert old["defaults"][argument] in (default, REQUIRED), argument


@pytest.mark.parametrize(("name", "old"), RELEASED["members"].items())
def test_members(name, old):
    assert set(old) <= members(pkgutil.resolve_name(name))


def test_the_attributes_of_errors():
    with pytest.raises(logicfifo.InputError) as bad:
        logicfifo.load("bad.yaml")
    assert set(RELEASED["error attributes"]["InputError"]) <= set(dir(bad.value))
    base = logicfifo.knowledge_base(logicfifo.load("connection.yaml"))
    with pytest.raises(pkgutil.resolve_name("logicfifo.datalog.Undecided")) as unknown:
        base.ask("channel(C), not linear(C)")
    assert set(RELEASED["error attributes"]["Undecided"]) <= set(dir(unknown.value))


def test_the_schema_is_where_the_docs_said():
    schema = importlib.resources.files("logicfifo.formats") / "model.schema.json"
    assert "processes" in json.loads(schema.read_text(encoding="utf-8"))["properties"]


@pytest.mark.parametrize(("command", "old"), RELEASED["flags"].items())
def test_commands_and_flags(command, old):
    assert command in COMMANDS
    now = flags(command)
    for flag, (kind, *choices) in old.items():
        assert kind_of(now[flag]) in ({kind, "repeatable"} if kind == "value" else {kind}), flag
        assert now[flag].choices is None or set(choices) <= set(now[flag].choices), flag
    required = {flag for flag, action in now.items() if action.required}
    assert required <= set(RELEASED["required flags"].get(command, ()))


def test_the_version_flag(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out.startswith("logicfifo ")


@pytest.mark.parametrize(
    ("command", "method"), [(c, m) for c, names in RELEASED["methods"].items() for m in names]
)
def test_method_names(command, method):
    """A name that is not known is bad input, however short the time."""
    assert main([*command.split(), "--method", method, "--timeout", "1e-9"]) in (0, 3)


@pytest.mark.parametrize(("command", "old"), RELEASED["json"].items(), ids=list(RELEASED["json"]))
def test_json_fields(command, old, capsys):
    main([*shlex.split(command), "--json"])
    assert set(old) <= fields(json.loads(capsys.readouterr().out))


@pytest.mark.parametrize(("stage", "old"), RELEASED["asp"].items())
def test_asp_predicates(stage, old):
    """The stage shows atoms of each, and a user's rules see them at their arity."""
    model = logicfifo.load("everything.yaml")
    shown = {atom.partition("(")[0] for atom in logicfifo.reduce(model, stage).atoms}
    names = dict(predicate.split("/") for predicate in old)
    assert set(names) <= shown
    rules = "\n".join(
        f"seen({name}) :- {name}({', '.join('_' * int(arity))})." for name, arity in names.items()
    )
    seen = logicfifo.reduce(model, stage, rules=rules, show=["seen/1"]).atoms
    assert set(seen) == {f"seen({name})" for name in names}


def test_datalog_predicates():
    """A predicate that is not known, or not at this arity, is bad input."""
    base = logicfifo.knowledge_base(logicfifo.load("everything.yaml"))
    with pytest.raises(logicfifo.InputError):
        base.ask("process(A, B)")
    for predicate in RELEASED["datalog"]:
        name, arity = predicate.split("/")
        variables = [f"V{index}" for index in range(int(arity))]
        with contextlib.suppress(pkgutil.resolve_name("logicfifo.datalog.Undecided")):
            rows = base.ask(f"{name}({', '.join(variables)})" if variables else name)
            assert all(list(row) == variables for row in rows)
