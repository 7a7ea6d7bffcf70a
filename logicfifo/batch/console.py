"""Prints a run's events as they come."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import replace

from logicfifo.batch.schedule import Answered, Closed, Event, Opened
from logicfifo.batch.tally import Tally
from logicfifo.model.errors import InputError, LimitError
from logicfifo.model.machines import Model
from logicfifo.model.queries import default_queries
from logicfifo.model.results import Result
from logicfifo.views.answers import Answers, error_text
from logicfifo.views.progress import Progress
from logicfifo.views.questions import unasked
from logicfifo.views.text import Screen, clean, is_terminal
from logicfifo.views.wording import status


class Console:
    """Progress, warnings and errors, all on standard error. Subclasses add the answers."""

    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self._notes: dict[str, str] = {}  # the latest of each method

    def watch(self, done: int, doing: str, news: str) -> None:
        if doing != self.progress.label:
            self._notes = {}
        if news:
            method, colon, _ = news.partition(": ")
            self._notes[method if colon else ""] = news
        self.progress.done, self.progress.label = done, doing
        self.progress(notes=list(self._notes.values()))

    def show(self, event: Event) -> None:
        if isinstance(event, Opened):
            for warning in event.warnings:
                self.aside(clean(warning.replace("\n  ", "; ")))
        elif isinstance(event, Closed) and isinstance(event.error, LimitError):
            self.aside(f"unknown: {clean(str(event.error))}")
        elif isinstance(event, Closed) and isinstance(event.error, InputError):
            self.aside(f"error: {error_text(event.error)}")

    def finish(self, tally: Tally) -> None:
        """Nothing to add."""

    def say(self, text: str) -> None:
        self.progress.clear()
        print(text, flush=True)

    def aside(self, text: str) -> None:
        self.progress.clear()
        print(text, file=sys.stderr, flush=True)


class JsonConsole(Console):
    def show(self, event: Event) -> None:
        super().show(event)
        if isinstance(event, Closed):
            import json

            self.say(json.dumps(event.to_json()))

    def finish(self, tally: Tally) -> None:
        if tally.files > 1 and is_terminal(sys.stderr):
            self.aside("\n".join(tally.summary(Screen.of(sys.stderr))))


class TextConsole(Console):
    def __init__(
        self, progress: Progress, answers: Answers, brief: bool, hints: bool = False
    ) -> None:
        super().__init__(progress)
        self.answers = answers
        self.brief = brief
        self.hints = hints  # say what the default queries leave unasked
        self._passed_defaults = 0  # files
        self._gap = ""  # none before the first line
        self._bounds: Mapping[str, str] | None = None  # the last shown for this file

    def show(self, event: Event) -> None:
        super().show(event)
        if isinstance(event, Opened):
            self.say(self._gap + self.answers.heading(event.file, event.model))
            self._gap, self._bounds = "\n", None
        elif isinstance(event, Answered) and self.brief:
            self.say("\n".join(f"  {line}" for line in self.answers.brief(event.result)))
        elif isinstance(event, Answered):
            self.say(f"\n{self._answer(event.model, event.result)}")
        elif isinstance(event, Closed) and self.hints:
            self._passed_defaults += _passed_defaults(event)

    def _answer(self, model: Model, result: Result) -> str:
        if result.bounds and result.bounds == self._bounds and not self.answers.full:
            text = self.answers.text(model, replace(result, bounds=None))
            return f"{text}\n  Bounds found: as above"
        self._bounds = result.bounds or self._bounds
        return self.answers.text(model, result)

    def finish(self, tally: Tally) -> None:
        if self._passed_defaults:
            files = self._passed_defaults if tally.files > 1 else None
            self.say(self._gap + "\n".join(unasked(files)))
        if tally.files > 1 or tally.statuses.total() > 1 or tally.skipped:
            self.say(self._gap + "\n".join(tally.summary(self.answers.screen)))


def _passed_defaults(closed: Closed) -> bool:
    """The file has no queries of its own, and no answer failed or is unknown."""
    if closed.model is None or closed.error:
        return False
    asked = {name: query for name, query in closed.model.queries.items() if query.ask != "failure"}
    has_passed = all(status(result) in ("expected", "answered") for result in closed.results)
    return has_passed and asked == default_queries()
