"""Bounds to show with an answer that was found without them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from logicfifo.languages.bounded import crossing_loops
from logicfifo.methods.question import Question
from logicfifo.model.queries import Runs
from logicfifo.reduction.inference.exact import bound_for, bound_text


def suggested_bounds(question: Question, kinds: frozenset[Runs]) -> Mapping[str, str]:
    """For every channel that has none, or else for none of them.

    Pasted into the model, they take no run from any query whose `runs` is one of these kinds. So
    the model's own bounds may narrow them only if all such queries apply those in one way.
    """
    model = question.model
    runs = next(iter(kinds)) if len(kinds) == 1 else "all"
    known = question.about(replace(question.query, runs=runs)).traffic
    # Under `output`, a bound must also hold what is left after losses.
    languages = {
        name: known[name].delivered if "output" in kinds else known[name].sent
        for name, channel in model.channels.items()
        if channel.bound is None and channel.ordered
    }
    if any(map(crossing_loops, languages.values())):
        return {}
    return {name: bound_text(bound_for(language)) for name, language in languages.items()}
