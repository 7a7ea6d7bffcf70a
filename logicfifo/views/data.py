"""Steps and states in the words of the file, with no unfolded name among them."""

from __future__ import annotations

import re
from collections.abc import Mapping

from logicfifo.model.lazy import LazyProcess
from logicfifo.model.machines import Process
from logicfifo.model.runs import Shown, Step
from logicfifo.views.text import clean, clip, listed

FAILED = "(failed)"

_MIDWAY = "..."
_MOST_CHANGES = 3
_EQUAL_ELEMENTS = re.compile(r"(?<=[\[ ])([\w-]+)(?: \1(?=[\] ])){3,}")


def move_text(step: Step, widest: int | None = None) -> str:
    """A transition of three steps reads `a -> ...`, `... -> ...` and `... -> b`."""
    source = _MIDWAY if step.resumes else step.source
    target = _MIDWAY if step.continues else place_after(step)
    return f"{clip(clean(source), widest)} -> {clip(clean(target), widest)}"


def place_after(step: Step) -> str:
    if step.failure:
        return FAILED
    return f"{step.source}~{step.target}" if step.continues else step.target


def action_text(step: Step, widest: int | None = None) -> str:
    return clip(clean(str(step.action)), widest) + " (lost)" * step.lost


def changes_text(step: Step, full: bool = False) -> str:
    return _values_text(step.changes, None if full else _MOST_CHANGES)


def step_text(step: Step) -> str:
    changes = f"; {changes_text(step)}" if step.changes else ""
    return f"{clean(step.process)}: {move_text(step)}: {action_text(step)}{changes}"


def failure_text(step: Step, most: int | None = None) -> str:
    assert step.failure
    statement, line, cause, values = step.failure
    where = f" on line {line}" if line else ""
    given = f", with {_values_text(values, most)}" if values else ""
    return clean(f"at `{statement}`{where}{given}: {cause}")


def place_and_values(process: Process, state: str) -> tuple[str, str]:
    """In an array, `false{30}` is thirty equal elements."""
    described = clean(process.describe(state))
    if not (isinstance(process, LazyProcess) and process.types):
        return described, ""
    place, _, values = described.rpartition(" (")
    folded = _EQUAL_ELEMENTS.sub(lambda run: f"{run[1]}{{{run[0].count(' ') + 1}}}", values[:-1])
    return place, folded


def standing(process: Process, state: str, widest: int | None = None) -> str:
    """Such as `node[1] in awake (best=3)`."""
    place, values = place_and_values(process, state)
    where = "failed" if process.has_failed(state) else f"in {place}"
    return f"{clean(process.name)} {where}" + (f" ({clip(values, widest)})" if values else "")


def _values_text(values: Mapping[str, Shown], most: int | None) -> str:
    pairs = (f"{name}={str(v).lower() if isinstance(v, bool) else v}" for name, v in values.items())
    return clean(listed(list(pairs), most))
