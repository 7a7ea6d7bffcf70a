"""The user's own ASP. It may derive and show atoms, and may neither run code nor read files."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import clingo
from clingo import ast

from logicfifo.files.text import line_at
from logicfifo.model.errors import InputError

_LARGEST = 2**31 - 1
_DEEPEST = 200
_TOKEN = re.compile(
    r'%\*|(?:%|#!)[^\n]*|"(?:[^"\\\n]|\\["\\n])*"|#?[A-Za-z_][\w\']*|[0-9]\w*|\S', re.ASCII
)
_IN_COMMENT = re.compile(r"%\*|\*%|%[^\n]*")
_MESSAGE = re.compile(r"<string>:(\d+):\S* (?:error|info|warning): (.*)", re.DOTALL)
_NOISE = re.compile(r"<(?:string|block)>:\S* (?:note|error): |\[#inc_base\];?")


@dataclass(frozen=True)
class UserRules:
    """For clingo, the lines of all the texts are numbered one after another."""

    texts: Mapping[str | None, str]  # by file

    def __post_init__(self) -> None:
        for file, text in self.texts.items():
            try:
                _screen(text)
            except InputError as error:
                raise error.located(file) from None

    @property
    def files(self) -> str | None:
        return ", ".join(filter(None, self.texts)) or None

    def statements(self) -> list[ast.AST]:
        parsed: list[ast.AST] = []
        log = Log()
        try:
            for file, before in self._lines_before():
                ast.parse_string("\n" * before + self.texts[file], parsed.append, logger=log)
        except RuntimeError as error:
            raise self.error(log, error) from None
        return parsed

    def error(self, log: Log, error: RuntimeError) -> InputError:
        return InputError(*self.located(log.errors[0] if log.errors else str(error)))

    def located(self, message: str) -> tuple[str, str | None, int | None]:
        """The text of one of clingo's messages, and the file and line that it is about."""
        match = _MESSAGE.match(message)
        cause = " ".join(_NOISE.sub("", match[2] if match else message).split())
        if match is None:
            return cause, self.files, None
        line = int(match[1])
        file, before = [place for place in self._lines_before() if place[1] < line][-1]
        return cause, file, line - before

    def _lines_before(self) -> Iterator[tuple[str | None, int]]:
        before = 0
        for file, text in self.texts.items():
            yield file, before
            before += text.count("\n") + 2  # clingo puts the end of a text on a line of its own


def _screen(text: str) -> None:
    """clingo acts on #include while it parses, and crashes on some text, so look first."""
    position = depth = 0
    while match := _TOKEN.search(text, position):
        token, position = match[0], match.end()
        if token == "%*":
            position = _end_of_comment(text, position)
        depth += (token == "(") - (token == ")")
        if fault := _fault(token, depth):
            raise InputError(fault[0], line=line_at(text, match.start()), fix=fault[1])


def _end_of_comment(text: str, start: int) -> int:
    depth = 1
    for mark in _IN_COMMENT.finditer(text, start):
        depth += (mark[0] == "%*") - (mark[0] == "*%")
        if not depth:
            return mark.end()
    raise InputError("this comment is never closed", line=line_at(text, start))


class Log:
    def __init__(self) -> None:
        self.errors: list[str] = []
        self.warnings: list[str] = []

    def __call__(self, code: clingo.MessageCode, message: str) -> None:
        if code is clingo.MessageCode.RuntimeError:
            self.errors.append(message)
        elif message.startswith("<string>"):
            self.warnings.append(message)


def defined_predicates(statements: list[ast.AST]) -> list[tuple[str, int]]:
    found: dict[tuple[str, int], None] = {}

    class Heads(ast.Transformer):
        def visit_ConditionalLiteral(self, node: ast.AST) -> ast.AST:
            self.visit(node.literal)
            return node

        def visit_Function(self, node: ast.AST) -> ast.AST:
            found[node.name, len(node.arguments)] = None
            return node

    for statement in statements:
        if statement.ast_type is ast.ASTType.Rule:
            Heads().visit(statement.head)
    return list(found)


def chooses_output(statements: list[ast.AST]) -> bool:
    return any(s.ast_type in (ast.ASTType.ShowSignature, ast.ASTType.ShowTerm) for s in statements)


def _fault(token: str, depth: int) -> tuple[str, str] | None:
    if token in ("#include", "#script", "@"):
        return f"{token} is not allowed: rules cannot read files or run code", "write it all in ASP"
    if token == '"':
        return "a string is not closed, or has an unknown escape", r"the escapes are \", \\ and \n"
    if "\0" in token or (not token.isascii() and not token.startswith(('"', "%", "#!"))):
        return f"{token[:20]!r} is not ASP", 'put names in double quotes, as in "état"'
    if token.isdigit() and (len(token) > 10 or int(token) > _LARGEST):
        return f"{token[:20]} is too large for clingo", f"stay within {_LARGEST}"
    if depth > _DEEPEST:
        return f"nesting passes the limit of {_DEEPEST}", "split the term"
    return None
