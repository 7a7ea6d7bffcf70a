"""One witness as a run of the FIFO machine, of its normal form and of the counter machine."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from logicfifo.languages.syntax import expression, sequence, word
from logicfifo.methods import reducing
from logicfifo.methods.question import Question, Workings
from logicfifo.methods.violations import Outcome
from logicfifo.model.errors import InputError, LimitError
from logicfifo.model.expressions import Repetition
from logicfifo.model.machines import Action, Model, Process, Transition
from logicfifo.model.queries import Query
from logicfifo.model.results import Finding
from logicfifo.model.runs import Repeat, Step, Witness, length, unroll
from logicfifo.reduction.encoding import Encoding
from logicfifo.reduction.inference.approximate import words_text
from logicfifo.reduction.inference.exact import bound_text
from logicfifo.reduction.network import Origin
from logicfifo.reduction.notation import Notation, brief, zero_tests_of
from logicfifo.reduction.program import stage_atoms
from logicfifo.runtime import Limits, Unsettled, race
from logicfifo.runtime.isolation import isolated
from logicfifo.vass import runs as counter_runs
from logicfifo.vass.questions import Verdict
from logicfifo.verify.schedule import answering_tasks, ask
from logicfifo.witnesses.tracker import Tracker
from logicfifo.witnesses.written import in_own_words, interpreted

Entry = dict[str, Any]
_Route = Callable[[Question, reducing.Watcher], Outcome]

_MEDIUM = "(the medium)"
_LONGEST_COPIED = 2_000  # steps


def three_runs(
    model: Model, query: Query, limits: Limits, method: str | None, progress: Callable[[str], None]
) -> dict[str, Any]:
    if query.is_stable:
        raise InputError(
            f"the query '{query.name}' asks '{query.ask}', which no counter run shows",
            model.file,
            fix=f"see its witness with: logicfifo check --query {query.name}",
        )
    question = ask(model, query, limits)
    known = None
    if question.free or question.obstacle:
        # The reduction alone might look for ever for a witness that another method rules out.
        outcome = race(answering_tasks(question), limits, progress)
        if outcome.value is None:
            raise LimitError(f"the query is not settled: {outcome.reason}")
        if (known := outcome.value.witness) is None:
            return {"query": query.name, "answer": query.answer_if(outcome.value.exists)}
    question = ask(model, query, limits, method)
    return isolated("the explanation", lambda: _by_reduction(question, known), limits, progress)


def _by_reduction(question: Question, known: Witness | None) -> dict[str, Any] | Unsettled | None:
    """A channel without a bound gets an inferred one, or else a growing one.

    With data, loops are too many for a growing one, so a run that is known gives its own words.
    """
    found: list[tuple[Encoding, Verdict]] = []
    query = question.query
    routes: list[_Route] = [reducing.inferred_bounds, reducing.growing_bounds]
    if known and question.written.program and length(known.stem + known.loop) <= _LONGEST_COPIED:
        routes[1] = lambda _, watcher: reducing.own_bounds(_along(question, known), watcher)
    for route in routes if question.free else [reducing.own_bounds]:
        if finding := route(question, lambda *pair: found.append(pair)):
            break
    if not isinstance(finding, Finding):
        return finding
    document: dict[str, Any] = {"query": query.name, "answer": query.answer_if(bool(found))}
    for encoding, verdict in found:
        own = question.model.bounds(query)
        if added := {c: b for c, b in encoding.network.plan.bounds.items() if c not in own}:
            document["bounds"] = {
                c: bound_text(b) if b.open_ended else words_text(b.words) for c, b in added.items()
            }
        walk = _Walk(encoding)
        document |= {"stem": walk.entries(verdict.stem), "loop": walk.entries(verdict.loop)}
        if question.written.program:
            _reword(question, walk.shown)
    return document


def _along(question: Question, witness: Witness) -> Question:
    """Each channel that lacks a bound gets one that holds the witness's traffic."""
    query, channels = question.query, dict(question.written.channels)
    end = "?" if query.runs == "output" else "!"
    for name, channel in channels.items():
        if name in question.free:
            stem, loop = (
                [s.action.message for s in unroll(run) if s.action[:2] == (end, name)]
                for run in (witness.stem, witness.loop)
            )
            tree = sequence([word(stem), *([Repetition(word(loop), 0, None)] if loop else [])])
            channels[name] = replace(channel, bound=expression(tree), words=None)
        elif query.runs == "all":
            channels[name] = replace(channel, bound=None, words=None)
    bounded = replace(query, runs="input") if query.runs == "all" else query
    model = replace(question.model, channels=channels)
    return replace(question, workings=Workings(model), query=bounded)


