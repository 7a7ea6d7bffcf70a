"""KMC's communicating automata: `.outputs` ... `.end` for each machine."""

from __future__ import annotations

from logicfifo.formats.kmc.machines import KmcReader, machine, system
from logicfifo.model.errors import suggestion
from logicfifo.model.machines import Model, Process, Transition


def read(text: str, file: str | None) -> Model:
    reader = KmcReader(text)
    processes: dict[str, Process] = {}
    while reader.tokens.next:
        name = f"m{len(processes)}"
        processes[name] = _machine(reader, name)
    for peer, offset in reader.peers.items():
        if peer not in processes:
            fix = f"a peer is a machine's position, from 0 to {len(processes) - 1}"
            raise reader.tokens.error(f"there is no machine {peer[1:]}", fix, offset)
    return system(processes, file)


def _machine(reader: KmcReader, name: str) -> Process:
    tokens = reader.tokens

    def directive(word: str) -> None:
        if not (tokens.skip(".") and tokens.skip(word)):
            fix = "a machine is .outputs, .state graph, its transitions, .marking STATE and .end"
            raise tokens.unexpected(f"'.{word}'", fix)

    directive("outputs")
    directive("state")
    tokens.expect("graph")
    transitions = []
    while tokens.next not in (".", ""):
        source = tokens.name("a state")
        offset = tokens.offset
        peer = tokens.number("the number of the other machine")
        action = reader.action(name, f"m{peer}", offset)
        transitions.append(Transition(source, action, tokens.name("the next state")))
    directive("marking")
    offset = tokens.offset
    initial = tokens.name("the initial state")
    states = dict.fromkeys(state for t in transitions for state in (t.source, t.target))
    if states and initial not in states:
        raise tokens.error(f"unknown state '{initial}'", suggestion(initial, states), offset)
    directive("end")
    return machine(name, initial, transitions)
