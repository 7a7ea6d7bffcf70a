"""The user's names as another tool's identifiers, and as text in its comments."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping

_LONGEST = 60


def identifiers(
    names: Iterable[str], prefix: str, shape: str, reserved: Collection[str] = ()
) -> dict[str, str]:
    """Distinct ASCII names. One that matches `shape` is kept; any other gets the prefix."""
    every = dict.fromkeys(names)
    fits = re.compile(shape, re.ASCII).fullmatch
    chosen = {n: n for n in every if fits(n) and n not in reserved and len(n) <= _LONGEST}
    taken = {*chosen, *reserved}
    counts: dict[str, int] = {}
    for name in every:
        if name not in chosen:
            letters = re.sub(r"[^A-Za-z0-9]", "", unicodedata.normalize("NFKD", name))
            candidate = stem = prefix + letters[:_LONGEST]
            while candidate in taken:
                counts[stem] = counts.get(stem, 1) + 1
                candidate = f"{stem}{counts[stem]}"
            taken.add(candidate)
            chosen[name] = candidate
    return {name: chosen[name] for name in every}


def renamed(chosen: Mapping[str, str]) -> list[str]:
    return [f"{name} is {new}" for name, new in chosen.items() if name != new]


def comment(text: str) -> str:
    """A /* */ comment, which the text can neither close nor nest in."""
    flat = "".join(c if c.isprintable() else " " for c in text)
    return "/* " + re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", flat) + " */"
