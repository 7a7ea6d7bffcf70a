import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from logicfifo.formats.mist.reader import read_spec, write_spec
from logicfifo.formats.pnml.contest import read_properties
from logicfifo.formats.pnml.reader import read_pnml, write_pnml
from logicfifo.model.errors import InputError
from logicfifo.nets import Interval
from logicfifo.vass import formulas as f
from logicfifo.vass.methods import search
from logicfifo.vass.questions import Reach
from logicfifo.vass.runs import BrokenRun, Repeat
from logicfifo.vass.system import Configuration, Rule, Vass
from tests.vass import brute

SPEC = """# a lock
vars idle busy lock
rules
  idle >= 1, lock >= 1 -> idle' = idle - 1, lock' = lock - 1, busy' = busy + 1;
  busy >= 1 -> busy' = busy-1, idle' = idle+1, lock' = lock+1;
init idle >= 1, busy = 0, lock in [1, 2]
target
  busy >= 2
  busy = 1, idle in [5, 6]
invariants busy = 1, lock = 1
"""

PNML = """<?xml version="1.0" encoding="utf-8"?>
<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">
<net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="top">
<place id="a"><initialMarking><text> 3 </text></initialMarking></place>
<page id="inner"><place id="b"/><referencePlace id="also-a" ref="a"/></page>
<transition id="t"/>
<arc id="1" source="also-a" target="t"><inscription><text>2</text></inscription></arc>
<arc id="2" source="t" target="b"/>
</page></net></pnml>
"""

AT_LEAST_ONE_B = """<integer-le><integer-constant>1</integer-constant>
<tokens-count><place>b</place></tokens-count></integer-le>"""


def property_of(body, path="exists-path", moment="finally"):
    formula = f"<formula><{path}><{moment}>{body}</{moment}></{path}></formula>"
    return f"<property-set>\n<property><id>p</id>\n{formula}</property></property-set>"


def at(*counters):
    return Configuration((), counters)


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


def test_pnml_is_read_through_pages_and_references():
    net = read_pnml(PNML)
    assert (net.places, net.rule_names) == (("a", "b"), ("t",))
    assert net.question().vass == Vass((), (3, 0), (Rule((), ((0, 2),), ((1, 1),)),))


def test_globally_asks_for_a_marking_that_breaks_it():
    body = f"<disjunction><is-fireable><transition>t</transition></is-fireable>{AT_LEAST_ONE_B}"
    text = property_of(f"{body}</disjunction>", "all-paths", "globally")
    (net,) = read_properties(text, read_pnml(PNML))
    assert [f.holds(net.target, at(*c)) for c in [(1, 0), (2, 0), (1, 1)]] == [True, False, False]


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("grammar/ptnet", "grammar/symmetricnet", 3, "symmetricnet"),
        ('target="b"/>', 'target="b" type="inhibitor"/>', 8, "inhibitor"),
        ('target="b"/>', 'target="b"><type value="reset"/></arc>', 8, "reset"),
        ('<place id="b"/>', '<place id="b"><capacity>1</capacity></place>', 5, "capacity"),
        ('<place id="b"/>', '<place id="b" capacity="1"/>', 5, "capacity"),
        ('<transition id="t"/>', '<transition id="t" priority="2"/>', 6, "priority"),
        ('<place id="b"/>', '<place id="b" initialMarking="1"/>', 5, "initialMarking"),
        ("initialMarking", "marking", 4, "'marking'"),
        ("initialMarking", "initialmarking", 4, "'initialmarking'"),
        ('ref="a"/>', 'ref="a"><initialMarking>1</initialMarking></referencePlace>', 5, "standard"),
        ("</page></net>", "</page><initialmarking/></net>", 9, "outside any place"),
        ('target="b"/>', 'target="b" weight="2"/>', 8, "weight"),
        ('target="b"/>', 'target="b" inscription="2"/>', 8, "inscription"),
        ("inscription", "weight", 7, "'weight'"),
        ('<arc id="2" source="t" target="b"/>', "<arcs><arc/></arcs>", 8, "inside <arcs>"),
        ('target="b"', 'target="c"', 8, "'c'"),
        ('source="t"', 'source="a"', 8, "two places"),
        ('ref="a"', 'ref="also-a"', 5, "itself"),
        ('<transition id="t"/>', '<transition id="a"/>', 6, "twice"),
        (" 3 ", "-3", 4, "whole number"),
        ("</net>", "", 9, "well-formed"),
        ("<pnml ", '<!DOCTYPE pnml [<!ENTITY a "b">]><pnml ', 2, "entities"),
        ("<pnml ", '<!DOCTYPE pnml SYSTEM "absent.dtd"><pnml ', 2, "entities"),
        ('<transition id="t"/>', "<page>" * 500, 6, "nested"),
    ],
)
def test_bad_pnml_is_refused_by_name_and_line(old, new, line, words):
    with pytest.raises(InputError) as caught:
        read_pnml(PNML.replace(old, new), "n.pnml")
    assert (caught.value.file, caught.value.line) == ("n.pnml", line)
    assert words in str(caught.value)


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


def mutated(rng, text):
    pieces = re.findall(r"<[^>]*>|\w+|\s+|." if rng.random() < 0.5 else r"\w+|\s+|.", text)
    for _ in range(rng.randint(1, 3)):
        index = rng.randrange(len(pieces))
        odd = rng.choice(["", "é", "²", "٣", "&x;", "\ud800", "9" * 200, "\n", "'", '"'])
        pieces[index : index + rng.randint(0, 3)] = [rng.choice([odd, rng.choice(pieces)])]
    return "".join(pieces)


def check_readers(rng):
    for read, text in [
        (read_spec, SPEC),
        (read_pnml, PNML),
        (lambda text: read_properties(text, read_pnml(PNML))[0], property_of(AT_LEAST_ONE_B)),
    ]:
        try:
            read(mutated(rng, text)).question()
        except InputError as error:
            assert error.line


@given(brute.seeds)
def test_a_damaged_file_gives_an_error_with_a_line_or_a_net(rng):
    for _ in range(20):
        check_readers(rng)


@given(st.text(max_size=30))
def test_any_text_is_refused(text):
    for read in (read_spec, read_pnml):
        with pytest.raises(InputError):
            read(text)


def through_spec(question, names):
    return read_spec(write_spec(question, names))


def through_pnml(question, names):
    net, properties = write_pnml(question, names)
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
