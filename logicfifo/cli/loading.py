"""The one way in which a command gets its model."""

from __future__ import annotations

import argparse

from logicfifo.batch.loading import Loader
from logicfifo.cli.options import add_encoding, add_limits
from logicfifo.model.machines import Model
from logicfifo.runtime import Limits
from logicfifo.views.progress import Progress


def add_loading(parser: argparse.ArgumentParser, scope: str = "each query") -> None:
    """The options that `model_of` reads. `scope` is what else the limits are for."""
    add_limits(parser, scope)
    add_encoding(parser)


def loader_of(options: argparse.Namespace) -> Loader:
    return Loader(options.encoding)


def model_of(options: argparse.Namespace) -> Model:
    limits = Limits.of(options.timeout, options.memory)
    with Progress(label="reading") as progress:
        return loader_of(options).load(options.file, limits, progress)
