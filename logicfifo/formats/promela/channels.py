"""Channels and messages in Promela. A message is its kind and its fields, padded with zeros."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

from logicfifo.formats.common.request import Request
from logicfifo.formats.promela.expressions import text, type_of
from logicfifo.formats.promela.names import Names
from logicfifo.model.machines import Channel
from logicfifo.model.program import ChannelFamily, Program, combinations, member, message
from logicfifo.model.queries import Query
from logicfifo.model.terms import Term, Value

MOST = 255  # of SPIN's processes, of its channels and of its symbolic constants


class Family(NamedTuple):
    members: tuple[Channel, ...]
    is_array: bool  # if not, each member is declared alone
    types: tuple[str, ...]  # of its fields


class Channels:
    def __init__(self, request: Request, query: Query, names: Names) -> None:
        model, self._request = request.model, request
        plain = {name: ChannelFamily((), c.messages) for name, c in model.channels.items()}
        self.program = program = model.program or Program({}, {}, {}, {}, plain)
        self.bounds = model.bounds(query)
        kinds = (kind for family in program.channels.values() for kind in family.kinds)
        self.kinds = names.table("msg_", kinds)
        self.families: dict[str, Family] = {}
        for name, (dimensions, own) in program.channels.items():
            members = [
                model.channels[member(name, dimensions, i)] for i in combinations(dimensions)
            ]
            alike = len({(c.capacity, c.lossy, c.ordered) for c in members}) == 1
            alone = request.plain or not alike or any(c.name in self.bounds for c in members)
            columns = zip_longest(*(program.messages.get(kind, ()) for kind in own))
            ends = ([end for t in column if t for end in (t.low, t.high)] for column in columns)
            types = tuple(type_of(min(each), max(each)) for each in ends)
            self.families[name] = Family(tuple(members), bool(dimensions) and not alone, types)
        self._declared = {
            each: family
            for name, family in self.families.items()
            for each in ([name] if family.is_array else [c.name for c in family.members])
        }
        self._names = names.table("ch_", self._declared)
        self.places = {
            channel.name: (name, offset)
            for name, family in self.families.items()
            for offset, channel in enumerate(family.members)
        }

    def at(self, name: str, offset: Term) -> str:
        """A member of a family. The offset is a number unless the family is an array."""
        if self.families[name].is_array:
            return f"{self._names[name]}[{text(offset)}]"
        assert isinstance(offset, int)
        return self._names[self.families[name].members[offset].name]

    def named(self, channel: str) -> str:
        return self.at(*self.places[channel])

    def length(self, channel: str) -> Value:
        slots = self.slots(self._request.model.channels[channel])
        return Value("", f"len({self.named(channel)})", 0, slots)

    def slots(self, channel: Channel) -> int:
        """One more than asked for, so that within the capacity no send ever waits."""
        request = self._request
        return channel.capacity or max(1, request.capacity + (not request.strict))

    def parts(self, family: str, kind: str, fields: Sequence[str]) -> str:
        padding = ["0"] * (len(self.families[family].types) - len(fields))
        return ",".join([kind, *fields, *padding])

    @cached_property
    def spelt(self) -> dict[str, tuple[str, tuple[int, ...]]]:
        """The kind and the fields of each message."""
        types = {kind: self.program.messages.get(kind, ()) for kind in self.kinds}
        return {
            message(kind, own, fields): (kind, fields)
            for kind, own in types.items()
            for fields in combinations(own)
        }

    def size(self) -> int:
        """Enough bytes for them all."""
        return sum(
            16 + 4 * (1 + len(family.types)) * self.slots(channel)
            for family in self.families.values()
            for channel in family.members
        )

    def declarations(self) -> Iterator[str]:
        kind = "mtype" if 0 < len(self.kinds) <= MOST else type_of(0, len(self.kinds))
        if kind == "mtype":
            yield f"mtype = {{ {', '.join(self.kinds.values())} }};"
        else:
            yield from (f"#define {new} {n}" for n, new in enumerate(self.kinds.values(), 1))
        for name, (members, is_array, types) in self._declared.items():
            count = f"[{len(members)}]" if is_array else ""
            slots = self.slots(members[0] if is_array else self._request.model.channels[name])
            fields = ", ".join([kind, *types])
            yield f"chan {self._names[name]}{count} = [{slots}] of {{ {fields} }};"
