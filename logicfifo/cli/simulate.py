"""`logicfifo simulate`: one run, random or picked step by step."""

from __future__ import annotations

import argparse
import json
import random
import sys

from logicfifo.cli.loading import add_capacity, add_loading, model_of
from logicfifo.cli.options import name, whole_number
from logicfifo.model.errors import InputError
from logicfifo.model.machines import Model
from logicfifo.runtime import Limits
from logicfifo.runtime.isolation import isolated
from logicfifo.views.answers import Answers
from logicfifo.views.dialogue import Dialogue
from logicfifo.views.progress import Progress
from logicfifo.views.simulation import MOST_STEPS, Simulation
from logicfifo.views.text import Screen

_STEPS = 50
_SEEDS = 1_000_000  # few enough digits to type again


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit status: 0, however the run ends; 2, bad input; 3, a limit was reached."
    parser.add_argument("file", metavar="FILE", help="a model")
    parser.add_argument(
        "--seed", type=int, metavar="N", help="for the same run again (default: a new one, printed)"
    )
    parser.add_argument(
        "--steps",
        type=whole_number(MOST_STEPS),
        metavar="N",
        help=f"random steps to take, at most (default: {_STEPS}, or 0 with -i, --query or --ask)",
    )
    parser.add_argument(
        "-i", "--interactive", action="store_true", help="pick each step, from standard input"
    )
    start = parser.add_mutually_exclusive_group()
    start.add_argument("--query", type=name, metavar="NAME", help="first replay its witness")
    start.add_argument("--ask", type=name, metavar="NAME", help="the same, for such as blocked")
    output = parser.add_argument_group("output")
    form = output.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="one JSON object")
    form.add_argument("--chart", action="store_true", help="a message sequence chart")
    output.add_argument("--full", action="store_true", help="shorten no name or list")
    add_loading(parser, "a random run")
    add_capacity(parser)


def main(options: argparse.Namespace) -> int:
    if options.interactive and options.file == "-":
        raise InputError("standard input cannot hold both the model and the steps")
    model = model_of(options)
    seed = random.randrange(_SEEDS) if options.seed is None else options.seed
    simulation = _replaying(model, seed, options)
    answers = Answers(Screen.of(sys.stdout), options.full, options.chart)

    def text() -> str:
        if options.json:
            return json.dumps({"file": options.file, **simulation.to_json()})
        lines = (f"  {line}" for line in simulation.lines(answers))
        return "\n".join([answers.heading(options.file, model), *lines])

    def random_run() -> str:
        by_default = 0 if options.query or options.ask else _STEPS
        simulation.wander(by_default if options.steps is None else options.steps)
        return text()

    if options.interactive:
        simulation.wander(options.steps or 0)
        Dialogue(simulation, sys.stdin, sys.stderr if options.json else sys.stdout).hold()
        print(text())
        return 0
    limits = Limits.of(options.timeout, options.memory)
    with Progress(label="simulating") as progress:
        printed = isolated(f"the run with --seed {seed}", random_run, limits, progress)
    print(printed)
    return 0


def _replaying(model: Model, seed: int, options: argparse.Namespace) -> Simulation:
    if not (options.query or options.ask):
        return Simulation(model, seed)
    from logicfifo.verify.check import check
    from logicfifo.views.wording import first_witnessed

    with Progress(label="looking for a witness") as progress:
        report = check(
            model,
            options.query,
            ask=options.ask or (),
            timeout=options.timeout,
            memory=options.memory,
            progress=progress,
        )
    simulation = Simulation(report.model, seed)
    simulation.replay(first_witnessed(report, "replay"))
    return simulation
