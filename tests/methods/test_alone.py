"""Each strategy alone, against brute force."""

import random
import re
from pathlib import Path

import pytest
from hypothesis import given, settings

from logicfifo.methods.table import ROUTES
from logicfifo.model.runs import length
from logicfifo.model.semantics import initial, successors
from logicfifo.runtime import Limits
from logicfifo.system.slices import influence
from logicfifo.verify.schedule import answering_tasks, ask, sizing_tasks
from logicfifo.witnesses.goals import matches
from tests.generators import random_case, seeds
from tests.methods.strategies import (
    BY_NAME,
    FOR_OTHER_QUESTIONS,
    STRATEGIES,
    TURN_TAKERS,
    alone,
    answer,
    verdict,
)
from tests.networks import case_with_truth, generated
from tests.oracle import brute_force

SAFETY = ("reach", "deadlock", "reception")
RUNS = ("input", "output", "all")


@pytest.mark.parametrize("name", FOR_OTHER_QUESTIONS)
def test_no_answer_contradicts_brute_force(name):
    """Those that fork for the counter machine cost more, and so get fewer cases."""
    is_costly = name in BY_NAME and BY_NAME[name].on != "system"
    wanted, checked = settings().max_examples // (4 if is_costly else 1), 0
    first = 0 if settings().derandomize else random.randrange(2**32)
    for seed in range(first, first + 100 * wanted):
        checked += verdict(name, seed) is not None
        if checked == wanted:
            break
    assert checked == wanted, "it should be put to the test"


def test_no_task_that_can_win_a_race_is_left_out():
    for seed in range(200):
        model, query = generated(seed)
        for method in (None, *ROUTES):
            question = ask(model, query, Limits.of(10), method)
            for task in answering_tasks(question, method) + sizing_tasks(question):
                assert {*task.name.split(", by ")} <= {*STRATEGIES, "traffic inference"}


def test_no_search_that_takes_turns_inside_a_method_is_left_out():
    folder = Path("logicfifo/methods")
    call = re.compile(r"(?<!def )\b(fastest|helped|race)\(")
    found = {str(p.relative_to(folder)) for p in folder.rglob("*.py") if call.search(p.read_text())}
    assert found == TURN_TAKERS.keys()
    assert {name for names in TURN_TAKERS.values() for name in names} <= STRATEGIES.keys()


def test_the_generated_cases_have_the_shapes_in_which_faults_hid():
    seen = set()
    for seed in range(300):
        model, query, truth = case_with_truth(seed)
        bounds = model.bounds(query)
        if model.program:
            continue
        for name, channel in model.channels.items():
            for kind in "!?":
                users = [
                    p for p in model.processes.values()
                    if any(t.action[:2] == (kind, name) for t in p.transitions)
                ]  # fmt: skip
                seen |= {f"several {kind}"} if len(users) > 1 else set()
            seen |= {f"lossy under {query.runs}"} if channel.lossy and name in bounds else set()
        seen |= {"long bound"} if any("{100}" in b.text for b in bounds.values()) else set()
        seen.add((query.ask, truth.answer))
    assert seen >= {
        "several !",
        "several ?",
        "lossy under input",
        "lossy under output",
        "long bound",
    }
    assert seen >= {(ask, a) for ask in (*SAFETY, "terminates") for a in ("yes", "no")}


@given(seeds)
def test_exploration_decides_a_finite_system(seed):
    model, query = generated(seed)
    truth = brute_force(model, query)
    if truth.capacity is not None:
        found = alone("exploration", model, query)
        assert query.answer_if(found.has_run) == truth.answer
        assert found.capacity == (truth.capacity if query.ask == "unbounded" else None)


@given(seeds)
def test_links_decide_whether_a_finite_system_is_bounded_and_ends(seed):
    model, query = random_case(seed, ("unbounded", "terminates"), RUNS, bounded=0.3, lossy=0.3)
    truth = brute_force(model, query, limit=400)
    if truth.answer == query.answer_if(False):
        assert answer("invariant (links)", model, query) == truth.answer


@given(seeds)
def test_subwords_decide_when_every_channel_is_lossy(seed):
    model, query = random_case(seed, SAFETY, RUNS, relations=False, bounded=0.3, lossy=1)
    truth = brute_force(model, query, limit=400).answer
    assert answer("invariant (subwords)", model, query) in ([truth] if truth else ["yes", "no"])


def test_the_invariants_agree_and_settle_nearly_everything():
    engines, unsettled = [name for name in STRATEGIES if name.startswith("invariant")], 0
    for seed in range(300):
        shape = {"bounded": (0, 0, 0.5, 1)[seed % 4], "lossy": seed % 3 / 2}
        model, query = random_case(seed, SAFETY, RUNS, **shape)
        answers = {answer(engine, model, query, 0.3) for engine in engines} - {"unknown"}
        assert len(answers) <= 1, seed
        unsettled += not answers
    assert unsettled <= 6


@given(seed=seeds)
def test_a_deadlock_witness_is_a_shortest_run(seed):
    model, query = generated(seed, ["deadlock"])
    finding = alone("exploration", model, query, 0.2)
    if model.bounds(query) or not finding or not finding.witness:
        return
    shortest, level = 0, {initial(model)}
    while not any(matches(model, query, at) for at in level):
        if len(level) > 2000:
            return
        shortest += 1
        level = {following for at in level for _, following in successors(model, at)}
    # Independent groups are searched one by one, which need not give the least sum.
    system = ask(model, query, Limits()).system
    assert length(finding.witness.stem) == shortest or len(influence(system).layers) > 1
