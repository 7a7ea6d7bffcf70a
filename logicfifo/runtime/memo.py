"""Values that one task computes and later tasks inherit, by way of their common parent."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from typing import Any, TypeVar

from logicfifo.runtime.child import FORK_LOCK, tell_parent

T = TypeVar("T")

_MOST_ENTRIES = 8
_LARGEST_ENTRY = 4 << 20  # bytes

_pickles: dict[str, bytes] = {}


def inherited(key: str, compute: Callable[[], T]) -> T:
    """The key must determine the value."""
    value: T | None = recall(key)
    if value is None:
        offer(key, value := compute())
    return value


def recall(key: str) -> Any:
    return pickle.loads(_pickles[key]) if key in _pickles else None


def offer(key: str, value: object) -> None:
    if len(key) < _LARGEST_ENTRY and len(data := pickle.dumps(value)) < _LARGEST_ENTRY:
        tell_parent(("memo", (key, data)))


def bequeath(key: str, data: bytes) -> None:
    with FORK_LOCK:
        _pickles[key] = data
        if len(_pickles) > _MOST_ENTRIES:
            del _pickles[next(iter(_pickles))]
