"""Whether one name is a slip for another, and not a different word that looks like it."""

from __future__ import annotations

import re

_WORD = re.compile(r"\d+|[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])|[^\w\s-]")
_NEGATIONS = ("n", "no", "not", "non", "un", "in", "im", "de", "dis", "a", "never", "free", "less")


def slips(written: str, meant: str) -> int | None:
    """How many slips turn `meant` into `written`. None if they may mean different things."""
    ours, theirs = ([word.lower() for word in _WORD.findall(name)] for name in (written, meant))
    if ours and "".join(ours) == "".join(theirs):
        return 0
    if len(ours) == len(theirs):
        differing = [(a, b) for a, b in zip(ours, theirs, strict=True) if a != b]
        if len(differing) == 1 and (count := _slips_in_word(*differing[0])):
            return count
    is_cut_short = len(written) > 2 and meant.startswith(written) and not written[-1].isdigit()
    rest = _WORD.findall(meant[len(written) :])
    return 3 if is_cut_short and not any(word.lower() in _NEGATIONS for word in rest) else None


def _slips_in_word(first: str, second: str) -> int | None:
    short, long = sorted((first, second), key=len)
    if short.isdigit() or long.isdigit() or (long.removesuffix(short) in _NEGATIONS):
        return None
    if len(long) == len(short) <= 3:  # le and ge, or get and set, are a consonant apart
        changed = {
            letter
            for pair in zip(short, long, strict=True)
            if len(set(pair)) > 1
            for letter in pair
        }
        is_vowel = len(long) == 3 and len(changed) == 2 and changed <= set("aeiou")
        return 1 if is_vowel or sorted(short) == sorted(long) else None
    if _within(short, long, 1):
        return 1
    # Opposites tend to differ at the start, as increment and decrement do.
    return 2 if len(long) > 6 and short[:3] == long[:3] and _within(short, long, 2) else None


def _within(first: str, second: str, edits: int) -> bool:
    """An edit adds, drops or changes a letter, or swaps two neighbours."""
    if not edits or abs(len(first) - len(second)) > edits:
        return first == second
    while first and first[:1] == second[:1]:
        first, second = first[1:], second[1:]
    rests = [(first[1:], second), (first, second[1:]), (first[1:], second[1:])]
    if first[:2] == second[:2][::-1]:
        rests.append((first[2:], second[2:]))
    return any(_within(*rest, edits - 1) for rest in rests)
