"""`logicfifo explain`: the reasons inside the reduction."""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator
from functools import partial

from logicfifo.cli.loading import add_loading, model_of
from logicfifo.cli.options import add_plan
from logicfifo.files.text import tidy
from logicfifo.inspection.derivations import Explanation
from logicfifo.inspection.run_tables import runs_text
from logicfifo.inspection.side_by_side import three_runs
from logicfifo.inspection.why import Reasons
from logicfifo.model.errors import InputError
from logicfifo.model.machines import Model
from logicfifo.model.selection import select_queries
from logicfifo.reduction.plans import plan_for
from logicfifo.runtime import Limits
from logicfifo.runtime.isolation import isolated
from logicfifo.vass.solve import METHODS
from logicfifo.views.progress import Progress
from logicfifo.views.text import aligned, clean


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a model")
    subject = parser.add_mutually_exclusive_group(required=True)
    subject.add_argument("--state", help="of a process, or of a product as `reduce` prints it")
    subject.add_argument(
        "--transition",
        metavar="'FROM -> TO: ACTION'",
        help="of a process; or the number of its line",
    )
    subject.add_argument(
        "--witness", metavar="QUERY", help="its FIFO, normal-form and counter runs, side by side"
    )
    parser.add_argument("--process", metavar="NAME", help="look only in this one, or this family")
    parser.add_argument(
        "--method", choices=METHODS, metavar="NAME", help="find the witness with this VASS method"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_plan(parser)
    add_loading(parser, "the explanation")


def main(options: argparse.Namespace) -> int:
    model = model_of(options)
    limits = Limits.of(options.timeout, options.memory)
    with Progress(label="explaining") as progress:
        if options.witness is None:
            lines = isolated("the explanation", partial(_reasons, model, options), limits, progress)
        else:
            lines = _witness(model, options, limits, progress)
    print(*lines, sep="\n")
    return 0


def _witness(
    model: Model, options: argparse.Namespace, limits: Limits, progress: Progress
) -> list[str]:
    if options.single or options.prefix or options.process or options.runs != "input":
        raise InputError("a witness takes none of --single, --prefix, --process and --runs")
    (query,) = select_queries(model, [tidy(options.witness)])
    document = three_runs(model, query, limits, options.method, progress)
    return [json.dumps(document)] if options.json else list(runs_text(document))


def _reasons(model: Model, options: argparse.Namespace) -> list[str]:
    if options.method:
        raise InputError("--method goes with --witness only", fix="leave it out")
    plan = plan_for(model, options.runs, options.prefix, options.single)
    reasons = Reasons(model, plan, options.process and tidy(options.process))
    if options.state is not None:
        found = reasons.of_state(tidy(options.state))
    else:
        found = reasons.of_transition(tidy(options.transition))
    if options.json:
        return [json.dumps([explanation.to_json() for explanation in found])]
    return [line for explanation in found for line in _text(explanation)][:-1]


def _text(explanation: Explanation) -> Iterator[str]:
    marks = f" ({', '.join(explanation.marks)})" if explanation.marks else ""
    yield clean(f"{explanation.machine}: {explanation.subject} is {explanation.status}{marks}")
    yield clean(f"  because {explanation.reason}")
    yield from aligned(explanation.derivation, "    ")
    yield ""
