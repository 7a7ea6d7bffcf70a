"""A version 2 file: from a tree of values to a checked model, of which nothing is unfolded."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from math import prod

from logicfifo.data.checking import StatementChecker
from logicfifo.files.limits import MAX_ALL_MESSAGES, MAX_CHANNELS, MAX_MEMBERS, MAX_MESSAGES
from logicfifo.formats.common.assembly import Budget, unused
from logicfifo.formats.yaml.behaviours import BehaviourReader
from logicfifo.formats.yaml.channels import read_channel, read_channel_list
from logicfifo.formats.yaml.declarations import Declarations, Head
from logicfifo.formats.yaml.processes import channel_name, listed_processes
from logicfifo.formats.yaml.queries import QueryReader
from logicfifo.formats.yaml.spelling import Spelling
from logicfifo.formats.yaml.tree import Value
from logicfifo.model.interpreter import Interpreted
from logicfifo.model.machines import Channel, Model
from logicfifo.model.program import ChannelFamily, Instance, Program, combinations, member, message
from logicfifo.model.queries import READY_MADE


def read_with_data(
    root: Value, fields: Mapping[str, Value], declared: Declarations, file: str | None
) -> Model:
    nothing = Value("", root.place, bare=True)
    listed = read_channel_list(fields.get("channels", nothing))
    heads: dict[str, tuple[Head, Value]] = {}
    for key, value in (listed or {}).values():
        head = declared.head(key, "a channel's name", declared.scope)
        if channel_name(head.name, key) in heads:
            raise key.error(f"there is already a channel '{head.name}'", "rename one of them")
        heads[head.name] = (head, value)
    dimensions = {name: head.dimensions for name, (head, _) in heads.items()}
    checker = StatementChecker(declared.messages, dimensions, listed is not None)
    reader = BehaviourReader(declared, checker, file)
    instances: list[Instance] = []
    for key, value in listed_processes(fields.get("processes", nothing)):
        instances += reader.read(key, value)
        if len(instances) > MAX_MEMBERS:
            raise key.error(f"the model passes the limit of {MAX_MEMBERS:,} processes")
    families = {
        name: ChannelFamily(each, tuple(checker.kinds.get(name, ())))
        for name, each in dimensions.items()
    }
    document = root.plain()
    if declared.constants:
        document["constants"] = {**document["constants"], **declared.settings}
    program = Program(
        declared.constants, declared.types, declared.labels, declared.messages, families, document
    )
    spelling = Spelling(
        declared, reader.entries, dimensions, {i.name: i.variables for i in instances}
    )
    budget = Budget()
    channels: dict[str, Channel] = {}
    carried = 0
    for name, family in families.items():
        head, value = heads.get(name, (Head(name, {}), nothing))
        messages = _messages(program, name, value)
        carried += len(messages) * prod(each.size for each in family.dimensions)
        if carried > MAX_ALL_MESSAGES:
            cause = f"with '{name}', the channels pass the limit of {MAX_ALL_MESSAGES:,} messages"
            raise value.error(cause, "narrow the fields' types, or the family")
        are_alike, first = all(index.startswith("#") for index in head.indices), None
        for indices in combinations(family.dimensions):
            own = member(name, family.dimensions, indices)
            if first and are_alike:
                channels[own] = replace(first, name=own)
                continue
            spell = partial(spelling.expression, scope=declared.scope.at(head, indices))
            number = partial(declared.number, scope=declared.scope.at(head, indices))
            first = channels[own] = read_channel(own, messages, value, budget, spell, number)
        if len(channels) > MAX_CHANNELS:
            raise value.error(f"the model passes the limit of {MAX_CHANNELS:,} channels")
    states = {instance.name: instance.behaviour.states for instance in instances}
    queries = QueryReader(states, channels, budget, spelling).read(fields.get("queries", nothing))
    if not any(query.ask == "failure" for query in queries.values()):
        name = unused("failure", queries)
        queries[name] = replace(READY_MADE["failure"], name=name)
    processes = {instance.name: Interpreted(program, instance) for instance in instances}
    return Model("", channels, processes, queries, file, program)


def _messages(program: Program, channel: str, at: Value) -> tuple[str, ...]:
    found: list[str] = []
    for kind in program.channels[channel].kinds:
        types = program.messages.get(kind, ())
        found += (message(kind, types, values) for values in combinations(types))
        if len(found) > MAX_MESSAGES:
            raise at.error(f"the channel '{channel}' passes the limit of {MAX_MESSAGES:,} messages")
    return tuple(found)
