"""`logicfifo convert`: writes a model in another format."""

from __future__ import annotations

import argparse
import os
from functools import partial

from logicfifo.cli.loading import add_loading, model_of
from logicfifo.cli.options import add_limits, guard_output, name
from logicfifo.files.text import warn, write_whole
from logicfifo.formats.common.request import DEFAULT_CAPACITY, Export, Request
from logicfifo.formats.writing import WRITERS, export
from logicfifo.model.errors import InputError
from logicfifo.model.selection import select_queries
from logicfifo.runtime import Limits
from logicfifo.runtime.isolation import isolated
from logicfifo.views.progress import Progress

_MOST_CAPACITY = 30_000  # SPIN counts a queue's slots in 16 bits


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "What the format cannot hold is named on standard error."
    parser.add_argument("file", metavar="FILE", help="a model, in any format that check reads")
    parser.add_argument("--to", required=True, choices=WRITERS, help="the format to write")
    parser.add_argument("-o", "--output", metavar="FILE", help="(default: standard output)")
    parser.add_argument(
        "--query",
        type=name,
        metavar="NAME",
        help="keep this query's meaning, or else write nothing",
    )
    parser.add_argument(
        "--capacity",
        type=_capacity,
        metavar="N",
        help=f"for promela: the most messages in a channel (default: {DEFAULT_CAPACITY})",
    )
    parser.add_argument("--stage", help="for lp: the stage of the reduction (default: counter)")
    parser.add_argument(
        "--property",
        metavar="FILE",
        help="for pnml: where to write the target (default: the output's name, with .xml)",
    )
    add_limits(parser, "the conversion")
    add_loading(parser)


def main(options: argparse.Namespace) -> int:
    for option, format in (("capacity", "promela"), ("stage", "lp"), ("property", "pnml")):
        if getattr(options, option) is not None and options.to != format:
            raise InputError(f"--{option} goes with --to {format} only", fix="leave it out")
    output, target = _outputs(options)
    model = model_of(options)
    capacity = DEFAULT_CAPACITY if options.capacity is None else options.capacity
    query = None if options.query is None else select_queries(model, [options.query])[0]
    request = Request(model, options.to, query, capacity, options.stage or Request.stage)
    limits = Limits.of(options.timeout, options.memory)
    with Progress() as progress:
        progress.label = "converting"
        result = isolated("the conversion", partial(export, request), limits, progress)
    for loss in result.losses + _write(result, output, target):
        warn(loss, model.file)
    return 0


def _outputs(options: argparse.Namespace) -> tuple[str, str | None]:
    """Where the result goes, and where PNML's property does."""
    output = options.output or "-"
    target = options.property
    if options.to == "pnml" and not target and not _is_stream(output):
        target = os.path.splitext(output)[0] + ".xml"
    if target and os.path.realpath(target) == os.path.realpath(output):
        fix = "end the net's name with .pnml, or give --property FILE"
        raise InputError("the net and its property would be the same file", output, fix=fix)
    for file in filter(None, (output, target)):
        guard_output(file, [options.file])
    return output, target


def _write(result: Export, output: str, target: str | None) -> list[str]:
    """Returns what had nowhere to go."""
    write_whole(output, result.text)
    if result.property is None:
        return []
    if not target:
        return ["pnml keeps the target in a second file: give -o FILE or --property FILE"]
    write_whole(target, result.property)
    return []


def _is_stream(output: str) -> bool:
    special = os.path.exists(output) and not os.path.isfile(output)
    return output == "-" or output.startswith("/dev/std") or special


def _capacity(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 9 and int(text) <= _MOST_CAPACITY):
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a whole number from 0 to {_MOST_CAPACITY}"
        )
    return int(text)
