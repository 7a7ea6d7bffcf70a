"""What a query asks, in the words of its file; and what the default queries leave unasked."""

from __future__ import annotations

from collections.abc import Iterator

from logicfifo.model.queries import Query, Target
from logicfifo.model.terms import Apply, At, Term
from logicfifo.views.text import clean, counted, listed

_MOST_PARTS = 12


def subject(query: Query) -> Iterator[tuple[str, str]]:
    """As (heading, sentence)."""
    if query.formula_text:
        yield "Formula", clean(" ".join(query.formula_text.split()))
    if query.ask in ("reach", "recovers") or query.target != Target():
        yield "Target", clean(_target(query.target))


def unasked(files: int | None) -> list[str]:
    """Short lines, so that none breaks inside the flags. In a batch, `files` passed."""
    where = "" if files is None else f" in {counted(files, 'file')} with no queries"
    return [
        f"Not asked{where}:",
        "  Can a process be stuck for good while others run on, or a message never be read?",
        "    Add: --ask blocked --ask orphan",
        "  Is something bound to happen, or always still possible?",
        "    Write a query with `ask: ltl` or `ask: recovers`.",
    ]


def _target(target: Target) -> str:
    places = [*target.state.items(), *_places(target)]
    parts = [f"{name} in {' or '.join(sorted(states))}" for name, states in places]
    parts += (f"{channel} holds {e.text}" for channel, e in target.contents.items())
    if target.relation:
        parts.append(f"the channels are related by {target.relation.text}")
    if target.where_text:
        parts.append(" ".join(target.where_text.split()))
    if target.any:
        parts.append("one of " + listed([f"[{_target(t)}]" for t in target.any], _MOST_PARTS))
    return listed(parts, _MOST_PARTS) or "any configuration"


def _places(target: Target) -> Iterator[tuple[str, frozenset[str]]]:
    """In a model with data, `state` has become a part of `where`, but not of its text."""
    for part in () if target.where is None else _operands(target.where, "and"):
        choices = _operands(part, "or")
        places = [each for each in choices if isinstance(each, At)]
        is_written = all(f"{p.process}@{p.state}" in target.where_text for p in places)
        if len(places) == len(choices) and len({p.process for p in places}) == 1 and not is_written:
            yield places[0].process, frozenset(place.state for place in places)


def _operands(term: Term, operator: str) -> tuple[Term, ...]:
    return term.arguments if isinstance(term, Apply) and term.operator == operator else (term,)
