"""McScM's format: numbered channels and states, and one set of bad states."""

from __future__ import annotations

from collections.abc import Iterator

from logicfifo.formats.common.endings import changed_endings
from logicfifo.formats.common.names import comment, identifiers, renamed
from logicfifo.formats.common.request import Export, Request, besides
from logicfifo.formats.scm.channels import with_plain_channels
from logicfifo.languages.compile import automaton
from logicfifo.model.expressions import Choice, Node, Repetition, Sequence, Symbol
from logicfifo.model.machines import Channel, Model, Process
from logicfifo.model.queries import Case, Query

_SHAPE = r"[A-Za-z]\w*"
_KEYWORDS = frozenset(
    "scm nb_channels lossy parameters int real automaton initial state to when with in "  # noqa: SIM905
    "threshold bad_states true false and or not cast sqrt controllable uncontrollable".split()
)


def write(request: Request) -> Export:
    request, stand_ins = with_plain_channels(request)
    model = request.model
    asked = [request.query] if request.query else model.queries.values()
    bad = next((q for q in asked if q.ask == "reach" and not _obstacle(request, q, q)), None)
    writer = _Writer(model)
    endings = changed_endings(model, lambda process, state: not process.outgoing[state])
    losses = [
        *request.lost_queries(lambda query: _obstacle(request, query, bad)),
        *request.lost_bounds(),
        *stand_ins,
        *request.loss("the final states of", endings, "those with no way out are final instead"),
        *request.loss("these names", writer.renamings(), "comments give the old ones"),
    ]
    if bad and (bad.name, bad.expect) != ("bad_states", "no"):
        losses.append(f"in scm, the query '{bad.name}' is 'bad_states', and expects no")
    if not bad:
        losses.append("the result has no bad_states, so McScM will call it safe whatever it does")
    return Export("\n".join(writer.lines(bad)) + "\n", losses)


def _obstacle(request: Request, query: Query, bad: Query | None) -> str | None:
    if reason := request.bounds_obstacle(query):
        return reason
    if query.ask != "reach":
        return "questions other than reach, since McScM looks only for bad_states"
    for case in query.target.cases():
        if case.where:
            return "questions whose `where` is no short list of states and lengths"
        if case.relations:
            return "questions with a relation"
        if len(dict(case.contents)) < len(case.contents):
            return "questions with two expressions for one channel"
    if bad is not None and query is not bad:
        return besides(bad)
    return None


class _Writer:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.channels = {name: index for index, name in enumerate(model.channels)}
        used = (message for channel in model.channels.values() for message in channel.messages)
        self.messages = identifiers(used, "m", _SHAPE, _KEYWORDS)
        self.processes = identifiers(model.processes, "p", _SHAPE, _KEYWORDS)
        self.states = {name: _numbered(process) for name, process in model.processes.items()}

    def renamings(self) -> list[str]:
        channels = {name: f"c{index}" for name, index in self.channels.items()}
        numbered = [
            f"the states of {p} are numbers" for p in self.states if renamed(self.states[p])
        ]
        return renamed(channels) + renamed(self.messages) + renamed(self.processes) + numbered

    def lines(self, bad: Query | None) -> Iterator[str]:
        model = self.model
        yield f"scm {identifiers([model.name], 'model', _SHAPE, _KEYWORDS)[model.name]} :"
        yield ""
        yield f"nb_channels = {len(self.channels) or 1} ;"  # McScM crashes on 0
        for name, index in self.channels.items():
            yield comment(f"channel {index}: {name}")
        if lossy := [str(self.channels[c.name]) for c in model.channels.values() if c.lossy]:
            yield f"lossy : {' , '.join(lossy)}"
        yield ""
        yield "parameters :"
        for name, new in self.messages.items():
            yield _noted(f"real {new} ;", name, new)
        cases = bad.target.cases() if bad else ()
        groups = [self.group(case) for case in cases if _is_possible(case)]
        for process in model.processes.values():
            yield from self.automaton(process)
        if bad and not groups:  # McScM ignores the guard in `in 0 : false`
            last = next(reversed(self.processes))
            spare = max(map(int, self.states[last].values())) + 1
            yield f"state {spare} : {comment('never reached, as the target is not')}"
            groups = [f"(automaton {self.processes[last]} : in {spare} : true)"]
        if groups:
            yield from ("", "bad_states :", *groups)

    def automaton(self, process: Process) -> Iterator[str]:
        number = self.states[process.name]
        new = self.processes[process.name]
        yield ""
        yield _noted(f"automaton {new} :", process.name, new)
        yield f"initial : {number[process.initial]}"
        for state, transitions in process.outgoing.items():
            yield _noted(f"state {number[state]} :", state, number[state])
            for _, (kind, channel, message), target in transitions:
                step = f"  to {number[target]} : when true"
                if kind != "tau":
                    step += f" , {self.channels[channel]} {kind} {self.messages[message]}"
                yield f"{step} ;"

    def group(self, case: Case) -> str:
        first = next(iter(self.model.processes.values()))
        parts = []
        for process, states in (case.state or {first.name: frozenset(first.states)}).items():
            numbers = sorted(int(self.states[process][state]) for state in states)
            places = " ".join(f"in {number} : true" for number in numbers)
            parts.append(f"automaton {self.processes[process]} : {places}")
        if case.contents:
            given = {channel: expression.tree for channel, expression in case.contents}
            trees = (given.get(name) or _anything(c) for name, c in self.model.channels.items())
            parts.append("with " + " . # . ".join(self.expression(tree) or "_" for tree in trees))
        return "(" + "\n ".join(parts) + ")"

    def expression(self, node: Node) -> str | None:
        """Fit to stand in a concatenation. None if it has no word, which scm cannot write."""
        if isinstance(node, Symbol):
            return self.messages[node.message]
        if isinstance(node, Repetition):
            return self.repetition(node)
        parts = [self.expression(part) for part in node.parts]
        written = [part for part in parts if part]
        if isinstance(node, Sequence):
            return None if None in parts else ".".join(written) or "_"
        return f"({'|'.join(written)})" if written else None

    def repetition(self, node: Repetition) -> str | None:
        part = self.expression(node.part)
        if part is None:
            return None if node.least else "_"
        if node.most is not None:
            return ".".join([part] * node.least + [f"({part}|_)"] * (node.most - node.least)) or "_"
        operand = part if isinstance(node.part, Symbol | Choice) else f"({part})"
        last = f"{operand}^+" if node.least else f"{operand}^*"
        return ".".join([part] * (node.least - 1) + [last])


def _numbered(process: Process) -> dict[str, str]:
    states = process.states
    if all(s.isascii() and s.isdigit() and len(s) < 9 and s == str(int(s)) for s in states):
        return {state: state for state in states}
    return {state: str(index) for index, state in enumerate(states)}


def _noted(line: str, name: str, new: str) -> str:
    return line if name == new else f"{line} {comment(name)}"


def _is_possible(case: Case) -> bool:
    return all(case.state.values()) and all(automaton(e).accepting for _, e in case.contents)


def _anything(channel: Channel) -> Node:
    return Repetition(Choice(tuple(map(Symbol, channel.messages))), 0, None)
