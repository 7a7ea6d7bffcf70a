import os

import pytest

from logicfifo.vass import simplify
from logicfifo.vass.methods.search import reach
from logicfifo.vass.questions import Reach, Verdict
from tests.vass.strategies import MODULES, STRATEGIES, answers, calls, check

SEEDS = int(os.environ.get("EXAMPLES", 12))


@pytest.mark.parametrize("name", STRATEGIES)
def test_alone_it_agrees_with_brute_force_and_gives_every_kind_of_answer(name):
    missing = set(STRATEGIES[name].gives)
    for seed in range(SEEDS + 2000):
        missing.difference_update(kind for kind, _ in answers(name, seed))
        if seed >= SEEDS and not missing:
            break
    assert not missing


def test_no_race_is_hidden_from_the_list():
    """A new `race` or `within` can hold a rival that `first` does not name: list it, too."""
    found = {
        (module.__name__.removeprefix("logicfifo.vass."), function): count
        for module in MODULES
        for function in ("race", "within")
        if (count := len(calls(module, function)))
    }
    assert found == {
        ("solve", "race"): 2,  # the methods, and the simplifier
        ("maximum", "race"): 1,
        ("maximum", "within"): 1,  # the sums, in turns
        ("methods.search", "within"): 1,  # the head start
    }


def test_a_wrong_no_is_caught_although_its_rivals_are_right(monkeypatch):
    def wrong(space, side):
        yield
        return Verdict(False)

    monkeypatch.setattr(reach, "nearest_first", wrong)
    assert sum(check("search/shortest", seed) for seed in range(20))
    with pytest.raises(AssertionError, match="search/nearest, seed"):
        sum(check("search/nearest", seed) for seed in range(20))


def test_every_pass_of_the_simplifier_is_listed():
    steps = simplify._steps(Reach(None, None))
    assert {f"simplify/{step.__name__}" for step in steps} < STRATEGIES.keys()
