"""KMC's session types: `A: rec x . B!m; x` for each role."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from logicfifo.files.limits import MAX_TRANSITIONS
from logicfifo.formats.kmc.machines import KmcReader, machine, read_with, system
from logicfifo.model.errors import suggestion
from logicfifo.model.machines import Action, Model, Process, Transition


@dataclass(eq=False)
class _Point:
    """A place in a type: an action and what follows it, a choice, a jump, or else the end."""

    offset: int
    depth: int = 0  # the actions before it
    step: tuple[Action, _Point] | None = None
    branches: list[_Point] = field(default_factory=list)
    jump: _Point | None = None  # from a variable, to its `rec`


def read(text: str, file: str | None) -> Model:
    return read_with(_system, text, file)


def _system(reader: KmcReader, file: str | None) -> Model:
    tokens = reader.tokens
    processes: dict[str, Process] = {}
    while tokens.next:
        offset = tokens.offset
        role = tokens.name("a role, as in 'A: B!m; end'")
        if role in processes:
            raise tokens.error(f"the role '{role}' has two types", "rename one of them", offset)
        tokens.expect(":")
        processes[role] = _machine(reader, role, _TypeReader(reader, role).read())
    for peer, offset in reader.peers.items():
        if peer not in processes:
            raise tokens.error(f"unknown role '{peer}'", suggestion(peer, processes), offset)
    return system(processes, file)


class _TypeReader:
    """Without recursion, since every choice of a protocol nests one deeper."""

    def __init__(self, reader: KmcReader, role: str) -> None:
        self.reader = reader
        self.tokens = reader.tokens
        self.role = role
        self.variables: dict[str, list[_Point]] = {}  # the innermost binding last
        self.bound: list[str] = []
        self.choices: list[tuple[_Point, int]] = []  # each with how many variables it sees

    def read(self) -> _Point:
        start = _Point(self.tokens.offset)
        point: _Point | None = start
        while point is not None:
            point = self.fill(point) or self.next_branch()
        return start

    def fill(self, point: _Point) -> _Point | None:
        """Read one construct. Returns the point to read next, unless a branch ended."""
        if self.tokens.skip("{"):
            self.choices.append((point, len(self.bound)))
            return self.branch(point)
        name = self.tokens.name("an action, 'rec', 'end', a variable or '{'")
        if self.tokens.next in ("!", "?"):
            action = self.reader.action(self.role, name, point.offset)
            self.tokens.expect(";")
            point.step = (action, _Point(self.tokens.offset, point.depth + 1))
            return point.step[1]
        if name == "rec":
            self.bound.append(self.tokens.name("a variable"))
            self.variables.setdefault(self.bound[-1], []).append(point)
            self.tokens.expect(".")
            return point
        if name != "end":
            if not self.variables.get(name):
                ends = " or ".join(["end", *dict.fromkeys(self.bound[-5:])])
                fix = f"write an action, as in B!m; or B?m; or finish with {ends}"
                raise self.tokens.error(f"no 'rec' binds '{name}' here", fix, point.offset)
            point.jump = self.variables[name][-1]
            if point.jump.depth == point.depth:
                cause = f"'{name}' goes back to its 'rec' without an action"
                raise self.tokens.error(cause, "put an action before it", point.offset)
        return None

    def branch(self, choice: _Point) -> _Point:
        choice.branches.append(_Point(self.tokens.offset, choice.depth))
        return choice.branches[-1]

    def next_branch(self) -> _Point | None:
        while self.choices:
            choice, visible = self.choices[-1]
            while len(self.bound) > visible:
                self.variables[self.bound.pop()].pop()
            if self.tokens.skip(","):
                return self.branch(choice)
            if not self.tokens.skip("}"):
                raise self.tokens.unexpected("',' or '}'")
            self.choices.pop()
        return None


def _machine(reader: KmcReader, role: str, start: _Point) -> Process:
    """States are s0, s1, ... breadth first, and `end`. No two points that act are merged."""
    names: dict[_Point, str] = {}
    queue: list[_Point] = []
    work = 0

    def state(point: _Point) -> str:
        while point.jump or len(point.branches) == 1:
            point = point.jump or point.branches[0]
            spend(point)
        if not (point.step or point.branches):
            return "end"
        if point not in names:
            names[point] = f"s{len(names)}"
            queue.append(point)
        return names[point]

    def spend(point: _Point) -> None:
        nonlocal work
        work += 1
        if work > 2 * MAX_TRANSITIONS:  # a choice that offers a variable copies its branches
            cause = f"the type's choices pass the limit of {MAX_TRANSITIONS:,} transitions"
            raise reader.tokens.error(cause, offset=point.offset)

    def steps(origin: _Point) -> Iterator[tuple[Action, _Point]]:
        stack, seen = [origin], set()
        while stack:
            point = stack.pop()
            spend(point)
            if point in seen:
                continue
            seen.add(point)
            if point.step:
                yield point.step
            elif point.jump or point.branches:
                stack += [point.jump] if point.jump else reversed(point.branches)
            else:
                cause = "'end' is one branch of a choice, and no action selects it"
                raise reader.tokens.error(cause, "start each branch with an action", point.offset)

    initial = state(start)
    transitions = [Transition(names[p], act, state(to)) for p in queue for act, to in steps(p)]
    return machine(role, initial, transitions)
