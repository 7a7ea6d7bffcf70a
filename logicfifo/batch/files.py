"""Finds the models in folders."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from logicfifo.model.errors import InputError

# A file with one of these endings is checked whatever it holds, so a broken one is reported.
_MODELS = (".yaml", ".yml", ".scm", ".fsm", ".fsa", ".kmc")
# These may quote a model, and never are one.
_OTHERS = (
    *(".md", ".rst", ".tex", ".html", ".xml", ".svg", ".dot", ".mmd", ".ipynb", ".py", ".pyc"),
    *(".sh", ".tsv", ".csv", ".jsonl", ".log", ".lp", ".dl", ".pml", ".bak", ".orig", "~"),
)
_SIGNS_OF_A_MODEL = (
    rb"(?m)\.outputs|\.state graph|\.marking\b|\bnb_channels\b|^[ \t]*scm\s+\S{1,200}\s*:"
    rb"|(?:^|[{,\xbf\xfe])[ \t]*[\"']?(?:processes|transitions)[\"']?[ \t]*:"
    rb"|:[\s{]{0,200}(?:rec\s+\S{1,200}\s*\.|[^\s:!?]{1,200}\s*[!?]\s*[^\s;]{1,200}\s*;)"
)
_SAMPLE = 1 << 18


@dataclass
class Found:
    """In order: the files to check, and errors for folders that gave none."""

    files: list[str | InputError] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)


def find(paths: Sequence[str]) -> Found:
    """A file that is named is always taken."""
    found = Found()
    for path in paths:
        if not os.path.isdir(path):
            found.files.append(path)
            continue
        inside = list(_models_in(path, found.skipped, set()))
        found.files += inside or [InputError("there is no model in this folder", path)]
    return found


def _models_in(folder: str, skipped: list[str], seen: set[str]) -> Iterator[str | InputError]:
    if (real := os.path.realpath(folder)) in seen:
        return
    seen.add(real)
    try:
        names = sorted(os.listdir(folder))
    except OSError as error:
        yield InputError(f"cannot list this folder: {error.strerror}", folder)
        return
    for path in (os.path.join(folder, name) for name in names if not name.startswith(".")):
        if os.path.isdir(path):
            yield from _models_in(path, skipped, seen)
        elif _may_be_a_model(path):
            yield path
        else:
            skipped.append(path)


def _may_be_a_model(path: str) -> bool:
    if os.path.exists(path) and not os.path.isfile(path):
        return False  # opening a named pipe would hang
    if path.lower().endswith(_MODELS + _OTHERS):
        return path.lower().endswith(_MODELS)
    try:
        with open(path, "rb") as stream:
            sample = stream.read(_SAMPLE).replace(b"\0", b"")  # UTF-16 too
    except OSError:
        return True  # the reader will say why
    return re.search(_SIGNS_OF_A_MODEL, sample) is not None
