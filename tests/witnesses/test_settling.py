import random
from contextlib import suppress

import pytest
from hypothesis import given

import logicfifo
from logicfifo.model.errors import LimitError
from logicfifo.model.machines import Action
from logicfifo.model.runs import Step
from logicfifo.model.terms import Length, apply, evaluate
from logicfifo.witnesses.settling import rounds_to_settle
from tests.generators import seeds


@pytest.mark.parametrize(
    "claim", ["len(c) + len(d) <= 3", "len(c) == len(d)", "2 * len(c) < 7", "len(c) <= len(d)"]
)
def test_sums_of_lengths_are_judged_on_a_loop_that_fills_the_queues(claim):
    model = logicfifo.loads(f"""
        processes:
          p: {{initial: a, transitions: ["a -> b: c!x", "b -> a: d!x"]}}
        queries:
          q: {{ask: ltl, formula: "always({claim})"}}
    """)
    assert logicfifo.check(model, timeout=120)["q"].answer == "no"


def random_sum(rng, depth):
    parts = [apply("*", rng.randint(-3, 3), Length(name)) for name in "cd"]
    if depth and rng.random() < 0.4:
        inner = apply(rng.choice(["<=", "==", "min", "max"]), random_sum(rng, depth - 1), 2)
        parts.append(apply("*", rng.randint(-9, 9), inner))
    return apply("+", *parts)


def compare(rng):
    def steps(signs):
        return [Step("p", "s", Action(k, rng.choice("cd"), "x"), "s") for k in signs]

    def truths(run):
        for step in run:
            lengths[step.action.channel] += 1 if step.action.kind == "!" else -1
            assert min(lengths.values()) >= 0
            yield evaluate(test, lambda leaf: lengths[leaf.channel])

    loop = steps("!" * rng.randint(1, 4))
    taken = [Step("p", "s", s.action._replace(kind="?"), "s") for s in loop if rng.random() < 0.5]
    stem = (*loop, *steps("!" * rng.randint(0, 6)))
    loop = tuple(rng.sample(loop + taken, len(loop + taken)))
    test = apply(rng.choice(["<=", "==", ">"]), random_sum(rng, 2), rng.randint(-12, 12))
    lengths = dict.fromkeys("cd", 0)
    with suppress(LimitError):
        list(truths(stem + loop * rounds_to_settle(test, stem, loop)))
        assert len({tuple(truths(loop)) for _ in range(40)}) == 1


@given(seeds)
def test_all_later_rounds_look_alike(seed):
    for offset in range(10):
        compare(random.Random(seed + offset))
