"""Decides questions about vector addition systems with states. It knows no channel and no clingo.

The names here are the public interface: see docs/counter-machines.md. They are imported on first
use, to keep start-up short.
"""

# ruff: noqa: F405

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from logicfifo.vass.counter_machines import *  # noqa: F403

__all__ = [
    "Answer",
    "Automaton",
    "CounterMachine",
    "LinearSet",
    "MachineError",
    "Repeat",
    "Transition",
    "unroll",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(importlib.import_module(f"{__name__}.counter_machines"), name)


def __dir__() -> list[str]:
    return __all__