def _reword(question: Question, shown: list[tuple[Step, Entry]]) -> None:
    """A repeat's first round leaves the variables as its last does, so only that is followed."""
    own = [(step, entry) for step, entry in shown if step.process != _MEDIUM]
    run = interpreted(question.written, question.model, Witness(tuple(step for step, _ in own)))
    steps = unroll(in_own_words(question.written, run).stem)
    for step, (_, entry) in zip(steps, own, strict=True):
        entry["fifo"] |= step.to_json()


class _Walk:
    def __init__(self, encoding: Encoding) -> None:
        network = encoding.network
        self.encoding = encoding
        self.vass = encoding.question.vass
        self.at = self.vass.start
        self.shown: list[tuple[Step, Entry]] = []
        self.tracker = Tracker(_with_medium(network.model))
        self.states = [list(numbers) for numbers in network.states.values()]
        atoms = stage_atoms(network.model, "counter", network.plan, ("letter", "zero_test"))
        self.notation = Notation(atoms["letter"])
        self.tests = zero_tests_of(atoms["zero_test"])

    def entries(self, run: counter_runs.Run) -> list[Entry]:
        """Rules that only test the target, after the run proper, are left out."""
        entries: list[Entry] = []
        for step in run:
            if isinstance(step, int):
                origin = self.encoding.labels[step]
                if isinstance(origin, Origin):
                    self._take((step,))
                    entries.append(self._entry(step, origin))
                    self.shown.append((self._step(origin), entries[-1]))
                elif self.encoding.observer:
                    self._take((step,))
            elif step.times and (first := self.entries(step.steps)):
                self._take((replace(step, times=step.times - 1),))
                entries += [{"repeat": step.times, "steps": first}] if step.times > 1 else first
        return entries

    def _take(self, run: counter_runs.Run) -> None:
        self.at = counter_runs.summarise(self.vass, run).apply(self.at)
        self.tracker.take(*self._steps(run))

    def _steps(self, run: counter_runs.Run) -> Iterator[Step | Repeat]:
        for step in run:
            if not isinstance(step, int):
                yield Repeat(step.times, tuple(self._steps(step.steps)))
            elif isinstance(origin := self.encoding.labels[step], Origin):
                yield self._step(origin)

    def _step(self, origin: Origin) -> Step:
        if isinstance(origin.event, Step):
            return origin.event
        channel, letter = origin.action.arguments
        message = self.notation.messages[channel, letter]
        return Step(_MEDIUM, "ready", Action("?", str(channel), str(message)), "ready")

    def _entry(self, index: int, origin: Origin) -> Entry:
        rule, step = self.vass.rules[index], self._step(origin)
        component, source, target = rule.moves[0]
        counter = next(map(self.encoding.network.counters.index, origin.operation.arguments), None)
        channel = step.action.channel
        room, observer = self.encoding.network.rooms.get(channel), self.encoding.observer
        entry: Entry = {
            "fifo": step.to_json()
            | {"contents": str(self.tracker.contents(channel)) if channel else None},
            "normal_form": {
                "from": brief(self.states[component][source]),
                "action": self.notation.text(origin.action),
                "to": brief(self.states[component][target]),
            },
            "counter": {
                "operation": origin.operation.name,
                "counter": None if counter is None else brief(origin.operation.arguments[0]),
                "zero_tests": self.tests.get(origin.action, []),
                "value": None if counter is None else self.at.counters[counter],
            }
            | ({} if room is None else {"room": self.at.counters[room]}),
        }
        if observer:
            entry["observer"] = brief(observer.values[self.at.states[observer.component]])
        return entry


def _with_medium(model: Model) -> Model:
    """The medium of the normal form, as a process that the FIFO semantics can follow."""
    drops = tuple(
        Transition("ready", Action("?", name, message), "ready")
        for name, channel in model.channels.items()
        for message in channel.messages
        if channel.lossy
    )
    processes = {**model.processes, _MEDIUM: Process(_MEDIUM, "ready", drops)}
    # What it has yet to drop takes no place in the real channel.
    channels = {name: replace(channel, capacity=None) for name, channel in model.channels.items()}
    return replace(model, processes=processes, channels=channels)
