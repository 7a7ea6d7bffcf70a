"""Answers goals about one model, and computes only what they depend on."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from logicfifo.datalog import bridge, syntax, vocabulary
from logicfifo.datalog.analysis import Definitions, ordered, strata
from logicfifo.datalog.demand import demand_rules, demanded
from logicfifo.datalog.doubt import Doubt
from logicfifo.datalog.grounding import derive
from logicfifo.datalog.hints import warn_of_hiding, warn_of_strange_names
from logicfifo.datalog.machines import Machines
from logicfifo.datalog.parser import parse_goal, parse_rules
from logicfifo.datalog.program import Program
from logicfifo.datalog.relations import Relation, Row, Value, order, unknown
from logicfifo.datalog.settings import Settings
from logicfifo.datalog.structure import bounded_traffic, described, reduced
from logicfifo.datalog.syntax import Atom, Body, Count, Predicate, Rule, Sum, Variable
from logicfifo.datalog.verdicts import Verdicts
from logicfifo.datalog.vocabulary import MODEL, REDUCTION, VERIFIER
from logicfifo.files.text import tidy
from logicfifo.model.errors import InputError, LimitError
from logicfifo.model.machines import Model
from logicfifo.runtime import Limits
from logicfifo.runtime.isolation import isolated

T = TypeVar("T")
Relations = dict[Predicate, Relation]

ONLY_SUFFICIENT = "the test on the control graph fails, but it is only sufficient"
_INFERENCE = "bound inference"


@dataclass(frozen=True)
class Answers:
    """With `reasons`, the list is incomplete: the undecided rows, or any others, may belong."""

    variables: tuple[str, ...]
    certain: list[dict[str, Value]]
    undecided: list[dict[str, Value]]
    reasons: tuple[str, ...]
    about_runs: bool  # the goal uses a predicate that the choice of runs affects


class Engine:
    def __init__(self, model: Model, settings: Settings) -> None:
        self.model = model
        self.settings = settings
        self.program = Program()
        self.machines = Machines(model, settings)
        self.verdicts = Verdicts(model, self.machines, settings)
        self._kept: Relations = {
            vocabulary.BEYOND_THE_GRAPH: Relation((), [()], False, (ONLY_SUFFICIENT,))
        }

    def add_rules(self, texts: Mapping[str, str]) -> None:
        """By file name. The texts may use each other. On an InputError nothing is added."""
        rules = [r for file, text in texts.items() for r in parse_rules(_tidied(text, file), file)]
        self.program = self.program.extended(rules)
        self._kept = {p: r for p, r in self._kept.items() if p not in self.program.own}
        warn_of_hiding(rules)
        bodies = (self.program.resolved(rule.body) for rule in rules)
        warn_of_strange_names(self.model, (literal for body in bodies for literal in body))

    def ask(self, text: str) -> Answers:
        written = parse_goal(_tidied(text, "goal"))
        body = ordered(self.program.resolved(written))
        warn_of_strange_names(self.model, body)
        shown = _shown(written)
        rest, helpers = _hoisted(body)
        definitions = {**self.program.definitions, **helpers}
        wanted = [atom.predicate for atom in syntax.atoms(rest)]
        given = self._relations(wanted, definitions, rest)
        found = self._limited("the goal", lambda: _answer(rest, shown, given))
        relation = unknown(found) if isinstance(found, str) else found
        names = self.program.names_in(body)

        def listed(rows: Collection[Row]) -> list[dict[str, Value]]:
            kinds = [(variable.name, variable in names) for variable in shown]
            return [
                {
                    name: str(v) if is_name else v
                    for (name, is_name), v in zip(kinds, row, strict=True)
                }
                for row in sorted(rows, key=lambda row: tuple(map(order, row)))
            ]

        used = (p for stratum in strata(wanted, definitions) for p in stratum)
        return Answers(
            tuple(variable.name for variable in shown),
            listed(relation.rows),
            listed(relation.undecided),
            relation.reasons,
            any(p in VERIFIER and VERIFIER[p][0] != "Query" for p in used),
        )

    def relations(self, wanted: Sequence[Predicate]) -> Relations:
        """Whole relations, which may be any but the verifier's own."""
        return self._relations(wanted, self.program.definitions, ())

    def try_inference(self, limits: Limits) -> None:
        """Within these limits or never. Without it, a test that is only sufficient says less."""
        try:
            found = isolated(
                _INFERENCE,
                partial(bounded_traffic, self.machines.whole),
                limits,
                self.settings.reporter(_INFERENCE),
            )
        except LimitError:
            found = {vocabulary.BOUNDED_TRAFFIC: Relation()}
        self._kept |= found

    def _relations(
        self, wanted: Sequence[Predicate], definitions: Definitions, goal: Body
    ) -> Relations:
        derived = {p: rules for p, rules in definitions.items() if p not in self._kept}
        needed = strata(wanted, derived)
        layers = [[rule for p in s for rule in derived[p]] for s in needed if s[0] in derived]
        base = [p for stratum in needed for p in stratum if p not in derived]
        given = self._given([p for p in base if p not in VERIFIER])
        if any(predicate in VERIFIER for predicate in base):
            given |= self._verified(layers, definitions, goal)
        if missing := [p for p in dict.fromkeys(wanted) if p in derived]:
            given |= self._computed("the rules", missing, lambda: derive(layers, given, missing))
        return {predicate: given[predicate] for predicate in wanted}

    def _given(self, predicates: list[Predicate]) -> Relations:
        for predicate in predicates:
            if predicate in MODEL and predicate not in self._kept:
                self._kept |= described(self.model, self.machines, predicate)
        found = {p: self._kept[p] for p in predicates if p in self._kept}
        if missing := [p for p in predicates if p in REDUCTION and p not in found]:
            found |= self._of_machines(
                "the reduction", missing, partial(reduced, predicates=missing)
            )
        if vocabulary.BOUNDED_TRAFFIC in predicates and vocabulary.BOUNDED_TRAFFIC not in found:
            found |= self._of_machines(_INFERENCE, [vocabulary.BOUNDED_TRAFFIC], bounded_traffic)
        return found

    def _of_machines(
        self, work: str, predicates: list[Predicate], compute: Callable[[Model], Relations]
    ) -> Relations:
        try:
            return self._computed(work, predicates, partial(compute, self.machines.whole))
        except LimitError as error:
            return dict.fromkeys(predicates, unknown(str(error)))

    def _verified(
        self, layers: list[list[Rule]], definitions: Definitions, goal: Body
    ) -> Relations:
        in_doubt = {*VERIFIER, vocabulary.BEYOND_THE_GRAPH}
        for layer in layers:
            if any(
                atom.predicate in in_doubt for rule in layer for atom in syntax.atoms(rule.body)
            ):
                in_doubt.update(rule.head.predicate for rule in layer)
        bodies = [goal, *(rule.body for layer in layers for rule in layer)]
        demands: dict[Predicate, list[Rule]] = {}
        for rule in (rule for body in bodies for rule in demand_rules(body, in_doubt)):
            demands.setdefault(rule.head.predicate, []).append(rule)
        subjects = self._relations(list(demands), {**definitions, **demands}, ())
        return {
            predicate: self.verdicts.relation(predicate, asked.rows)
            if asked.settled
            else unknown(asked.reasons[0])
            for predicate in VERIFIER
            if (asked := subjects.get(demanded(predicate)))
        }

    def _computed(
        self, work: str, predicates: list[Predicate], compute: Callable[[], Relations]
    ) -> Relations:
        """What is settled is kept, unless its predicate was made up for one goal."""
        found = self._limited(work, compute)
        if isinstance(found, str):
            return dict.fromkeys(predicates, unknown(found))
        lasting = (p for p in found if p.scope not in ("goal", "demand"))
        self._kept.update((p, found[p]) for p in lasting if found[p].settled)
        return found

    def _limited(self, work: str, compute: Callable[[], T]) -> T | str:
        """The value, from a child process that limits and Ctrl-C can stop; or why there is none."""
        try:
            return isolated(work, compute, self.settings.limits(), self.settings.reporter(work))
        except LimitError as error:
            return str(error)


