"""Where a loop that lowers no counter could lie, by exact linear programming.

Counting its rules gives a non-negative circulation. By Farkas' lemma, a rule is in none exactly if
it lowers a weighted sum that no rule raises, with weights of at least 0 on the counters and any
offsets on the control states. Such rules are removed, and the rest is split up and tried again, so
that the sums make a lexicographic ranking function (Kosaraju and Sullivan, 1988).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm

from logicfifo.graphs import closure
from logicfifo.vass.questions import Through, meets
from logicfifo.vass.smt import Solver, linear
from logicfifo.vass.symbolic.graphs import strongly_connected
from logicfifo.vass.symbolic.jobs import Job, satisfiable
from logicfifo.vass.symbolic.net import Net, count_name, grouped

Circulation = dict[int, int]  # how often each rule fires, where that is not 0

_MOST_CASES = 300  # choices of a strongly connected part in several components multiply


class Circulations:
    """With `growing`, only loops that raise a counter count; with `through`, those that meet it."""

    def __init__(self, net: Net, growing: bool, through: Through = ()) -> None:
        self._net, self._growing, self._through = net, growing, through

    @cached_property
    def _solver(self) -> Solver:
        return Solver()

    def regions(self, rules: Sequence[int]) -> Job[list[Circulation]]:
        """If these rules can loop for ever, then so can those in one of the circulations."""
        found: list[Circulation] = []
        pending, cases = [list(rules)], 0
        while pending:
            yield
            part = self.trimmed(pending.pop())
            if not part or not meets(self._through, part):
                continue
            if (pieces := (yield from self._pieces(part))) != [part]:
                pending += reversed(pieces)
            elif cases < _MOST_CASES and (choices := self._choices(part)):
                cases += 0 if sum(map(len, choices)) == len(part) else len(choices)
                pending += choices
            elif len(widest := (yield from self._widest(part))) < len(part):
                pending.append(list(widest))
            elif widest not in found:
                found.append(widest)
        return found

    def _pieces(self, rules: list[int]) -> Job[list[list[int]]]:
        """If some block loops, the first such can do so alone. One with `through` may need feeding.

        There the linear program comes first, as nothing else keeps the choices few.
        """
        if not self._through:
            return blocks if len(blocks := self._net.blocks(rules)) > 1 else [rules]
        givers: dict[int, list[int]] = defaultdict(list)
        for rule in rules:
            for place in (place for place, by in self._net.effect[rule].items() if by > 0):
                givers[~place].append(rule)
        wanted = frozenset[int]().union(*self._through).intersection(rules)
        needed = closure(wanted, lambda n: givers[n] if n < 0 else (~p for p in self._net.need[n]))
        kept = [rule for rule in rules if rule in needed]
        return [kept if kept != rules else list((yield from self._widest(rules)))]

    def narrow(self, rules: Sequence[int]) -> Job[Circulation]:
        """A circulation with few rules, among those of a region."""
        solver = self._solver
        solver.push()
        gains = self._circulate(rules).values()
        parts = gains if self._growing else map(count_name, rules)
        for each in self._through:
            solver.add(f"(>= {linear((count_name(r), 1) for r in rules if r in each)} 1)")
        if not self._through:
            solver.add(f"(= {linear((part, 1) for part in parts)} 1)")
        yield from satisfiable(solver)
        flow = _whole(rules, solver.rationals([*map(count_name, rules)]))
        solver.pop()
        return flow

    def trimmed(self, rules: list[int]) -> list[int]:
        """Without the rules that are on no control cycle, or lower a place that nothing raises."""
        net, removed = self._net, set[int]()
        for edges in net.control_graphs(rules).values():
            part = strongly_connected(edges.values())
            removed.update(r for r, (start, end) in edges.items() if part[start] != part[end])
        raisers: dict[int, int] = defaultdict(int)
        lowerers: dict[int, list[int]] = defaultdict(list)
        for rule in rules:
            for place, by in net.effect[rule].items() if rule not in removed else ():
                if by > 0:
                    raisers[place] += 1
                else:
                    lowerers[place].append(rule)
        dry = [place for place in lowerers if not raisers[place]]
        for place in dry:
            for rule in (rule for rule in lowerers[place] if rule not in removed):
                removed.add(rule)
                for other in (p for p, by in net.effect[rule].items() if by > 0):
                    raisers[other] -= 1
                    if not raisers[other]:
                        dry.append(other)
        if self._growing and not any(n for p, n in raisers.items() if p < net.vass.dimension):
            return []
        return self.trimmed([r for r in rules if r not in removed]) if removed else rules

    def _choices(self, rules: list[int]) -> list[list[int]]:
        """A loop keeps each component in one strongly connected part: the cases for one of them."""
        for edges in self._net.control_graphs(rules).values():
            number = strongly_connected(edges.values())
            part_of = {rule: number[source] for rule, (source, _) in edges.items()}
            if len(parts := grouped(edges, part_of.__getitem__)) > 1:
                others = [rule for rule in rules if rule not in edges]
                return [sorted(part + others) for part in parts]
        return []

    def _circulate(self, rules: Sequence[int]) -> dict[int, str]:
        """Demand a non-negative circulation. Returns what it adds to each counter."""
        terms = defaultdict(list)
        for rule in rules:
            for place, by in self._net.effect[rule].items():
                terms[place].append((count_name(rule), by))
        self._solver.declare(map(count_name, rules), "Real", natural=True)
        self._solver.add(*(f"(>= {linear(row)} 0)" for row in terms.values()))
        return {p: linear(row) for p, row in terms.items() if p < self._net.vass.dimension}

    def _widest(self, rules: list[int]) -> Job[Circulation]:
        """A circulation with every rule that is in any; empty if none of them would do.

        One program finds it together with the weights that rule out the rest, as by Tucker's
        theorem of strict complementarity. Control places balance by themselves, as each
        component holds one token, so their offsets can be taken to be at least 0 too.
        """
        net, solver = self._net, self._solver
        places = sorted({place for rule in rules for place in net.effect[rule]})
        solver.push()
        gains = self._circulate(rules)
        solver.declare((f"w{place}" for place in places), "Real", natural=True)
        for rule in rules:
            drop = linear((f"w{place}", -by) for place, by in net.effect[rule].items())
            solver.add(f"(>= {drop} 0)", f"(>= (+ {drop} {count_name(rule)}) 1)")
        if self._growing:
            solver.add(*(f"(>= (+ {gain} w{counter}) 1)" for counter, gain in gains.items()))
        if not (yield from satisfiable(solver)):
            raise ArithmeticError("the solver found neither a circulation nor weights")
        flow = _whole(rules, solver.rationals([*map(count_name, rules)]))
        weights = _whole(places, solver.rationals([f"w{place}" for place in places]))
        solver.pop()
        self._check(rules, flow, weights)
        return {} if self._growing and all(counter in weights for counter in gains) else flow

    def _check(self, rules: list[int], flow: Circulation, weights: Mapping[int, int]) -> None:
        for rule in rules:
            change = sum(weights.get(p, 0) * by for p, by in self._net.effect[rule].items())
            if change > 0 or (change == 0 and rule not in flow):
                raise ArithmeticError("the solver's weights rank nothing")
        if any(weight < 0 for weight in weights.values()):
            raise ArithmeticError("the solver's weights are negative")


def _whole(keys: Sequence[int], values: Sequence[Fraction]) -> dict[int, int]:
    """The smallest multiple in integers, without its zeros."""
    scale = Fraction(
        lcm(*(v.denominator for v in values)), gcd(*(v.numerator for v in values)) or 1
    )
    return {key: int(value * scale) for key, value in zip(keys, values, strict=True) if value}
