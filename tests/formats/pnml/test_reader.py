import pytest

from logicfifo.formats.pnml.reader import read_pnml
from logicfifo.model.errors import InputError
from logicfifo.vass.system import Rule, Vass
from tests.formats.nets.samples import PIPE, PNML, WOPED


def test_pnml_is_read_through_pages_and_references():
    net = read_pnml(PNML).net
    assert (net.places, net.rule_names) == (("a", "b"), ("t",))
    assert net.question().vass == Vass((), (3, 0), (Rule((), ((0, 2),), ((1, 1),)),))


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


def test_pipes_classes_are_counters_and_a_capacity_is_a_hidden_one():
    net = read_pnml(PIPE).net
    assert net.places == ("a (Default)", "a (Red)", "b (Default)")
    rules = Rule((), ((1, 1), (3, 2)), ((2, 2),)), Rule((), ((3, 2),), ((3, 2),))
    assert net.question().vass == Vass((), (1, 2, 0, 2), rules)


def test_the_priorities_of_timed_transitions_mean_nothing():
    timed = '<transition id="u"><timed><value>true</value></timed></transition>'
    text = PIPE.replace("false", "true").replace("<value>1<", "<value>5<")
    assert read_pnml(text.replace('<transition id="u"/>', timed)).net.rule_names == ("t", "u")


def test_subprocesses_replace_their_transitions():
    net = read_pnml(WOPED).net
    assert (net.places, net.rule_names) == (("a", "b", "mid"), ("go", "end"))
    assert net.rules == (Rule((), ((0, 1),), ((2, 1),)), Rule((), ((2, 1),), ((1, 1),)))


def test_a_subprocess_that_is_not_drawn_stays_a_transition():
    text = WOPED[: WOPED.index("<page")] + '<page id="sub"><net><place id="a"/></net></page>'
    assert read_pnml(text + "</net></pnml>").net.rule_names == ("sub",)


MARKED = "<initialMarking><text>2</text></initialMarking>"
WEIGHT = "<inscription><text>2</text></inscription>"


@pytest.mark.parametrize(
    ("text", "old", "new", "line", "words"),
    [
        (PIPE, "false", "true", 6, "'t' is timed and 'u' is immediate"),
        (PIPE, "false", "perhaps", 5, "true or false"),
        (PIPE, "<value>1<", "<value>2<", 6, "priority 2"),
        (PIPE, "<value>2<", "<value>0<", 9, "inhibitor"),
        (PIPE, '"inhibitor"/>', f'"inhibitor"/>{WEIGHT}', 9, "has a weight"),
        (PIPE, "<value/>", "<value>Red,3</value>", 4, "capacity"),
        (PIPE, "Red,1", "Red,#(a)", 7, "depends on places"),
        (PIPE, "Red,1", "Red,1,Red,1", 7, "twice"),
        (PIPE, "Red,1", "1,000", 7, "whole number"),
        (PIPE, '"Red" enabled="true"', '"Red" enabled="false"', 3, "not enabled"),
        (WOPED, '<page id="sub"', '<page id="other"', 4, "subprocess 'other' has no transition"),
        (WOPED, '<place id="a"/>', "", 4, "lacks the place 'a'"),
        (WOPED, '<place id="a"/>', f'<place id="a">{MARKED}</place>', 5, "other tokens"),
        (WOPED, 'target="sub"/>', f'target="sub">{WEIGHT}</arc>', 3, "weight other than 1"),
        (WOPED, '<transition id="end"/>', '<place id="a"/>', 8, "used twice"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_cannot_be_read_exactly_is_refused_by_name(text, old, new, line, words):
    with pytest.raises(InputError) as caught:
        read_pnml(text.replace(old, new))
    assert words in str(caught.value) and caught.value.line == line
