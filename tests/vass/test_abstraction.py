from pathlib import Path

import pytest
from hypothesis import given

from logicfifo import load
from logicfifo.reduction.encoding import encode
from logicfifo.vass import formulas as f
from logicfifo.vass.methods import abstraction
from logicfifo.vass.methods.abstraction.view import View
from logicfifo.vass.questions import Reach
from tests.vass import brute
from tests.vass.alone import answer
from tests.vass.families import Builder


@given(brute.seeds)
def test_every_step_and_every_end_shows_in_any_view(rng):
    question = brute.random_reach(rng, components=3, rules=14, largest=3)
    vass = question.vass
    whole = View(question, range(3), dict.fromkeys(range(vass.dimension)))
    ceilings = {c: rng.randint(1, 4) for c in range(vass.dimension) if rng.random() < 0.7}
    view = View(question, rng.sample(range(3), rng.randint(0, 3)), ceilings)
    image, node = view.images(whole), whole.start
    for _ in range(40 * vass.passes_zero_tests(vass.start)):
        at, steps = whole.configuration(node), list(whole.successors(node))
        assert view.is_end(image(node)) or not f.holds(question.target, at)
        exact = {(rule, whole.configuration(after)) for rules, after in steps for rule in rules}
        assert exact == set(brute.successors(vass, at))
        assert {image(after) for _, after in steps} <= {a for _, a in view.successors(image(node))}
        node = rng.choice(steps)[1] if steps else whole.start


def test_processes_that_do_not_matter_stay_out_of_view():
    made = Builder(0, 0)
    for process in range(40):
        made.path(process, "idle", "idle", (1, 1), (1, 1), (1, -1))
    made.path("giver", "before", "after", (0, 1), (0, 1))
    made.path("taker", "before", "after", (0, -1), (0, -1), (0, -1))
    verdict = answer(abstraction, Reach(made.build(), made.at("taker", "after")))
    assert verdict.exists is False and "2 of the 42" in verdict.reason


@pytest.mark.parametrize(
    ("name", "exists"), [("lossy-input", False), ("lossy-output", True), ("output", True)]
)
def test_models_with_a_large_product(name, exists):
    model = load(Path(__file__).parent / "files" / f"slow-{name}.yaml")
    (query,) = model.queries.values()
    assert answer(abstraction, encode(model, query).question).exists is exists
