"""Options that several commands share."""

from __future__ import annotations

import argparse
import math
import os
import re
from collections.abc import Callable, Iterable

from logicfifo.files.text import tidy
from logicfifo.model.errors import InputError

Reader = Callable[[str], object]

_UNITS = {"": 1 << 20, "k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40}


def add_limits(parser: argparse.ArgumentParser, scope: str = "each query") -> None:
    parser.add_argument(
        "--timeout",
        type=seconds,
        default=60.0,
        metavar="SECONDS",
        help=f"for {scope}; 0 means none (default: 60)",
    )
    parser.add_argument(
        "--memory",
        type=byte_count,
        metavar="SIZE",
        help=f"for {scope}, such as 500M or 2G; a bare number is in MiB "
        "(default: half the machine's, or the container's)",
    )


def add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--encoding", metavar="NAME", help="of input that is not Unicode, such as cp1251"
    )


def name(text: str) -> str:
    """A name from the model, spelt as its reader spells it."""
    try:
        return tidy(text)
    except InputError:
        return text  # no model has such a name, and the lookup says so


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number of seconds, 0 or more")
    return value


def byte_count(text: str) -> int:
    match = re.fullmatch(r"([0-9]{1,15}(?:\.[0-9]+)?)\s*(?:([kmgt])(?:i?b)?)?", text.lower())
    if not match or not (size := int(float(match[1]) * _UNITS[match[2] or ""])):
        raise argparse.ArgumentTypeError(f"'{text}' is not a size, such as 500M or 2G")
    return size


def whole_number(most: int) -> Reader:
    def read(text: str) -> int:
        if not (text.isascii() and text.isdigit() and len(text) < 9 and int(text) <= most):
            raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from 0 to {most}")
        return int(text)

    return read


def add_repeatable(
    group: argparse._ActionsContainer, flag: str, metavar: str, summary: str, read: Reader = str
) -> None:
    summary += "; may be repeated"
    group.add_argument(flag, action="append", default=[], type=read, metavar=metavar, help=summary)


def add_runs(parser: argparse.ArgumentParser, summary: str) -> None:
    summary += " (default: input)"
    parser.add_argument("--runs", choices=("input", "output", "all"), default="input", help=summary)


def add_plan(parser: argparse.ArgumentParser) -> None:
    add_runs(parser, "what the bounds restrict, as in a query")
    parser.add_argument("--prefix", action="store_true", help="accept prefixes of the bounds")
    parser.add_argument(
        "--single", action="store_true", help="one product of all processes, not one for each"
    )


def guard_output(output: str, inputs: Iterable[str]) -> None:
    """Refuse now, and not after hours of work, what could not or should not be written."""
    if output == "-":
        return
    path = os.path.realpath(output)
    if os.path.isdir(path):
        raise InputError("cannot write it: it is a folder", output)
    if not os.path.isdir(os.path.dirname(path)):
        raise InputError("cannot write it: its folder does not exist", output)
    if os.path.isfile(path) and path in map(os.path.realpath, inputs):
        raise InputError("this would overwrite the input", output, fix="name another output file")
