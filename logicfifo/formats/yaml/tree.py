"""A document as texts, lists and mappings that know their place, from YAML or from Python."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Set
from contextlib import contextmanager
from typing import Any

from logicfifo.files.limits import MAX_DIGITS, MAX_FILE_BYTES, MAX_NAME, MAX_NESTING, MAX_VALUES
from logicfifo.files.text import composed
from logicfifo.model.errors import InputError, suggestion

Entries = dict[str, tuple["Value", "Value"]]  # a key's text, to the key and its value

ADD_VERSION = "add the line 'version: 2' at the top of the file"

_NULLS = ("", "~", "null", "Null", "NULL")
_TRUTH = {"yes": True, "true": True, "on": True, "no": False, "false": False, "off": False}
_NOT_IN_A_NAME = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


class Value:
    """`place` is a line or a path of keys. A `bare` text had no quotes, so it may mean null."""

    __slots__ = ("bare", "column", "content", "place")

    def __init__(
        self,
        content: str | bool | list[Value] | Entries,
        place: int | str,
        bare: bool = False,
        column: int = 0,
    ) -> None:
        self.column = column  # from 0
        self.content = content
        self.place = place
        self.bare = bare
        if isinstance(content, str) and not content.isascii():
            with self.blamed():
                self.content = composed(content)  # an escape or a dictionary may spell it apart

    def error(self, cause: str, fix: str | None = None) -> InputError:
        if isinstance(self.place, int):
            return InputError(cause, line=self.place, fix=fix)
        return InputError(f"{self.place}: {cause}" if self.place else cause, fix=fix)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this place to an error that has none."""
        try:
            yield
        except InputError as error:
            raise self.error(error.cause, error.fix) from None

    def is_null(self, names: Collection[str] = ()) -> bool:
        """A bare `null` is nothing, unless something here has that name."""
        return self.bare and self.content in _NULLS and self.content not in names

    def text(self, what: str, fix: str | None = None) -> str:
        if not isinstance(self.content, str) or not self.content.strip():
            if isinstance(self.content, bool):
                fix = "write it as a string"
            raise self._mistyped(what, "text", fix)
        return self.content.strip()

    def name(self, what: str) -> str:
        return self.checked_name(self.text(what), what)

    def checked_name(self, name: str, what: str) -> str:
        if len(name) > MAX_NAME:
            raise self.error(f"{what} passes the limit of {MAX_NAME:,} characters")
        if control := _NOT_IN_A_NAME.search(name):
            cause = f"{what} holds the control character U+{ord(control[0]):04X}"
            raise self.error(cause, "remove it")
        return name

    def one_of(self, what: str, choices: Collection[str]) -> str:
        text = self.text(what, "use one of: " + ", ".join(choices))
        if text not in choices:
            raise self.error(f"{what} cannot be '{text[:80]}'", suggestion(text, choices))
        return text

    def truth(self, what: str) -> bool:
        if isinstance(self.content, bool):
            return self.content
        fix = "write yes or no, or true or false"
        text = self.text(what, fix)
        if text.lower() not in _TRUTH:
            raise self.error(f"{what} cannot be '{text[:80]}'", fix)
        return _TRUTH[text.lower()]

    def number(self, what: str) -> int:
        text = self.text(what, "write a whole number")
        if not re.fullmatch(rf"-?[0-9]{{1,{MAX_DIGITS}}}", text):
            raise self.error(f"{what} cannot be '{text[:80]}'", "write a whole number")
        return int(text)

    def plain(self) -> Any:
        """As dictionaries, lists and texts."""
        if isinstance(self.content, dict):
            return {text: value.plain() for text, (_, value) in self.content.items()}
        if isinstance(self.content, list):
            return [item.plain() for item in self.content]
        return None if self.bare and self.content == "" else self.content

    def refuse_data(self, what: str, keys: Collection[str]) -> None:
        """In a version 1 file."""
        for text, (key, _) in self.entries(what).items():
            if text in keys:
                raise key.error(f"'{text}' needs version 2 of the model file", ADD_VERSION)

    def items(self, what: str, fix: str | None = None) -> list[Value]:
        if self.is_null():
            return []
        if not isinstance(self.content, list):
            raise self._mistyped(
                what, "a list", fix or "start each item with '- ', or write [a, b]"
            )
        return self.content

    def one_or_many(self) -> list[Value]:
        return self.content if isinstance(self.content, list) else [self]

    def entries(self, what: str, fix: str | None = None) -> Entries:
        if self.is_null():
            return {}
        if not isinstance(self.content, dict):
            raise self._mistyped(what, "a mapping", fix or "write 'key: value', with the space")
        return self.content

    def fields(self, what: str, known: Collection[str]) -> dict[str, Value]:
        entries = self.entries(what)
        for text, (key, _) in entries.items():
            if text not in known:
                glued = text.partition(":")[0] in known
                fix = "put a space after the colon" if glued else suggestion(text, known)
                raise key.error(f"unknown key '{text[:80]}' in {what}", fix)
        return {text: value for text, (_, value) in entries.items()}

    def _mistyped(self, what: str, wanted: str, fix: str | None) -> InputError:
        if isinstance(self.content, str):
            if not self.content.strip():
                return self.error(f"{what} is empty", fix or "write it after the colon")
            found = f"'{self.content[:80]}'"
        else:
            kinds: dict[type, str] = {list: "a list", dict: "a mapping"}
            found = kinds.get(type(self.content)) or str(self.content)
        return self.error(f"{what} must be {wanted}, not {found}", fix)


def add_entry(entries: Entries, key: Value, value: Value) -> None:
    text = key.text("a key", "write a name before the colon, in quotes if it has brackets")
    if text in entries:
        first = entries[text][0].place
        where = f", first on line {first}" if isinstance(first, int) else ""
        raise key.error(f"duplicate key '{text[:80]}'{where}", "rename or remove one of them")
    entries[text] = (key, value)


class Size:
    """What a document has come to so far, with all that it shares counted each time."""

    def __init__(self) -> None:
        self.values = 0
        self.characters = 0

    def add(self, values: int, characters: int, depth: int, at: Value) -> None:
        self.values += values
        self.characters += characters
        if depth > MAX_NESTING:
            raise at.error(f"nesting passes the limit of {MAX_NESTING}")
        if self.values > MAX_VALUES or self.characters > MAX_FILE_BYTES:
            raise at.error(
                f"the document, with its aliases expanded, passes the limit of {MAX_VALUES:,} "
                f"values or {MAX_FILE_BYTES >> 20} MiB"
            )


def from_python(data: object) -> Value:
    size = Size()

    def convert(item: object, path: str, depth: int) -> Value:
        value = Value("", path, bare=item is None)
        size.add(1, len(item) if isinstance(item, str) else 0, depth, value)
        if isinstance(item, str | bool):
            return Value(item, path)
        if isinstance(item, int) and item.bit_length() < MAX_NAME:
            return Value(str(item), path)
        if isinstance(item, Mapping):
            entries: Entries = {}
            for key, inner in item.items():
                name = convert(key, path, depth + 1)
                step = name.text("a key")[:40]
                add_entry(entries, name, convert(inner, f"{path}.{step}".lstrip("."), depth + 1))
            return Value(entries, path)
        if isinstance(item, list | tuple | range | Set):
            ordered = sorted(item, key=str) if isinstance(item, Set) else item
            return Value(
                [convert(x, f"{path}[{i}]", depth + 1) for i, x in enumerate(ordered)], path
            )
        if item is not None:
            raise value.error(f"a model holds no {type(item).__name__}", "write it as a string")
        return value

    return convert(data, "", 0)
