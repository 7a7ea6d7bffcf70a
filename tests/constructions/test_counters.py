import itertools
import random

import pytest
from hypothesis import given

from logicfifo import InputError, from_dict, load, loads
from logicfifo.constructions import channel_counters, minsky_machine
from logicfifo.languages.compile import automaton
from tests.generators import random_bound, seeds


def model_with(bound, messages):
    transitions = [f"s -> s: c!{message}" for message in messages]
    machine = {"initial": "s", "transitions": transitions}
    return from_dict({"channels": {"c": {"bound": bound}}, "processes": {"p": machine}})


def test_the_papers_example_of_the_maps():
    counters = channel_counters(model_with("(a1 a2 a3)* a4*", ["a1", "a2", "a3", "a4"]), "c")
    assert counters.contents((4, 0), 2) == (2, 3, 1, 2)
    assert counters.contents((2, 1), 4) == (2, 3, 4)
    assert counters.contents((3, 1), 3) is None
    assert counters.last_letters((2, 3)) == {3}
    assert counters.last_letters(()) == {1, 2, 3, 4, None}


def test_the_papers_running_example():
    counters = channel_counters(load("tests/cases/paper/normal-form.yaml"), "c")
    assert counters.words == ((1, 2), (3,))
    assert counters.messages == {1: "a", 2: "b", 3: "b"}
    assert counters.values((2, 3, 3)) == (1, 2)
    assert counters.contents((4, 0), 1) == (2, 1, 2, 1)
    assert counters.contents((1, 0), 2) == (2,)


@given(seeds)
def test_the_maps_are_inverse_on_exactly_the_infixes(seed):
    model = model_with(random_bound(random.Random(seed), "ab").text, "ab")
    counters, bound = channel_counters(model, "c"), automaton(model.channels["c"].bound)
    if len(counters.words) > 4:
        return
    infixes = {()}
    for powers in itertools.product(range(6), repeat=len(counters.words)):
        word = sum((each * power for each, power in zip(counters.words, powers, strict=True)), ())
        if bound.accepts(counters.messages[letter] for letter in word):
            infixes.update(word[i : i + size] for i in range(len(word)) for size in (1, 2))
    table = {
        (counters.values(w), last): w
        for w in infixes
        for last in w[-1:] or [None, *counters.messages]
    }
    for values in itertools.product(range(3), repeat=len(counters.words)):
        for last in [None, *counters.messages] if sum(values) <= 2 else ():
            assert counters.contents(values, last) == table.get((values, last))


def test_refusals():
    model = load("tests/cases/paper/normal-form.yaml")
    counters = channel_counters(model, "c")
    for call, cause in [
        (lambda: channel_counters(model, "d"), "no channel"),
        (lambda: channel_counters(minsky_machine([], "a", "a"), "c"), "no bound"),
        (lambda: counters.values("ab"), "no letter"),
        (lambda: counters.contents((1,), 1), "2 values"),
        (lambda: counters.contents((2**40, 0), 1), "limit"),
    ]:
        with pytest.raises(InputError, match=cause):
            call()


def test_a_channel_with_data_has_counters_and_a_ring_is_refused():
    text = """
    version: 2
    messages: {m: [0..1]}
    channels: {c: {bound: (m(0) m(1))*, capacity: 2}}
    processes: {p: {initial: s, transitions: ["s -> s: c!m(0); c!m(1)"]}}
    """
    assert channel_counters(loads(text), "c").messages == {1: "m(0)", 2: "m(1)"}
    with pytest.raises(InputError, match="ring"):
        channel_counters(loads(text.replace("capacity", "lossy: true, capacity")), "c")
