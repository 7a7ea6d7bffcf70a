"""Methods on generated models of the shapes that they are made for, against brute force."""

from tests.methods.invariants.windows import random_window
from tests.methods.linear.tokens import random_tokens
from tests.methods.strategies import alone
from tests.oracle import brute_force

STRATEGIES = {
    f"{method} on {shape}": (method, generator)
    for shape, generator, methods in [
        ("windows", random_window, ["invariant (trails)", "invariant (links)"]),
        ("tokens", random_tokens, ["linear invariants", "state equation", "invariant (links)"]),
    ]
    for method in methods
}


def verdict(name, seed):
    """The answer that was checked, or None. Raises AssertionError if it is wrong."""
    method, generator = STRATEGIES[name]
    model, query = generator(seed)
    found = alone(method, model, query, 0.3)
    if not found:
        return None
    given = query.answer_if(found.has_run)
    if found.witness:  # which has been replayed
        return given
    truth = brute_force(model, query, limit=1000, longest=5)
    assert truth.answer in (None, given), (name, seed, given)
    if found.capacity is not None and truth.capacity is not None:
        assert found.capacity == truth.capacity, (name, seed)
    return truth.answer


def check(name, seed):
    return int(verdict(name, seed) is not None)
