"""`logicfifo reduce`: a stage of the reduction."""

from __future__ import annotations

import argparse
import json
from functools import partial

from logicfifo.cli.loading import add_loading, model_of
from logicfifo.cli.options import add_plan, add_repeatable, guard_output
from logicfifo.files.text import read_text, tidy, write_whole
from logicfifo.inspection.answer_sets import Request
from logicfifo.inspection.observing import observing
from logicfifo.inspection.tables import stage_text
from logicfifo.inspection.user_rules import UserRules
from logicfifo.model.errors import InputError
from logicfifo.reduction.plans import plan_for
from logicfifo.reduction.stages import STAGES
from logicfifo.runtime import Limits
from logicfifo.runtime.isolation import isolated
from logicfifo.views.progress import Progress

_FORMS = {
    "json": "print one JSON object",
    "atoms": "print the atoms, as facts",
    "lp": "print a program that plain clingo can run",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a model")
    stages = parser.add_mutually_exclusive_group()
    stages.add_argument("--stage", choices=list(STAGES), default="counter", help="default: counter")
    stages.add_argument(
        "--observer", metavar="QUERY", help="the last stage, times an ltl query's automaton"
    )
    forms = parser.add_mutually_exclusive_group()
    for form, summary in _FORMS.items():
        forms.add_argument(f"--{form}", dest="form", action="store_const", const=form, help=summary)
    add_repeatable(parser, "--show", "PREDICATE/N", "only this predicate")
    add_repeatable(parser, "--rules", "EXTRA.lp", "your own ASP, to run on top")
    parser.add_argument("-o", "--output", default="-", metavar="FILE", help="where to write it")
    add_plan(parser)
    add_loading(parser, "the reduction")


def main(options: argparse.Namespace) -> int:
    guard_output(options.output, [options.file, *options.rules])
    model = model_of(options)
    rules = UserRules({file: read_text(file, options.encoding) for file in options.rules})
    stage, plan = options.stage, plan_for(model, options.runs, options.prefix, options.single)
    if options.observer is not None:
        if options.single or options.prefix or options.runs != "input":
            raise InputError("an observer takes none of --single, --prefix and --runs")
        stage, plan = "vass", observing(model, tidy(options.observer))
    request = Request(model, stage, plan, rules, options.show)
    limits = Limits.of(options.timeout, options.memory)
    with Progress(label="grounding") as progress:
        text = isolated("the reduction", partial(_render, request, options.form), limits, progress)
    write_whole(options.output, text)
    return 0


def _render(request: Request, form: str | None) -> str:
    if form == "lp":
        return request.program()
    answer = request.answer_set()
    if form == "json":
        return json.dumps(answer.to_json()) + "\n"
    lines = (f"{atom}." for atom in answer.atoms) if form == "atoms" else stage_text(answer)
    return "".join(f"{line}\n" for line in lines)
