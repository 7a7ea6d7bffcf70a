"""Why a state or a transition of the model is in the normal form, or is not."""

from __future__ import annotations

from collections.abc import Iterator

from logicfifo.graphs import closure
from logicfifo.inspection.derivations import Edge, Explanation, Machine
from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.machines import Model
from logicfifo.model.terms import At
from logicfifo.reduction.notation import Notation, brief, factors_of, parts_of
from logicfifo.reduction.plans import Plan
from logicfifo.reduction.program import stage_atoms
from logicfifo.reduction.terms import Term, Value, order, row_order

_NEEDED = (
    "letter",
    "automaton_accepting",
    "factor",
    "product_initial",
    "product_accepting",
    "product_transition",
    "trimmed_state",
)


class Reasons:
    """This grounds a program, so build it inside a racing task."""

    def __init__(self, model: Model, plan: Plan, process: str | None = None) -> None:
        if process is not None and process not in model.processes:
            fix = suggestion(process, model.processes)
            raise InputError(f"there is no process '{process}'", model.file, fix=fix)
        self.model = model
        self.processes = [process] if process else list(model.processes)
        atoms = stage_atoms(model, "trimmed", plan, _NEEDED)
        self.notation = Notation(atoms["letter"])
        finished = {(end, state) for end, state in atoms["automaton_accepting"]}
        self.machines = {
            m: Machine(m, start, self.notation, finished) for m, start in atoms["product_initial"]
        }
        for machine, ends in factors_of(atoms["factor"]).items():
            self.machines[machine].ends = ends
        for machine, *edge in sorted(atoms["product_transition"], key=row_order):
            self.machines[machine].add(Edge(*edge))
        for machine, state in atoms["product_accepting"]:
            self.machines[machine].accepting.add(state)
        for machine, state in atoms["trimmed_state"]:
            self.machines[machine].kept.add(state)
        self.single = plan.single

    def of_state(self, text: str) -> list[Explanation]:
        """`text` is a state of a process, for all its copies, or one state of a product."""
        found = []
        for process in self.processes:
            for named in self._called(process, text):
                machine = self._machine(process)
                copies = self._copies(process, named)
                found += [machine.of_state(state) for state in copies]
                if not copies:
                    reason = self._unreached(process, named)
                    found.append(Explanation(process, named, "never built", reason))
        for machine in [] if found else dict.fromkeys(map(self._machine, self.processes)):
            copies = [s for s in machine.outgoing if _squeezed(brief(s)) == _squeezed(text)]
            found += [machine.of_state(state) for state in copies]
        if not found:
            names = [s for process in self.processes for s in self.model.processes[process].states]
            fix = suggestion(text, names)
            raise InputError(f"there is no state '{text}'", self.model.file, fix=fix)
        return found

    def of_transition(self, text: str) -> list[Explanation]:
        """`text` is written as in the model, and may leave out the action."""
        known = [
            (process, f"{t.source} -> {t.target}", t)
            for process in self.processes
            for t in self.model.processes[process].transitions
        ]
        found = [
            explanation
            for process, ends, t in known
            if _squeezed(text) in (_squeezed(ends), _squeezed(f"{ends}:{t.action}"))
            for explanation in self._of_copies(process, t.source, str(t.action), t.target)
        ]
        if not found:
            fix = suggestion(text, (f"{ends}: {t.action}" for _, ends, t in known))
            raise InputError(f"there is no transition '{text}'", self.model.file, fix=fix)
        return found

    def _called(self, name: str, text: str) -> list[str]:
        """A named state stands for all the values that the variables have in it."""
        process = self.model.processes[name]
        return [s for s in process.states if s == text or process.value(s, At(name, text))]

    def _of_copies(
        self, process: str, source: str, action: str, target: str
    ) -> Iterator[Explanation]:
        machine = self._machine(process)
        copies = self._copies(process, source)
        if not copies:
            reason = f"{source} is not in the product: {self._unreached(process, source)}"
            yield Explanation(process, f"{source} -> {target}: {action}", "never built", reason)
        for state in copies:
            edges = [
                edge
                for edge in machine.outgoing[state]
                if (edge.process, self.notation.plain(edge.action)) == (process, action)
                and self._control(process, edge.target) == target
            ]
            yield from (machine.of_edge(edge) for edge in edges)
            if not edges:
                subject = f"({brief(state)}) -> {target}: {action}"
                reason = f"the bound allows no {action} from there"
                yield Explanation(brief(machine.name), subject, "never built", reason)

    def _unreached(self, process: str, state: str) -> str:
        """The transitions at which every way to the state leaves the product."""
        transitions = self.model.processes[process].transitions
        built = {self._control(process, copy) for copy in self._machine(process).outgoing}
        sources: dict[str, list[str]] = {}
        for source, _, target in transitions:
            if source not in built:
                sources.setdefault(target, []).append(source)
        before = closure([state], lambda later: sources.get(later, ()))
        cut = [t for t in transitions if t.source in built and t.target in before]
        if not cut:
            return "no path from the initial state leads there"
        return "the bounds never allow " + ", nor ".join(
            f"{t.source} -> {t.target}: {t.action}" for t in cut
        )

    def _machine(self, process: str) -> Machine:
        return self.machines[Term("all") if self.single else process]

    def _copies(self, process: str, state: str) -> list[Value]:
        states = self._machine(process).outgoing
        return sorted((s for s in states if self._control(process, s) == state), key=order)

    def _control(self, process: str, state: Value) -> Value:
        control, _ = parts_of(state, len(self._machine(process).ends))
        if not self.single:
            return control
        members: list[Value] = []
        while isinstance(control, Term) and not control.name:
            control, last = control.arguments
            members.insert(0, last)
        return [control, *members][sorted(self.model.processes).index(process)]


def _squeezed(text: str) -> str:
    return "".join(text.split()).strip("()")
