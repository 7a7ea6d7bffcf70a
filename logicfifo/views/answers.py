"""An answer as a person reads it in a terminal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from logicfifo.model.errors import InputError
from logicfifo.model.machines import Model
from logicfifo.model.results import Result
from logicfifo.views import wording
from logicfifo.views.bounds import bounds_yaml
from logicfifo.views.questions import subject
from logicfifo.views.text import Colour, Screen, clean, clean_lines, wrap

if TYPE_CHECKING:
    from logicfifo.views.endings import Ending

COLOURS: dict[wording.Status, Colour] = {
    "expected": "green",
    "failed": "red",
    "unknown": "yellow",
    "answered": "cyan",
}


@dataclass(frozen=True)
class Answers:
    screen: Screen = field(default_factory=Screen)
    full: bool = False  # shorten nothing
    chart: bool = False  # a message sequence chart in place of the table of steps

    def heading(self, file: str, model: Model) -> str:
        return f"{self.screen.paint(clean(file), 'bold')}: {wording.size(model)}"

    def headline(self, result: Result) -> str:
        paint = self.screen.paint
        verdict = paint(wording.verdict(result), COLOURS[wording.status(result)])
        effort = paint(f"({wording.effort(result)})", "dim")
        return f"{paint(clean(result.query), 'bold')}: {verdict}  {effort}"

    def brief(self, result: Result) -> list[str]:
        cautions = (
            self.screen.paint(f"  {heading}: {text}", "yellow" if heading == "Warning" else "red")
            for heading, text in wording.cautions(result)
        )
        return [self.headline(result), *cautions]

    def text(self, model: Model, result: Result) -> str:
        return "\n".join([self.headline(result), *(f"  {x}" for x in self._body(model, result))])

    def _body(self, model: Model, result: Result) -> Iterator[str]:
        yield wording.meaning(result)
        if (query := model.queries.get(result.query)) and query.ask != "reach":
            yield from self._sentences(subject(query))
        yield from self._sentences(wording.grounds(result, self.full))
        if result.witness:
            from logicfifo.views.endings import Ending

            yield f"Witness: {wording.witness_size(result.witness)}"
            yield from self.run(Ending.of(model, result))
        if result.bounds:
            yield "Bounds found, ready to paste:"
            yield from (f"  {line}" for line in bounds_yaml(model, result.bounds))

    def run(self, ending: Ending, most: int | None = None) -> Iterator[str]:
        """The steps, in about `most` rows if that is given, and where they lead."""
        yield from (f"  {line}" for line in self._steps(ending, most))
        yield from self._sentences(ending.sentences(self.full))

    def _sentences(self, sentences: Iterable[tuple[str, str]]) -> Iterator[str]:
        for heading, sentence in sentences:
            yield from wrap(f"{heading}: {sentence}", self.screen.columns - 2)

    def _steps(self, ending: Ending, most: int | None) -> list[str]:
        model, witness = ending.model, ending.witness
        inset = replace(self.screen, columns=self.screen.columns - 4)
        if self.chart:
            from logicfifo.views.charts.terminal import chart_lines

            return chart_lines(model, witness, inset, self.full, ending.marks, most)
        from logicfifo.views.steps import step_lines

        return step_lines(model, witness, inset, self.full, most)


def error_text(error: InputError) -> str:
    """With what it quotes from the file made safe for a terminal."""
    file = error.file and clean(error.file)
    return clean_lines(str(InputError(error.cause, file, error.line, error.fix, error.column)))
