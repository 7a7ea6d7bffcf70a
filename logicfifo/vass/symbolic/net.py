"""What the symbolic methods ask of a network, seen as a Petri net."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence

from logicfifo.vass import formulas
from logicfifo.vass.formulas import AtLeast, Congruent, Formula, InState, all_of
from logicfifo.vass.petri import PetriNet
from logicfifo.vass.runs import Run, Summary, summarise
from logicfifo.vass.smt import Solver, formula_text, linear
from logicfifo.vass.symbolic.graphs import Paths, strongly_connected
from logicfifo.vass.system import Configuration, Rule, Vass

Atom = AtLeast | Congruent
Marking = Sequence[int]


class Net:
    """Rules keep their indices, so a run of the net is a run of the network."""

    def __init__(self, vass: Vass) -> None:
        self.vass = vass
        petri = PetriNet(vass)
        self.place, self.states = petri.place, petri.places_of
        self.need, self.effect = petri.pre, petri.effect
        self.initial = tuple(petri.initial.get(place, 0) for place in range(petri.size))
        arcs = zip(petri.pre, petri.post, strict=True)
        rules = (Rule((), (*take.items(),), (*give.items(),)) for take, give in arcs)
        self.plain = Vass((), self.initial, tuple(rules))
        self.live = self.fireable(range(len(vass.rules)))
        # For each place, what each live rule does to it.
        self.changes: list[dict[int, int]] = [{} for _ in self.initial]
        for rule in self.live:
            for place, amount in self.effect[rule].items():
                self.changes[place][rule] = amount
        self.zero_tests = self.formula(formulas.zero_tests(vass))

    def formula(self, formula: Formula) -> Formula:
        """The same set, in terms of places alone."""

        def restate(atom: InState | Atom) -> Formula:
            if isinstance(atom, InState):
                return formulas.at_least({self.place(atom.component, s): 1 for s in atom.states}, 1)
            return atom

        return formulas.rewrite(formula, restate)

    def summary(self, run: Run) -> Summary:
        return summarise(self.plain, run)

    def after(self, run: Run) -> tuple[int, ...]:
        return self.summary(run).apply(self.plain.start).counters

    def enabled(self, rule: int, marking: Marking) -> bool:
        return all(marking[place] >= amount for place, amount in self.need[rule].items())

    def fireable(self, rules: Iterable[int]) -> list[int]:
        """Those that could fire, using only these rules, if a place once fed never ran dry."""
        waiting: dict[int, list[int]] = defaultdict(list)
        missing = {}
        for rule in rules:
            short = [p for p, amount in self.need[rule].items() if self.initial[p] < amount]
            missing[rule] = len(short)
            for place in short:
                waiting[place].append(rule)
        ready = [rule for rule, count in missing.items() if not count]
        for rule in ready:
            for place, amount in self.effect[rule].items():
                for other in waiting.pop(place, ()) if amount > 0 else ():
                    missing[other] -= 1
                    if not missing[other]:
                        ready.append(other)
        return sorted(ready)

    def blocks(self, rules: Collection[int], constant: Collection[int] = ()) -> list[list[int]]:
        """The rules in groups, such that none gives to a place that an earlier group takes from.

        Any run of them can be reordered to fire one group after another. `constant` places, which
        none of them changes, do not count.
        """
        pairs = [(rule, rule) for rule in rules]
        for rule in rules:
            _, take, give = self.plain.rules[rule]
            pairs += [(~place, rule) for place, _ in take if place not in constant]
            pairs += [(rule, ~place) for place, _ in give if place not in constant]
        number = strongly_connected(pairs)
        return grouped(rules, number.__getitem__)

    def control_graphs(self, rules: Iterable[int]) -> dict[int, dict[int, tuple[int, int]]]:
        """For each component that the rules move, the places that each one leaves and enters."""
        graphs: dict[int, dict[int, tuple[int, int]]] = defaultdict(dict)
        for rule in rules:
            for component, source, target in self.vass.rules[rule].moves:
                graphs[component][rule] = (
                    self.place(component, source),
                    self.place(component, target),
                )
        return graphs

    def short_cycles(self, rules: Collection[int]) -> Iterator[tuple[int, ...]]:
        """A shortest cycle through each rule, in the control graph of each component it moves."""
        seen = set()
        for edges in self.control_graphs(rules).values():
            paths = Paths(edges)
            for rule, (source, target) in edges.items():
                back = paths.between(target, source)
                if back is not None and (key := frozenset([rule, *back])) not in seen:
                    seen.add(key)
                    yield (rule, *back)

    def state_equation(self, firings: str, tokens: str = "Int") -> Solver:
        """A solver where places m0, m1, ... result from counts x0, x1, ..., of these sorts."""
        solver = Solver()
        solver.declare(map(count_name, self.live), firings, natural=True)
        solver.declare(map(place_name, range(len(self.initial))), tokens, natural=True)
        for place, changes in enumerate(self.changes):
            terms = ((count_name(rule), amount) for rule, amount in changes.items())
            solver.add(f"(= {place_name(place)} {linear(terms, self.initial[place])})")
        solver.push()  # selects z3's incremental engine
        return solver


def grouped(items: Iterable[int], key: Callable[[int], int]) -> list[list[int]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return [groups[number] for number in sorted(groups)]


def place_name(place: int) -> str:
    return f"m{place}"


def count_name(rule: int) -> str:
    return f"x{rule}"


def text(formula: Formula, name: Callable[[int], str] = place_name) -> str:
    """SMT-LIB for a formula on places."""
    return formula_text(formula, name, lambda component, state: "false")


def contains(formula: Formula, marking: Marking) -> bool:
    return formulas.holds(formula, Configuration((), tuple(marking)))


def covering(need: Mapping[int, int]) -> Formula:
    return all_of(formulas.at_least({place: 1}, amount) for place, amount in need.items())


def implicant(formula: Formula, marking: Marking) -> list[Atom]:
    return formulas.implicant(formula, Configuration((), tuple(marking)))
