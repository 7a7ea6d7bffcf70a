import argparse
import importlib

import pytest

from logicfifo.cli.main import COMMANDS, main
from logicfifo.cli.parser import Parser

MODEL = "models/connection.yaml"


@pytest.mark.parametrize("command", COMMANDS)
def test_no_option_of_any_command_keeps_only_its_last_value(command, capsys):
    parser = Parser()
    importlib.import_module(f"logicfifo.cli.{command}").add_arguments(parser)
    options = [action for action in parser._actions if action.option_strings and action.nargs != 0]
    single = [a for a in options if not isinstance(a, argparse._AppendAction)]
    assert single
    for action in single:
        first, second, *_ = action.choices or ("1", "2")
        flags = action.option_strings
        with pytest.raises(SystemExit, match="2"):
            main([command, flags[0], first, MODEL, flags[-1], second])
        assert f"{flags[-1]}: given twice" in capsys.readouterr().err


def test_the_same_value_twice_is_harmless_and_repeatable_options_add_up(capsys):
    twice = "--timeout", "60", "--timeout=60.0", "--brief", "--brief"
    assert main(["check", MODEL, *twice, "--query", "reception", "--query", "deadlock"]) == 0
    assert "2 queries: 2 as expected" in capsys.readouterr().out


def test_the_default_counts_as_a_value(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["reduce", MODEL, "--stage", "counter", "--stage", "facts"])
    assert "given twice" in capsys.readouterr().err
