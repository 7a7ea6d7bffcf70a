import pytest

from logicfifo.formats.pnml.reader import read_pnml
from logicfifo.model.errors import InputError
from logicfifo.vass.system import Rule, Vass
from tests.formats.nets.samples import PNML


def test_pnml_is_read_through_pages_and_references():
    net = read_pnml(PNML)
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
