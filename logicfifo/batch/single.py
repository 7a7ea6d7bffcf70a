"""One file, for the commands that make a picture or a page of it."""

from __future__ import annotations

from logicfifo.batch.console import Console
from logicfifo.batch.jobs import InProcess, Settings
from logicfifo.batch.schedule import Answered, Opened, Schedule
from logicfifo.model.results import Report, Result
from logicfifo.views.progress import Progress


def report_of(file: str, settings: Settings, until_witness: bool = False) -> Report:
    """Shows progress and warnings on the way, and raises InputError for bad input."""
    results: list[Result] = []
    with Progress() as progress:
        console = Console(progress)
        for event in Schedule([file], settings, InProcess(), console.watch).events():
            if isinstance(event, Opened):
                console.show(event)
                model = event.model
            elif isinstance(event, Answered):
                results.append(event.result)
                if until_witness and event.result.witness:
                    break
            elif event.error:
                raise event.error
    return Report(file, tuple(results), model)
