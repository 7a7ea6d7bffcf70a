import random
from dataclasses import replace

import pytest
from hypothesis import given

import logicfifo
from logicfifo.languages.compile import automaton
from logicfifo.languages.syntax import expression, parse_expression
from logicfifo.model import semantics
from logicfifo.model.expressions import Symbol
from logicfifo.model.machines import Action
from logicfifo.model.runs import Repeat, Step, Witness, unroll
from logicfifo.witnesses.goals import matches
from logicfifo.witnesses.replay import InvalidWitness, confirm
from logicfifo.witnesses.ropes import accepts, join, power, same
from logicfifo.witnesses.tracker import Tracker
from tests import oracle
from tests.generators import random_case, random_tree, seeds

HUGE = 2**60
KINDS = pytest.mark.parametrize(
    "kinds", [{}, {"capacities": 0.6, "unordered": 0.5, "inside": True, "where": True}]
)


def random_rope(rng, depth=3):
    pieces = [
        random_rope(rng, depth - 1) if depth and rng.random() < 0.6 else rng.choice("aaab")
        for _ in range(rng.randint(0, 3))
    ]
    return power(join(pieces), rng.randint(1, 7))


@given(seeds)
def test_ropes_behave_as_their_letters(seed):
    rng = random.Random(seed)
    for _ in range(10):
        left, right = random_rope(rng), random_rope(rng)
        start = rng.randint(0, left.size)
        size = min(left.size - start, right.size)
        piece, other = left.slice(start, start + size), right.slice(0, size)
        assert list(piece) == list(left)[start : start + size]
        assert same(piece, other) == (list(piece) == list(other))
        assert same(piece, join(list(piece)))
        language = automaton(expression(random_tree(rng, [Symbol("a"), Symbol("b")])))
        assert accepts(language, left) == language.accepts(left)


def test_huge_ropes():
    rotated = join(["a", power(join("ba"), HUGE - 1), "b"])
    assert same(power(join("ab"), HUGE), rotated)
    assert not same(power(join("ab"), HUGE), join([power(join("abab"), HUGE // 2 - 1), *"abba"]))
    thirds = automaton(parse_expression("(a a a)*", "a"))
    assert accepts(thirds, power(join("a"), HUGE - 1))
    assert not accepts(thirds, power(join("a"), HUGE))


def end_of(model, run):
    at = semantics.initial(model)
    for step in unroll(run):
        at = dict(semantics.successors(model, at)).get(step)
        if at is None:
            return None
    return at


def random_run(rng, model):
    """A real walk, with repeats put in that may or may not be possible."""
    at, run = semantics.initial(model), []
    for _ in range(rng.randint(0, 10)):
        if ways := list(semantics.successors(model, at)):
            step, at = rng.choice(ways)
            run.append(step)
        if run and rng.random() < 0.25:
            cut = rng.randrange(max(0, len(run) - 3), len(run))
            run[cut:] = [Repeat(rng.randint(1, 4), tuple(run[cut:]))]
    return tuple(run)


@KINDS
@given(seed=seeds)
def test_compressed_replay_agrees_with_single_steps(seed, kinds):
    model, query = random_case(seed, asks=("reach", "deadlock", "reception"), lossy=0.2, **kinds)
    rng = random.Random(seed)
    for _ in range(10):
        run, tracker = random_run(rng, model), Tracker(model)
        end = end_of(model, run)
        if end is None:
            with pytest.raises(InvalidWitness):
                tracker.take(*run)
            continue
        tracker.take(*run)
        contents = {channel: tuple(tracker.contents(channel)) for channel in model.channels}
        assert end == (tuple(tracker.states.values()), tuple(contents.values()))
        assert matches(model, query, end) == oracle.is_goal(model, query, tracker.states, contents)


@KINDS
@given(seed=seeds)
def test_a_loop_is_confirmed_exactly_if_it_lasts(seed, kinds):
    model, query = random_case(seed, asks=("terminates",), runs=("all",), lossy=0.2, **kinds)
    rng = random.Random(seed)
    for _ in range(10):
        steps = tuple(unroll(random_run(rng, model)))[:16]
        cut = rng.randint(0, len(steps))
        stem, loop = steps[:cut], steps[cut : cut + 3]
        lasts = bool(loop) and end_of(model, (*stem, Repeat(40, loop))) is not None
        try:
            confirm(model, query, Witness(stem, loop))
        except InvalidWitness:
            assert not lasts
        else:
            assert lasts


def test_bounds_and_goals_are_enforced():
    model = logicfifo.from_dict(
        {
            "channels": {"c": {"bound": "a{3}"}},
            "processes": {"p": {"initial": "s", "transitions": ["s -> s: c!a"]}},
            "queries": {"some": {"ask": "reach", "contents": {"c": "a+"}}},
        }
    )
    query, send = model.queries["some"], Step("p", "s", Action("!", "c", "a"), "s")
    confirm(model, query, Witness((Repeat(3, (send,)),)))
    confirm(model, replace(query, prefix=True), Witness((send,)))
    confirm(model, replace(query, runs="all"), Witness((Repeat(HUGE, (send,)),)))
    for asked, witness in [
        (query, Witness((send,))),
        (replace(query, prefix=True), Witness(())),
        (replace(query, ask="unbounded"), Witness((), (send,))),
        (replace(query, runs="all"), Witness((send, replace(send, lost=True)))),
    ]:
        with pytest.raises(InvalidWitness):
            confirm(model, asked, witness)
