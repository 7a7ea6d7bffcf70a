"""From reachability to control-state reachability and deadlock, and back.

Each function takes a model and the name of one of its queries. It gives a model with one query of
that name, which has the same answer.

The paper has one process, which checks or empties the channels when it is at the target. With
several, the first does that, once each other has stopped for good and said so on a new channel.
"""

from __future__ import annotations

import itertools
import json
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce

from logicfifo.formats.common.assembly import unused
from logicfifo.languages.automata import any_word, intersection
from logicfifo.languages.compile import automaton
from logicfifo.languages.syntax import choice, expression, sequence
from logicfifo.model.errors import InputError
from logicfifo.model.expressions import EMPTY_WORD, Choice, Expression, Node, Repetition, Symbol
from logicfifo.model.machines import TAU, Action, Channel, Model, Transition
from logicfifo.model.queries import Ask, Case, Query, Target
from logicfifo.model.selection import select_queries
from logicfifo.model.terms import Length, apply

MAX_ALTERNATIVES = 10_000


def reachability_to_control_state(model: Model, query: str) -> Model:
    """A `reach` with contents becomes one about a single state of a single process."""
    draft, end = _checking(model, query)
    return draft.finished(target=Target({draft.leader: frozenset([end])}))


def reachability_to_deadlock(model: Model, query: str) -> Model:
    """A `reach` becomes a `deadlock`: until it has seen the target, one process can always send."""
    draft, end = _checking(model, query)
    alive = draft.channel("alive", ["$"], Repetition(Symbol("$"), 0, None))
    for state in [state for state in draft.states[draft.leader] if state != end]:
        draft.add(draft.leader, state, Action("!", alive, "$"), state)
    return draft.finished(ask="deadlock", target=Target())


def control_state_to_reachability(model: Model, query: str) -> Model:
    """A `reach` with only states becomes one about a single configuration, with empty channels.

    The channels are emptied in a fresh state. The paper empties them in the target state, from
    which the machine might then go on in ways that it could not before.
    """
    draft = _Draft(model, query)
    if any(case.contents for case in draft.cases):
        raise InputError(f"the query '{query}' is about contents, not only about states")
    flush = draft.state(draft.leader, "flush")
    for start in draft.stop_all():
        draft.add(draft.leader, start, TAU, flush)
    for channel in model.channels.values():
        for message in channel.messages:
            draft.add(draft.leader, flush, Action("?", channel.name, message), flush)
    states = {name: frozenset([state]) for name, state in draft.stopped.items()}
    empty = {name: expression(EMPTY_WORD) for name, c in draft.channels.items() if c.ordered}
    bags = [name for name in draft.channels if name not in empty]
    text = " and ".join(f"len({json.dumps(name, ensure_ascii=False)}) == 0" for name in bags)
    where = apply("and", *(apply("==", Length(name), 0) for name in bags)) if bags else None
    target = Target({draft.leader: frozenset([flush]), **states}, empty, None, (), where, text)
    return draft.finished(target=target)


def query_of(model: Model, name: str, ask: Ask) -> Query:
    (query,) = select_queries(model, [name])
    if query.ask != ask:
        raise InputError(f"the query '{name}' asks '{query.ask}', and not '{ask}'", model.file)
    if model.program:
        raise InputError(
            "the reductions between questions take plain machines, and this is a version 2 model",
            model.file,
            fix="check the query as it is, or write the machines out in a version 1 file",
        )
    return query


def _checking(model: Model, query: str) -> tuple[_Draft, str]:
    """With a state that is reached just where the target is.

    The leader puts $ behind a channel's contents, and reads them up to it. So the bound L becomes
    L $, where the paper has L w $.
    """
    draft = _Draft(model, query)
    checked = dict.fromkeys(channel for case in draft.cases for channel, _ in case.contents)
    for name in checked:
        if model.channels[name].capacity is not None:
            raise InputError(
                f"the channel '{name}' has a capacity, so there may be no room to mark its end",
                model.file,
            )
    marks = {name: unused("$", model.channels[name].messages) for name in checked}
    end = draft.state(draft.leader, "end")
    for case, state in zip(draft.cases, draft.stop_all(), strict=True):
        for name, mark in marks.items():
            wanted = [contents for channel, contents in case.contents if channel == name]
            state = _read_out(draft, state, name, mark, wanted)
        draft.add(draft.leader, state, TAU, end)
    for name, mark in marks.items():
        draft.channels[name] = _marked(draft.channels[name], mark, draft.query.prefix)
    return draft, end


def _read_out(draft: _Draft, start: str, channel: str, mark: str, wanted: list[Expression]) -> str:
    """Add paths from `start` that empty the channel if its contents match. Returns their end."""
    messages = sorted(draft.model.channels[channel].messages)
    language = reduce(intersection, map(automaton, wanted)) if wanted else any_word(messages)
    *states, done = (draft.state(draft.leader, "check") for _ in range(len(language) + 1))
    draft.add(draft.leader, start, Action("!", channel, mark), states[0])
    for state, row in zip(states, language.edges, strict=True):
        for message, following in row.items():
            draft.add(draft.leader, state, Action("?", channel, message), states[following])
    for accepting in sorted(language.accepting):
        draft.add(draft.leader, states[accepting], Action("?", channel, mark), done)
    return done


