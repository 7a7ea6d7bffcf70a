"""The answer about a Petri net, as JSON and as a person reads it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from logicfifo.nets import Net, NetWitness
from logicfifo.vass.questions import Verdict
from logicfifo.vass.runs import Repeat, Run, summarise
from logicfifo.vass.system import Amounts, Vass
from logicfifo.views.text import Screen, clean, counted, listed, number, pad, width, wrap

_MOST_LINES = 40
_MOST_PLACES = 20


@dataclass(frozen=True)
class NetAnswer:
    net: Net
    verdict: Verdict
    witness: NetWitness | None
    seconds: float

    @property
    def answer(self) -> str:
        return {True: "yes", False: "no", None: "unknown"}[self.verdict.exists]

    def to_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = {
            "query": self.net.query,
            "ask": "reach",
            "answer": self.answer,
            "method": self.verdict.method or "none",
            "seconds": round(self.seconds, 3),
        }
        if self.witness is None:
            return fields | {"proof" if self.answer == "no" else "reason": self.verdict.reason}
        initial = dict(zip(self.net.places, self.witness.initial, strict=True))
        stem = self._steps_json(self.witness.run)
        return fields | {"witness": {"initial": initial, "stem": stem, "loop": []}}

    def _steps_json(self, run: Run) -> list[dict[str, Any]]:
        return [
            {"repeat": step.times, "steps": self._steps_json(step.steps)}
            if isinstance(step, Repeat)
            else {"rule": step}
            for step in run
        ]

    def text(self, screen: Screen, full: bool = False) -> str:
        answer = screen.paint(self.answer, "yellow" if self.answer == "unknown" else "cyan")
        effort = ", ".join(filter(None, (self.verdict.method, f"{self.seconds:.2f} s")))
        name = screen.paint(clean(self.net.query), "bold")
        lines = [f"{name}: {answer}  {screen.paint(f'({effort})', 'dim')}", f"  {self._meaning()}"]
        if self.witness:
            lines += [f"  {line}" for line in self._witness_lines(self.witness, full)]
        else:
            heading = "Proof" if self.answer == "no" else "Reason"
            sentence = clean(f"{heading}: {self.verdict.reason.rstrip('.')}.")
            lines += [f"  {line}" for line in wrap(sentence, screen.columns - 2)]
        return "\n".join(lines)

    def _meaning(self) -> str:
        what = (
            "marking that breaks the invariant" if self.net.invariant else "marking in the target"
        )
        if self.verdict.exists is None:
            return f"It is not known whether a {what} is reachable."
        return f"{'A' if self.verdict.exists else 'No'} {what} is reachable."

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
        terms = (f"{n} {self._name(p)}" if n > 1 else self._name(p) for p, n in amounts)
        return " + ".join(terms) or "0"

    def _marking(self, values: Iterable[int], full: bool) -> str:
        marked = [f"{self._name(place)} = {value}" for place, value in enumerate(values) if value]
        return listed(marked, None if full else _MOST_PLACES) or "the empty marking"

    def _name(self, place: int) -> str:
        return clean(self.net.places[place])


def heading(file: str, net: Net, screen: Screen) -> str:
    size = f"{counted(len(net.places), 'place')}, {counted(len(net.rules), 'rule')}"
    return f"{screen.paint(clean(file), 'bold')}: {size}"
