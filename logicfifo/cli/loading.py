"""The one way in which a command gets its model."""

from __future__ import annotations

import argparse

from logicfifo.batch.loading import Loader
from logicfifo.cli.options import add_encoding
from logicfifo.model.machines import Model
from logicfifo.runtime import Limits
from logicfifo.views.progress import Progress


def add_loading(parser: argparse.ArgumentParser) -> None:
    """The options that `loader_of` reads."""
    add_encoding(parser)


def loader_of(options: argparse.Namespace) -> Loader:
    return Loader(options.encoding)


def model_of(options: argparse.Namespace) -> Model:
    limits = Limits.of(options.timeout, options.memory)
    with Progress() as progress:
        progress.label = "reading"
        return loader_of(options).load(options.file, limits, progress)