def _marked(channel: Channel, mark: str, prefix: bool) -> Channel:
    channel = replace(channel, messages=(*channel.messages, mark))
    if channel.bound is None:
        return channel
    sent = _prefixes(channel.bound.tree) if prefix else channel.bound.tree
    words = (*channel.words, (mark,)) if channel.words and not prefix else None
    return replace(channel, bound=expression(sequence([sent, Symbol(mark)])), words=words)


def _prefixes(node: Node) -> Node:
    if not automaton(Expression(node, "")).accepting:
        return node
    if isinstance(node, Symbol):
        return Repetition(node, 0, 1)
    if isinstance(node, Choice):
        return choice(map(_prefixes, node.parts))
    if isinstance(node, Repetition):
        if node.most == 0 or not automaton(Expression(node.part, "")).accepting:
            return EMPTY_WORD
        earlier = Repetition(node.part, 0, node.most and node.most - 1)
        return sequence([earlier, _prefixes(node.part)])
    if len(node.parts) < 2:
        return sequence(map(_prefixes, node.parts))
    # By halves, which keeps the expression short and shallow.
    middle = len(node.parts) // 2
    first, second = sequence(node.parts[:middle]), sequence(node.parts[middle:])
    return choice([_prefixes(first), sequence([first, _prefixes(second)])])


class _Draft:
    """A model that states, transitions and channels are being added to."""

    def __init__(self, model: Model, query: str) -> None:
        self.model = model
        self.query = query_of(model, query, "reach")
        self.cases = _cases(self.query)
        self.leader = next(iter(model.processes))
        self.channels = dict(model.channels)
        self.states = {name: dict.fromkeys(p.states) for name, p in model.processes.items()}
        self.added: dict[str, list[Transition]] = {name: [] for name in model.processes}
        self.stopped: dict[str, str] = {}

    def state(self, process: str, stem: str) -> str:
        known = self.states[process]
        name = unused(stem if stem not in known else f"{stem}{len(known)}", known)
        known[name] = None
        return name

    def channel(self, stem: str, messages: Iterable[str], bound: Node) -> str:
        name = unused(stem, self.channels)
        self.channels[name] = Channel(name, tuple(messages), expression(bound))
        return name

    def add(self, process: str, source: str, action: Action, target: str) -> None:
        self.added[process].append(Transition(source, action, target))

    def stop_all(self) -> list[str]:
        """For each case, the leader's state once all have stopped where that case asks."""
        tokens = [f"case{number}" for number in range(1, len(self.cases) + 1)]
        ends = [self.state(self.leader, "stopping") for _ in self.cases]
        for case, end in zip(self.cases, ends, strict=True):
            for state in self._allowed(self.leader, case):
                self.add(self.leader, state, TAU, end)
        for index, process in enumerate(list(self.model.processes)[1:], 1):
            channel = self.channel(f"stopped{index}", tokens, choice(map(Symbol, tokens)))
            self.stopped[process] = self.state(process, "stopped")
            for number, (case, token) in enumerate(zip(self.cases, tokens, strict=True)):
                for state in self._allowed(process, case):
                    self.add(process, state, Action("!", channel, token), self.stopped[process])
                heard = self.state(self.leader, "stopping")
                self.add(self.leader, ends[number], Action("?", channel, token), heard)
                ends[number] = heard
        return ends

    def finished(self, target: Target, ask: Ask = "reach") -> Model:
        processes = {}
        for name, process in self.model.processes.items():
            transitions = (*process.transitions, *self.added[name])
            grown = replace(process, transitions=transitions, final=frozenset(), isolated=())
            isolated = tuple(state for state in self.states[name] if state not in grown.outgoing)
            processes[name] = replace(grown, isolated=isolated)
        query = replace(self.query, ask=ask, target=target)
        return Model(self.model.name, self.channels, processes, {query.name: query})

    def _allowed(self, process: str, case: Case) -> list[str]:
        allowed = case.state.get(process)
        return [s for s in self.model.processes[process].states if allowed is None or s in allowed]


def _cases(query: Query) -> list[Case]:
    cases = list(itertools.islice(query.target.cases(), MAX_ALTERNATIVES + 1))
    if len(cases) > MAX_ALTERNATIVES:
        raise InputError(f"the target passes the limit of {MAX_ALTERNATIVES:,} alternatives")
    if any(case.relations for case in cases):
        raise InputError(f"the query '{query.name}' has a relation, which no finite check can read")
    if any(case.where for case in cases):
        raise InputError(
            f"the query '{query.name}' has a 'where', which this reduction cannot check",
            fix="say it with 'state', 'contents' and 'any'",
        )
    if query.runs == "output":
        raise InputError(
            f"the query '{query.name}' is under output bounds, and this reduction adds receives",
            fix="use 'runs: input' or 'runs: all'",
        )
    return cases
