"""Reading models: one folder a format, each imported only when a file needs it."""

from __future__ import annotations

import importlib
import os
from collections.abc import Mapping
from typing import Any

from logicfifo.files.limits import MAX_DIGITS
from logicfifo.files.text import Path, read_text, tidy
from logicfifo.formats.common.assembly import check_settings
from logicfifo.model.errors import InputError
from logicfifo.model.machines import Model

__all__ = ["from_dict", "load", "loads"]


Constants = Mapping[str, int] | None


def load(path: Path, encoding: str | None = None, constants: Constants = None) -> Model:
    """Read a model file in any format. `encoding` is for a file that is not Unicode.

    `constants` replaces those of a version 2 file, and the ones defined from them follow.
    """
    return _read(read_text(path, encoding), os.fspath(path), _checked(constants))


def loads(text: str, constants: Constants = None) -> Model:
    """Read a model from the text of a file in any format."""
    return _read(tidy(text), None, _checked(constants))


def from_dict(data: Mapping[str, Any], constants: Constants = None) -> Model:
    """Build a model from a dictionary that is laid out as the YAML file is."""
    from logicfifo.formats.yaml.document import read_document
    from logicfifo.formats.yaml.tree import from_python

    model = read_document(from_python(data), None, "", _checked(constants))
    check_settings(constants or (), model.program.constants if model.program else ())
    return model


def _checked(constants: Constants) -> Mapping[str, int]:
    for name, value in (constants or {}).items():
        if not isinstance(value, int) or abs(value) >= 10**MAX_DIGITS:
            raise InputError(
                f"the constant '{name}' must be an integer of up to {MAX_DIGITS} digits"
            )
    return {name: int(value) for name, value in (constants or {}).items()}


def _read(text: str, file: str | None, constants: Mapping[str, int]) -> Model:
    from logicfifo.formats.detect import reader_for

    try:
        module = reader_for(text)
        reader = importlib.import_module(f"{__name__}.{module}")
        model: Model = reader.read(text, file, *[constants] * module.startswith("yaml"))
        check_settings(constants, model.program.constants if model.program else ())
    except InputError as error:
        raise error.located(file) from None
    return model
