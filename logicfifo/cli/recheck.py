"""`logicfifo recheck`: tests certificates, and replays saved witnesses."""

from __future__ import annotations

import argparse
import sys

from logicfifo.cli.loading import add_capacity, add_loading, model_of
from logicfifo.cli.options import add_repeatable, name
from logicfifo.model.errors import InputError, LimitError
from logicfifo.model.selection import validate_ask
from logicfifo.verify.rechecking import recheck
from logicfifo.views.answers import error_text
from logicfifo.views.progress import Progress
from logicfifo.views.text import Colour, Screen, clean

_OUTCOMES: dict[bool | None, tuple[str, Colour, int]] = {
    True: ("holds", "green", 0),
    False: ("does not hold", "red", 1),
    None: ("is not checked", "yellow", 0),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Exit status: 0, all hold; 1, one does not; 2, bad input; "
        "3, one could not be checked within the limits."
    )
    parser.add_argument("file", metavar="FILE", help="a model")
    parser.add_argument(
        "certificates",
        nargs="+",
        metavar="CERTIFICATE",
        help="a file from check --certify, or the saved output of check --json",
    )
    about = "this question, in place of the file's query of the same name"
    add_repeatable(parser, "--ask", "NAME", about, name)
    add_loading(parser, "each certificate")
    add_capacity(parser)


def main(options: argparse.Namespace) -> int:
    for ask in options.ask:
        validate_ask(ask)
    model, screen, statuses = model_of(options), Screen.of(sys.stdout), set()
    for file in options.certificates:
        try:
            with Progress(label=file) as progress:
                limits = {"timeout": options.timeout, "memory": options.memory}
                verdicts = recheck(model, file, progress=progress, ask=options.ask, **limits)
        except InputError as error:
            statuses.add(2)
            print(f"error: {error_text(error)}", file=sys.stderr)
        except LimitError as error:
            statuses.add(3)
            print(clean(f"unknown: {file}: {error}"), file=sys.stderr)
        else:
            for query, answer, holds, why in verdicts:
                words, colour, status = _OUTCOMES[holds]
                statuses.add(status)
                claim = clean(f"{file}: {query}: '{answer}'")
                print(f"{claim} {screen.paint(words, colour)}: {clean(why)}", flush=True)
    return next((status for status in (2, 1, 3) if status in statuses), 0)
