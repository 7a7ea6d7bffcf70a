"""Why a state or a transition of the model is in the normal form, or is not."""

from __future__ import annotations

import re
from collections.abc import Iterator

from logicfifo.data.listing import listed
from logicfifo.data.unfolding import unfolded
from logicfifo.graphs import closure
from logicfifo.inspection.derivations import Edge, Explanation, Machine
from logicfifo.inspection.written import Source, family_of, name_of, named_states
from logicfifo.model.errors import InputError, suggestion
from logicfifo.model.lazy import State
from logicfifo.model.machines import Model, Transition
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
_NO_VALUES_LEAD_THERE = "no transition leads there with the values that the variables can have"
_NO_VALUES_ALLOW_IT = "it is not possible in any state that the process's own steps lead to"


class Reasons:
    """This grounds a program, so build it inside a racing task."""

    def __init__(self, model: Model, plan: Plan, process: str | None = None) -> None:
        families = {name: family_of(each) for name, each in model.processes.items()}
        self.processes = [name for name in families if process in (None, name, families[name])]
        if not self.processes:
            fix = suggestion(process or "", [*families.values(), *families])
            raise InputError(f"there is no process '{process}'", model.file, fix=fix)
        machines = unfolded(model, None).processes
        self.sources = {name: Source(machines[name]) for name in self.processes}
        self.model = listed(model)
        atoms = stage_atoms(self.model, "trimmed", plan, _NEEDED)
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
            called = self._called(process, text)
            if not called and text in named_states(self.sources[process].process):
                found.append(Explanation(process, text, "never built", _NO_VALUES_LEAD_THERE))
            for named in called:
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
            names = [s for source in self.sources.values() for s in named_states(source.process)]
            fix = suggestion(text, names)
            raise InputError(f"there is no state '{text}'", self.model.file, fix=fix)
        return found

    def of_transition(self, text: str) -> list[Explanation]:
        """`text` is as in the model, with or without the action; or a line; or a single step."""
        wanted = _squeezed(text)
        found = [each for process in self.processes for each in self._of_steps(process, wanted)]
        if not found:
            found = [each for p in self.processes for each in self._of_written(p, wanted)]
        if found:
            return found
        written = [each for source in self.sources.values() for each in source.transitions]
        cause, fix = f"there is no transition '{text}'", suggestion(text, map(str, written))
        if line := re.fullmatch("(?:line)?([0-9]{1,9})", wanted):
            cause = f"no transition starts on line {line[1]}"
            lines = [each.line for each in written if each.line]
            nearest = min(lines, key=lambda each: abs(each - int(line[1])), default=None)
            fix = f"the nearest is on line {nearest}" if nearest else "write it as 'FROM -> TO'"
        raise InputError(cause, self.model.file, fix=fix)

    def _of_steps(self, process: str, wanted: str) -> Iterator[Explanation]:
        """With data, `a -> b` is left to `_of_written`, which also finds its inner steps."""
        for source, action, target in self.model.processes[process].transitions:
            ends = f"{source}->{target}"
            is_named = isinstance(source, State) and not any(mark in ends for mark in "{~(")
            if not is_named and wanted in (_squeezed(ends), _squeezed(f"{ends}:{action}")):
                yield from self._of_copies(process, source, str(action), target)

    def _of_written(self, process: str, wanted: str) -> Iterator[Explanation]:
        source = self.sources[process]
        steps: dict[int, list[Transition]] = {}
        for state in self.model.processes[process].states:
            for part in source.parts(state):
                steps.setdefault(part.number, []).append(part.transition)
        for number, written in enumerate(source.transitions, 1):
            ends, own = f"{written.source}->{written.target}", steps.get(number, [])
            lines = (str(written.line), f"line{written.line}") if written.line else ()
            if wanted not in (*lines, _squeezed(ends), _squeezed(str(written))):
                own = [step for step in own if wanted == _squeezed(f"{ends}:{step.action}")]
            elif not own:
                yield Explanation(process, str(written), "never built", _NO_VALUES_ALLOW_IT)
            for step in dict.fromkeys(own):
                yield from self._of_copies(process, step.source, str(step.action), step.target)

    def _called(self, name: str, text: str) -> list[str]:
        """A named state stands for all the values that the variables have in it."""
        process = self.model.processes[name]
        return [
            state
            for state in process.states
            if text in (state, name_of(process, state))
            or (isinstance(state, State) and _squeezed(state) == _squeezed(text))
        ]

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
