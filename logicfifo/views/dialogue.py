"""Lets a person, or a script on standard input, pick each step of a simulation."""

from __future__ import annotations

from typing import TextIO

from logicfifo.model.errors import InputError
from logicfifo.views.data import action_text, changes_text, move_text, step_text
from logicfifo.views.simulation import OUTCOMES, Choice, Simulation
from logicfifo.views.text import Screen, aligned, clean, clip, number, wrap

_HELP = (
    "Type a step's number or its action; u to undo; r or r N for random steps; "
    "l to list every step; q to quit."
)
_MOST_LISTED = 30
_MOST_DIGITS = 6


class Dialogue:
    def __init__(self, simulation: Simulation, commands: TextIO, output: TextIO) -> None:
        self._simulation, self._commands, self._output = simulation, commands, output
        self._screen = Screen.of(output)

    def hold(self) -> None:
        """Until `q` or the end of the input. A script's bad line raises InputError."""
        self._say(*wrap(_HELP, self._screen.columns))
        self._show(_MOST_LISTED)
        line = 0
        while (command := self._read()) not in ("q", "quit"):
            line += 1
            try:
                self._obey(command)
            except InputError as error:
                if not self._commands.isatty():
                    raise InputError(error.cause, "standard input", line, _HELP) from None
                self._say(*wrap(f"{error.cause}. {_HELP}", self._screen.columns))

    def _read(self) -> str:
        print("> ", end="", file=self._output, flush=True)
        try:
            line = self._commands.readline()
        except UnicodeDecodeError:
            raise InputError("it is not text", "standard input") from None
        if not (line and self._commands.isatty()):
            self._say(clean(line.strip()))
        return " ".join(line.split()) if line else "q"

    def _obey(self, command: str) -> None:
        simulation, (word, _, count) = self._simulation, command.partition(" ")
        taken = len(simulation.steps)
        if not command or command.startswith("#"):
            return
        if command in ("l", "list"):
            self._show(None)
            return
        if command in ("u", "undo"):
            if not taken:
                raise InputError("there is no step to undo")
            simulation.undo()
        elif word in ("r", "random") and _is_number(count or "1"):
            simulation.wander(int(count or "1"))
        else:
            simulation.take(self._named(command))
        for position, step in enumerate(simulation.worded(simulation.steps[taken:]), taken + 1):
            self._say(f"Step {number(position)}: {step_text(step)}")
        self._show(_MOST_LISTED)

    def _named(self, command: str) -> Choice:
        choices = self._simulation.choices()
        if _is_number(command) and 1 <= int(command) <= len(choices):
            return choices[int(command) - 1]
        wanted = command.replace(" ", "")
        found = [
            choice
            for choice in choices
            for process in ("", choice.step.process)
            if (process + action_text(choice.step)).replace(" ", "") == wanted
        ]
        if len(found) != 1:
            how_many = "more than one" if found else "no"
            raise InputError(
                f"'{clip(clean(command), 60)}' is {how_many} step that is possible now"
            )
        return found[0]

    def _show(self, most: int | None) -> None:
        simulation = self._simulation
        (_, now), *faults = simulation.ending().sentences(full=most is None)
        self._say("")
        for heading, sentence in (("Now", now), *faults):
            self._say(*wrap(f"{heading}: {sentence}", self._screen.columns))
        if not (choices := simulation.choices()):
            self._say(OUTCOMES[simulation.outcome()])
            return
        steps = simulation.worded([choice.step for choice in choices[:most]])
        rows = (
            (
                str(position).rjust(len(str(len(steps)))),
                step.process,
                move_text(step),
                action_text(step),
                changes_text(step),
            )
            for position, step in enumerate(steps, 1)
        )
        self._say(*aligned(rows, "  "))
        if len(choices) > len(steps):
            self._say(f"  and {number(len(choices) - len(steps))} more (l)")

    def _say(self, *lines: str) -> None:
        print(*lines, sep="\n", file=self._output)


def _is_number(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) <= _MOST_DIGITS
