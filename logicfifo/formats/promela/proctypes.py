"""Which processes share a proctype, and where their variables are kept."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from math import prod

from logicfifo.formats.common.request import Request
from logicfifo.formats.promela.expressions import text, type_of
from logicfifo.formats.promela.names import Names
from logicfifo.model.lazy import LazyProcess
from logicfifo.model.machines import Process
from logicfifo.model.program import Behaviour, Expr, Instance, Rule, Statement, Type
from logicfifo.model.terms import At, Leaf, Length, Term, Value, apply, leaves


class Proctype:
    """What a query looks at is global, so that SPIN's reduction keeps it. The rest is local."""

    def __init__(
        self, members: Sequence[Instance], stem: str, pid: int, seen: Collection[Leaf], names: Names
    ) -> None:
        self.members, self.stem, self._pid = members, stem, pid
        self.behaviour, self.variables = members[0].behaviour, members[0].variables
        self.numbers = {each.name: number for number, each in enumerate(members)}
        own = [x for x in seen if not isinstance(x, Length) and x.process in self.numbers]
        shown = {leaf.variable for leaf in own if isinstance(leaf, Value)}
        self.shared = [n for n, v in self.variables.items() if not shown.isdisjoint(v.initial)]
        states = sorted({leaf.state for leaf in own if isinstance(leaf, At)})
        self.marks = {state: mark for mark, state in enumerate(states, 1)}
        statements = [s for rule in self.behaviour.rules for s in rule.statements]
        bound = [n for s in statements for n in (*s.binds, *(loop.name for loop in s.loop))]
        self._names = names.table("v_", [*self.variables, *self.behaviour.indices, *bound])
        for number, name in enumerate(self.shared):
            self._names[name] = f"g{pid}_{number}_{stem}_{self._names[name][2:]}"
        self.indices: dict[str, Term] = dict(members[0].indices)
        self.number: Term = 0
        if len(members) > 1:
            kinds = self.behaviour.indices
            self.indices = {n: Value("", self._names[n], t.low, t.high) for n, t in kinds.items()}
            self.number = offset_of(list(self.indices.values()), list(kinds.values()))
        self.scratch: dict[str, tuple[float, float]] = {}  # other locals, with their ranges
        self._sources: dict[str, frozenset[str]] = {}

    def cell(self, name: str, offset: Term, number: Term | None = None) -> Value:
        """An element of a variable, of this process unless a member's number is given."""
        variable, written = self.variables[name], self._names[name]
        size, place = len(variable.initial), offset
        if name in self.shared:
            place = apply("+", apply("*", size, self.number if number is None else number), offset)
        if variable.dimensions or (name in self.shared and len(self.members) > 1):
            written += f"[{text(place)}]"
        if not isinstance(offset, int):
            self._sources[written] = frozenset(self.cells(name)) | self.reads(offset)
        return Value("", written, variable.type.low, variable.type.high)

    def cells(self, name: str) -> list[str]:
        return [self.cell(name, k).variable for k in range(len(self.variables[name].initial))]

    def reads(self, *terms: Term) -> frozenset[str]:
        found = (x.variable for term in terms for x in leaves(term) if isinstance(x, Value))
        return frozenset(cell for each in found for cell in self._sources.get(each, [each]))

    def local(self, written: str, low: float, high: float) -> Value:
        before = self.scratch.get(written, (0, 0))
        self.scratch[written] = min(low, before[0]), max(high, before[1])
        return Value("", written, int(low), int(high))

    def bound(self, name: str, low: float, high: float) -> Value:
        """Where a name that a transition binds is kept between its steps."""
        return self.local(self._names[name], low, high)

    def mark(self, number: Term) -> Value:
        """It says which of the states that the query names a member is in."""
        place = f"[{text(number)}]" if len(self.members) > 1 else ""
        return Value("", f"in_{self.stem}{place}", 0, len(self.marks))

    def observation(self, leaf: At | Value) -> Term:
        number = self.numbers[leaf.process]
        if isinstance(leaf, At):
            return apply("==", self.mark(number), self.marks[leaf.state])
        name = next(n for n in self.shared if leaf.variable in self.variables[n].initial)
        return self.cell(name, list(self.variables[name].initial).index(leaf.variable), number)

    def globals(self) -> Iterator[str]:
        many = len(self.members) > 1
        if self.marks:
            first = [self.marks.get(self.behaviour.initial, 0)] * len(self.members)
            yield _declared(Type(0, len(self.marks)), f"in_{self.stem}", first, many)
        for name in self.shared:
            dimensions, kind, _ = self.variables[name]
            first = [v for each in self.members for v in each.variables[name].initial.values()]
            yield _declared(kind, self._names[name], first, many or bool(dimensions))

    def locals(self, used: Collection[str], live: Collection[str]) -> Iterator[str]:
        """`used` has the identifiers in its statements, and `live` what it may read first."""
        stride = len(self.members)
        for name, kind in self.behaviour.indices.items() if stride > 1 else ():
            stride //= kind.size
            place = Value("", "_pid", self._pid, self._pid + len(self.members) - 1)
            index = apply("-", place, self._pid)
            index = apply("//", index, stride) if stride > 1 else index
            index = (
                apply("%", index, kind.size) if stride * kind.size < len(self.members) else index
            )
            first = text(apply("+", index, kind.low))
            yield f"{type_of(kind.low, kind.high)} {self._names[name]} = {first};"
        for name, (dimensions, kind, initial) in self.variables.items():
            if name in self.shared or self._names[name] not in used:
                continue
            if shift := _shift(self.members, name):
                first = text(apply("+", self.indices[shift[0]], shift[1]))
                yield f"{type_of(kind.low, kind.high)} {self._names[name]} = {first};"
            else:
                pairs = zip(self.cells(name), initial.values(), strict=True)
                values = [value if cell in live else 0 for cell, value in pairs]
                yield _declared(kind, self._names[name], values, bool(dimensions))
        yield from (f"{type_of(*ends)} {n};" for n, ends in self.scratch.items() if n in used)


