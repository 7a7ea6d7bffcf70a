"""The channels of the model file."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace

from logicfifo.formats.common.assembly import Budget
from logicfifo.formats.yaml.queries import read_expression
from logicfifo.formats.yaml.tree import Entries, Value, add_entry
from logicfifo.languages.bounded import crossing_loops, validate_bound
from logicfifo.languages.compile import automaton
from logicfifo.languages.syntax import parse_expression
from logicfifo.model.expressions import Sequence, Symbol
from logicfifo.model.machines import Channel, Word

CHANNEL_KEYS = ("bound", "words", "lossy", "capacity", "ordered")

Spell = Callable[[str], str]


def read_channel_list(value: Value) -> Entries | None:
    if value.is_null():
        return None
    if not isinstance(value.content, list):
        return value.entries("'channels'", "write [a, b], or each name with its settings")
    declared: Entries = {}
    for item in value.content:
        item.text("a channel in a list", "to give settings, leave out the '- ' before each name")
        add_entry(declared, item, Value("", item.place, bare=True))
    return declared


def read_channel(
    name: str,
    messages: tuple[str, ...],
    value: Value,
    budget: Budget,
    spell: Spell,
    number: Callable[[Value, str], int],
) -> Channel:
    what = f"the channel '{name}'"
    value.entries(what, "write its bound as {bound: a* b*}, or {} for none")
    fields = value.fields(what, CHANNEL_KEYS)
    capacity = number(fields["capacity"], "'capacity'") if "capacity" in fields else None
    if capacity is not None and capacity < 1:
        fix = "write 1 or more; for a rendezvous, have the sender wait for a reply"
        raise fields["capacity"].error(f"'capacity' cannot be {capacity}", fix)
    lossy = "lossy" in fields and fields["lossy"].truth("'lossy'")
    ordered = "ordered" not in fields or fields["ordered"].truth("'ordered'")
    channel = Channel(name, messages, lossy=lossy, capacity=capacity, ordered=ordered)
    written, listed = fields.get("bound"), fields.get("words")
    if listed is not None and listed.is_null():
        listed = None
    if written is None or (written.is_null(messages) and written.content != ""):
        if listed is not None:
            raise listed.error(f"{what} has 'words' but no 'bound'", "add the bound")
        return channel
    if not ordered:
        raise written.error(f"{what} has no order, and so no 'bound'", "remove it: none is needed")
    bound = read_expression(written, "'bound'", messages, budget, spell)
    words = (
        None
        if listed is None
        else tuple(_word(w, messages, spell) for w in listed.items("'words'"))
    )
    suspect = written if listed is None or crossing_loops(automaton(bound)) else listed
    with suspect.blamed():
        validate_bound(bound, words)
    return replace(channel, bound=bound, words=words)


def _word(value: Value, messages: Collection[str], spell: Spell) -> Word:
    text = " ".join(part.text("a word") for part in value.one_or_many())
    with value.blamed():
        tree = parse_expression(spell(text), messages).tree
    parts = tree.parts if isinstance(tree, Sequence) else (tree,)
    word = tuple(part.message for part in parts if isinstance(part, Symbol))
    if len(word) < len(parts):
        raise value.error(f"'{text[:80]}' is not one word", "write only messages, as in [a b, c]")
    return word
