"""Reading models: one folder a format, each imported only when a file needs it."""

from __future__ import annotations

import importlib
import os
from collections.abc import Mapping
from typing import Any

from logicfifo.files.text import Path, read_text, tidy
from logicfifo.model.errors import InputError
from logicfifo.model.machines import Model

__all__ = ["from_dict", "load", "loads"]


def load(path: Path, encoding: str | None = None) -> Model:
    """Read a model file in any format. `encoding` is for a file that is not Unicode."""
    return _read(read_text(path, encoding), os.fspath(path))


def loads(text: str) -> Model:
    """Read a model from the text of a file in any format."""
    return _read(tidy(text), None)


def from_dict(data: Mapping[str, Any]) -> Model:
    """Build a model from a dictionary that is laid out as the YAML file is."""
    from logicfifo.formats.yaml.document import read_document
    from logicfifo.formats.yaml.tree import from_python

    return read_document(from_python(data), None)


def _read(text: str, file: str | None) -> Model:
    from logicfifo.formats.detect import reader_for

    try:
        reader = importlib.import_module(f"{__name__}.{reader_for(text)}")
        model: Model = reader.read(text, file)
    except InputError as error:
        raise error.located(file) from None
    return model