def offset_of(indices: Sequence[Term], dimensions: Sequence[Type]) -> Term:
    strides = (prod(each.size for each in dimensions[k + 1 :]) for k in range(len(dimensions)))
    parts = zip(indices, dimensions, strides, strict=True)
    return apply("+", *(apply("*", stride, apply("-", i, d.low)) for i, d, stride in parts))


def proctypes(request: Request, seen: Collection[Leaf], names: Names) -> list[Proctype]:
    families: dict[str, list[Instance]] = {}
    for process in request.model.processes.values():
        instance = process.instance if isinstance(process, LazyProcess) else _instance(process)
        families.setdefault(instance.behaviour.name, []).append(instance)
    groups: dict[str, list[Instance]] = {}
    for name, members in families.items():
        whole = not request.plain and _are_alike(members)
        groups |= {name: members} if whole else {each.name: [each] for each in members}
    found, pid = [], 0
    for name, stem in names.table("", groups).items():
        found.append(Proctype(groups[name], stem, pid, seen, names))
        pid += len(groups[name])
    return found


def _instance(process: Process) -> Instance:
    """A version 1 process is one with no data."""
    rules = tuple(
        Rule(source, target, (Statement(kind, Expr("name", text=channel), message),))
        for source, (kind, channel, message), target in process.transitions
    )
    behaviour = Behaviour(process.name, {}, process.initial, process.final, process.states, rules)
    return Instance(process.name, behaviour, {}, {})


def _are_alike(members: Sequence[Instance]) -> bool:
    """One declaration of each variable will do for all."""
    return all(
        each.variables[name] == variable or (each.variables[name][:2] == variable[:2] and shift)
        for name, variable in members[0].variables.items()
        for shift in [_shift(members, name)]
        for each in members
    )


def _shift(members: Sequence[Instance], name: str) -> tuple[str, int] | None:
    """The index and the constant whose sum a variable starts at, if it differs by member."""
    if members[0].variables[name].dimensions:
        return None
    firsts = [each.variables[name].initial[name] for each in members]
    for index in members[0].indices if len(set(firsts)) > 1 else ():
        shifts = {v - each.indices[index] for v, each in zip(firsts, members, strict=True)}
        if len(shifts) == 1:
            return index, shifts.pop()
    return None


def _declared(kind: Type, name: str, values: Sequence[int], is_array: bool) -> str:
    declared = f"{type_of(kind.low, kind.high)} {name}" + (f"[{len(values)}]" if is_array else "")
    if len(set(values)) > 1:
        # SPIN's lists take no minus sign, so a negative number is given by its bits.
        bits = 2**16 if declared.startswith("short") else 2**32
        return f"{declared} = {{ {', '.join(str(value % bits) for value in values)} }};"
    return f"{declared} = {values[0]};" if values[0] else f"{declared};"
