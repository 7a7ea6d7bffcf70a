"""The answer about a Petri net, as JSON and as a person reads it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from logicfifo.nets import Net, NetWitness
from logicfifo.nets.answers import NetAnswer
from logicfifo.nets.pumping import SHOWN
from logicfifo.vass.runs import Repeat, Run, summarise
from logicfifo.vass.system import Amounts, Vass
from logicfifo.views.text import Screen, clean, counted, listed, number, pad, width, wrap

_MOST_LINES = 40
_MOST_PLACES = 20


@dataclass(frozen=True)
class NetView:
    found: NetAnswer

    @property
    def net(self) -> Net:
        return self.found.net

    @property
    def answer(self) -> str:
        return {True: "yes", False: "no", None: "unknown"}[self.found.verdict.exists]

    def to_json(self) -> dict[str, Any]:
        found, witness = self.found, self.found.witness
        fields: dict[str, Any] = {
            "query": self.net.query,
            "ask": "bound" if self.net.measured else "reach",
            "answer": self.answer,
        }
        if self.net.measured and witness:
            fields["bound"] = "unbounded" if found.bound is None else found.bound
        elif self.net.is_property and not self.net.measured:
            fields["holds"] = found.holds
        fields |= {"method": found.verdict.method or "none", "seconds": round(found.seconds, 3)}
        if found.crashes:
            fields["crashes"] = [crash._asdict() for crash in found.crashes]
        if witness is None:
            return fields | {"proof" if self.answer == "no" else "reason": found.verdict.reason}
        initial = dict(zip(self.net.places, witness.initial, strict=False))
        stem = self._steps_json(witness.run)
        return fields | {"witness": {"initial": initial, "stem": stem, "loop": []}}

    def _steps_json(self, run: Run) -> list[dict[str, Any]]:
        return [
            {"repeat": step.times, "steps": self._steps_json(step.steps)}
            if isinstance(step, Repeat)
            else {"rule": step}
            for step in run
        ]

    def text(self, screen: Screen, full: bool = False) -> str:
        found = self.found
        lead = screen.paint(self._lead(), "yellow" if self.answer == "unknown" else "cyan")
        effort = ", ".join(filter(None, (found.verdict.method, f"{found.seconds:.2f} s")))
        name = screen.paint(clean(self.net.query), "bold")
        lines = [] if self.net.unsupported else [self._meaning()]
        if found.witness:
            lines += self._witness_lines(found.witness, full)
        else:
            heading = "Proof" if self.answer == "no" else "Reason"
            sentence = clean(f"{heading}: {found.verdict.reason.rstrip('.')}.")
            lines += wrap(sentence, screen.columns - 2)
        for crash in found.crashes:
            lines.append(screen.paint(clean(f"Crashed: {crash.method}, with {crash.error}"), "red"))
        return "\n  ".join([f"{name}: {lead}  {screen.paint(f'({effort})', 'dim')}", *lines])

    def _lead(self) -> str:
        if self.answer == "unknown" or not self.net.is_property:
            return self.answer
        if self.net.measured:
            return "unbounded" if self.found.bound is None else f"bound {number(self.found.bound)}"
        return "holds" if self.found.holds else "does not hold"

    def _meaning(self) -> str:
        exists = self.found.verdict.exists
        if self.net.measured:
            if exists is None:
                return "It is not known how many tokens the places can hold."
            if self.found.bound is None:
                return f"The places can hold any number of tokens, such as {SHOWN:,} or more."
            return f"The places can hold {counted(self.found.bound, 'token')}, and no more."
        what = (
            "marking that breaks the invariant" if self.net.invariant else "marking in the target"
        )
        if exists is None:
            return f"It is not known whether a {what} is reachable."
        answer = f" (answer: {self.answer})" if self.net.is_property else ""
        return f"{'A' if exists else 'No'} {what} is reachable{answer}."

    def _witness_lines(self, witness: NetWitness, full: bool) -> Iterator[str]:
        vass = Vass((), witness.initial, self.net.rules)
        summary = summarise(vass, witness.run)
        yield f"Witness: {counted(summary.length, 'step')}"
        yield f"  from {self._marking(witness.initial, full)}"
        rows = self._rows(witness.run, "")
        shown = list(rows if full else islice(rows, _MOST_LINES))
        columns = max((width(label) for label, _ in shown), default=0)
        yield from (f"  {pad(label, columns)}  {arcs}".rstrip() for label, arcs in shown)
        if left := sum(1 for _ in rows):
            yield f"  ... and {counted(left, 'more line')}, which --full shows"
        yield f"  to {self._marking(summary.apply(vass.start).counters, full)}"

    def _rows(self, run: Run, indent: str) -> Iterator[tuple[str, str]]:
        for step in run:
            if isinstance(step, Repeat):
                yield f"{indent}repeat {number(step.times)} times:", ""
                yield from self._rows(step.steps, indent + "  ")
            else:
                rule, names = self.net.rules[step], self.net.rule_names
                label = f"rule {step} ({clean(names[step])})" if names else f"rule {step}"
                yield indent + label, f"{self._tokens(rule.take)} -> {self._tokens(rule.give)}"

    def _tokens(self, amounts: Amounts) -> str:
        shown = ((p, n) for p, n in amounts if p < len(self.net.places))
        terms = (f"{n} {self._name(p)}" if n > 1 else self._name(p) for p, n in shown)
        return " + ".join(terms) or "0"

    def _marking(self, values: Iterable[int], full: bool) -> str:
        marked = [
            f"{clean(name)} = {n}" for name, n in zip(self.net.places, values, strict=False) if n
        ]
        return listed(marked, None if full else _MOST_PLACES) or "the empty marking"

    def _name(self, place: int) -> str:
        return clean(self.net.places[place])


def heading(file: str, net: Net, screen: Screen) -> str:
    size = f"{counted(len(net.places), 'place')}, {counted(len(net.rules), 'rule')}"
    return f"{screen.paint(clean(file), 'bold')}: {size}"
