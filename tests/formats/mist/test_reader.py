import pytest

from logicfifo.formats.mist.reader import read_spec
from logicfifo.model.errors import InputError
from logicfifo.nets import Interval
from logicfifo.vass import formulas as f
from logicfifo.vass.runs import BrokenRun, Repeat
from logicfifo.vass.system import Rule
from tests.formats.nets.samples import SPEC, at


def test_a_spec_is_read():
    net = read_spec(SPEC)
    assert net.places == ("idle", "busy", "lock")
    assert net.start == (Interval(1), Interval(0, 0), Interval(1, 2))
    assert net.rules[0] == Rule(take=((0, 1), (2, 1)), give=((1, 1),))
    inside = [f.holds(net.target, at(*c)) for c in [(0, 2, 9), (6, 1, 0), (7, 1, 0), (5, 0, 0)]]
    assert inside == [True, True, False, False]


@pytest.mark.parametrize(
    ("rule", "take", "give"),
    [
        ("x >= 3 -> x' = x - 1", 3, 2),
        ("x >= 1 -> x' = x - 2", 2, 0),
        ("true -> x' = x - 2", 2, 0),
        ("true, x >= 1 -> x' = x - 1", 1, 0),
        ("x >= 2, true, true -> x' = x + 1", 2, 3),
        ("x >= 2, x >= 1 -> ", 2, 2),
        ("x >= 0 -> x' = x", 0, 0),
    ],
)
def test_a_guard_and_an_update_make_one_rule(rule, take, give):
    (read,) = read_spec(f"vars x rules {rule}; init x = 0 target x >= 1").rules
    assert read == Rule((), ((0, take),) * (take > 0), ((0, give),) * (give > 0))


def test_open_start_values_end_up_in_the_witness():
    net = read_spec("vars x y z rules x >= 1 -> x' = x-1, y' = y+1; init y in [1,3] target y >= 9")
    witness = net.witness((Repeat(2, (2,)), Repeat(6, (1, 0)), 3))
    assert witness == ((6, 3, 1), (Repeat(6, (0,)),))
    with pytest.raises(BrokenRun):
        net.witness((Repeat(8, (2,)),))


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("busy >= 1 ->", "busy = 0 ->", 5, "a zero test"),
        ("busy >= 1 ->", "busy = 1 ->", 5, "an equality guard"),
        ("busy >= 1 ->", "busy in [1, 2] ->", 5, "an interval guard"),
        ("idle+1", "idle+busy", 5, "a transfer"),
        ("idle+1", "busy+1", 5, "a transfer"),
        ("busy-1", "0", 5, "a reset"),
        ("lock+1", "lock+1, lock' = lock+1", 5, "twice"),
        ("busy >= 2", "bussy >= 2", 8, "did you mean 'busy'"),
        ("busy >= 2", "busy ≥ 2", 8, "write >="),
        ("busy >= 2", "busy >= " + "9" * 5000, 8, "limit"),
        ("busy = 0, lock", "busy = 0 lock", 6, "',' or 'target'"),
        ("[1, 2]", "[2, 1]", 6, "no start value"),
        ("vars idle", "vars idle idle", 2, "declared twice"),
        ("busy + 1;", "busy + 1", 5, "',' or ';'"),
    ],
)
def test_a_bad_spec_is_refused_by_name_and_line(old, new, line, words):
    with pytest.raises(InputError) as caught:
        read_spec(SPEC.replace(old, new), "n.spec")
    assert (caught.value.file, caught.value.line) == ("n.spec", line)
    assert words in str(caught.value)


def test_names_may_be_in_any_script():
    assert read_spec(SPEC.replace("busy", "व्यस्त")).places[1] == "व्यस्त"
