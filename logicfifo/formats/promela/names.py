"""Names in Promela."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable

from logicfifo.formats.common.names import identifiers, renamed


class Names:
    """Prefixes keep a model's names clear of the words of Promela, C and pan.c, and each other."""

    def __init__(self, has_families: bool) -> None:
        self._has_families = has_families
        self.changes: list[str] = []

    def table(
        self, prefix: str, names: Iterable[str], unmentioned: Container[str] = ()
    ) -> dict[str, str]:
        """A family's member `link[1][2]` becomes `link_1_2`, which needs no mention."""
        every = dict.fromkeys(names)
        wanted: dict[str, str] = {}
        taken = set(every)
        for name in every:
            flat = re.sub(r"\[(\w+)\]", r"_\1", name) if self._has_families else name
            wanted[name] = name if flat in taken else flat
            taken.add(flat)
        stems = identifiers(wanted.values(), "x", r"\w+")
        self.changes += renamed({old: new for old, new in stems.items() if old not in unmentioned})
        return {name: prefix + stems[flat] for name, flat in wanted.items()}
