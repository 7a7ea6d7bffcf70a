"""Reading goals and rules. The text is only ever parsed: no part of it reaches an interpreter."""

from __future__ import annotations

import itertools
from dataclasses import replace

from logicfifo.datalog import syntax
from logicfifo.datalog.relations import value_of
from logicfifo.datalog.syntax import (
    Atom,
    Body,
    Count,
    Literal,
    Predicate,
    Rule,
    Sum,
    Term,
    Variable,
)
from logicfifo.datalog.tokens import Token, tokens
from logicfifo.model.errors import InputError

MAX_CHARACTERS = 16_000_000
MAX_LITERALS = 200
MAX_ARITY = 50

_COMPARISONS = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}  # and mirrored
_QUOTE_IT = 'quote a name that has other signs in it, as in "a.b"'
_FIXES = {
    "&": "join literals with a comma",
    ";": "write one rule for each alternative",
    "|": "write one rule for each alternative",
    "~": "write 'not' for negation",
    "¬": "write 'not' for negation",
    "\\+": "write 'not' for negation",
    "!": "write 'not' for negation, and an action as \"c!a\"",
    "?": 'write an action as "c?a"',
    "(": 'a term holds no other terms; quote a message that has fields, as in "claim(3)"',
    "*": "the only arithmetic is + and -",
    "/": "the only arithmetic is + and -, and a comment starts with %",
    "#": "a comment starts with %",
    **dict.fromkeys("‘’“”", 'use straight quotes, "like these"'),
}


def parse_goal(text: str) -> Body:
    return _Parser(text, "goal").goal()


def parse_rules(text: str, file: str = "rules") -> list[Rule]:
    return _Parser(text, file).rules()


