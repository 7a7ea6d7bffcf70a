"""Inferred bounds as YAML to paste into the model."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from logicfifo.languages.syntax import expression, word
from logicfifo.model.machines import Channel, Model
from logicfifo.model.program import Program
from logicfifo.views.text import clean


def bounds_yaml(model: Model | None, bounds: Mapping[str, str]) -> list[str]:
    """The whole `channels` section, since a model that has one must list every channel in it."""
    if model and model.program:
        entries = list(_as_written(model, model.program, bounds))
    else:
        channels = model.channels.values() if model else (Channel(name, ()) for name in bounds)
        entries = [(c.name, _settings(c, bounds.get(c.name))) for c in channels]
    return ["channels:", *(f"  {_key(name)}: {_flow(settings)}" for name, settings in entries)]


def _as_written(
    model: Model, program: Program, bounds: Mapping[str, str]
) -> Iterator[tuple[str, Mapping[str, Any]]]:
    """Families and constants stay as the file has them."""
    declared = program.document.get("channels") or list(program.channels)
    entries = dict.fromkeys(declared) if isinstance(declared, list) else declared
    for key, written in entries.items():
        settings = _settings(model.channels[key], None) if key in model.channels else {}
        yield key, settings | (written or {}) | ({"bound": bounds[key]} if key in bounds else {})


def _settings(channel: Channel, inferred: str | None) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    if inferred is not None:
        settings["bound"] = inferred
    elif channel.bound:
        settings["bound"] = channel.bound.text
        if channel.words:
            settings["words"] = [expression(word(messages)).text for messages in channel.words]
    if channel.lossy:
        settings["lossy"] = True
    if channel.capacity:
        settings["capacity"] = channel.capacity
    if not channel.ordered:
        settings["ordered"] = False
    return settings


def _key(name: str) -> str:
    return name if name.isidentifier() and name.isprintable() else _flow(name)


def _flow(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{key}: {_flow(each)}" for key, each in value.items() if each is not None)
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    if isinstance(value, int):
        return str(value).lower()
    return '"' + clean(str(value).replace("\\", "\\\\").replace('"', '\\"')) + '"'
