"""Which format a text is in."""

from __future__ import annotations

import contextlib
import re
from itertools import islice

from logicfifo.formats.common.tokens import scan
from logicfifo.model.errors import InputError

_YAML_KEYS = (
    "version",
    "name",
    "constants",
    "types",
    "messages",
    "channels",
    "processes",
    "queries",
)
_ACTION_THEN = re.compile(r"[!?]\s*+[^\s;!?]++\s*+;|;\s*+end\b")
_HAS_PROCESSES = re.compile(r"""^[ \t]*["']?processes["']?[ \t]*:""", re.MULTILINE)
_PROCESSES_ANYWHERE = re.compile(r"""processes["']?\s*+:""")
_LANDMARKS = {
    "scm.reader": re.compile(r"nb_channels\s*+="),
    "kmc.automata": re.compile(r"\.state\s++graph"),
}


def reader_for(text: str) -> str:
    """The module that reads it. The opening counts first, so a fault further on gets its line."""
    opening = _opening(text, nested=True) or _opening(text, nested=False)
    if not opening and text.lstrip().startswith("/*"):
        list(scan(text, ()))  # reports a comment that is never closed
    first, second, third, *_ = [*opening, "", "", ""]
    if first == "." and second.isalpha():
        return "kmc.automata"
    if first == "scm" and (second != ":" or third == "nb_channels"):
        return "scm.reader"
    if first == "<" or (first == "vars" and second != ":"):
        fix = "decide a Petri net with 'logicfifo vass'"
        raise InputError("this looks like XML or a MIST net, not a FIFO model", line=1, fix=fix)
    if second == ":" and not _HAS_PROCESSES.search(text):
        acts = any(token in ("!", "?", "rec", "end") for token in opening[2:])
        signs = [acts, first not in _YAML_KEYS, _ACTION_THEN.search(text) is not None]
        if sum(signs) >= 2:
            return "kmc.sessions"
    if not _PROCESSES_ANYWHERE.search(text):  # no YAML model, so the opening may be the fault
        for reader, landmark in _LANDMARKS.items():
            if landmark.search(text):
                return reader
    return "yaml.reader"


def _opening(text: str, nested: bool) -> list[str]:
    """The first few tokens, past the comments of any format."""
    tokens: list[str] = []
    with contextlib.suppress(InputError):
        tokens.extend(token for token, _ in islice(scan(text, ("--", "//", "#"), nested), 6))
    return tokens
