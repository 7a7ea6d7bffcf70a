"""Refuses a text that is far past a limit, which the parser would take many seconds to find.

The counts leave out whatever is in doubt. The reader makes the exact ones.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from logicfifo.files.limits import MAX_TRANSITIONS, MAX_VALUES
from logicfifo.formats.common.assembly import Budget, limit_channels
from logicfifo.model.errors import InputError

_PIECE = 1 << 18
_COMMENT = re.compile(r"#(?<!\S#).*")
_QUOTED = re.compile(r""""(?<![^\s\[{,:]")(?:[^"\\]++|\\.)*+"?|'(?<![^\s\[{,:]')[^']*+'?""")
_BLOCK_TEXT = re.compile(r" [|>][-+\d]{0,2} *\n")
_FLOW = re.compile(r"[:-] [\[{](?:[^\[\]{}]++|[\[{][^\[\]{}]*+[\]}])*+")
_ACTIONS = re.compile(r"""->[^\n:>]*+: ["']?([^\n,}"']*+)""")
_ACTION_FIELDS = re.compile(r"""action"?: ?["']?([^\n,}"']*+)""")
_CHANNEL = re.compile(r" ([^\s!?]++)[!?]")


def refuse_oversize(text: str) -> None:
    if len(text) < 2 * MAX_TRANSITIONS:
        return
    text = _COMMENT.sub("", text)
    budget = Budget()
    channels: set[str] = set()
    for piece in _pieces(text):
        found = _ACTIONS.findall(piece) + _ACTION_FIELDS.findall(piece)
        actions = " " + " ".join(found).replace("!=", "")
        budget.add_transitions(
            actions.count("!") + actions.count("?") + actions.split().count("tau")
        )
        channels.update(_CHANNEL.findall(actions))
        limit_channels(len(channels))
    if _values(text) > MAX_VALUES:
        raise InputError(f"the document passes the limit of {MAX_VALUES:,} values")


def _pieces(text: str) -> Iterator[str]:
    """Whole lines, unless they are very long."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE, start + 16 * _PIECE) + 1 or start + 16 * _PIECE
        yield text[start:end]
        start = end


def _values(text: str) -> int:
    if sum(map(text.count, ",:-")) * 2 <= MAX_VALUES or _BLOCK_TEXT.search(text):
        return 0
    bare = "".join(_QUOTED.split(text + ' ""', MAX_VALUES + _PIECE)[:-1])
    keys = bare.count(": ") + bare.count(":\n")
    # Outside brackets, a comma may be part of a name.
    flow = bare if bare.lstrip().startswith(("{", "[")) else "".join(_FLOW.findall(bare))
    items = bare.count("\n- ") + bare.count("  - ")
    return max(2 * keys + items, keys + flow.count(","))
