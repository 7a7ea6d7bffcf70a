"""The model file's meaning: from a tree of values to a checked model."""

from __future__ import annotations

from collections.abc import Collection

from logicfifo.files.limits import MAX_CHANNELS
from logicfifo.formats.common.assembly import Budget, default_name
from logicfifo.formats.yaml.processes import channel_name, read_process
from logicfifo.formats.yaml.queries import QueryReader, read_expression
from logicfifo.formats.yaml.tree import Entries, Value, add_entry
from logicfifo.languages.bounded import crossing_loops, validate_bound
from logicfifo.languages.compile import automaton
from logicfifo.languages.syntax import parse_expression
from logicfifo.model.expressions import Sequence, Symbol
from logicfifo.model.machines import Channel, Model, Word, messages_by_channel
from logicfifo.model.queries import default_queries

VERSION = 1
MODEL_KEYS = ("version", "name", "channels", "processes", "queries")
CHANNEL_KEYS = ("bound", "words", "lossy")


def read_document(root: Value, file: str | None) -> Model:
    _check_version(root)
    fields = root.fields("the model", MODEL_KEYS)
    nothing = Value("", root.place, bare=True)
    budget = Budget()
    declared = _declarations(fields.get("channels", nothing))
    listed = fields.get("processes", nothing)
    processes = {
        key.name("a process's name"): read_process(key, value, declared, budget)
        for key, value in listed.entries("'processes'").values()
    }
    if not processes:
        fix = "under 'processes', name each, with its 'initial' and 'transitions'"
        raise listed.error("the model has no processes", fix)
    messages = messages_by_channel(processes.values())
    if len(declared or messages) > MAX_CHANNELS:
        raise root.error(f"the model passes the limit of {MAX_CHANNELS:,} channels")
    channels = {
        name: _channel(
            name, messages.get(name, ()), declared[name][1] if declared else nothing, budget
        )
        for name in declared or messages
    }
    queries = QueryReader(processes, channels, budget).read(fields.get("queries", nothing))
    title = fields.get("name", nothing)
    name = title.name("the model's name") if title.content != "" else default_name(file)
    return Model(name, channels, processes, queries or default_queries(), file)


def _check_version(root: Value) -> None:
    entries = root.entries("a model", "start with 'processes:'")
    if "version" in entries:
        version = entries["version"][1]
        if (text := version.text("'version'")) not in (f"{VERSION}", f"{VERSION}.0"):
            raise version.error(
                f"the format version is '{text[:20]}', and this release reads version {VERSION}",
                f"upgrade logicfifo, or write 'version: {VERSION}'",
            )


def _declarations(value: Value) -> Entries | None:
    if value.is_null():
        return None
    declared: Entries = {}
    if isinstance(value.content, list):
        for item in value.content:
            item.text(
                "a channel in a list", "to give settings, leave out the '- ' before each name"
            )
            add_entry(declared, item, Value("", item.place, bare=True))
    else:
        declared = value.entries("'channels'", "write [a, b], or each name with its settings")
    for name, (key, _) in declared.items():
        channel_name(name, key)
    return declared


def _channel(name: str, messages: tuple[str, ...], value: Value, budget: Budget) -> Channel:
    what = f"the channel '{name}'"
    value.entries(what, "write its bound as {bound: a* b*}, or {} for none")
    fields = value.fields(what, CHANNEL_KEYS)
    lossy = "lossy" in fields and fields["lossy"].truth("'lossy'")
    written, listed = fields.get("bound"), fields.get("words")
    if listed is not None and listed.is_null():
        listed = None
    if written is None or (written.is_null(messages) and written.content != ""):
        if listed is not None:
            raise listed.error(f"{what} has 'words' but no 'bound'", "add the bound")
        return Channel(name, messages, lossy=lossy)
    bound = read_expression(written, "'bound'", messages, budget)
    words = None if listed is None else tuple(_word(w, messages) for w in listed.items("'words'"))
    suspect = written if listed is None or crossing_loops(automaton(bound)) else listed
    with suspect.blamed():
        validate_bound(bound, words)
    return Channel(name, messages, bound, words, lossy)


def _word(value: Value, messages: Collection[str]) -> Word:
    text = " ".join(part.text("a word") for part in value.one_or_many())
    with value.blamed():
        tree = parse_expression(text, messages).tree
    parts = tree.parts if isinstance(tree, Sequence) else (tree,)
    word = tuple(part.message for part in parts if isinstance(part, Symbol))
    if len(word) < len(parts):
        raise value.error(f"'{text[:80]}' is not one word", "write only messages, as in [a b, c]")
    return word
