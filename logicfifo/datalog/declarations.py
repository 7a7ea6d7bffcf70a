"""The relations that describe a model as it is written."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from logicfifo.datalog.relations import Row
from logicfifo.inspection.written import Source, family_of, name_of, named_states
from logicfifo.model.errors import LimitError
from logicfifo.model.lazy import FAILED, LazyProcess, State
from logicfifo.model.machines import Model, Process
from logicfifo.model.program import Program, Type, combinations, member, message

_MOST_VALUES = 1_000_000


def declared(model: Model, name: str) -> Iterator[Row]:
    """Nothing is unfolded for these."""
    if name == "variable_domain":
        sizes = (kind.size for p in _with_data(model) for kind in p.types.values())
        if sum(sizes) > _MOST_VALUES:
            raise LimitError(f"the variables' types have over {_MOST_VALUES:,} values in all")
    for process in model.processes.values():
        yield from ((process.name, *row) for row in _of_process(process, name))
    if model.program:
        yield from _of_program(model.program, name)
    elif name == "channel_family":
        yield from ((channel, channel) for channel in model.channels)
    elif name == "message_kind":
        yield from ((m, m) for channel in model.channels.values() for m in channel.messages)


def of_states(model: Model, whole: Model, name: str) -> Iterator[Row]:
    for process in whole.processes.values():
        written = model.processes[process.name]
        for state in process.states:
            if name == "state_name" and (named := name_of(process, state)) is not None:
                yield process.name, state, named
            elif name == "failed_state" and isinstance(state, State) and state.place == FAILED:
                yield process.name, state
            elif name == "state_value":
                yield from ((process.name, state, *pair) for pair in values_in(written, state))


def values_in(process: Process, state: str) -> Iterator[tuple[str, str]]:
    """Each variable that the state has not forgotten, with its value."""
    if isinstance(process, LazyProcess) and isinstance(state, State):
        for name, value in state.values.items():
            if name in process.types:
                yield name, process.types[name].label(value)


def _with_data(model: Model) -> Iterator[LazyProcess]:
    return (each for each in model.processes.values() if isinstance(each, LazyProcess))


def _of_process(process: Process, name: str) -> Iterable[Row]:
    match name:
        case "process_family":
            return [(family_of(process),)]
        case "named_state":
            return ((state,) for state in named_states(process))
        case "written_transition":
            return ((n, *each[:3]) for n, each in enumerate(Source(process).transitions, 1))
        case "written_line":
            return ((n, w.line) for n, w in enumerate(Source(process).transitions, 1) if w.line)
    if not isinstance(process, LazyProcess):
        return ()
    instance = process.instance
    match name:
        case "process_index":
            return _numbered(list(instance.behaviour.indices.values()), instance.indices.values())
        case "variable_type":
            return ((variable, str(kind)) for variable, kind in process.types.items())
        case "variable_domain":
            return ((v, kind.label(n)) for v, kind in process.types.items() for n in kind.values)
        case "array_element":
            return (
                (member(array, variable.dimensions, at), array, *index)
                for array, variable in instance.variables.items()
                for at in combinations(variable.dimensions)
                for index in _numbered(variable.dimensions, at)
            )
    return ()


def _of_program(program: Program, name: str) -> Iterator[Row]:
    if name == "constant_value":
        yield from program.constants.items()
    elif name in ("channel_family", "channel_index"):
        for family, (types, _) in program.channels.items():
            for at in combinations(types):
                rows = [(family,)] if name == "channel_family" else _numbered(types, at)
                yield from ((member(family, types, at), *row) for row in rows)
    elif name in ("message_kind", "message_field"):
        for kind in {kind for family in program.channels.values() for kind in family.kinds}:
            types = program.messages.get(kind, ())
            for fields in combinations(types):
                rows = [(kind,)] if name == "message_kind" else _numbered(types, fields)
                yield from ((message(kind, types, fields), *row) for row in rows)


def _numbered(types: Sequence[Type], values: Iterable[int]) -> list[Row]:
    pairs = enumerate(zip(types, values, strict=True), 1)
    return [(position, kind.label(value)) for position, (kind, value) in pairs]
