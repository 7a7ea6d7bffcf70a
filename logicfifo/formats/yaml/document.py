"""The model file's meaning: from a tree of values to a checked model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from logicfifo.files.limits import MAX_CHANNELS
from logicfifo.formats.common.assembly import Budget, default_name
from logicfifo.formats.yaml.channels import read_channel, read_channel_list
from logicfifo.formats.yaml.processes import channel_name, listed_processes, read_process
from logicfifo.formats.yaml.queries import QueryReader
from logicfifo.formats.yaml.tree import Value
from logicfifo.model.machines import Model, messages_by_channel

VERSION = 1  # of a file that does not say
MODEL_KEYS = ("version", "name", "channels", "processes", "queries")
DATA_KEYS = ("constants", "types", "messages")


def read_document(
    root: Value, file: str | None, text: str = "", constants: Mapping[str, int] | None = None
) -> Model:
    """`text` is the file's, for the columns of errors."""
    if _version(root) == 1:
        root.refuse_data("a model", DATA_KEYS)
        fields = root.fields("the model", MODEL_KEYS)
        model = _read_plain(root, fields, text, file)
    else:
        from logicfifo.formats.yaml.data import read_with_data
        from logicfifo.formats.yaml.declarations import Declarations

        fields = root.fields("the model", MODEL_KEYS + DATA_KEYS)
        declared = Declarations(text)
        declared.read(fields, constants or {})
        model = read_with_data(root, fields, declared, file)
    title = fields.get("name")
    named = title is not None and title.content != ""
    return replace(
        model, name=title.name("the model's name") if title and named else default_name(file)
    )


def _read_plain(root: Value, fields: Mapping[str, Value], text: str, file: str | None) -> Model:
    nothing = Value("", root.place, bare=True)
    budget = Budget()
    declared = read_channel_list(fields.get("channels", nothing))
    for name, (key, _) in (declared or {}).items():
        channel_name(name, key)
    processes = {
        key.name("a process's name"): read_process(key, value, declared, budget)
        for key, value in listed_processes(fields.get("processes", nothing))
    }
    messages = messages_by_channel(processes.values())
    if len(declared or messages) > MAX_CHANNELS:
        raise root.error(f"the model passes the limit of {MAX_CHANNELS:,} channels")
    channels = {
        name: read_channel(
            name,
            messages.get(name, ()),
            declared[name][1] if declared else nothing,
            budget,
            str,
            Value.number,
        )
        for name in declared or messages
    }
    states = {
        name: dict.fromkeys(state for state in process.states if state not in process.unnamed)
        for name, process in processes.items()
    }
    queries = QueryReader(states, channels, budget, text).read(fields.get("queries", nothing))
    return Model("", channels, processes, queries, file)


def _version(root: Value) -> int:
    entries = root.entries("a model", "start with 'processes:'")
    if "version" not in entries:
        return VERSION
    version = entries["version"][1]
    if (text := version.text("'version'")) not in ("1", "1.0", "2", "2.0"):
        raise version.error(
            f"the format version is '{text[:20]}', and this release reads versions 1 and 2",
            "upgrade logicfifo, or write 'version: 2'",
        )
    return int(text[0])
