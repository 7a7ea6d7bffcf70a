"""The transitions of a file that no run takes, for `logicfifo info`."""

from __future__ import annotations

from typing import Any

from logicfifo.datalog.behaviour import BEGUN, FINISHED, Behaviour
from logicfifo.datalog.sampling import Wish
from logicfifo.inspection.written import family_of
from logicfifo.runtime import Limits


def untaken(behaviour: Behaviour, limits: Limits) -> dict[str, Any]:
    """One member's taking it counts for a whole family."""
    families: dict[str, list[str]] = {}
    for name, source in behaviour.sources.items():
        families.setdefault(family_of(source.process), []).append(name)
    written = {
        (family, number): each
        for family, members in families.items()
        for number, each in enumerate(behaviour.sources[members[0]].transitions, 1)
    }

    def wish(family: str, number: int, how_far: str) -> Wish:
        return frozenset((name, how_far, number) for name in families[family])

    coverage = behaviour.coverage
    # A transition is begun before it is finished, so one proof mostly refuses both wishes.
    wishes = [wish(*key, how_far) for key in written for how_far in (BEGUN, FINISHED)]
    reason = coverage.decide(wishes, limits)
    found: dict[str, Any] = {"never_taken": [], "never_finished": [], "unknown": []}
    for key, (source_state, text, target, line) in written.items():
        begun, finished = (coverage.granted(wish(*key, far)) for far in (BEGUN, FINISHED))
        if finished:
            continue
        kind = "unknown" if finished is None else "never_finished"
        found["never_taken" if begun is False else kind].append(
            {"line": line, "process": key[0], "from": source_state, "action": text, "to": target}
        )
    return found | {"reason": reason if found["unknown"] else None}
