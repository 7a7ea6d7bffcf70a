"""XML as a tree that keeps line numbers. No entity is expanded and nothing is fetched."""

from __future__ import annotations

import re
from collections.abc import Container
from xml.parsers import expat

from logicfifo.files.limits import MAX_VALUES
from logicfifo.model.errors import InputError
from logicfifo.nets import natural

MAX_DEPTH = 200

_NO_MARKUP = re.compile(r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)|<\?.*?(?:\?>|\Z)", re.DOTALL)


class Element:
    __slots__ = ("attributes", "children", "line", "pieces", "tag")

    def __init__(self, tag: str, attributes: dict[str, str], line: int) -> None:
        self.tag = tag  # without any namespace prefix
        self.attributes = attributes
        self.line = line
        self.children: list[Element] = []
        self.pieces: list[str] = []

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    @property
    def content(self) -> Element:
        """Where a label has its text."""
        return self.optional("text") or self.optional("value") or self

    def natural(self, text: str | None = None) -> int:
        """Its text, or a part of it, as a number."""
        try:
            return natural(self.text if text is None else text)
        except InputError as error:
            raise error.located(None, self.line) from None

    def error(self, cause: str, fix: str | None = None) -> InputError:
        return InputError(cause, line=self.line, fix=fix)

    def attribute(self, name: str) -> str:
        if not self.attributes.get(name, "").strip():
            raise self.error(f"<{self.tag}> has no '{name}'")
        return self.attributes[name].strip()

    def optional(self, tag: str) -> Element | None:
        found = [child for child in self.children if child.tag == tag]
        if len(found) > 1:
            raise found[1].error(f"<{self.tag}> has more than one <{tag}>")
        return found[0] if found else None

    def required(self, tag: str) -> Element:
        if (child := self.optional(tag)) is None:
            raise self.error(f"<{self.tag}> has no <{tag}>")
        return child

    def exactly(self, wanted: int) -> list[Element]:
        if len(self.children) != wanted:
            raise self.error(
                f"<{self.tag}> holds {len(self.children)} elements, and takes {wanted}"
            )
        return self.children


def refuse_too_many(text: str, file: str | None = None) -> None:
    """Counts the elements without building any, which takes a small part of the time."""

    def too_many(markup: str) -> bool:
        return markup.count("<") - markup.count("</") - markup.count("<!") > MAX_VALUES

    if too_many(text) and too_many(_NO_MARKUP.sub("", text)):
        raise InputError(f"the file has more elements than the limit of {MAX_VALUES:,}", file)


def parse_xml(text: str, skipped: Container[str] = ()) -> Element:
    """The root element. Elements with a tag in `skipped` are left out, with all that they hold."""
    refuse_too_many(text)
    parser = expat.ParserCreate("utf-8")  # the text is decoded already, whatever it declares
    parser.buffer_text = True
    stack = [Element("", {}, 0)]
    blank = text[: len(text) - len(text.lstrip())]  # XML allows none before its declaration
    first_line = blank.count("\n")

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, first_line + parser.CurrentLineNumber)
        if len(stack) > MAX_DEPTH:
            raise element.error(f"elements are nested more than {MAX_DEPTH} deep")
        if element.tag not in skipped or len(stack) == 1:
            stack[-1].children.append(element)
        stack.append(element)

    def characters(piece: str) -> None:
        if stack[-1].pieces or not piece.isspace():
            stack[-1].pieces.append(piece)

    def doctype(_name: str, system: str | None, _public: str | None, subset: int) -> None:
        if system or subset:
            raise InputError(
                "the DOCTYPE may declare entities, and those are never expanded",
                line=first_line + parser.CurrentLineNumber,
                fix="remove the DOCTYPE, and write out the text of any entity",
            )

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _tag: stack.pop()
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(text[len(blank) :].encode(errors="surrogatepass"), True)
    except expat.ExpatError as error:
        cause = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
        raise InputError(cause, line=first_line + error.lineno) from None
    return stack[0].children[0]
