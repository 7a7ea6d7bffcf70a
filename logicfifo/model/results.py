"""Answers. The attributes of a result are the fields of its JSON."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from logicfifo.model.display import Displayable
from logicfifo.model.machines import Model
from logicfifo.model.queries import Answer, Ask, Fairness
from logicfifo.model.runs import Starved, Witness


class Crash(NamedTuple):
    """A fault in logicfifo or in a library, which ended one method's attempt."""

    method: str  # the name of its task
    error: str  # on one line


@dataclass(frozen=True)
class Finding:
    """What one method established: a run that the query asks about, or that there is none."""

    method: str = ""
    witness: Witness | None = None
    proof: str = ""  # why there is no such run, as a sentence
    capacity: Mapping[str, int] | None = None
    exists: bool = False  # the proof is that there is such a run, though none can be shown
    readings: Sequence[Any] = ()  # for replaying a relation on contents too long to unroll
    by_inferred_bounds: bool = False

    def __post_init__(self) -> None:
        assert self.witness or self.proof or self.capacity, "it would pass for a proof"

    @property
    def has_run(self) -> bool:
        return self.exists or self.witness is not None


@dataclass(frozen=True)
class Result(Displayable):
    query: str
    ask: Ask
    answer: Answer
    method: str
    seconds: float
    covers: str  # which runs the answer is about, in plain words
    expect: Literal["yes", "no"] | None = None
    witness: Witness | None = None
    proof: str | None = None  # why the answer holds, where no witness shows it
    reason: str | None = None  # why the answer is unknown
    capacity: Mapping[str, int] | None = None  # the most messages that each channel ever holds
    fills: tuple[str, ...] | None = None  # the channels that the witness's loop makes longer
    bounds: Mapping[str, str] | None = None  # worked out for channels that had none
    crashes: tuple[Crash, ...] = ()  # whether or not another method then answered
    certificate: str | None = None  # its path
    uncertified: str | None = None  # why there is none, where one was asked for
    certificate_text: str | None = field(default=None, repr=False)  # until it is saved
    process: str | None = None  # the one that is blocked
    channel: str | None = None  # the one that holds an orphan
    excluded_by: Fairness | None = None  # the least fairness under which the witness does not count
    starved: tuple[Starved, ...] | None = None  # what makes it unfair
    warnings: tuple[str, ...] = ()

    @property
    def failed(self) -> bool:
        """Whether the answer contradicts the query's `expect`."""
        return self.expect is not None and self.answer not in ("unknown", self.expect)

    def to_json(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if value is not None}
        if self.witness is not None:
            fields["witness"] = self.witness.to_json()
        if self.fills is not None:
            fields["fills"] = list(self.fills)
        if self.uncertified:
            fields["certificate"] = None
        if self.starved is not None:
            fields["starved"] = [each.to_json() for each in self.starved]
        del fields["crashes"], fields["warnings"]
        if self.warnings:
            fields["warnings"] = list(self.warnings)
        if self.crashes:
            fields["crashes"] = [crash._asdict() for crash in self.crashes]
        return fields


@dataclass(frozen=True)
class Report(Displayable):
    """The results for one model. Iterate over it, or index it by a query's name."""

    file: str | None
    results: tuple[Result, ...]
    model: Model = field(repr=False, compare=False)

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __contains__(self, query: object) -> bool:
        return any(query in (result.query, result) for result in self.results)

    def __getitem__(self, query: str) -> Result:
        for result in self.results:
            if result.query == query:
                return result
        raise KeyError(query)

    def to_json(self) -> dict[str, Any]:
        return {"file": self.file, "results": [result.to_json() for result in self.results]}
