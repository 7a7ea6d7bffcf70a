"""From what YAML objects to, to the slip that caused it and its fix."""

from __future__ import annotations

import re

import yaml

from logicfifo.files.limits import MAX_NESTING
from logicfifo.model.errors import InputError

Advice = tuple[str, str]  # the cause and the fix

_NO_KEY = re.compile(r"\s*+[^\s#](?:[^:]|:\S)*+")
_IN_FLOW = re.compile(r"flow (?:mapping|sequence|node)")
# Tried in order on the line at fault.
_SLIPS = (
    (r"^\s*```", "a Markdown code fence is no part of the model", "remove the lines with ```"),
    (r"^[ -]*\t", "a tab is used to indent, and YAML cannot tell how deep", "indent with spaces"),
    (
        r"[\[{].*\w\[",
        "YAML takes an index's brackets for its own, inside { } or [ ]",
        'put that text in quotes, as in "inbox[Id]", or give each entry a line of its own',
    ),
    (
        r"[\w)]\{\s*[0-9]+\s*(,\s*[0-9]*\s*)?\}.*[]}]",
        "YAML takes a count's braces for its own, inside { } or [ ]",
        'put the expression in quotes, as in "a{3}"',
    ),
    (
        r":\s+[!?]\s*\w",
        "an action needs its channel, before the ! or ?",
        "write it as in c!a or c?a",
    ),
    (
        r""":\s+"[^"]*"\s*[^\s,}\]#]""",
        "text goes on after its closing quote",
        """put all of it in single quotes, as in '"eps" a*'""",
    ),
    (
        r":\s+[|>@`%]",
        "YAML gives this text's first character a meaning of its own",
        "put the text in quotes",
    ),
)


def stray_star(text: str) -> Advice:
    return (
        f"YAML reads an unquoted '{text}' as an alias, and no anchor has that name",
        "for any word write _*, and for any state leave the process out; "
        "quote a name that starts with *",
    )


def stray_tag(tag: str, text: str) -> Advice:
    if not tag.startswith("!"):
        return f"the YAML tag '{tag[:80]}' has no meaning in a model", "remove it"
    action = (tag if tag != "!" else f"!{text}")[:40]
    return (
        f"'{action}' names no channel, and YAML reads a bare ! as a tag",
        f"put the channel first, as in c{action}",
    )


def explain(error: yaml.YAMLError, text: str) -> InputError:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return InputError(f"this is not YAML: {error}", line=1)
    lines = text.rstrip().split("\n")
    at = min(error.problem_mark.line, len(lines) - 1)
    opened = min(error.context_mark.line, at) if error.context_mark else at
    context, problem = error.context or "", error.problem or ""
    if "nesting" in problem:  # some builds of libyaml notice before we do
        return InputError(f"nesting passes the limit of {MAX_NESTING}", line=at + 1)
    if "mapping values" in problem and at and _NO_KEY.fullmatch(lines[at - 1]):
        at, opened, context = at - 1, at - 1, "simple key"
    if "alias" in context:
        cause, fix = stray_star("*")
        return InputError(cause, line=at + 1, fix=fix)
    if "simple key" in context:
        fix = "write 'key: value', with a space after the colon"
        return InputError("this line has no key", line=opened + 1, fix=fix)
    if "quoted scalar" in context and "escape" not in problem:
        return InputError("a quote is never closed", line=opened + 1, fix="add the closing quote")
    for pattern, cause, fix in _SLIPS:
        if re.search(pattern, lines[at][:2000]):
            return InputError(cause, line=at + 1, fix=fix)
    if _IN_FLOW.search(context):
        fix = "close each [ and {, and quote any text in them that has , : [ ] { } or ?"
        at = opened
    elif "mapping values" in problem:
        fix = "check this line's indentation, and quote any text that has ': ' in it"
    elif "block" in context + problem:
        fix = "indent this line as far as the others of its list or mapping"
    else:
        fix = "put text with unusual characters in single quotes"
    return InputError(f"this is not valid YAML: {problem}", line=at + 1, fix=fix)
