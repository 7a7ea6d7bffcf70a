import pytest
from hypothesis import given

from logicfifo.formats.mist.reader import read_spec
from logicfifo.formats.mist.writer import write_spec
from logicfifo.formats.nets.plain import PlainNet
from logicfifo.formats.pnml.contest import read_properties
from logicfifo.formats.pnml.reader import read_pnml
from logicfifo.formats.pnml.writer import write_pnml
from logicfifo.vass import formulas as f
from logicfifo.vass.methods import search
from logicfifo.vass.questions import Reach
from logicfifo.vass.system import Rule, Vass
from tests.vass import brute


def through_spec(question, names):
    return read_spec(write_spec(PlainNet(question, names)))


def through_pnml(question, names):
    net, properties = write_pnml(PlainNet(question, names))
    return read_properties(properties, read_pnml(net))[0]


def check_round_trips(rng):
    question = brute.random_reach(rng, dimension=rng.randint(1, 3))
    if len(f.nodes(question.target)) > 8 or not brute.explore(question.vass, 20)[1]:
        return None
    names = [rng.choice(["c.a", "c_a", "in", "0", "é<"]) for _ in question.vass.initial]
    expected = brute.oracle(question)
    for through in (through_spec, through_pnml):
        assert search.prove(through(question, names).question()).exists == expected
    return expected


@given(brute.seeds)
def test_a_round_trip_keeps_the_answer(rng):
    for _ in range(3):
        check_round_trips(rng)


@pytest.mark.parametrize("through", [through_spec, through_pnml])
@pytest.mark.parametrize(
    ("target", "expected"),
    [
        (f.TRUE, True),
        (f.FALSE, False),
        (f.congruent({1: 1}, 1, 2), False),
        (f.congruent({1: 1}, 1, 5), True),
        (f.equal({0: 2, 1: -1}, 2), True),
        (f.equal({0: 2, 1: -1}, 4), False),
    ],
)
def test_targets_that_a_format_cannot_state_are_encoded(through, target, expected):
    question = Reach(Vass((), (3, 0), (Rule((), ((0, 1),), ((1, 2),)),)), target)
    assert search.prove(through(question, ["x", "y"]).question()).exists == expected
