"""`logicfifo report`: one self-contained HTML page."""

from __future__ import annotations

import argparse
import os
import sys

from logicfifo.batch.single import report_of
from logicfifo.cli.check import add_certify, add_settings, settings_of
from logicfifo.cli.options import guard_output
from logicfifo.files.text import write_whole
from logicfifo.views.text import clean
from logicfifo.views.web.page import page
from logicfifo.views.wording import outcomes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a model")
    parser.add_argument(
        "-o",
        "--output",
        default="report.html",
        metavar="FILE",
        help="where to write the page; - is standard output (default: report.html)",
    )
    add_settings(parser)
    add_certify(parser)


def main(options: argparse.Namespace) -> int:
    guard_output(options.output, [options.file])
    report = report_of(options.file, settings_of(options))
    write_whole(options.output, page(report))
    if os.path.isfile(options.output):
        counts = outcomes(report) or "no queries"
        print(clean(f"wrote {options.output}: {counts}"), file=sys.stderr)
    return 0
