"""A question as a plain Petri net with named places, for the formats that hold nothing more."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from logicfifo.formats.mist import KEYWORDS
from logicfifo.vass import formulas as f
from logicfifo.vass.petri import PetriNet
from logicfifo.vass.questions import Reach


class PlainNet:
    """Components become places, and zero tests become part of the target."""

    def __init__(self, question: Reach, counter_names: Sequence[str]) -> None:
        vass = question.vass
        net = PetriNet(vass)
        self.names: list[str] = []
        self.initial: list[int] = []
        self._uses: Counter[str] = Counter(KEYWORDS)
        for name, value in zip(counter_names, vass.initial, strict=True):
            self.add_place(name, value)
        for index, part in enumerate(vass.components):
            for state in range(part.size):
                self.add_place(f"at{index}_{state}", int(state == part.initial))
        self.rules = list(zip(net.pre, net.post, strict=True))
        self._net = net

        def over_places(atom: f.Atom) -> f.Formula:
            if not isinstance(atom, f.InState):
                return atom
            return f.any_of(
                f.at_least({net.place(atom.component, state): 1}, 1)
                for state in sorted(atom.states)
            )

        self.target = f.rewrite(f.all_of([question.target, f.zero_tests(vass)]), over_places)

    def add_place(self, wanted: str, tokens: int = 0) -> int:
        """Names are made into distinct ASCII identifiers, which every tool reads."""
        name = stem = re.sub(r"^(?![A-Za-z_])|[^A-Za-z0-9_]", "_", wanted)
        while self._uses[name]:
            self._uses[stem] += 1
            name = f"{stem}_{self._uses[stem]}"
        self._uses[name] = 1
        self.names.append(name)
        self.initial.append(tokens)
        return len(self.names) - 1

    def encode_target(self) -> None:
        """Let extra rules check the target, leaving only bounds on single places to ask for.

        The net stops at some point. Each subformula then has a place that can get a token only
        if the subformula holds of the marking at the stop.
        """
        running, stopped = self.add_place("running", 1), self.add_place("stopped")
        for pre, post in self.rules:
            pre[running] = post[running] = 1
        self.rules.append(({running: 1}, {stopped: 1}))
        holds: dict[f.Formula, int] = {}
        debts: list[int] = []
        for node in f.nodes(self.target):
            assert not isinstance(node, f.InState)
            proved = holds[node] = self.add_place("holds")
            if isinstance(node, f.And):
                self._derive(proved, {stopped: 1} | {holds[part]: 1 for part in node.parts})
            elif isinstance(node, f.Or):
                for part in node.parts:
                    self._derive(proved, {holds[part]: 1})
            elif isinstance(node, f.AtLeast) and len(node.terms) == 1 and node.constant > 0:
                self._derive(proved, {stopped: 1, node.terms[0][0]: f.bounds(node)[0]})
            else:
                debts.append(self._claim(node, proved, stopped))
        paid = (f.at_most({debt: 1}, 0) for debt in debts)
        self.target = f.all_of([f.at_least({holds[self.target]: 1}, 1), *paid])

    def _derive(self, proved: int, read: dict[int, int]) -> None:
        self.rules.append((read, read | {proved: 1}))

    def _claim(self, atom: f.AtLeast | f.Congruent, proved: int, stopped: int) -> int:
        """Returns a place that can be emptied only if the atom holds or was not claimed."""
        if isinstance(atom, f.Congruent):
            debt = self._mirror("debt", dict(atom.terms), atom.modulus - atom.remainder)
            payment = {debt: atom.modulus}
        else:
            owed = {place: -weight for place, weight in atom.terms if weight < 0}
            owned = {place: weight for place, weight in atom.terms if weight > 0}
            debt = self._mirror("debt", owed, max(atom.constant, 0))
            payment = {debt: 1, self._mirror("credit", owned, max(-atom.constant, 0)): 1}
        undecided, waived = self.add_place("undecided", 1), self.add_place("waived")
        self.rules += [
            ({stopped: 1, undecided: 1}, {stopped: 1, proved: 1}),
            ({stopped: 1, undecided: 1}, {stopped: 1, waived: 1}),
            ({proved: 1} | payment, {proved: 1}),
            ({waived: 1, debt: 1}, {waived: 1}),
        ]
        return debt

    def _mirror(self, name: str, weights: Mapping[int, int], constant: int) -> int:
        """A place that, until the stop, holds a weighted sum of other places."""
        tokens = constant + sum(weight * self.initial[place] for place, weight in weights.items())
        mirror = self.add_place(name, tokens)
        for side, rules_of in enumerate((self._net.takers, self._net.givers)):
            for place, weight in weights.items():
                for rule in rules_of[place]:
                    arcs = self.rules[rule][side]
                    arcs[mirror] = arcs.get(mirror, 0) + weight * arcs[place]
        return mirror
