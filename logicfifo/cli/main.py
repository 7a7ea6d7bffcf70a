"""The `logicfifo` command. Only the chosen subcommand's module is imported."""

from __future__ import annotations

import argparse
import gc
import importlib
import io
import os
import signal
import sys
from collections.abc import Callable, Sequence
from types import FrameType
from typing import NoReturn

from logicfifo.cli.parser import Parser
from logicfifo.model.errors import InputError, LimitError

COMMANDS = {
    "check": "answer a model's queries",
    "recheck": "test certificates, and replay saved witnesses, without any search",
    "simulate": "make one run of a model, at random or step by step",
    "reduce": "show a stage of the reduction to a counter machine",
    "explain": "show why the reduction keeps or removes something, or a witness at each stage",
    "query": "ask a Datalog goal about a model",
    "info": "list a model's structural properties",
    "vass": "decide a Petri net in MIST or PNML format",
    "convert": "write a model in another format",
    "draw": "draw a model, a stage of its reduction or a witness",
    "report": "write an HTML page with verdicts, machines and witnesses",
}

BAD_INPUT = 2
UNKNOWN = 3


def main(arguments: Sequence[str]) -> int:
    parser = Parser(
        prog="logicfifo", description="Verify processes that talk over unbounded FIFO channels."
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name in arguments[:1]:
            module = importlib.import_module(f"logicfifo.cli.{name}")
            module.add_arguments(command)
            return _guarded(module.main, command.parse_intermixed_args(arguments[1:]))
    if parser.parse_args(arguments).version:
        from importlib.metadata import version

        from logicfifo.kernels import are_compiled

        loops = "compiled" if are_compiled() else "not compiled, and so much slower"
        print(f"logicfifo {version('logicfifo')} (inner loops {loops})")
        return 0
    parser.print_help(sys.stderr)
    return BAD_INPUT


def _guarded(command: Callable[[argparse.Namespace], int], options: argparse.Namespace) -> int:
    from logicfifo.views.text import clean_lines

    try:
        return command(options)
    except InputError as error:
        status, message = BAD_INPUT, f"error: {error}"
    except LimitError as error:
        status, message = UNKNOWN, f"unknown: {error}"
    print(clean_lines(message), file=sys.stderr)
    return status


def _terminate(number: int, _frame: FrameType | None) -> NoReturn:
    raise SystemExit(128 + number)  # unwinds, so that child processes are killed


def _prepare_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # the caller closed it
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _discard_output() -> None:
    """What is still buffered would fail again at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def run() -> NoReturn:
    _prepare_streams()
    signal.signal(signal.SIGTERM, _terminate)
    gc.set_threshold(100_000)  # start-up makes many objects, and no garbage
    try:
        from logicfifo.runtime.tether import adopt_orphans  # here, where Ctrl-C is caught

        adopt_orphans()
        status = main(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("\ninterrupted", file=sys.stderr)
        status = 128 + signal.SIGINT
    except BrokenPipeError:
        _discard_output()
        status = 128 + signal.SIGPIPE
    except OSError as error:  # such as a full disk; Python's status 1 would read as a verdict
        _discard_output()
        print(f"error: {error}", file=sys.stderr)
        status = BAD_INPUT
    gc.freeze()  # spares the last collection
    sys.exit(status)
