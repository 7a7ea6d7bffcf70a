"""Names and conditions in Promela."""

from __future__ import annotations

from collections.abc import Iterable

from logicfifo.formats.common.names import identifiers
from logicfifo.model.machines import Model


class Names:
    """Prefixes keep a model's names clear of the words of Promela and C, and of each other."""

    def __init__(self, model: Model, for_deadlock: bool) -> None:
        # What a silent step assigns to. If it is not global, SPIN may take the step early, and so
        # hide from the watcher the state before it.
        self.idle = "_" if for_deadlock else "tau_step"
        self.stems: list[dict[str, str]] = []
        used = (message for channel in model.channels.values() for message in channel.messages)
        self.messages = self._prefixed("msg_", used)
        self.channels = self._prefixed("ch_", model.channels)
        self.processes = self._prefixed("proc_", model.processes)
        self.labels = {}
        for name, process in model.processes.items():
            labels = self._prefixed("at_", process.states)
            self.stems[-1] = {
                s: new for s, new in self.stems[-1].items() if s not in process.unnamed
            }
            for state in process.final if for_deadlock else ():
                labels[state] = f"end_{labels[state]}"
            self.labels[name] = labels

    def _prefixed(self, prefix: str, names: Iterable[str]) -> dict[str, str]:
        self.stems.append(identifiers(names, "x", r"\w+"))
        return {name: prefix + stem for name, stem in self.stems[-1].items()}


def any_of(conditions: Iterable[str]) -> str:
    return "(" + (" || ".join(conditions) or "false") + ")"


def all_of(conditions: Iterable[str]) -> str:
    return "(" + (" && ".join(c for c in conditions if c != "(true)") or "true") + ")"
