"""A verifier for processes that talk over unbounded FIFO channels.

    model = logicfifo.load("models/connection.yaml")
    for result in logicfifo.check(model):
        print(result.query, result.answer)

The names here are the public interface. Each is imported on first use, to keep start-up short.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from logicfifo.model.display import renderers as _renderers

if TYPE_CHECKING:
    from logicfifo.datalog import knowledge_base as knowledge_base
    from logicfifo.formats import from_dict as from_dict
    from logicfifo.formats import load as load
    from logicfifo.formats import loads as loads
    from logicfifo.inspection.reduce import reduce as reduce
    from logicfifo.model.errors import InputError as InputError
    from logicfifo.model.errors import LimitError as LimitError
    from logicfifo.model.machines import Model as Model
    from logicfifo.model.results import Report as Report
    from logicfifo.model.results import Result as Result
    from logicfifo.model.runs import Repeat as Repeat
    from logicfifo.model.runs import Step as Step
    from logicfifo.model.runs import Witness as Witness
    from logicfifo.verify.check import check as check
    from logicfifo.verify.rechecking import recheck as recheck

_HOMES = {
    "datalog": ("knowledge_base",),
    "formats": ("from_dict", "load", "loads"),
    "inspection.reduce": ("reduce",),
    "model.errors": ("InputError", "LimitError"),
    "model.machines": ("Model",),
    "model.results": ("Report", "Result"),
    "model.runs": ("Repeat", "Step", "Witness"),
    "verify.check": ("check",),
    "verify.rechecking": ("recheck",),
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"logicfifo.{home}"), name)
    raise AttributeError(f"module 'logicfifo' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__


def _as_html(value: Model | Result | Report) -> str:
    from logicfifo.model.results import Report, Result
    from logicfifo.views import notebook

    if isinstance(value, Report):
        return notebook.report_html(value)
    return notebook.result_html(value) if isinstance(value, Result) else notebook.model_html(value)


_renderers.append(_as_html)
