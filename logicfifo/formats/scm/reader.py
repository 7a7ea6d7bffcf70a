"""McScM's systems of communicating machines, without their numeric variables."""

from __future__ import annotations

from logicfifo.files.limits import MAX_CHANNELS
from logicfifo.files.text import line_at, warn
from logicfifo.formats.common.assembly import Budget
from logicfifo.formats.common.oversize import refuse_oversize
from logicfifo.formats.common.tokens import Tokens
from logicfifo.formats.scm.contents import ContentsReader, declared_message
from logicfifo.model import machines
from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.machines import TAU, Action, Channel, Model, Process, Transition
from logicfifo.model.queries import Query, Target, default_queries

_NO_VARIABLES = "keep the variable's value in the state's number"


def read(text: str, file: str | None) -> Model:
    refuse_oversize(text, "//", (" when ", ":when "))
    return _Reader(text).model(file)


class _Reader:
    def __init__(self, text: str) -> None:
        self.tokens = Tokens(text, "//", nested_comments=True)
        self.budget = Budget()
        self.channel_count = 0
        self.first_false: int | None = None  # the offset of a guard
        self.messages: dict[str, None] = {}
        self.processes: dict[str, Process] = {}

    def model(self, file: str | None) -> Model:
        tokens = self.tokens
        tokens.expect("scm")
        name = tokens.name("the system's name")
        tokens.expect(":", "nb_channels", "=")
        offset = tokens.offset
        self.channel_count = tokens.number("the number of channels")
        if self.channel_count > MAX_CHANNELS:
            cause = f"the model passes the limit of {MAX_CHANNELS:,} channels"
            raise tokens.error(cause, offset=offset)
        tokens.expect(";")
        lossy = self.lossy()
        if tokens.skip("parameters"):
            tokens.expect(":")
            self.messages = self.declarations()
        while tokens.next == "automaton" or not self.processes:
            self.automaton()
        used = machines.messages_by_channel(self.processes.values())
        names = (f"c{index}" for index in range(self.channel_count))
        channels = {c: Channel(c, used.get(c, ()), lossy=c in lossy) for c in names}
        if tokens.skip("threshold"):  # a hint for McScM's widening, which changes no answer
            self.pass_over("bad_states")
        queries = self.queries(ContentsReader(tokens, self.messages, channels, self.budget))
        if tokens.next:
            raise tokens.unexpected("'to', 'state', 'automaton', 'bad_states' or a group of them")
        if self.first_false is not None:
            cause = "'false' is read as never holding, but McScM 1.2.1 ignores such a guard"
            warn(f"{cause}, so its answer may differ", file, line_at(tokens.text, self.first_false))
        return Model(name, channels, self.processes, queries, file)

    def lossy(self) -> set[str]:
        if not self.tokens.skip("lossy"):
            return set()
        self.tokens.expect(":")
        channels = {self.channel()}
        while self.tokens.skip(","):
            channels.add(self.channel())
        self.tokens.skip(";")
        return channels

    def channel(self) -> str:
        offset = self.tokens.offset
        index = self.tokens.number("a channel's number")
        if index >= self.channel_count:
            fix = f"channels count from 0, and nb_channels is {self.channel_count}"
            raise self.tokens.error(f"there is no channel {index}", fix, offset)
        return f"c{index}"

    def declarations(self) -> dict[str, None]:
        names: dict[str, None] = {}
        while self.tokens.skip("int") or self.tokens.skip("real"):
            names[self.tokens.name("a name")] = None
            if self.tokens.skip("="):  # no guard that we accept can read the value
                self.pass_over(";")
            self.tokens.expect(";")
        return names

    def pass_over(self, stop: str) -> None:
        while self.tokens.next not in (stop, "", "automaton", "initial", "lossy", "int", "real"):
            self.tokens.take()

    def automaton(self) -> None:
        tokens = self.tokens
        tokens.expect("automaton")
        if tokens.next in self.processes:
            raise tokens.error(f"two automata are named '{tokens.next}'", "rename one of them")
        name = tokens.name("the automaton's name")
        tokens.expect(":")
        self.declarations()
        tokens.expect("initial", ":")
        offset = tokens.offset
        starts = {self.state(): None}
        while tokens.skip(","):
            starts[self.state()] = None
        states: dict[str, None] = {}
        transitions = []
        while tokens.skip("state"):
            source = self.state()
            states[source] = None
            tokens.expect(":")
            while tokens.skip("to"):
                transition, enabled = self.step(source)
                states[transition.target] = None
                transitions += [transition] if enabled else []
        if tokens.next not in ("automaton", "threshold", "bad_states", ""):
            raise tokens.unexpected("'to', 'state', 'automaton' or 'bad_states'")
        for start in starts:
            if states and start not in states:
                raise tokens.error(f"unknown state {start}", suggestion(start, states), offset)
        self.processes[name] = _process(name, list(starts), transitions, states)

    def state(self) -> str:
        return str(self.tokens.number("a state's number"))

    def step(self, source: str) -> tuple[Transition, bool]:
        tokens = self.tokens
        target = self.state()
        tokens.expect(":", "when")
        enabled = self.guard()
        action = self.action() if tokens.skip(",") else TAU
        if tokens.next == "with":
            raise tokens.error("assignments ('with') are not supported", _NO_VARIABLES)
        try:
            self.budget.add_transitions(1)
        except InputError as error:
            raise tokens.error(error.cause) from None
        tokens.expect(";")
        return Transition(source, action, target), enabled

    def action(self) -> Action:
        channel = self.channel()
        sends = self.tokens.direction()
        message = declared_message(self.tokens, self.messages, "a message")
        return Action("!" if sends else "?", channel, message)

    def guard(self) -> bool:
        tokens = self.tokens
        offset = tokens.offset
        words: list[str] = []
        depth = 0
        while tokens.next not in (",", ";", "with", "in", "automaton", "to", "state", ""):
            depth += (tokens.next == "(") - (tokens.next == ")")
            if depth < 0 or len(words) > 200:
                break
            words.append(tokens.take())
        core = [word for word in words if word not in ("(", ")")]
        if core not in (["true"], ["false"]) or depth > 0:
            cause = f"the guard '{' '.join(words)[:80]}' is not supported: only true and false are"
            missing_comma = "!" in core[2:3] or "?" in core[2:3]
            fix = "put a comma before the action" if missing_comma else _NO_VARIABLES
            raise tokens.error(cause, fix, offset)
        if core == ["false"] and self.first_false is None:
            self.first_false = offset
        return core == ["true"]

    def queries(self, contents: ContentsReader) -> dict[str, Query]:
        if not self.tokens.skip("bad_states"):
            return default_queries()
        self.tokens.expect(":")
        if not self.tokens.next:
            return default_queries()
        targets = self.bad_group(contents)
        while self.tokens.next:
            targets += self.bad_group(contents)
        never = Target({next(iter(self.processes)): frozenset()})
        target = Target(any=tuple(targets)) if len(targets) > 1 else (*targets, never)[0]
        return {"bad_states": Query("bad_states", "reach", target, expect="no")}

    def bad_group(self, contents: ContentsReader) -> list[Target]:
        tokens = self.tokens
        tokens.expect("(")
        state: dict[str, frozenset[str]] = {}
        while tokens.next == "automaton" or not (state or tokens.next == "with"):
            tokens.expect("automaton")
            offset = tokens.offset
            name = tokens.name("an automaton's name")
            if name not in self.processes:
                fix = suggestion(name, self.processes)
                raise tokens.error(f"unknown automaton '{name}'", fix, offset)
            if name in state:
                fix = "list all its states in one place"
                raise tokens.error(f"the group names '{name}' twice", fix, offset)
            tokens.expect(":")
            state[name] = self.bad_states_of(self.processes[name])
        alternatives = contents.read() if tokens.skip("with") else [{}]
        tokens.expect(")")
        return [Target(state, held) for held in alternatives if all(state.values())]

    def bad_states_of(self, process: Process) -> frozenset[str]:
        tokens = self.tokens
        found = set()
        tokens.expect("in")
        while True:
            offset = tokens.offset
            state = self.state()
            if state not in process.outgoing:
                cause = f"unknown state {state} of the automaton '{process.name}'"
                raise tokens.error(cause, suggestion(state, process.states), offset)
            tokens.expect(":")
            if self.guard():
                found.add(state)
            if not tokens.skip("in"):
                return frozenset(found)


def _process(
    name: str, starts: list[str], transitions: list[Transition], states: dict[str, None]
) -> Process:
    """Several initial states become a silent choice from `start`, which changes no answer."""
    initial = starts[0]
    if len(starts) > 1:
        initial = "start"
        transitions = [Transition(initial, TAU, start) for start in starts] + transitions
    touched = {initial, *(state for t in transitions for state in (t.source, t.target))}
    isolated = tuple(state for state in states if state not in touched)
    final = frozenset(touched - {t.source for t in transitions})  # no way out is a proper end
    return Process(name, initial, tuple(dict.fromkeys(transitions)), final, isolated=isolated)
