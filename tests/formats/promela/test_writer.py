import itertools
import random
from collections import Counter

import pytest

from benchmarks.spin import DEADLOCK, peak
from logicfifo.formats import loads
from logicfifo.model.queries import Query
from tests.formats.samples import model_text
from tests.formats.test_exports import awkward_model
from tests.generators import random_case
from tests.oracle import brute_force
from tests.spin import needs_spin, spin


def one_process(*transitions, final="[]", **parts):
    return loads(model_text("\n      - ".join(transitions) + f"\n    final: {final}", **parts))


MANY = ["s -> u: c!m0", "u -> t: c?m0", *(f"u -> wrong: c?m{n}" for n in range(1, 300))]
DEADLOCKS = {
    "proper end": (one_process("s -> t: c!a c?a", final="t"), "no"),
    "end that is not final": (one_process("s -> t: c!a c?a"), "yes"),
    "as many left behind as the capacity": (one_process("s -> t: c!a c!a", final="t"), "yes"),
    "full queue": (one_process("s -> s: c!a"), "no"),
    "silent loop": (one_process("s -> s: tau"), "no"),
    "loss": (one_process("s -> s: c!a c?a", channels="{c: {lossy: yes}}"), "yes"),
    "300 messages": (one_process(*MANY, final="t"), "no"),
}


@needs_spin
@pytest.mark.parametrize("case", DEADLOCKS)
def test_deadlock(case):
    model, answer = DEADLOCKS[case]
    assert spin(model, DEADLOCK, 2) == answer


@needs_spin
@pytest.mark.parametrize(("prefix", "answer"), [(False, "no"), (True, "yes")])
def test_bounds(prefix, answer):
    model = one_process("s -> t: c!a", "u -> u: c!b", channels="{c: {bound: a b}}")
    assert spin(model, Query("q", "deadlock", prefix=prefix), 2) == answer


@needs_spin
def test_names_stay_text():
    model = awkward_model(random.Random(0))
    assert spin(model, *model.queries.values(), 2) == "yes"


@needs_spin
def test_a_silent_step_hides_no_state():
    process = "{initial: s, transitions: [s -> t: tau, t -> u: tau]}"
    query = "{ask: reach, state: {p: s, q: s}}"
    model = loads(f"processes: {{p: {process}, q: {process}}}\nqueries: {{q: {query}}}")
    assert spin(model, model.queries["q"], 1) == "yes"


def finite_case(seed, ask, answer):
    """With the capacity that suffices."""
    for attempt in itertools.count(seed * 1000):
        model, query = random_case(attempt, (ask,), relations=False, bounded=0.5, lossy=0.2)
        capacity = brute_force(model, Query("size", "unbounded", runs=query.runs), 300).capacity
        if capacity and max(capacity.values()) > 1 and brute_force(model, query).answer == answer:
            return model, query, max(capacity.values())


@needs_spin
@pytest.mark.parametrize("answer", ["yes", "no"])
@pytest.mark.parametrize("ask", ["deadlock", "reception", "reach"])
def test_spin_agrees_with_brute_force(ask, answer):
    assert spin(*finite_case(1, ask, answer)) == answer


def test_the_peak_of_a_witness():
    send, receive = {"action": "c!a"}, {"action": "c?a"}
    steps = [{"repeat": 10, "steps": [send, send, send, receive]}, receive, {**send, "lost": True}]
    assert peak(steps, Counter()) == 21
