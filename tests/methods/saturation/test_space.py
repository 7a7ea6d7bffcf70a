"""Sets on decision diagrams against listed sets, under any order of levels and number of cells."""

import pickle
import random

from hypothesis import given

import logicfifo
from logicfifo.graphs import closure
from logicfifo.methods.saturation.levels import Layout, TooManyWords
from logicfifo.methods.saturation.space import Space
from logicfifo.runtime import Limits
from logicfifo.verify.schedule import ask
from tests.generators import seeds
from tests.methods.strategies import alone
from tests.networks import generated


def compare(seed):
    rng = random.Random(seed)
    model, query = generated(seed, ["reach", "deadlock", "reception"])
    question = ask(model, query, Limits())
    system, longest = question.system, rng.randint(1, 3)
    cells = {
        slot: rng.randint(1, min(longest, channel.capacity or longest))
        for slot, (channel, *_) in system.queues.items()
        if channel.ordered
    }
    layout = Layout(rng.sample(range(len(system.initial)), len(system.initial)), cells, longest)
    space = Space(system, layout)
    edges, waiting = {}, [system.initial]
    for at in waiting:
        if at not in edges:
            ways = space.steps_from(at)
            edges[at] = [to for _, to in ways if all(len(to[c]) <= longest for c in system.queues)]
            waiting += edges[at]
        if len(edges) > 400:
            return

    def exactly(configurations):
        return space.union(*map(space.only, configurations))

    try:
        assert space.reachable == exactly(edges)
    except TooManyWords:
        return
    assert space.longest == {c: max(len(at[c]) for at in edges) for c in system.queues}
    assert space.select(space.reachable, question.goal) == exactly(
        filter(question.goal.holds, edges)
    )
    within = {at for at in edges if rng.random() < 0.8}
    target = {at for at in within if rng.random() < 0.1}
    entering = {at: [source for source in within if at in edges[source]] for at in edges}
    assert space.before(exactly(within), exactly(target)) == exactly(
        s for t in target for s in entering[t]
    )
    assert space.reaching(exactly(within), exactly(target)) == exactly(
        closure(target, entering.get)
    )
    again = Space.restored(system, pickle.loads(pickle.dumps(space.saved())))
    assert again.reachable == again.after(system.initial)


@given(seeds)
def test_sets_agree_with_listed_ones(seed):
    for offset in range(3):
        compare(seed + offset)


def test_a_mailbox_is_split_into_cells(monkeypatch):
    monkeypatch.setattr("logicfifo.methods.saturation.levels._MOST_WORDS", 0)
    model = logicfifo.loads("""
        version: 2
        types: {Id: 1..9}
        messages: {m: [Id]}
        processes:
          node[i in Id]: {initial: a, transitions: [a -> b: box!m(i)]}
          reader:
            variables: {x: Id}
            initial: a
            transitions: ["a -> a: box?m(j); if j >= x; x := j"]
    """)
    assert alone("saturation", model, model.queries["unbounded"]).capacity == {"box": 9}


def test_the_reachable_set_is_worked_out_once_for_a_model(monkeypatch, tmp_path):
    def counted(space, at, real=Space.after):
        with open(tmp_path / "calls", "a") as calls:
            calls.write("x")
        return real(space, at)

    monkeypatch.setattr(Space, "after", counted)
    model = logicfifo.load("models/german.yaml", constants={"N": 2})
    asks = ["deadlock", "reception", "unbounded"]
    report = logicfifo.check(model, "incoherent", ask=asks, method="saturation", timeout=120)
    assert "unknown" not in [result.answer for result in report]
    assert (tmp_path / "calls").read_text() == "x"


def test_a_set_that_was_built_can_be_restored_in_any_order():
    model = logicfifo.loads("""
        version: 2
        processes:
          p:
            variables: {n: 0..400}
            initial: a
            transitions: ["a -> a: if n < 400; c!x; n := n + 1"]
    """)
    system = ask(model, model.queries["deadlock"], Limits()).system
    saved = Space(system, Layout([1, 0], {}, 500)).saved()
    saved.nodes[-1][0].reverse()  # the long words first
    assert Space.restored(system, saved).longest == {1: 400}
