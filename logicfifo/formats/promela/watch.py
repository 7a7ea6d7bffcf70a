"""What turns a query into an error for SPIN to find: a claim, or where it must be, a process."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from logicfifo.formats.common.names import comment
from logicfifo.formats.common.request import Request
from logicfifo.formats.promela.channels import Channels
from logicfifo.formats.promela.expressions import Unwritable, operand, text, type_of
from logicfifo.formats.promela.proctypes import Proctype
from logicfifo.formats.promela.steps import Act
from logicfifo.languages.compile import automaton
from logicfifo.model.expressions import Expression
from logicfifo.model.queries import Query
from logicfifo.model.terms import (
    Apply,
    At,
    Leaf,
    Length,
    Term,
    Value,
    apply,
    evaluate,
    is_temporal,
    leaves,
)

_LONGEST_ATOM = 100  # characters. SPIN's translator has small buffers, and misreads `->` and `-`.
_LONGEST_FORMULA = 1500


def observed(query: Query) -> set[Leaf]:
    cases = list(query.target.cases())
    found = {
        x for term in (query.formula, *(t for c in cases for t in c.where)) for x in leaves(term)
    }
    found |= {At(p, s) for case in cases for p, states in case.state.items() for s in states}
    return found | {Length(channel) for case in cases for channel, _ in case.contents}


class Watch:
    def __init__(
        self, request: Request, query: Query, channels: Channels, owners: Sequence[Proctype]
    ) -> None:
        self._request, self._query, self._channels = request, query, channels
        self._owners = {name: owner for owner in owners for name in owner.numbers}
        self._languages = {c: automaton(bound) for c, bound in channels.bounds.items()}
        self._matches: dict[tuple[str, Expression], Value] = {}
        self._atoms: dict[Term, str] = {}  # of a formula, where they are kept in variables
        free = [c for c in request.model.channels.values() if not c.capacity and not request.strict]
        self._fits = apply("and", *(apply("<=", Length(c.name), request.capacity) for c in free))
        self._formula = ""
        seen = observed(query)
        if query.ask == "ltl":
            self._formula = self._temporal(apply("->", apply("always", self._fits), query.formula))
            seen.update(leaves(self._fits))
        # A deadlock's target is looked at only when all has stopped.
        lengths = (leaf.channel for leaf in seen if isinstance(leaf, Length))
        self.channels = set() if query.ask == "deadlock" else set(lengths)
        self.within_bounds = apply("and", *map(self._within, self._languages))
        self._target = apply("or", *self._cases())
        self.may_end = all(owner.behaviour.final for owner in owners)

    def declarations(self) -> Iterator[str]:
        for channel, language in self._languages.items():
            yield f"{type_of(-1, len(language.edges))} {self._place(channel).variable};"
        for term, name in self._atoms.items():
            yield f"bit {name} = {int(bool(evaluate(term, self._at_first)))};"

    def updates(self) -> list[str]:
        """For the end of a step that changes what the formula looks at."""
        return [f"{name} = {text(self._term(term))}" for term, name in self._atoms.items()]

    def followed(self, act: Act, end: str) -> list[str]:
        """A step that leaves the bound is taken, since it is still a step, and ends the run."""
        watched = "!" if self._query.runs == "input" else "?"
        if act.kind != watched or act.channel.name not in self._languages:
            return []
        at, moves = self._place(act.channel.name), []
        for state, row in enumerate(self._languages[act.channel.name].edges):
            for message, following in row.items():
                kind, fields = self._channels.spelt.get(message, ("", ()))
                same = (apply("==", *pair) for pair in zip(act.fields, fields, strict=True))
                if (
                    kind == act.message
                    and (test := apply("and", apply("==", at, state), *same)) != 0
                ):
                    moves.append(f":: {text(test)} -> {at.variable} = {following}")
        return [
            "\n       ".join(["if", *moves, f":: else -> {at.variable} = -1; {end}false", "fi"])
        ]

    def lines(self) -> Iterator[str]:
        goal = apply("and", self.within_bounds, self._target)
        if self._query.ask == "ltl":
            if len(self._formula) > _LONGEST_FORMULA:
                raise Unwritable(f"a formula of over {_LONGEST_FORMULA:,} characters")
            yield from ("", f"ltl formula {{ {self._formula} }}")
        elif self._query.ask == "deadlock":
            counts = apply("and", self._term(self._fits), goal)
            if counts != 1 or (self.may_end and self._channels.places and not self._request.strict):
                yield from self._watcher("timeout", self._stopped(counts))
                yield from ("messages_left_behind:", "  false;", "end:", "  false", "}")
        elif self._query.ask == "reach" and self._matches:
            yield from self._watcher("skip", [f"assert({text(apply('not', goal))})"])
            yield "}"
        elif self._query.ask == "reach":
            yield from (
                "",
                "never {",
                "  do",
                f"  :: assert({text(apply('not', goal))})",
                "  od",
                "}",
            )

    def _stopped(self, counts: Term) -> Iterator[str]:
        """SPIN itself reports a stop outside the final states. This corrects it on two counts."""
        filled = (apply(">", self._channels.length(c), 0) for c in self._channels.places)
        yield comment("A stop at a full queue, or outside a bound or the target, is no deadlock.")
        yield "if"
        yield f":: {text(counts)} ->"
        yield f"   if :: {text(apply('or', *filled))} -> break :: else -> goto end fi"
        yield ":: else"
        yield "fi"

    def _watcher(self, when: str, check: Sequence[str] | Iterator[str]) -> Iterator[str]:
        yield ""
        if self._matches:
            widest = max(len(family.types) for family in self._channels.families.values())
            names = [*(f"field{k}" for k in range(widest)), *map(text, self._matches.values())]
            yield f"hidden int unread, letter, place, {', '.join(names)};"
        yield from ("active proctype watcher() {", "  do", f"  :: atomic {{ {when};")
        for (channel, expression), flag in self._matches.items():
            yield from (f"    {line}" for line in self._match(channel, expression, flag))
        yield from (f"    {line}" for line in check)
        yield from ("  }", "  od;")

    def _match(self, channel: str, expression: Expression, flag: Value) -> Iterator[str]:
        """Run the expression's automaton over one whole turn of the queue, which restores it."""
        channels, language = self._channels, automaton(expression)
        queue, types = channels.named(channel), channels.families[channels.places[channel][0]].types
        parts = ",".join(["letter", *(f"field{k}" for k in range(len(types)))])
        yield f"unread = len({queue}); place = 0;"
        yield "do"
        yield f":: unread > 0 -> unread--; {queue}?{parts}; {queue}!{parts};"
        yield "  if"
        for state, row in enumerate(language.edges):
            for message in (each for each in row if each in channels.spelt):
                kind, fields = channels.spelt[message]
                same = "".join(f" && field{k} == {value}" for k, value in enumerate(fields))
                reads = f"place == {state} && letter == {channels.kinds[kind]}{same}"
                yield f"  :: {reads} -> place = {row[message]}"
        yield from ("  :: else -> place = -1", "  fi", ":: else -> break", "od;")
        accepted = " || ".join(f"place == {state}" for state in sorted(language.accepting))
        yield f"{flag.variable} = ({accepted or 'false'});"

    def _cases(self) -> Iterator[Term]:
        for case in self._query.target.cases():
            placed = (apply("or", *(At(p, s) for s in sorted(case.state[p]))) for p in case.state)
            flags = [
                self._matches.setdefault(pair, Value("", f"holds{len(self._matches)}", 0, 1))
                for pair in case.contents
            ]
            yield apply("and", self._term(apply("and", *placed, *case.where)), *flags)

    def _place(self, channel: str) -> Value:
        last = len(self._languages[channel].edges)
        return Value("", f"bound_{self._channels.named(channel)}", -1, last)

    def _within(self, channel: str) -> Term:
        at, accepting = self._place(channel), sorted(self._languages[channel].accepting)
        whole = apply("or", *(apply("==", at, state) for state in accepting))
        return apply(">=", at, 0) if self._query.prefix and accepting else whole

    def _term(self, term: Term) -> Term:
        if isinstance(term, Apply):
            return apply(term.operator, *map(self._term, term.arguments))
        if isinstance(term, Length):
            return self._channels.length(term.channel)
        return term if isinstance(term, int) else self._owners[term.process].observation(term)

    def _at_first(self, leaf: Leaf) -> int:
        if isinstance(leaf, Length):
            return 0
        process = self._request.model.processes[leaf.process]
        return process.value(process.initial, leaf)

    def _temporal(self, term: Term) -> str:
        if not is_temporal(term):
            atom = operand(self._term(term))
            if len(atom) > _LONGEST_ATOM or "-" in atom:
                return self._atoms.setdefault(term, f"atom{len(self._atoms)}")
            return {"0": "false", "1": "true"}.get(atom, atom)
        assert isinstance(term, Apply)
        parts = [self._temporal(part) for part in term.arguments]
        if sign := {"always": "[]", "eventually": "<>", "not": "!"}.get(term.operator):
            return f"({sign} {parts[0]})"
        if sign := {"until": " U ", "and": " && ", "or": " || "}.get(term.operator):
            return f"({sign.join(parts)})"
        raise Unwritable("arithmetic on temporal formulas")
