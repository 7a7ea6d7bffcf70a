"""`logicfifo vass`: decides whether a Petri net can reach its target."""

from __future__ import annotations

import argparse
import json
import sys
import time

from logicfifo.cli.options import add_encoding, add_limits
from logicfifo.formats.nets.files import load_nets
from logicfifo.model.errors import InputError, suggestion
from logicfifo.nets import Net
from logicfifo.runtime import Limits
from logicfifo.vass.solve import METHODS, solve
from logicfifo.views.nets import NetAnswer, heading
from logicfifo.views.progress import Progress
from logicfifo.views.text import Screen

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
    add_limits(parser, "each target")
    add_encoding(parser)
    parser.add_argument("--json", action="store_true", help="one JSON object a file, on one line")
    parser.add_argument("--full", action="store_true", help="shorten no witness")


def main(options: argparse.Namespace) -> int:
    if options.method is not None and options.method not in METHODS:
        fix = suggestion(options.method, METHODS)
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

    try:
        nets = load_nets(file, options.property, options.encoding)
    except InputError as error:
        from logicfifo.views.answers import error_text

        progress.clear()
        print(f"error: {error_text(error.located(file))}", file=sys.stderr)
        if options.json:
            line = {"line": error.line} if error.line else {}
            show(json.dumps({"file": file, "results": [], "error": str(error), **line}))
        return _BAD_INPUT

    screen = Screen.of(sys.stdout)
    if not options.json:
        show(("\n" if progress.done else "") + heading(file, nets[0], screen))
    answers = []
    for net in nets:
        answers.append(_decide(net, options, progress))
        if not options.json:
            show("\n" + answers[-1].text(screen, options.full))
    if options.json:
        show(json.dumps({"file": file, "results": [answer.to_json() for answer in answers]}))
    return _UNKNOWN if any(answer.verdict.exists is None for answer in answers) else _ANSWERED


def _decide(net: Net, options: argparse.Namespace, progress: Progress) -> NetAnswer:
    start, limits = time.monotonic(), Limits.of(options.timeout, options.memory)
    verdict = solve(net.question(), limits, options.method, progress)
    witness = net.witness(verdict.stem) if verdict.exists else None
    return NetAnswer(net, verdict, witness, time.monotonic() - start)
