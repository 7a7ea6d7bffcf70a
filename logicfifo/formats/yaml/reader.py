"""YAML, read from the parser's events: no text is retyped, and nothing recurses or is run."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import yaml

from logicfifo.files.limits import MAX_CHANNELS
from logicfifo.formats.common.assembly import limit_channels
from logicfifo.formats.yaml.document import read_document
from logicfifo.formats.yaml.faults import explain, stray_star, stray_tag
from logicfifo.formats.yaml.oversize import refuse_oversize
from logicfifo.formats.yaml.tree import Entries, Size, Value, add_entry
from logicfifo.model.errors import InputError
from logicfifo.model.machines import Model

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_STANDARD_TAGS = {
    f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "bool", "null", "seq", "map")
}
_IDLE_INDENT = re.compile(r"^[ \t]++(?=#|$)", re.MULTILINE)
# JSON escapes a character past U+FFFF as two halves, which the parser refuses. They pass through
# it with a word joiner, which no tidied text has, for each backslash.
_JOINER = "\u2060"
_HALVES = r"{0}u([dD][89abAB][0-9a-fA-F]{{2}}){0}u([dD][c-fC-F][0-9a-fA-F]{{2}})"
_ESCAPED_PAIR = re.compile(r"\\\\|" + _HALVES.format(r"\\"))
_MASKED_PAIR = re.compile(_HALVES.format(_JOINER))


def read(text: str, file: str | None, constants: Mapping[str, int] | None = None) -> Model:
    refuse_oversize(text)
    if "\\ud" in text or "\\uD" in text:
        text = _ESCAPED_PAIR.sub(lambda m: m[0].replace("\\", _JOINER) if m[1] else m[0], text)
    if "\t" in text:
        text = _IDLE_INDENT.sub("", text)  # YAML refuses a tab even where it can mean nothing
    try:
        root = _Composer().compose(text)
    except yaml.YAMLError as error:
        raise explain(error, text) from None
    return read_document(root, file, text, constants)


@dataclass
class _Extent:
    """A value, and what an alias to it adds to the document."""

    value: Value
    values: int
    characters: int
    height: int = 0


@dataclass
class _Open:
    """A list or a mapping that has not ended yet. Its extent holds the size at its start."""

    extent: _Extent
    anchor: str | None
    children: list[Value] = field(default_factory=list)


class _Composer:
    def __init__(self) -> None:
        self.size = Size()
        self.anchors: dict[str, _Extent | None] = {}  # None until the value has ended
        self.stack = [_Open(_Extent(Value([], 1), 0, 0), None)]

    def compose(self, text: str) -> Value:
        for event in yaml.parse(text, _LOADER):
            if isinstance(event, yaml.ScalarEvent):
                self.scalar(event)
            elif isinstance(event, yaml.CollectionStartEvent):
                self.start(event)
            elif isinstance(event, yaml.CollectionEndEvent):
                self.end(isinstance(event, yaml.MappingEndEvent))
            elif isinstance(event, yaml.AliasEvent):
                self.alias(event)
        documents = [root for root in self.stack[0].children if not root.is_null()]
        if not documents:
            raise InputError("the file holds no model", line=1, fix="start with 'processes:'")
        if len(documents) > 1:
            raise documents[1].error("a second document starts here", "keep one model to a file")
        return documents[0]

    def value(self, event: Any, text: str, bare: bool) -> Value:
        value = Value(text, event.start_mark.line + 1, bare, event.start_mark.column)
        if event.tag is not None and event.tag not in _STANDARD_TAGS:
            raise value.error(*stray_tag(event.tag, text))
        self.size.add(1, len(text), len(self.stack), value)
        return value

    def scalar(self, event: Any) -> None:
        text = _unmasked(event.value, event.style) if _JOINER in event.value else event.value
        value = self.value(event, text, not event.style)
        if event.anchor:
            self.anchors[event.anchor] = _Extent(value, 1, len(event.value))
        siblings = self.stack[-1].children
        siblings.append(value)
        if len(siblings) > 2 * MAX_CHANNELS and len(self.stack) == 3:
            self.count_channels()

    def count_channels(self) -> None:
        """As they are declared, so that the rest of a far too long list is not read."""
        _, root, section = self.stack
        if root.children and root.children[-1].content == "channels":
            with root.children[-1].blamed():
                limit_channels(len(section.children) // 2)

    def start(self, event: Any) -> None:
        before = (self.size.values, self.size.characters)
        self.stack.append(_Open(_Extent(self.value(event, "", False), *before), event.anchor))
        if event.anchor:
            self.anchors[event.anchor] = None

    def end(self, is_mapping: bool) -> None:
        ended = self.stack.pop()
        extent = ended.extent
        extent.value.content = _entries(ended.children) if is_mapping else ended.children
        extent.values = self.size.values - extent.values
        extent.characters = self.size.characters - extent.characters
        if ended.anchor:
            self.anchors[ended.anchor] = extent
        self.attach(extent)

    def alias(self, event: Any) -> None:
        here = Value("", event.start_mark.line + 1)
        if event.anchor not in self.anchors:
            raise here.error(*stray_star(f"*{event.anchor[:40]}"))
        extent = self.anchors[event.anchor]
        if extent is None:
            cause = f"the alias *{event.anchor[:40]} is inside the value that it stands for"
            raise here.error(cause, "write the value out")
        self.size.add(extent.values, extent.characters, len(self.stack) + extent.height, here)
        self.attach(extent)

    def attach(self, extent: _Extent) -> None:
        parent = self.stack[-1]
        parent.children.append(extent.value)
        parent.extent.height = max(parent.extent.height, extent.height + 1)


def _unmasked(text: str, style: str | None) -> str:
    """Only double quotes have escapes."""
    if style != '"':
        return text.replace(_JOINER, "\\")
    return _MASKED_PAIR.sub(lambda m: bytes.fromhex(m[1] + m[2]).decode("utf-16-be"), text)


def _entries(children: list[Value]) -> Entries:
    entries: Entries = {}
    for key, value in zip(children[::2], children[1::2], strict=True):
        add_entry(entries, key, value)
    if "<<" in entries and entries["<<"][0].bare:
        for merged in entries.pop("<<")[1].one_or_many():
            for text, entry in merged.entries("what << merges", "write <<: *anchor").items():
                entries.setdefault(text, entry)
    return entries
