"""An argument parser that never drops an option in silence."""

from __future__ import annotations

import argparse
from typing import Any


class Parser(argparse.ArgumentParser):
    """An option that holds one value may be repeated only with that same value.

    This replaces argparse's default action, so it holds for every option of every command.
    """

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.given: dict[str, object] = {}
        for action in (None, "store"):
            self.register("action", action, _StoreOnce)


class _StoreOnce(argparse.Action):
    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: object,
        option_string: str | None = None,
    ) -> None:
        assert isinstance(parser, Parser)
        if option_string and parser.given.setdefault(self.dest, values) != values:
            raise argparse.ArgumentError(self, "given twice, with different values; keep one")
        setattr(namespace, self.dest, values)
