"""The one way in which a command gets its model."""

from __future__ import annotations

import argparse
import re

from logicfifo.batch.loading import Loader
from logicfifo.cli.options import add_encoding, add_limits, add_repeatable, name
from logicfifo.files.limits import MAX_DIGITS
from logicfifo.model.errors import InputError
from logicfifo.model.machines import Model
from logicfifo.runtime import Limits
from logicfifo.views.progress import Progress


def add_loading(parser: argparse.ArgumentParser, scope: str = "each query") -> None:
    """The options that `model_of` reads. `scope` is what else the limits are for."""
    add_limits(parser, scope)
    add_encoding(parser)
    add_repeatable(parser, "--set", "NAME=N", "replace a constant of a version 2 file", _setting)


def add_capacity(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--capacity",
        dest="blocking_capacity",
        type=_capacity,
        metavar="N",
        help="on every channel that has none: a send waits while it holds N messages",
    )


def loader_of(options: argparse.Namespace) -> Loader:
    constants = dict(options.set)
    for constant, value in options.set:
        if constants[constant] != value:
            raise InputError(f"--set gives {constant} two values", fix="keep one of them")
    capacity = getattr(options, "blocking_capacity", None)
    return Loader(options.encoding, tuple(constants.items()), capacity)


def _setting(text: str) -> tuple[str, int]:
    if not (match := re.fullmatch(rf"\s*(\w+)\s*=\s*(-?[0-9]{{1,{MAX_DIGITS}}})\s*", text)):
        raise argparse.ArgumentTypeError(f"'{text}' is not a constant and an integer, such as N=8")
    return name(match[1]), int(match[2])


def _capacity(text: str) -> int:
    if not re.fullmatch(rf"0*[1-9][0-9]{{0,{MAX_DIGITS - 1}}}", text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number, 1 or more")
    return int(text)


def model_of(options: argparse.Namespace) -> Model:
    limits = Limits.of(options.timeout, options.memory)
    with Progress(label="reading") as progress:
        return loader_of(options).load(options.file, limits, progress)
