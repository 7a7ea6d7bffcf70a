"""A stage of the reduction as one ASP program, and its answer set."""

from __future__ import annotations

from collections.abc import Iterable

from logicfifo.model.machines import Model
from logicfifo.reduction.facts import as_program, model_facts, plan_facts, ring_facts
from logicfifo.reduction.plans import Plan, plan_for
from logicfifo.reduction.solver import answer_set, rule_text
from logicfifo.reduction.stages import COLUMNS, OBSERVER, STAGES, files_up_to
from logicfifo.reduction.terms import Atoms
from logicfifo.runtime.memo import inherited


def rules_and_facts(model: Model, stage: str, plan: Plan | None = None) -> str:
    """With no #show. The default plan takes the model's bounds as input bounds, on whole words."""
    plan = plan or plan_for(model)
    files = files_up_to(stage)
    facts = [*model_facts(model), *plan_facts(plan), *ring_facts(model, plan)]
    if plan.formula is not None:
        from logicfifo.reduction.watching import formula_facts

        files += OBSERVER.files
        facts += formula_facts(model, plan.formula)
    return "\n".join([*map(rule_text, files), "% The model.", as_program(facts)])


def show(predicates: Iterable[str]) -> str:
    return "".join(f"#show {name}/{len(COLUMNS[name])}.\n" for name in predicates)


def standalone(
    model: Model,
    stage: str = "counter",
    plan: Plan | None = None,
    predicates: Iterable[str] | None = None,
) -> str:
    """A program that needs no other file. By default it shows the stage's own predicates."""
    shown = show(STAGES[stage].predicates if predicates is None else predicates)
    return f"{rules_and_facts(model, stage, plan)}\n{shown}"


def stage_atoms(
    model: Model, stage: str, plan: Plan | None = None, predicates: Iterable[str] | None = None
) -> Atoms:
    """`predicates` may be of this stage or earlier ones. Each gets an entry, even if empty."""
    names = list(STAGES[stage].predicates if predicates is None else predicates)
    program = standalone(model, stage, plan, names)
    atoms = inherited(program, lambda: answer_set(program))  # queries often share a reduction
    return {name: atoms.get(name, []) for name in names}
