"""Many actions as a few patterns, such as `link[_][2]?request(1..9)`, that mean exactly those."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from math import prod

from logicfifo.model.machines import Action, Model
from logicfifo.model.program import Type

Values = tuple[str, ...]  # a channel's indices, and then a message's fields


def patterns(model: Model, actions: Iterable[Action]) -> list[str]:
    if not (program := model.program):
        return list(dict.fromkeys(map(str, actions)))
    groups: dict[tuple[str, str, str], dict[Values, None]] = {}
    for action in actions:
        family, *indices = re.findall(r"[^\[\]]+", action.channel)
        kind, *fields = re.findall(r"[^(,)]+", action.message)
        groups.setdefault((family, action.kind, kind), {})[(*indices, *fields)] = None
    found = []
    for (family, sign, kind), rows in groups.items():
        dimensions = program.channels[family].dimensions
        for box in _boxes(list(rows)):
            texts = list(map(_choice, box, (*dimensions, *program.messages.get(kind, ()))))
            channel = family + "".join(f"[{index}]" for index in texts[: len(dimensions)])
            inside = ",".join(texts[len(dimensions) :])
            found.append(f"{channel}{sign}{kind}" + (f"({inside})" if inside else ""))
    return found


def _boxes(rows: Sequence[Values]) -> Iterator[list[set[str]]]:
    """Products of sets that together hold just these rows."""
    box = [set(column) for column in zip(*rows, strict=True)]
    if prod(map(len, box)) == len(rows):
        yield box
        return
    split = next(position for position, values in enumerate(box) if len(values) > 1)
    parts: dict[str, list[Values]] = {}
    for row in rows:
        parts.setdefault(row[split], []).append(row)
    for part in parts.values():
        yield from _boxes(part)


def _choice(values: set[str], kind: Type) -> str:
    if len(values) == kind.size > 1:
        return "_"
    if kind.labels:
        return "|".join(label for label in kind.labels if label in values)
    ordered = enumerate(sorted(map(int, values)))
    runs = ([n for _, n in run] for _, run in groupby(ordered, lambda pair: pair[1] - pair[0]))
    return "|".join(f"{run[0]}..{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