class _Parser:
    def __init__(self, text: str, file: str) -> None:
        if len(text) > MAX_CHARACTERS:
            raise InputError(f"the text passes the limit of {MAX_CHARACTERS:,} characters", file)
        self.stream = tokens(text, file)
        self.next = next(self.stream)
        self.after = next(self.stream, self.next)
        self.serials = itertools.count(1)
        self.size = 0  # literals in the rule being read

    def goal(self) -> Body:
        self.accept("?-")
        body = self.conjunction(inside_count=False)
        if self.next.kind == ":-":
            raise self.next.place.error("this is a rule, not a goal", "put rules in a rules file")
        _ = self.accept(".") or self.accept("?")
        self.expect("end", "a comma or the end of the goal")
        return self.scoped(body, ())

    def rules(self) -> list[Rule]:
        found = []
        while self.next.kind != "end":
            found.append(self.rule())
        return found

    def rule(self) -> Rule:
        self.size = 0
        if self.next.kind in (":-", "?-"):
            raise self.next.place.error("a rule needs a head", "write name(X) :- ...")
        sums: list[Literal] = []
        head = self.atom(sums)
        if self.next.kind == "<=":
            raise self.next.place.error("'<=' is pyDatalog's arrow", "write head :- body.")
        body = self.conjunction(inside_count=False) if self.accept(":-") else ()
        self.expect(".", "a comma or a full stop" if body else "':-' or a full stop")
        return Rule(head, self.scoped((*body, *sums), (head,)))

    def conjunction(self, inside_count: bool) -> Body:
        literals: list[Literal] = []
        literals.append(self.literal(literals, inside_count))
        while self.accept(","):
            literals.append(self.literal(literals, inside_count))
        return tuple(literals)

    def literal(self, sums: list[Literal], inside_count: bool) -> Literal:
        self.grow()
        if self.next[:2] == ("name", "not"):
            self.take()
            if self.next.kind != "name" or self.after.kind in _COMPARISONS or self.at_count():
                raise self.next.place.error(
                    "'not' applies to one atom", "give anything larger a rule, and negate its head"
                )
            return replace(self.atom(sums), negated=True)
        if self.at_count():
            count = self.count(inside_count)
            operator = _COMPARISONS[self.comparison("a comparison, as in N = count { ... }")]
            return replace(count, operator=operator, terms=(self.expression(sums),))
        is_operand = self.after.kind in (*_COMPARISONS, "+", "-")
        if self.after.kind == "(" or (self.next.kind == "name" and not is_operand):
            return self.atom(sums)
        left = self.expression(sums)
        operator = self.comparison("a comparison")
        if self.at_count():
            return replace(self.count(inside_count), operator=operator, terms=(left,))
        return syntax.Comparison(operator, (left, self.expression(sums)))

    def atom(self, sums: list[Literal]) -> Atom:
        name = self.next
        if name.kind == "variable":
            raise name.place.error(
                f"'{_short(name)}' is a variable, not a predicate", "start it with a small letter"
            )
        if name.kind != "name" or name.text[0].isdigit() or name.text == "not":
            raise self.unexpected("a predicate")
        self.take()
        terms = []
        if self.accept("(") and not self.accept(")"):
            terms.append(self.expression(sums))
            while self.accept(","):
                terms.append(self.expression(sums))
                if len(terms) > MAX_ARITY:
                    raise name.place.error(f"the atom passes the limit of {MAX_ARITY} arguments")
            self.expect(")", "a comma or ')'", _QUOTE_IT)
        return Atom(Predicate(name.text, len(terms)), tuple(terms), place=name.place)

    def at_count(self) -> bool:
        return self.next.kind == "#count" or (self.next.text == "count" and self.after.kind == "{")

    def count(self, inside_count: bool) -> Count:
        keyword = self.take()
        if inside_count:
            raise keyword.place.error("counts do not nest", "give the inner one a rule")
        self.expect("{", "'{'")
        counted = []
        while self.next.kind == "variable" and self.after.kind in (",", ":"):
            counted.append(self.variable())
            if len(counted) > MAX_ARITY:
                raise keyword.place.error(f"the count passes the limit of {MAX_ARITY} variables")
            if self.take().kind == ":":
                break
        body = self.conjunction(inside_count=True)
        self.expect("}", "a comma or '}'")
        return Count("=", (syntax.Constant(0),), tuple(counted), body)

    def comparison(self, wanted: str) -> str:
        if self.next.kind not in _COMPARISONS:
            raise self.unexpected(wanted)
        return self.take().kind

    def expression(self, sums: list[Literal]) -> Term:
        """Each + and - becomes a literal of its own, in `sums`."""
        term = self.term()
        while self.next.kind in ("+", "-"):
            self.grow()
            sign = self.take()
            result = Variable("_sum", next(self.serials), sign.place)
            sums.append(Sum(sign.kind, (result, term, self.term()), sign.place))
            for operand in sums[-1].terms:
                if isinstance(operand, syntax.Constant) and isinstance(operand.value, str):
                    raise sign.place.error(f"'{operand.value[:40]}' is not a number", _QUOTE_IT)
            term = result
        return term

    def term(self) -> Term:
        if self.next.kind == "variable":
            return self.variable()
        if self.next.kind == "-" and self.after.kind == "name" and self.after.text[0].isdigit():
            return syntax.Constant(value_of(self.take().text + self.take().text))
        if self.next.kind not in ("name", "quoted"):
            raise self.unexpected("a name, a number or a variable")
        token = self.take()
        return syntax.Constant(value_of(token.text), quoted=token.kind == "quoted")

    def variable(self) -> Variable:
        token = self.take()
        return Variable(token.text, next(self.serials) if token.text == "_" else 0, token.place)

    def scoped(self, body: Body, head: Body) -> Body:
        """A variable that occurs only inside counts is a different one in each."""
        if not any(isinstance(literal, Count) for literal in syntax.flattened(body)):
            return body
        shared = set(syntax.variables(head + body))
        return tuple(self.local(x, shared) if isinstance(x, Count) else x for x in body)

    def local(self, count: Count, shared: set[Variable]) -> Count:
        for variable in count.counted:
            if variable in shared:
                raise variable.place.error(
                    f"{variable.name} is counted, and also used outside the count", "rename one"
                )
        fresh: dict[Term, Variable] = {
            variable: replace(variable, serial=next(self.serials))
            for variable in (*count.counted, *syntax.variables(count.body))
            if variable not in shared
        }
        body: Body = tuple(
            replace(literal, terms=tuple(fresh.get(term, term) for term in literal.terms))  # type: ignore[arg-type]
            for literal in count.body
        )
        matched = syntax.variables(x for x in body if isinstance(x, Atom) and not x.negated)
        counted = tuple(fresh[variable] for variable in count.counted) or tuple(matched)
        return replace(count, counted=counted, body=body, local=frozenset(fresh.values()))

    def grow(self) -> None:
        self.size += 1
        if self.size > MAX_LITERALS:
            raise self.next.place.error(f"the body passes the limit of {MAX_LITERALS} literals")

    def take(self) -> Token:
        token, self.next = self.next, self.after
        self.after = next(self.stream, self.after)
        return token

    def accept(self, kind: str) -> Token | None:
        return self.take() if self.next.kind == kind else None

    def expect(self, kind: str, wanted: str, fix: str | None = None) -> None:
        if not self.accept(kind):
            raise self.unexpected(wanted, fix)

    def unexpected(self, wanted: str, fix: str | None = None) -> InputError:
        token = self.next
        if token.kind == "end":
            return token.place.error(f"the text ends where {wanted} should come")
        if len(token.kind) > 1 and token.kind.startswith("#"):
            return token.place.error(
                f"'{_short(token)}' is not part of this language",
                "there are no directives, and count is the only aggregate",
            )
        cause = f"expected {wanted}, and found {_short(token)!r}"
        return token.place.error(cause, _FIXES.get(token.kind, fix))


def _short(token: Token) -> str:
    return token.text if len(token.text) <= 40 else token.text[:37] + "..."
