"""The interactive prompt, with history and completion."""

from __future__ import annotations

import contextlib
import os
import sys
import textwrap
from collections.abc import Callable, Iterator
from pathlib import Path

from logicfifo.datalog.engine import Engine
from logicfifo.datalog.hints import known_names
from logicfifo.datalog.relations import value_of
from logicfifo.datalog.tokens import tokens, written
from logicfifo.datalog.vocabulary import GROUPS, signature
from logicfifo.files.text import read_text
from logicfifo.model.errors import InputError, suggestion
from logicfifo.views.text import clean, clean_lines

_BAD_INPUT = 2
_HISTORY_LENGTH = 1000
_COMMANDS = (":help", ":rules", ":add", ":quit")
_HELP = """\
Type a goal, such as  transition(P, S, A, T), not final(P, T)
or a rule, such as    edge(P, S, T) :- transition(P, S, _, T).
  :add TEXT    add facts, or several rules at once
  :rules FILE  add a file of rules
  :help        show this
  :quit        leave, as does Ctrl-D
Tab completes, and Ctrl-C stops a goal."""


def converse(engine: Engine, answer: Callable[[str], int]) -> int:
    """Read lines until the end. From a pipe, returns 2 if any was bad, or else the worst status."""
    if not sys.stdin.isatty():
        statuses = {_obey(engine, answer, line) for line in _piped_lines()}
        return _BAD_INPUT if _BAD_INPUT in statuses else max(statuses, default=0)
    print(f"{clean(engine.model.name)}: type a goal, or :help")
    with _line_editing(engine):
        while True:
            try:
                if _is_farewell(line := input("?- ")):
                    return 0
                _obey(engine, answer, line)
            except KeyboardInterrupt:
                print("\ninterrupted")
            except UnicodeDecodeError:
                print("error: the line is not text in the terminal's encoding", file=sys.stderr)
            except EOFError:
                print()
                return 0


def completions(engine: Engine, before: str, start: str) -> list[str]:
    """Of the word `start`: a name of the model inside brackets, and otherwise a predicate."""
    if start.startswith(":"):
        words = [f"{command} " for command in _COMMANDS]
    elif before.lstrip().startswith(":rules"):
        folder, stem = os.path.split(start)
        paths = Path(folder).iterdir() if Path(folder).is_dir() else ()
        return sorted(
            os.path.join(folder, path.name) + "/" * path.is_dir()
            for path in paths
            if path.name.startswith(stem)
        )
    elif before.count("(") > before.count(")") or before.rstrip().endswith("="):
        words = [written(value_of(name)) for name in known_names(engine.model)]
    else:
        words = ["not ", "count {", *(p.name + "(" * bool(p.arity) for p in engine.program.visible)]
    return sorted({word for word in words if word.startswith(start)})


def _piped_lines() -> Iterator[str]:
    for data in sys.stdin.buffer:
        if _is_farewell(line := data.decode(errors="replace").rstrip()):
            return
        yield line


def _is_farewell(line: str) -> bool:
    return line.strip() in (":quit", ":q", ":exit")


def _obey(engine: Engine, answer: Callable[[str], int], line: str) -> int:
    command, _, rest = line.strip().partition(" ")
    try:
        if command in (":help", "help", "?") and not rest:
            print(*_help(engine), sep="\n")
        elif command == ":rules":
            engine.add_rules({rest.strip(): read_text(os.path.expanduser(rest.strip()))})
        elif command == ":add":
            engine.add_rules({"rules": rest})
        elif command.startswith(":"):
            raise InputError(f"unknown command '{command}'", fix=suggestion(command, _COMMANDS))
        elif ":-" in (kinds := [token.kind for token in tokens(line, "goal")]):
            engine.add_rules({"rules": line if kinds[-2] == "." else f"{line}."})
        elif kinds != ["end"]:
            return answer(line)
    except InputError as error:
        print(clean_lines(f"error: {error}"), file=sys.stderr)
        return _BAD_INPUT
    return 0


def _help(engine: Engine) -> Iterator[str]:
    yield _HELP
    for title, predicates in {**GROUPS, "yours": engine.program.own}.items():
        if predicates:
            text = "  ".join(signature(predicate).replace(" ", "") for predicate in predicates)
            yield f"\n{title}:"
            yield from textwrap.wrap(clean(text), 80, initial_indent="  ", subsequent_indent="  ")


@contextlib.contextmanager
def _line_editing(engine: Engine) -> Iterator[None]:
    try:
        import readline
    except ImportError:  # some builds of Python have none
        yield
        return
    matches: list[str] = []

    def complete(start: str, index: int) -> str | None:
        if not index:
            matches[:] = completions(
                engine, readline.get_line_buffer()[: readline.get_begidx()], start
            )
        return matches[index] if index < len(matches) else None

    state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    history = Path(state, "logicfifo", "history")
    readline.set_completer(complete)
    readline.set_completer_delims(" \t(),{}=<>")
    is_libedit = "libedit" in (readline.__doc__ or "")
    readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")
    readline.set_history_length(_HISTORY_LENGTH)
    with contextlib.suppress(OSError):
        readline.read_history_file(history)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            history.parent.mkdir(parents=True, exist_ok=True)
            readline.write_history_file(history)
