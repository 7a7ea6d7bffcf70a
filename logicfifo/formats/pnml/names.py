"""How a property refers to a net's places and transitions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Generic, TypeVar

from logicfifo.formats.pnml.xml_tree import Element
from logicfifo.model.errors import suggestion

T = TypeVar("T")


class Names(Generic[T]):
    """By id, or else by a name that only one has."""

    def __init__(self, tag: str, by_id: Mapping[str, T], nodes: Mapping[str, Element]) -> None:
        self._tag, self._by_id = tag, by_id
        self._ids: dict[str, list[str]] = defaultdict(list)
        for key in by_id:
            written = [_text(child) for child in nodes[key].children if child.tag == "name"]
            for name in {*written, nodes[key].attributes.get("name", "").strip()} - {""}:
                self._ids[name].append(key)

    def listed_in(self, element: Element) -> Iterator[T]:
        if not element.children:
            raise element.error(f"<{element.tag}> has no <{self._tag}>")
        for child in element.children:
            if child.tag != self._tag:
                raise child.error(f"expected <{self._tag}>, but found <{child.tag}>")
            yield self._by_id[self._id(child)]

    def _id(self, mention: Element) -> str:
        name = mention.text
        ids = [name] if name in self._by_id else self._ids.get(name, [])
        if not ids:
            cause = f"the net has no {self._tag} with the id or name '{name[:80]}'"
            raise mention.error(cause, suggestion(name, [*self._by_id, *self._ids]))
        if len(ids) > 1:
            some = ", ".join(key[:80] for key in ids[:8]) + ", ..." * (len(ids) > 8)
            cause = f"{len(ids):,} {self._tag}s have the name '{name[:80]}'"
            raise mention.error(cause, f"use the id of one: {some}")
        return ids[0]


def _text(name: Element) -> str:
    """Names need not be well formed, since an id always serves."""
    return next((part for part in name.children if part.tag in ("text", "value")), name).text
