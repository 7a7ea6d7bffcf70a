import operator
import random

import pytest
from hypothesis import given

import logicfifo
from logicfifo.reduction import linear
from logicfifo.reduction import quantities as q
from logicfifo.reduction.assembly import Assembly
from logicfifo.reduction.linear import Linear, Signs
from logicfifo.reduction.network import Network
from logicfifo.reduction.plans import plan_for
from logicfifo.vass.formulas import holds
from tests.generators import seeds
from tests.reduction.counter_search import successors


def assembly_of(size, transitions):
    processes = {f"p{i}": {"initial": "s", "transitions": transitions} for i in range(size)}
    model = logicfifo.from_dict({"channels": ["c", "d"], "processes": processes})
    return Assembly(Network(model, plan_for(model)))


def random_quantity(rng, signs, depth):
    """A quantity, and the function of a configuration that it should be."""
    if not depth or rng.random() < 0.15:
        kind, index, row = rng.random(), rng.randrange(4), rng.choices(range(-2, 4), k=3)
        if kind < 0.2:
            return q.exactly(Linear(row[0])), lambda at: row[0]
        if kind < 0.45:
            return q.exactly(Linear(0, (), ((index % 2, 1),))), lambda at: at.counters[index % 2]
        return q.exactly(Linear.by_state(index, row)), lambda at: row[at.states[index]]
    (a, f), (b, g), (c, h) = (random_quantity(rng, signs, depth - 1) for _ in range(3))
    kind = rng.choice(["sum", "sum", "minus", "times", "max", "if", "%", "//"])
    if kind == "sum":
        return q.total([a, b, c]), lambda at: f(at) + g(at) + h(at)
    if kind == "minus":
        return q.total([a, q.negative(b)]), lambda at: f(at) - g(at)
    if kind == "times":
        return q.product(a, b), lambda at: f(at) * g(at)
    if kind == "max":
        return q.greater(signs, a, b), lambda at: max(f(at), g(at))
    if kind == "if":
        chosen = q.either(q.not_below(signs, a, b), c, a)
        return chosen, lambda at: h(at) if f(at) >= g(at) else f(at)
    by, apply = rng.choice([-3, 1, 2, 3]), operator.mod if kind == "%" else operator.floordiv
    return q.divided(a, q.exactly(Linear(by)), kind == "%"), lambda at: apply(f(at), by)


@pytest.mark.parametrize("most_cases", [1, 16])
@given(seed=seeds)
def test_comparisons_hold_exactly_where_they_should(seed, most_cases):
    rng = random.Random(seed)
    assembly = assembly_of(4, ["s -> t: c!a", "t -> u: d!a", "u -> s: tau", "u -> t: c?a"])
    signs, cut, tests = Signs(assembly), rng.randint(-1, 4), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(linear, "_MOST_CASES", most_cases)
        while len(tests) < 4:
            try:
                (a, f), (b, g) = (random_quantity(rng, signs, rng.randint(0, 2)) for _ in "ab")
                summed = q.total([a, b], enough=cut)
                tests.append((q.not_below(signs, summed, q.exactly(Linear(cut))), f, g))
            except q.NotLinear:
                continue
    vass = assembly.vass()
    at = vass.start
    for _ in range(40):
        for truth, f, g in tests:
            wanted = f(at) + g(at) >= cut
            assert (holds(truth.yes, at), holds(truth.no, at)) == (wanted, not wanted)
        _, at = rng.choice(list(successors(vass, at)))
