"""`logicfifo query`: answers a Datalog goal, or opens a prompt for many."""

from __future__ import annotations

import argparse
import json
import sys

from logicfifo.cli.loading import add_loading, model_of
from logicfifo.cli.options import add_repeatable, add_runs, name
from logicfifo.datalog.engine import Engine
from logicfifo.datalog.printing import notes, table
from logicfifo.datalog.settings import Settings
from logicfifo.files.text import read_text
from logicfifo.model.selection import asking
from logicfifo.views.progress import Progress
from logicfifo.views.text import clean_lines

INCOMPLETE = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Exit status: 0, the answers are complete, even if there are none; 2, bad input; "
        "3, they depend on something unknown."
    )
    parser.add_argument("file", metavar="FILE", help="a model")
    parser.add_argument(
        "goal",
        nargs="?",
        metavar="GOAL",
        help='such as "transition(P, S, A, T)"; without one, goals are read from a prompt',
    )
    add_repeatable(parser, "--rules", "FILE", "your own rules and facts")
    about = "a question that needs no target, such as blocked, in place of the file's queries"
    add_repeatable(parser, "--ask", "NAME", about, name)
    parser.add_argument("--json", action="store_true", help="a list of objects, variable to value")
    add_runs(
        parser,
        "for reachable, dead_transition and capacity: the bounds restrict what is sent, "
        "what is received, or nothing",
    )
    add_loading(parser, "each piece of work")


def main(options: argparse.Namespace) -> int:
    model, _ = asking(model_of(options), None, options.ask)
    progress = Progress()
    engine = Engine(model, Settings(options.runs, options.timeout, options.memory, progress))
    engine.add_rules({file: read_text(file, options.encoding) for file in options.rules})

    def answer(goal: str) -> int:
        with progress:  # its clock starts afresh for each goal
            answers = engine.ask(goal)
        if options.json:
            print(json.dumps(answers.certain), flush=True)
        else:
            print(*table(answers), sep="\n", flush=True)
        for note in notes(engine, answers):
            print(clean_lines(note), file=sys.stderr)
        return INCOMPLETE if answers.reasons else 0

    if options.goal is not None:
        return answer(options.goal)
    from logicfifo.datalog.prompt import converse

    return converse(engine, answer)
