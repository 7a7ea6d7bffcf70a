"""`logicfifo draw`: the processes, a stage of the reduction, or a witness."""

from __future__ import annotations

import argparse
import os
import sys

from logicfifo.batch.single import report_of
from logicfifo.cli.check import add_settings, settings_of
from logicfifo.cli.loading import model_of
from logicfifo.cli.options import add_repeatable, guard_output, name
from logicfifo.files.text import write_whole
from logicfifo.model.errors import InputError
from logicfifo.reduction.stages import STAGES
from logicfifo.runtime.limits import Limits
from logicfifo.views import pictures
from logicfifo.views.pictures import CHART_FORMS, GRAPH_FORMS
from logicfifo.views.text import Screen

_FORMS = tuple(dict.fromkeys(GRAPH_FORMS + CHART_FORMS))
_ENDINGS = {"gv": "dot", "txt": "text", "mmd": "mermaid"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a model")
    parser.add_argument("-o", "--output", default="-", metavar="FILE", help="where to write it")
    parser.add_argument(
        "--to",
        choices=_FORMS,
        help="the format (default: by the output's ending; or dot, and text for a witness)",
    )
    graphs = parser.add_argument_group("graphs, drawn unless a witness is asked for")
    graphs.add_argument("--stage", choices=list(STAGES), help="a stage of the reduction")
    graphs.add_argument("--single", action="store_true", help="one product of all processes")
    graphs.add_argument("--prefix", action="store_true", help="reduce for prefixes of the bounds")
    add_repeatable(graphs, "--process", "NAME", "only this one", name)
    charts = parser.add_argument_group("witnesses, as message sequence charts")
    charts.add_argument(
        "--witness", action="store_true", help="of the first query that has one; --query picks one"
    )
    charts.add_argument("--full", action="store_true", help="shorten no witness or name")
    add_settings(parser)


def main(options: argparse.Namespace) -> int:
    guard_output(options.output, [options.file])
    wants_chart = options.witness or options.query
    write_whole(options.output, _chart(options) if wants_chart else _graphs(options))
    return 0


def _chart(options: argparse.Namespace) -> str:
    if options.stage or options.process or options.single or options.prefix:
        raise InputError("a witness takes none of --stage, --process, --single and --prefix")
    form = _form(options, CHART_FORMS, "a witness")
    report = report_of(options.file, settings_of(options), until_witness=True)
    screen = Screen.of(sys.stdout) if options.output == "-" else Screen()
    return pictures.witness_picture(report, form, screen, options.full)


def _graphs(options: argparse.Namespace) -> str | bytes:
    if (options.single or options.prefix) and not options.stage:
        raise InputError("--single and --prefix are for a stage", fix="add --stage product")
    form = _form(options, GRAPH_FORMS, "a graph")
    if form in ("png", "pdf") and options.output == "-" and sys.stdout.isatty():
        raise InputError(f"a terminal cannot show {form.upper()}", fix=f"add -o picture.{form}")
    model = model_of(options)
    limits = Limits.of(options.timeout, options.memory)
    if options.stage:
        graphs = pictures.reduced(model, options.stage, options.prefix, options.single, limits)
        graphs = pictures.chosen(graphs, options.process)
    else:
        graphs = pictures.processes(model, options.process)
    return pictures.graph_picture(model.name, graphs, form, limits)


def _form(options: argparse.Namespace, forms: tuple[str, ...], subject: str) -> str:
    ending = os.path.splitext(options.output)[1][1:].lower()
    form: str = options.to or _ENDINGS.get(ending, ending) or forms[0]
    if form not in forms:
        witness = "; or add --witness" if form in CHART_FORMS else ""
        fix = f"use --to with one of: {', '.join(forms)}{witness}"
        raise InputError(f"{subject} cannot be drawn as '{form}'", fix=fix)
    return form
