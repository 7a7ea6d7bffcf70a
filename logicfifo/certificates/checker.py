"""The conditions under which a certificate proves a "no"."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence

from logicfifo.certificates.faults import Fault, Judge, faults_of
from logicfifo.certificates.languages import Languages
from logicfifo.certificates.machines import Machines
from logicfifo.certificates.reading import Certificate, Invariant
from logicfifo.certificates.views import At, Step, View
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query

ASKS = ("reach", "deadlock", "reception", "failure", "unbounded")


class InvalidCertificate(Exception):
    """It does not prove that the answer is "no"."""


def confirm(model: Model, query: Query, certificate: Certificate) -> None:
    """Raises InvalidCertificate unless the query's answer is "no"."""
    if query.ask not in ASKS:
        raise InvalidCertificate(f"no certificate answers '{query.ask}'")
    machines = Machines(model, certificate.states)
    left = [(fault, "it has no invariant") for fault in faults_of(model, query, certificate.limit)]
    for invariant in certificate.invariants:
        proof = Proof(machines, query, invariant)
        proof.confirm_start()
        proof.confirm_steps()
        judged = ((fault, proof.objection(fault, certificate.limit)) for fault, _ in left)
        left = [(fault, objection) for fault, objection in judged if objection]
    if left:
        raise InvalidCertificate(f"it does not rule out {left[0][0].text}: {left[0][1]}")


class Proof:
    """An invariant, in the slots of this model. Names that the model lacks play no part."""

    def __init__(self, machines: Machines, query: Query, invariant: Invariant) -> None:
        processes, bounds, channels, languages, self.start, regions = invariant
        self.view = view = View(machines, query, Languages(languages), processes, bounds, channels)
        index = {name: process for process, name in enumerate(view.model.processes)}
        slots = [*map(index.get, processes), *map(view.bounds.get, bounds)]
        slots += map(view.slots.get, channels)
        columns = {slot: column for column, slot in enumerate(slots)}
        picks = [columns.get(slot, len(slots) + slot) for slot in range(len(view.blank))]
        self.onward = [region.onward for region in regions]
        self.at: dict[int, At] = {}
        self.movers: dict[int, Collection[int]] = {}  # where some are left out
        for number, (values, movers, _) in enumerate(regions):
            at = tuple(map((values + view.blank).__getitem__, picks))
            if all(at[process] in machines.each[process].names for process in view.everyone):
                self.at[number] = at
                if movers is not None:
                    self.movers[number] = {p for m in movers if (p := slots[m]) is not None}

    def confirm_start(self) -> None:
        view, at = self.view, self.at.get(self.start)
        machines, languages, bounds = view.machines, view.languages, view.model.bounds(view.query)
        if at is None or any(at[p] != machines.each[p].start for p in view.everyone):
            raise InvalidCertificate("its start has a process outside its initial state")
        if not all(languages.accepting[at[slot]] for slot in view.slots.values()):
            raise InvalidCertificate("its start does not let every channel be empty")
        for name, slot in view.bounds.items():
            if not languages.includes(at[slot], bounds[name].tree):
                raise InvalidCertificate(f"it overlooks some of the bound of {name}")
        if names := self.overlooked():
            raise InvalidCertificate(f"it follows a channel of {names[0]}, but not that process")

    def overlooked(self) -> list[str]:
        view, machines = self.view, self.view.machines
        followed = sum(machines.bits[kind, name] for name in view.followed for kind in "!?")
        return [
            machine.process.name
            for process, machine in enumerate(machines.each)
            if process not in view.everyone and machines.futures[process][machine.start] & followed
        ]

    def confirm_steps(self) -> None:
        view = self.view
        bags = [view.slots[name] for name, channel in view.followed.items() if not channel.ordered]
        if any(view.languages.word(at[slot]) is None for slot in bags for at in self.at.values()):
            raise InvalidCertificate("a channel without order has more than one word in a region")
        for number in self.at:
            if not self.is_stubborn(number):
                raise InvalidCertificate(f"region {number} leaves out a process that may interfere")
            for step, others in self.leads(number, lambda _: True):
                if not view.stays_inside(self.at[number], step, others):
                    machine = view.machines.each[step.process]
                    state = machine.names[self.at[number][step.process]]
                    raise InvalidCertificate(
                        f"a step of {machine.process.name} from {state} leaves region {number}"
                    )

    def is_stubborn(self, number: int) -> bool:
        if (movers := self.movers.get(number)) is None:
            return True
        ends = self.view.left_out(self.at[number], movers)
        return not any(self.view.rivalled(self.at[number], process) & ends for process in movers)

    def leads(
        self, number: int, admits: Callable[[int], bool]
    ) -> Iterator[tuple[Step, Sequence[At]]]:
        """The steps that it follows, each with the admitted regions that it may lead into."""
        view, others = self.view, dict[At, list[At]]()
        for other in self.onward[number]:
            if other in self.at and admits(other):
                others.setdefault(self.at[other][: view.control], []).append(self.at[other])
        for step, control in view.steps(self.at[number], self.movers.get(number, view.everyone)):
            yield step, others.get(control, ())

    def objection(self, fault: Fault, limit: int) -> str:
        """Empty if no run leads from a region to the fault."""
        judge = Judge(self.view, fault, limit)
        for number, at in self.at.items():
            if judge.may_hold(at):
                return f"region {number} may hold it"
            if not self.attends(judge, number, number.__gt__):
                return f"region {number} leaves out steps that may lead to it"
        return ""

    def attends(self, judge: Judge, number: int, is_earlier: Callable[[int], bool]) -> bool:
        """Whether the runs in which none of its movers moves are accounted for."""
        view, at = self.view, self.at[number]
        if number not in self.movers or not judge.may_hold(view.meanwhile(at, self.movers[number])):
            return True
        return any(
            view.is_certain(at, step)
            and judge.survives(at, step)
            and view.stays_inside(at, step, others)
            for step, others in self.leads(number, is_earlier)
        )