def _tidied(text: str, file: str) -> str:
    try:
        return tidy(text)
    except InputError as error:
        raise error.located(file) from None


def _shown(goal: Body) -> list[Variable]:
    """The named variables, in the order in which they were written."""
    named = (variable for variable in syntax.variables(goal) if not variable.name.startswith("_"))
    return sorted(named, key=lambda variable: variable.place)


def _hoisted(body: Body) -> tuple[Body, dict[Predicate, list[Rule]]]:
    """Counts and sums are clingo's work. They become a rule, with the literals before them."""
    cut = max((i + 1 for i, x in enumerate(body) if isinstance(x, Count | Sum)), default=0)
    if not cut:
        return body, {}
    terms = tuple(variable for variable in syntax.variables(body[:cut]) if not variable.anonymous)
    head = Atom(Predicate("goal", len(terms), "goal"), terms)
    return (head, *body[cut:]), {head.predicate: [Rule(head, body[:cut])]}


def _answer(body: Body, shown: Sequence[Variable], given: Relations) -> Relation:
    doubt = Doubt(given)
    facts = doubt.facts(given)
    certain, perhaps = doubt.body(body, certain=True), doubt.body(body, certain=False)
    rows = set() if certain is None else bridge.answers(certain, shown, facts)
    reasons = doubt.behind(body)
    if not reasons or (rows and not shown):
        return Relation(rows)
    if perhaps is None:
        return Relation(rows, (), True, reasons)
    undecided = bridge.answers(perhaps, shown, facts) - rows
    return Relation(rows, undecided, False, reasons if undecided else ())
