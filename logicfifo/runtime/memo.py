"""Values that one task computes and later tasks inherit, by way of their common parent."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from typing import TypeVar

from logicfifo.runtime.child import FORK_LOCK, tell_parent

T = TypeVar("T")

_MOST_ENTRIES = 8
_LARGEST_ENTRY = 4 << 20  # bytes

_pickles: dict[str, bytes] = {}


def inherited(key: str, compute: Callable[[], T]) -> T:
    """The key must determine the value."""
    if (known := _pickles.get(key)) is not None:
        value: T = pickle.loads(known)
        return value
    value = compute()
    if len(key) < _LARGEST_ENTRY and len(data := pickle.dumps(value)) < _LARGEST_ENTRY:
        tell_parent(("memo", (key, data)))
    return value


def bequeath(key: str, data: bytes) -> None:
    with FORK_LOCK:
        _pickles[key] = data
        if len(_pickles) > _MOST_ENTRIES:
            del _pickles[next(iter(_pickles))]
