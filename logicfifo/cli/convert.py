"""`logicfifo convert`: writes a model in another format."""

from __future__ import annotations

import argparse
import os
from functools import partial

from logicfifo.cli.loading import add_loading, model_of
from logicfifo.cli.options import guard_output, name, whole_number
from logicfifo.files.text import warn, write_whole
from logicfifo.formats.common.request import DEFAULT_CAPACITY, Request
from logicfifo.formats.writing import WRITERS, export
from logicfifo.model.errors import InputError
from logicfifo.model.selection import select_queries
from logicfifo.runtime import Limits
from logicfifo.runtime.isolation import isolated
from logicfifo.views.progress import Progress

_MOST_CAPACITY = 30_000  # SPIN counts a queue's slots in 16 bits
_BELONGS_TO = {"capacity": "promela", "stage": "lp", "property": "pnml", "unfold": "yaml"}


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
        type=whole_number(_MOST_CAPACITY),
        metavar="N",
        help=f"for promela: the most messages in a channel (default: {DEFAULT_CAPACITY})",
    )
    parser.add_argument(
        "--unfold",
        action="store_true",
        default=None,
        help="for yaml: write version 1, with a state for each value of the variables",
    )
    parser.add_argument("--stage", help="for lp: the stage of the reduction (default: counter)")
    parser.add_argument(
        "--property",
        metavar="FILE",
        help="for pnml: where to write the target (default: the output's name, with .xml)",
    )
    add_loading(parser, "the conversion")


def main(options: argparse.Namespace) -> int:
    for option, format in _BELONGS_TO.items():
        if getattr(options, option) is not None and options.to != format:
            raise InputError(f"--{option} goes with --to {format} only", fix="leave it out")
    output, target = _outputs(options)
    model = model_of(options)
    capacity = DEFAULT_CAPACITY if options.capacity is None else options.capacity
    query = None if options.query is None else select_queries(model, [options.query])[0]
    stage = options.stage or Request.stage
    request = Request(model, options.to, query, capacity, stage, unfold=bool(options.unfold))
    limits = Limits.of(options.timeout, options.memory)
    with Progress(label="converting") as progress:
        result = isolated("the conversion", partial(export, request), limits, progress)
    write_whole(output, result.text)
    losses = list(result.losses)
    if result.property is not None and target:
        write_whole(target, result.property)
    elif result.property is not None:
        losses.append("pnml keeps the target in a second file: give -o FILE or --property FILE")
    for loss in losses:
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


def _is_stream(output: str) -> bool:
    special = os.path.exists(output) and not os.path.isfile(output)
    return output == "-" or output.startswith("/dev/std") or special
