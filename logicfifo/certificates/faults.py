"""What a "no" rules out, in alternatives that may each have an invariant of their own."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from math import inf
from typing import Any, NamedTuple

from logicfifo.certificates.languages import channels_in
from logicfifo.certificates.views import At, Step, View
from logicfifo.model import terms
from logicfifo.model.machines import Model
from logicfifo.model.queries import Case, Query
from logicfifo.model.terms import Apply, Length, Span, Term


class Fault(NamedTuple):
    ask: str
    subject: Any  # a case of the target, or the name of a process or a channel
    text: str


def faults_of(model: Model, query: Query, limit: int) -> list[Fault]:
    ask = query.ask
    if ask == "unbounded":
        return [Fault(ask, c, f"more than {limit} messages in {c}") for c in model.channels]
    if ask in ("reception", "failure"):
        what = "a failure" if ask == "failure" else "an unspecified reception"
        return [Fault(ask, process, f"{what} in {process}") for process in model.processes]
    what = "a deadlock" if ask == "deadlock" else "the target"
    return [Fault(ask, case, what) for case in query.target.cases()]


class Judge:
    """One fault in one view. It may take a region to hold the fault that does not."""

    def __init__(self, view: View, fault: Fault, limit: int) -> None:
        self._view, self._limit, self._languages = view, limit, view.languages
        self._ask, self._subject = fault.ask, fault.subject
        self._index = {name: process for process, name in enumerate(view.model.processes)}
        case = fault.subject if isinstance(fault.subject, Case) else Case({}, (), ())
        self._case, self._leaves = case, {leaf for t in case.where for leaf in terms.leaves(t)}
        self._patterns = [(each.tree, {"": channel}) for channel, each in case.contents]
        self._patterns += [(r.tree, {c: c for c in channels_in(r.tree)}) for r in case.relations]
        self.channels = {leaf.channel for leaf in self._leaves if isinstance(leaf, Length)}
        self.channels.update(*(named.values() for _, named in self._patterns))
        self.processes = {*case.state, *(p for t in case.where for p in terms.processes_of(t))}
        self._seen = [self._index[name] for name in self.processes]
        self._seen += (view.slots[name] for name in self.channels)
        self._in_case: dict[tuple[int, ...], bool] = {}
        self._mark, self._own = cache(self._mark_of), cache(self._own_span)
        self._may_listen = cache(self._listens)

    def may_hold(self, at: At) -> bool:
        view, ask, accepting = self._view, self._ask, self._languages.accepting
        if not view.query.over_prefixes and not all(accepting[at[s]] for s in view.bounds.values()):
            return False
        if ask == "unbounded":
            return self._span(Length(self._subject), at)[1] > self._limit
        if ask in ("reception", "failure"):
            process = self._index[self._subject]
            if ask == "failure":
                return self._some(at, process, view.model.processes[self._subject].has_failed)
            return self._may_wait(at, process)
        if ask == "deadlock" and not self._may_deadlock(at):
            return False
        if (key := tuple([at[slot] for slot in self._seen])) not in self._in_case:
            self._in_case[key] = self._may_be_in_case(at)
        return self._in_case[key]

    def survives(self, at: At, step: Step) -> bool:
        """Whether the fault outlasts the step, once other processes have brought it about."""
        view, channel = self._view, None if step.slot is None else step.channel
        if step.bound is not None and not view.query.over_prefixes:
            counted = self._languages.edges[at[step.bound]][step.message]
            if not self._languages.accepting[counted]:
                return False
        if self._ask == "unbounded":
            return (step.kind, channel) != ("?", self._subject)
        if self._ask in ("reception", "failure"):
            process = self._index[self._subject]
            may_mend = channel and (step.kind == "?" or not view.followed[channel].ordered)
            if may_mend and self._may_listen(process, min(at[process], ~at[process]), channel):
                return False
            return step.process != process
        before, after = (self._mark(step.process, s) for s in (at[step.process], step.target))
        return self._ask == "reach" and before == after and channel not in self.channels

    def _listens(self, process: int, seen: int, channel: str) -> bool:
        """Even for a message that nobody sends, since that is how it gets stuck."""
        machine = self._view.machines.each[process]
        ways = machine.process.outgoing
        return machine.some(seen, lambda s: any(t.action[:2] == ("?", channel) for t in ways[s]))

    def _mark_of(self, process: int, state: int) -> object:
        machine = self._view.machines.each[process]
        if (name := machine.names.get(state)) is None:
            return None
        own = machine.process
        leaves = (e for e in self._leaves if not isinstance(e, Length) and e.process == own.name)
        return name in self._case.state.get(own.name, ()), [own.value(name, e) for e in leaves]

    def _some(self, at: At, process: int, fits: Callable[[str], bool]) -> bool:
        return self._view.machines.each[process].some(at[process], fits)

    def _may_deadlock(self, at: At) -> bool:
        def may_be_unfinished(process: int) -> bool:
            final = self._view.machines.each[process].process.final
            return self._some(at, process, lambda state: state not in final)

        everyone = sorted(self._index.values(), key=lambda process: at[process] < 0)
        may_hold_mail = any(self._languages.edges[at[slot]] for slot in self._view.slots.values())
        return all(self._may_wait(at, process) for process in everyone) and (
            may_hold_mail or any(map(may_be_unfinished, everyone))
        )

    def _may_wait(self, at: At, process: int) -> bool:
        """For `deadlock`, it has no step. For `reception`, it finds only the wrong messages."""
        view, is_deadlock = self._view, self._ask == "deadlock"

        def waits(state: str) -> bool:
            taken: dict[str, set[str]] = {}
            for _, (kind, name, message), _ in view.machines.each[process].process.outgoing[state]:
                if kind == "?":
                    taken.setdefault(name, set()).add(message)
                elif not (
                    is_deadlock and kind == "!" and view.may_be_full(name, at[view.slots[name]])
                ):
                    return False
            return bool(is_deadlock or taken) and all(map(refuses, taken, taken.values()))

        def refuses(channel: str, taken: set[str]) -> bool:
            node = at[view.slots[channel]]
            if not view.model.channels[channel].ordered and view.bag(node):
                return taken.isdisjoint(view.bag(node))
            may_be_empty = is_deadlock and self._languages.accepting[node]
            return may_be_empty or not taken.issuperset(self._languages.edges[node])

        return self._some(at, process, waits)

    def _may_be_in_case(self, at: At) -> bool:
        case, slots = self._case, self._view.slots
        return (
            all(self._some(at, self._index[p], case.state[p].__contains__) for p in case.state)
            and all(self._span(term, at) != (0, 0) for term in case.where)
            and all(
                self._languages.may_match(tree, {key: at[slots[c]] for key, c in named.items()})
                for tree, named in self._patterns
            )
        )

    def _own_span(self, term: Term, process: int, seen: int) -> Span:
        machine = self._view.machines.each[process]
        if machine.unlisted in machine.states(seen):
            return terms.span(term)
        value: Callable[[str, Any], int] = machine.process.value
        names = map(machine.names.__getitem__, machine.states(seen))
        values = [terms.evaluate(term, partial(value, name)) for name in names]
        return min(values), max(values)

    def _span(self, term: Term, at: At) -> Span:
        """All over the region, its value lies between these."""
        if isinstance(term, int):
            return term, term
        if isinstance(term, Length):
            low, high = self._languages.lengths[at[self._view.slots[term.channel]]]
            return low, min(high, self._view.model.channels[term.channel].capacity or inf)
        if len(owners := terms.processes_of(term)) == 1 and not terms.channels_of(term):
            return self._own(term, self._index[owners[0]], at[self._index[owners[0]]])
        assert isinstance(term, Apply)
        operator, spans = term.operator, [self._span(part, at) for part in term.arguments]
        if all(low == high for low, high in spans):
            points = Apply(operator, tuple(int(low) for low, _ in spans))
            return (value := terms.evaluate(points, lambda _: 0)), value
        (low, high), (least, most) = spans[0], spans[-1]
        if operator == "<=":
            return high <= least, low <= most
        if operator == "==":
            return 0, low <= most and least <= high
        if operator in ("and", "or"):
            join = all if operator == "and" else any
            return join(a > 0 or b < 0 for a, b in spans), join(span != (0, 0) for span in spans)
        return terms.span_after(operator, spans)
