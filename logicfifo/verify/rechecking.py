"""Judges saved certificates and witnesses. No method takes part."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from logicfifo.certificates.checker import InvalidCertificate, confirm
from logicfifo.certificates.reading import certificate_of
from logicfifo.files.text import Path, read_text
from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.machines import Model
from logicfifo.model.queries import READY_MADE, Query
from logicfifo.model.selection import asking, with_capacity
from logicfifo.runtime import Limits
from logicfifo.runtime.isolation import isolated
from logicfifo.runtime.limits import validate_call
from logicfifo.witnesses.replay import InvalidWitness
from logicfifo.witnesses.saved import confirm_saved

_NOT_SPACE = re.compile(r"\S")


class Verdict(NamedTuple):
    query: str
    answer: str  # the one that is claimed
    holds: bool | None  # None for a saved answer that no witness shows in full
    why: str


def recheck(
    model: Model,
    file: Path,
    *,
    timeout: float = 60,
    memory: int | None = None,
    progress: Callable[[str], None] | None = None,
    ask: Iterable[str] | str = (),
    capacity: int | None = None,
) -> list[Verdict]:
    """Judge a certificate, or each witness in a saved `check --json`, against the model's queries.

    The questions in `ask` take the place of the model's queries of the same names.
    """
    validate_call("recheck", model, timeout, memory)
    model = with_capacity(model, capacity)
    asked = asking(model, (), [ask] if isinstance(ask, str) else list(ask))[1]
    queries = {**READY_MADE, **model.queries, **{query.name: query for query in asked}}
    work = partial(_verdicts, model, queries, os.fspath(file))
    try:
        return isolated("the check", work, Limits.of(timeout, memory, 1), progress)
    except InputError as error:
        raise error.located(os.fspath(file)) from None


def _verdicts(model: Model, queries: Mapping[str, Query], file: str) -> list[Verdict]:
    documents = list(_documents(read_text(file)))
    if documents and all(type(each) is dict and "results" in each for each in documents):
        return [_replayed(model, queries, result) for result in _results(model, documents)]
    certificate = certificate_of(documents[0] if len(documents) == 1 else None)
    try:
        confirm(model, _query(queries, certificate.query), certificate)
    except InvalidCertificate as error:
        return [Verdict(certificate.query, "no", False, str(error))]
    return [Verdict(certificate.query, "no", True, "the certificate proves it")]


def _documents(text: str) -> Iterator[Any]:
    """`check --json` writes one for each file."""
    decoder, position = json.JSONDecoder(), 0
    try:
        while start := _NOT_SPACE.search(text, position):
            document, position = decoder.raw_decode(text, start.start())
            yield document
    except json.JSONDecodeError as error:
        raise InputError(
            f"this is not JSON: {error.msg}", line=error.lineno, column=error.colno
        ) from None
    except RecursionError:
        raise InputError("its lists are nested too deeply") from None
    except ValueError:
        raise InputError("a number in it has too many digits") from None


def _results(model: Model, documents: list[dict[str, Any]]) -> list[Any]:
    if len(documents) > 1:
        own = os.path.abspath(model.file or "")
        documents = [d for d in documents if os.path.abspath(str(d.get("file"))) == own]
        if not documents:
            raise InputError(f"it has results for several files, and none for {model.file}")
    if not all(type(document["results"]) is list for document in documents):
        raise InputError("its 'results' are no list")
    if not (results := [result for document in documents for result in document["results"]]):
        raise InputError("it has no results")
    return results


def _query(queries: Mapping[str, Query], name: str) -> Query:
    if name not in queries:
        raise InputError(f"the model has no query '{name[:200]}'", fix=suggestion(name, queries))
    return queries[name]


def _replayed(model: Model, queries: Mapping[str, Query], result: Any) -> Verdict:
    name, answer = (result.get(k) if type(result) is dict else None for k in ("query", "answer"))
    if type(name) is not str or answer not in ("yes", "no", "unknown"):
        raise InputError("a result is damaged: it needs a 'query' and an 'answer'")
    query = _query(queries, name)
    if result.get("witness") is None:
        if query.is_safety and answer == "yes":
            return Verdict(name, answer, False, "its witness is missing")
        return Verdict(name, answer, None, "it has no witness to replay")
    if answer != (shown := query.answer_if(witness_exists=True)):
        return Verdict(name, answer, False, f"a witness can only show '{shown}'")
    stuck = result.get("process" if query.ask == "blocked" else "channel")
    try:
        confirm_saved(model, query, result["witness"], stuck if type(stuck) is str else "")
    except InvalidWitness as error:
        return Verdict(name, answer, False, str(error))
    if query.is_stable:
        return Verdict(name, answer, None, "the run replays, but cannot show what never follows")
    return Verdict(name, answer, True, "the witness replays")
