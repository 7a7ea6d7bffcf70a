"""`logicfifo info`: prints the library of properties for a model."""

from __future__ import annotations

import argparse
import json
import sys

from logicfifo.cli.loading import add_loading, model_of
from logicfifo.datalog.engine import Engine
from logicfifo.datalog.overview import overview
from logicfifo.datalog.printing import overview_lines
from logicfifo.datalog.settings import Settings
from logicfifo.views.progress import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit status: 0, done; 2, bad input; 3, a limit cut some test short."
    parser.add_argument("file", metavar="FILE", help="a model")
    parser.add_argument(
        "--json", action="store_true", help="one JSON object, with every list whole"
    )
    add_loading(parser, "each piece of work")


def main(options: argparse.Namespace) -> int:
    model = model_of(options)
    with Progress() as progress:
        settings = Settings("input", options.timeout, options.memory, progress)
        found = overview(Engine(model, settings))
    print(json.dumps(found) if options.json else "\n".join(overview_lines(found)))
    for reason in found["cut_short"]:
        print(f"unknown: {reason}", file=sys.stderr)
    return 3 if found["cut_short"] else 0
