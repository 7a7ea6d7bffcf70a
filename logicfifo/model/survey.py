"""The states that each process can get to, given only that it receives what somebody sends."""

from __future__ import annotations

from logicfifo.model.machines import Action, Model, Transition


class Survey:
    """A least fixpoint: a receive waits until some send of its message has been reached."""

    def __init__(self, model: Model) -> None:
        self._processes = model.processes
        self.states: dict[str, dict[str, None]] = {name: {} for name in model.processes}
        self.receivable: set[Action] = set()
        waiting: dict[Action, list[tuple[str, str]]] = {}
        pending = [(name, process.initial) for name, process in model.processes.items()]
        for name, state in pending:
            if state in self.states[name]:
                continue
            self.states[name][state] = None
            for _, action, target in model.processes[name].outgoing[state]:
                if action.kind == "?" and action not in self.receivable:
                    waiting.setdefault(action, []).append((name, target))
                    continue
                pending.append((name, target))
                if action.kind == "!":
                    self.receivable.add(receive := Action("?", action.channel, action.message))
                    pending += waiting.pop(receive, ())

    def outgoing(self, process: str, state: str) -> list[Transition]:
        """Less the receives of messages that are never sent."""
        ways = self._processes[process].outgoing[state]
        return [t for t in ways if t.action.kind != "?" or t.action in self.receivable]
