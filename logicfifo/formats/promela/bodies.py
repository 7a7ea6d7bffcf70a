"""The text of a proctype: a label for each place, and an atomic option for each step."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from logicfifo.formats.common.request import Request
from logicfifo.formats.promela.channels import Channels
from logicfifo.formats.promela.effects import Effects
from logicfifo.formats.promela.expressions import operand, text
from logicfifo.formats.promela.names import Names
from logicfifo.formats.promela.proctypes import Proctype
from logicfifo.formats.promela.sharing import End, Graph, may_hurry, may_wait
from logicfifo.formats.promela.steps import Act, Midway, Point, Step
from logicfifo.formats.promela.symbolic import outside
from logicfifo.formats.promela.watch import Watch
from logicfifo.model.queries import Query
from logicfifo.model.terms import Term, Value, apply

_MOST_FUSED = 64  # options that follow one step in its atomic sequence


class Body:
    def __init__(
        self,
        request: Request,
        query: Query,
        channels: Channels,
        watch: Watch,
        owner: Proctype,
        graph: Graph,
        owned: Sequence[End],
    ) -> None:
        self._request, self._query, self._channels, self._watch = request, query, channels, watch
        self._owner, self._graph, self._owned = owner, graph, owned
        self._effects = Effects(owner, graph)
        self._sizes: dict[Point, int] = {}
        self._labels: dict[Point, str] = {}
        self._ends = count()
        # With no claim, SPIN reports a stop, unless it is at a label that starts with `end`.
        self._stops_freely = query.ask in ("failure", "reception")
        # Fusing could change which runs are fair.
        self._fuses = request.atomic and (query.ask != "ltl" or query.fairness == "none")

    def lines(self, names: Names) -> Iterator[str]:
        owner, states = self._owner, [point for point in self._graph if isinstance(point, str)]
        process = self._request.model.processes[owner.members[0].name]
        made_up = () if self._request.model.program else process.unnamed
        named = names.table("at_", states, unmentioned=made_up)
        for number, point in enumerate(self._graph):
            label = (
                named[point] if isinstance(point, str) else f"step{number}" if point else "failed"
            )
            is_end = self._query.ask == "deadlock" and point in owner.behaviour.final
            self._labels[point] = f"end_{label}" if is_end or self._stops_freely else label
        points: list[Point] = [owner.behaviour.initial]
        blocks: dict[Point, list[str]] = {}
        for point in points:
            if point not in blocks:
                blocks[point] = self._block(point, points)
        body = [line for block in blocks.values() for line in block]
        many = f" [{len(owner.members)}]" if len(owner.members) > 1 else ""
        yield from ("", f"active{many} proctype proc_{owner.stem}() {{")
        used = set(re.findall(r"\w+", "\n".join(body)))
        yield from (f"  {line}" for line in owner.locals(used, self._effects.live[points[0]]))
        for kind, channel in self._owned if self._request.exclusive else ():
            yield f"  {'xs' if kind == '!' else 'xr'} {self._channels.named(channel)};"
        yield from (*body, "}")

    def _block(self, point: Point, exits: list[Point]) -> list[str]:
        options = []
        for step in self._graph[point]:
            own = self._exits(point, step)
            exits += own
            for statements in self._options(point, step, jumps=len(own) > 1):
                joined = "; ".join(statements)
                whole = f"atomic {{ {joined} }}" if len(statements) > 1 else joined
                options.append(whole if len(own) > 1 else f"{whole}; goto {self._labels[own[0]]}")
        if self._query.ask == "reception" and (refusing := self._refusing(point)) != 0:
            options.append(f"atomic {{ {text(refusing)} -> assert(false) }}")
        choice = ["  if", *(f"  :: {option}" for option in options), "  fi;"]
        return [f"{self._labels[point]}:", *(choice if options else ["  false;"])]

    def _is_fused(self, source: Point, step: Step) -> bool:
        """The next step follows at once, where that hides nothing from the query."""
        target, following = step.target, self._graph[step.target]
        if not self._fuses or not isinstance(target, Midway) or not following:
            return False
        if self._size(target) > _MOST_FUSED:
            return False
        is_hidden = not any(self._effects.is_visible(target, each) for each in following)
        if is_hidden and may_hurry(following, self._owned):
            return True
        is_first = isinstance(source, str) and not self._effects.is_visible(source, step)
        return is_first and may_wait(step, self._owned)

    def _size(self, point: Point) -> int:
        if not self._sizes:  # each step inside a transition leads further on in it
            inner = (each for each in self._graph if isinstance(each, Midway))
            for each in sorted(inner, reverse=True):
                self._sizes[each] = sum(1 + self._sizes.get(s.target, 0) for s in self._graph[each])
        return self._sizes[point]

    def _exits(self, source: Point, step: Step) -> list[Point]:
        if not self._is_fused(source, step):
            return [step.target]
        following = self._graph[step.target]
        return list({p: None for each in following for p in self._exits(step.target, each)})

    def _options(self, source: Point, step: Step, jumps: bool) -> Iterator[list[str]]:
        """A send that may be lost has two. SPIN does not reduce an atomic that has a jump in it."""
        into, effects = self._effects.statements(source, step)
        act, looked_at = step.act, self._watch.channels
        members = self._channels.families[act.family].members if act and looked_at else ()
        if self._effects.is_visible(source, step) or any(c.name in looked_at for c in members):
            effects += self._watch.updates()
        for start in self._starts(step, into):
            statements = [
                *start,
                *(self._watch.followed(act, self._end()) if act else ()),
                *effects,
            ]
            if step.target is None and self._query.ask == "failure":
                statements.append(f"assert({text(apply('not', self._watch.within_bounds))})")
            if not start and (not statements or statements[0].startswith(("if", "assert"))):
                statements.insert(0, "_ = 0")  # not `skip`, on which SPIN refuses a self-loop
            if self._is_fused(source, step):
                following = self._graph[step.target]
                rest = [o for each in following for o in self._options(step.target, each, jumps)]
                choice = "".join(f"\n       :: {'; '.join(option)}" for option in rest)
                inner = "; ".join(rest[0]) if len(rest) == 1 else f"if{choice}\n       fi"
                statements.append(self._end() + inner)
            elif jumps:
                statements.append(f"goto {self._labels[step.target]}")
            yield statements

    def _end(self) -> str:
        return f"end{next(self._ends)}: " if self._stops_freely else ""

    def _starts(self, step: Step, into: Mapping[int, str]) -> Iterator[list[str]]:
        """The guard and the action. Only the first statement can wait."""
        act, guard = step.act, [] if step.guard == 1 else [operand(step.guard)]
        if act is None:
            yield guard
        elif act.kind == "?":
            yield [self._receive(act, step.guard, into)]
        else:
            queue, kind = (
                self._channels.at(act.family, act.offset),
                self._channels.kinds[act.message],
            )
            parts = self._channels.parts(act.family, kind, [*map(operand, act.fields)])
            send = f"{queue}{'!' if act.channel.ordered else '!!'}{parts}"
            room = " && ".join([*guard, f"nfull({queue})"])
            if self._request.strict and not act.channel.capacity:
                yield [*guard, f"assert(nfull({queue}))", send]
            else:
                yield [room, send] if guard else [send]
            if act.channel.lossy:
                yield [room] if act.channel.capacity else guard

    def _receive(self, act: Act, guard: Term, into: Mapping[int, str], polls: bool = False) -> str:
        """Under a false guard it waits for the kind 0, which no message has.

        A test of the queue before the receive would do too, but turns SPIN's reduction off.
        """

        def guarded(term: Term) -> Term:
            return term if isinstance(term, int) else apply("if", guard, term, 0)

        kind = self._channels.kinds[act.message]
        kind = kind if guard == 1 else f"eval(({operand(guard)} -> {kind} : 0))"
        fields = [
            into[k]
            if k in into
            else str(int(f))
            if isinstance(f, int)
            else f"eval({text(guarded(f))})"
            for k, f in enumerate(act.fields)
        ]
        parts = self._channels.parts(act.family, kind, fields)
        queue = self._channels.at(act.family, guarded(act.offset))
        return queue + ("?" if act.channel.ordered else "??") + (f"[{parts}]" if polls else parts)

    def _refusing(self, point: Point) -> Term:
        """It only listens, and each channel that it listens on offers something else."""
        listens, refuses = list[Term](), list[Term]()
        for step in self._graph[point]:
            if not (act := step.act) or act.kind == "!":
                refuses.append(apply("not", step.guard))
                continue
            types = self._channels.program.messages.get(act.message, ())
            exists = apply(
                "and", step.guard, apply("not", apply("or", *map(outside, act.fields, types)))
            )
            filled = f"(len({self._channels.at(act.family, act.offset)}) > 0)"
            poll = self._receive(act, 1, dict.fromkeys(act.takes, "_"), polls=True)
            listens.append(exists)
            refuses.append(apply("->", exists, Value("", f"({filled} && !({poll}))", 0, 1)))
        return apply("and", self._watch.within_bounds, apply("or", *listens), *refuses)
