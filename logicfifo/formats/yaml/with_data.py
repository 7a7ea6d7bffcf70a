"""A version 2 file, laid out as a person would write it."""

from __future__ import annotations

import re
from typing import Any

import yaml

_ORDER = ("version", "name", "constants", "types", "messages", "channels", "processes", "queries")
_WIDTH = 100
# PyYAML would quote these. Our reader takes them for names where something has that name.
_BARE = re.compile(r"(?P<int>0|-?[1-9][0-9]*)|(?P<bool>true|false)|(?P<null>~|null|Null|NULL)")


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)

    def ignore_aliases(self, data: Any) -> bool:
        return True


def _text(dumper: _Dumper, text: str) -> yaml.Node:
    if bare := _BARE.fullmatch(text):
        return dumper.represent_scalar(f"tag:yaml.org,2002:{bare.lastgroup}", text)
    if '"' not in text:  # inside quotes, the spaces belong to a name
        text = re.sub(r"\s*\n\s*", " ", text.strip("\n"))
    return dumper.represent_str(text)


def _list(dumper: _Dumper, items: list[Any]) -> yaml.Node:
    words = all(isinstance(item, str) and re.fullmatch(r"[\w. +-]+", item) for item in items)
    return dumper.represent_sequence("tag:yaml.org,2002:seq", items, flow_style=words)


def _mapping(dumper: _Dumper, entries: dict[str, Any]) -> yaml.Node:
    texts = [str(part) for entry in entries.items() for part in entry]
    is_flat = not any(isinstance(value, dict | list) for value in entries.values())
    is_short = len(", ".join(texts)) < _WIDTH // 2
    is_simple = all(re.fullmatch(r"[\w. +*=-]+", text) for text in texts)
    flows = is_flat and is_short and is_simple
    return dumper.represent_mapping("tag:yaml.org,2002:map", entries.items(), flow_style=flows)


_Dumper.add_representer(str, _text)
_Dumper.add_representer(list, _list)
_Dumper.add_representer(dict, _mapping)


def dumped(document: dict[str, Any]) -> str:
    keys = dict.fromkeys([*(key for key in _ORDER if key in document), *document])
    ordered = {key: document[key] for key in keys}
    return yaml.dump(ordered, Dumper=_Dumper, allow_unicode=True, width=1 << 20)
