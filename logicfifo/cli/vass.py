"""`logicfifo vass`: decides whether a Petri net can reach its target."""

from __future__ import annotations

import argparse
import json
import os
import stat
import sys
from functools import partial

from logicfifo.batch.loading import read_within
from logicfifo.cli.options import add_encoding, add_limits
from logicfifo.formats.nets.files import beside, load_nets
from logicfifo.model.errors import InputError, LimitError
from logicfifo.nets.answers import answer
from logicfifo.runtime import Limits
from logicfifo.vass.solve import METHODS
from logicfifo.views.nets import NetView, heading
from logicfifo.views.progress import Progress
from logicfifo.views.text import Screen, clean

_ANSWERED, _BAD_INPUT, _UNKNOWN = 0, 2, 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit status: 0, all answered; 2, bad input; 3, some answer is unknown."
    parser.add_argument("files", nargs="+", metavar="FILE", help="a net, as MIST .spec or PNML")
    parser.add_argument(
        "--property",
        metavar="FILE",
        help="a PNML net's contest properties (default: the .xml file of the same stem)",
    )
    parser.add_argument("--method", metavar="NAME", help=f"use only one of: {', '.join(METHODS)}")
    add_limits(parser, "reading a file, and each target")
    add_encoding(parser)
    parser.add_argument("--json", action="store_true", help="one JSON object a file, on one line")
    parser.add_argument("--full", action="store_true", help="shorten no witness")


def main(options: argparse.Namespace) -> int:
    if options.method is not None and options.method not in METHODS:
        fix = f"use one of: {', '.join(METHODS)}"  # the nearest to 'forward' is its opposite
        raise InputError(f"there is no method '{options.method}'", fix=fix)
    statuses = set()
    with Progress(len(options.files)) as progress:
        for file in options.files:
            progress.label = file
            statuses.add(_handle(file, options, progress))
            progress.done += 1
    return _BAD_INPUT if _BAD_INPUT in statuses else max(statuses)


def _handle(file: str, options: argparse.Namespace, progress: Progress) -> int:
    def show(text: str) -> None:
        progress.clear()
        print(text, flush=True)

    def fail(status: int, message: str, fields: dict[str, object]) -> int:
        progress.clear()
        print(message, file=sys.stderr)
        if options.json:
            show(json.dumps({"file": file, "results": [], **fields}))
        return status

    limits = partial(Limits.of, options.timeout, options.memory)
    read = partial(load_nets, file, options.property, options.encoding)
    try:
        nets = read_within(
            _slowest(file, options.property or beside(file)), read, limits(), progress
        )
    except InputError as error:
        from logicfifo.views.answers import error_text

        line = {"line": error.line} if error.line else {}
        message = f"error: {error_text(error.located(file))}"
        return fail(_BAD_INPUT, message, {"error": str(error), **line})
    except LimitError as error:
        return fail(_UNKNOWN, f"unknown: {clean(str(error))}", {"error": str(error)})

    screen = Screen.of(sys.stdout)
    if not options.json:
        show(("\n" if progress.done else "") + heading(file, nets[0], screen))
    views = []
    for net in nets:
        views.append(NetView(answer(net, limits(), options.method, progress)))
        if not options.json:
            show("\n" + views[-1].text(screen, options.full))
    if options.json:
        show(json.dumps({"file": file, "results": [view.to_json() for view in views]}))
    return _UNKNOWN if any(view.answer == "unknown" for view in views) else _ANSWERED


def _slowest(net: str, properties: str | None) -> str:
    """The file that decides whether reading needs a process of its own: a pipe, or the larger."""

    def cost(file: str) -> tuple[bool, int]:
        try:
            status = os.stat(file)
        except (OSError, ValueError):
            return False, 0
        return not stat.S_ISREG(status.st_mode), status.st_size

    return max(net, properties or net, key=cost)
