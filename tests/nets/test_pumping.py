import random
import tempfile

import pytest
from hypothesis import given

from logicfifo.nets.answers import rivals
from logicfifo.nets.pumping import SHOWN, along_runs, by_tree, filled_by
from logicfifo.runtime import Limits, race
from logicfifo.vass.runs import BrokenRun, replay
from tests.vass import brute
from tests.vass.families import petri_net

# One loop fills place 2. Then another moves its tokens to place 3, and so is no lasso.
TWO_LOOPS = petri_net(
    [1, 0, 0, 0], ({0: 1}, {0: 1, 2: 1}), ({0: 1}, {1: 1}), ({1: 1, 2: 2}, {1: 1, 3: 1})
)


def check(vass, measured, peak):
    """Exact on a finite net. On another, no marking seen may pass the bound."""

    def total(at):
        return sum(weight * at.counters[place] for place, weight in measured)

    seen, complete = brute.explore(vass, 400)
    most = max(map(total, seen))
    if peak.value is None:
        assert not complete and total(replay(vass, peak.run)) >= SHOWN
    else:
        assert peak.value == most if complete else peak.value >= most
        assert peak.run is None or total(replay(vass, peak.run)) == peak.value


def random_case(rng):
    vass = brute.random_vass(rng, components=0)
    return vass, ((rng.randrange(vass.dimension), rng.randint(1, 2)),)


@given(brute.seeds)
def test_the_tree_agrees_with_brute_force(rng):
    for _ in range(5):
        vass, measured = random_case(rng)
        check(vass, measured, by_tree(vass, measured))


@pytest.mark.parametrize("name", ["coverability", "search", "bisection", "pumping"])
def test_each_rival_alone_agrees_with_brute_force(name):
    answered = 0
    for seed in range(3000):
        vass, measured = random_case(random.Random(seed))
        unbounded = by_tree(vass, measured).value is None
        ends = {"search": brute.explore(vass, 400)[1], "bisection": not unbounded}
        if not (ends | {"pumping": unbounded}).get(name, True):
            continue
        with tempfile.TemporaryFile(buffering=0) as log:
            tasks = {task.name: task for task in rivals(vass, measured, log)}
            assert list(tasks) == ["coverability", "search", "bisection", "pumping"]
            peak = race([tasks[name]], Limits.of(60)).value
        if peak:
            check(vass, measured, peak)
            assert (peak.value is None) == unbounded
            answered += 1
        if answered == 15:
            break
    assert answered == 15


@pytest.mark.parametrize("find", [by_tree, along_runs])
def test_a_place_that_no_single_loop_fills(find):
    peak = find(TWO_LOOPS, ((3, 1),))
    assert peak.value is None and replay(TWO_LOOPS, peak.run).counters[3] >= SHOWN


def test_a_bounded_place_of_an_unbounded_net():
    assert by_tree(TWO_LOOPS, ((0, 1), (1, 1))).value == 1


def test_loops_are_checked():
    assert filled_by(TWO_LOOPS, [((), (0,)), ((1,), (2,))]) == [{2}, {3}]
    for stages in ([((0, 0, 1), (2,))], [((), (0,)), ((), (2,))]):
        with pytest.raises(BrokenRun):
            filled_by(TWO_LOOPS, stages)
