import pytest

from logicfifo.formats.pnml.contest import read_properties
from logicfifo.formats.pnml.reader import read_pnml
from logicfifo.model.errors import InputError
from logicfifo.vass import formulas as f
from tests.formats.nets.samples import AT_LEAST_ONE_B, PNML, at, property_of


def test_globally_asks_for_a_marking_that_breaks_it():
    body = f"<disjunction><is-fireable><transition>t</transition></is-fireable>{AT_LEAST_ONE_B}"
    text = property_of(f"{body}</disjunction>", "all-paths", "globally")
    (net,) = read_properties(text, read_pnml(PNML))
    assert [f.holds(net.target, at(*c)) for c in [(1, 0), (2, 0), (1, 1)]] == [True, False, False]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (property_of(AT_LEAST_ONE_B, "all-paths"), "not a reachability property"),
        (property_of("<next/>"), "<next> is not supported"),
        (property_of(AT_LEAST_ONE_B.replace(">b<", ">c<")), "no place with the id 'c'"),
        (property_of(AT_LEAST_ONE_B * 2), "takes 1"),
    ],
)
def test_a_bad_property_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read_properties(text, read_pnml(PNML))
