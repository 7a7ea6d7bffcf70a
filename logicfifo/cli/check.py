"""`logicfifo check`: answers the queries of one model or many."""

from __future__ import annotations

import argparse
import contextlib
import sys

from logicfifo.batch.console import Console, JsonConsole, TextConsole
from logicfifo.batch.files import find
from logicfifo.batch.jobs import InProcess, Settings, Workers
from logicfifo.batch.schedule import Closed, Schedule
from logicfifo.batch.tally import Tally
from logicfifo.cli.loading import add_capacity, add_loading, loader_of
from logicfifo.cli.options import add_repeatable, guard_output, name, whole_number
from logicfifo.files.text import write_whole
from logicfifo.model.selection import validate_ask
from logicfifo.runtime.machine import core_count
from logicfifo.verify.check import validate_method
from logicfifo.verify.saving import make_folder
from logicfifo.views.answers import Answers
from logicfifo.views.progress import Progress
from logicfifo.views.text import Screen

_MOST_JOBS = 256


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Exit status: 0, all answered and as expected; 1, an expectation failed; 2, bad input; "
        "3, some answer is unknown, or a file could not be read within the limits."
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help="a model, or a folder of them")
    add_settings(parser)
    add_certify(parser)
    output = parser.add_argument_group("output")
    form = output.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="one JSON object a file, on one line")
    form.add_argument("--brief", action="store_true", help="only the verdicts, one line each")
    form.add_argument("--chart", action="store_true", help="witnesses as message sequence charts")
    output.add_argument("--full", action="store_true", help="shorten no witness, name or list")
    output.add_argument("--junit", metavar="FILE", help="also write the results as JUnit XML")
    batches = parser.add_argument_group("batches")
    batches.add_argument(
        "-j",
        "--jobs",
        type=whole_number(_MOST_JOBS),
        metavar="N",
        help="queries at a time; 0 means one a core (default: 1, or all that a cluster can take)",
    )
    batches.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def add_settings(parser: argparse.ArgumentParser) -> None:
    """The options of every command that answers queries."""
    add_repeatable(parser, "--query", "NAME", "only this query", name)
    about = "a question that needs no target, such as blocked, in place of the file's queries"
    add_repeatable(parser, "--ask", "NAME", about, name)
    parser.add_argument(
        "--method",
        metavar="NAME",
        help="use only this method, such as exploration, invariant, search or klmst",
    )
    add_loading(parser)
    add_capacity(parser)


def add_certify(parser: argparse.ArgumentParser) -> None:
    about = "write DIR/QUERY.json for each no, for recheck to test"
    parser.add_argument("--certify", metavar="DIR", help=about)


def settings_of(options: argparse.Namespace) -> Settings:
    validate_method(options.method)
    for ask in options.ask:
        validate_ask(ask)
    if (certify := getattr(options, "certify", None)) is not None:
        make_folder(certify)
    queries = tuple(options.query)
    return Settings(
        queries,
        options.timeout,
        options.memory,
        options.method,
        loader_of(options),
        tuple(options.ask),
        certify=certify,
    )


def main(options: argparse.Namespace) -> int:
    settings = settings_of(options)
    found = find(options.files)
    tally = Tally(skipped=len(found.skipped))
    junit = None
    if options.junit:
        from logicfifo.batch.junit import JUnit

        guard_output(options.junit, (file for file in found.files if isinstance(file, str)))
        junit = JUnit()
    with (
        Progress(len(found.files)) as progress,
        contextlib.closing(_workers(options, len(found.files))) as workers,
    ):
        console = _console(options, progress)
        for event in Schedule(found.files, settings, workers, console.watch).events():
            console.show(event)
            if isinstance(event, Closed):
                tally.add(event)
                if junit:
                    junit.add(event)
        console.finish(tally)
    if junit:
        write_whole(options.junit, junit.text())
    return tally.exit_status


def _console(options: argparse.Namespace, progress: Progress) -> Console:
    if options.json:
        return JsonConsole(progress)
    answers = Answers(Screen.of(sys.stdout), options.full, options.chart)
    hints = not (options.brief or options.query or options.ask)
    return TextConsole(progress, answers, options.brief, hints)


def _workers(options: argparse.Namespace, files: int) -> Workers:
    if options.scheduler:
        from logicfifo.batch.cluster import Cluster

        return Cluster(options.scheduler, options.jobs)
    jobs = 1 if options.jobs is None else options.jobs or core_count()
    if jobs == 1 and files == 1:
        return InProcess()
    from logicfifo.batch.pool import Pool

    return Pool(jobs)
