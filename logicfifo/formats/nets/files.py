"""Reads a Petri net's file, in the format that its content shows."""

from __future__ import annotations

import codecs
import contextlib
import os
import re

from logicfifo.files.text import read_text
from logicfifo.model.errors import InputError
from logicfifo.nets import Net

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)["']""")
_SPEC = re.compile(r"(?:\s++|#[^\n]*+)*+vars\b")


def load_nets(file: str, properties: str | None = None, encoding: str | None = None) -> list[Net]:
    """The net, once for each target. PNML's are in `properties`, or else in a file beside it."""
    text = _text(file, encoding)
    if text.lstrip().startswith("<"):
        return _load_pnml(text, file, properties or beside(file), encoding)
    if not _SPEC.match(text) and not file.lower().endswith(".spec"):
        cause = "this is neither a MIST file, which starts with 'vars', nor PNML"
        raise InputError(cause, file, fix="for a FIFO model, use `logicfifo check`")
    if properties:
        raise InputError("a MIST file holds its own target", file, fix="leave out --property")
    from logicfifo.formats.mist.reader import read_spec

    return [read_spec(text, file)]


def _load_pnml(text: str, file: str, properties: str | None, encoding: str | None) -> list[Net]:
    from logicfifo.formats.pnml.contest import read_properties
    from logicfifo.formats.pnml.reader import read_pnml
    from logicfifo.formats.pnml.xml_tree import refuse_too_many

    asked = _text(properties, encoding) if properties else ""
    refuse_too_many(asked, properties)  # before the time is spent on a large net
    net = read_pnml(text, file)
    if properties:
        return read_properties(asked, net, properties)
    fix = "name its file with --property"
    if not file.lower().endswith(".xml"):
        fix = f"put it in {os.path.splitext(file)[0]}.xml, or {fix}"
    raise InputError("the net has no property to decide", file, fix=fix)


def beside(file: str) -> str | None:
    """The property file of the same stem, if there is one."""
    for suffix in (".xml", ".XML"):
        candidate = os.path.splitext(file)[0] + suffix
        with contextlib.suppress(OSError, ValueError):
            if not os.path.samefile(candidate, file):
                return candidate
    return None


def _text(file: str, encoding: str | None) -> str:
    if encoding is None and os.path.isfile(file):  # a pipe can be read only once
        with contextlib.suppress(OSError, LookupError), open(file, "rb") as stream:
            declared = _DECLARED.match(stream.read(200))
            name = codecs.lookup(declared[1].decode()).name if declared else "utf"
            encoding = None if name.startswith("utf") else name
    return read_text(file, encoding)
