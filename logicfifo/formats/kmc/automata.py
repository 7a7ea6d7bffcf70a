"""KMC's communicating automata, `.outputs` ... `.end` for each machine, and ChorGram's."""

from __future__ import annotations

import re

from logicfifo.files.limits import MAX_NAME
from logicfifo.formats.common.tokens import NAME, Tokens
from logicfifo.formats.kmc.machines import KmcReader, machine, read_with, system
from logicfifo.model.errors import suggestion
from logicfifo.model.machines import Model, Process, Transition

_MAY_NAME_A_MACHINE = re.compile(r"outputs\s*+[^\s.]")


def read(text: str, file: str | None) -> Model:
    return read_with(_system, text, file)


def _system(reader: KmcReader, file: str | None) -> Model:
    tokens = reader.tokens
    names = _given_names(tokens.again()) if _MAY_NAME_A_MACHINE.search(tokens.text) else {}
    known = {str(position): name for position, name in names.items()}
    known |= {name: name for name in names.values()}
    processes: dict[str, Process] = {}
    while tokens.next:
        _directive(tokens, "outputs")
        offset = tokens.offset
        name = tokens.name("a name") if len(processes) in names else f"m{len(processes)}"
        if name in processes:
            raise tokens.error(f"two machines are named '{name}'", "rename one of them", offset)
        processes[name] = _machine(reader, name, known)
    for peer, offset in reader.peers.items():
        if peer not in processes:
            fix = f"a peer is a machine's position, from 0 to {len(processes) - 1}"
            raise tokens.error(f"there is no machine {peer[1:]}", fix, offset)
    return system(processes, file)


def _given_names(tokens: Tokens) -> dict[int, str]:
    """By position. A peer may be named before its machine is."""
    names = {}
    position = 0
    while tokens.next:
        if tokens.take() == "." and tokens.skip("outputs"):
            if NAME.match(tokens.next) and tokens.next != "state":
                names[position] = tokens.next
            position += 1
    return names


def _directive(tokens: Tokens, word: str) -> None:
    if not (tokens.skip(".") and tokens.skip(word)):
        fix = "a machine is .outputs, .state graph, its transitions, .marking STATE and .end"
        raise tokens.unexpected(f"'.{word}'", fix)


def _machine(reader: KmcReader, name: str, known: dict[str, str]) -> Process:
    tokens = reader.tokens
    _directive(tokens, "state")
    tokens.expect("graph")
    transitions = []
    while tokens.next not in (".", ""):
        source = _state(tokens, "a state")
        offset = tokens.offset
        action = reader.action(name, _peer(tokens, known), offset)
        transitions.append(Transition(source, action, _state(tokens, "the next state")))
    _directive(tokens, "marking")
    offset = tokens.offset
    initial = _state(tokens, "the initial state")
    states = dict.fromkeys(state for t in transitions for state in (t.source, t.target))
    if states and initial not in states:
        raise tokens.error(f"unknown state '{initial}'", suggestion(initial, states), offset)
    _directive(tokens, "end")
    return machine(name, initial, transitions)


def _peer(tokens: Tokens, known: dict[str, str]) -> str:
    if tokens.next in known:
        return known[tokens.take()]
    if known and NAME.match(tokens.next) and not tokens.next.isdigit():
        fix = suggestion(tokens.next, known.values())
        raise tokens.error(f"there is no machine '{tokens.next[:80]}'", fix)
    position = tokens.number("the number of the other machine")
    if f"m{position}" in known and str(position) not in known:  # another machine has this name
        raise tokens.error(f"'m{position}' is not the machine at {position}", "name the peer")
    return known.get(str(position), f"m{position}")


def _state(tokens: Tokens, what: str) -> str:
    """ChorGram joins with `*` the names of the states that it merges."""
    start = tokens.offset
    name = tokens.name(what)
    while tokens.offset == start + len(name) and (tokens.next == "*" or NAME.match(tokens.next)):
        name += tokens.take()
        if len(name) > MAX_NAME:
            raise tokens.error(f"a name passes the limit of {MAX_NAME:,} characters")
    return name
