"""Files are read by PNML's and the contest's grammars, and not by our reader."""

import re
from collections import Counter
from xml.etree import ElementTree

import pytest
from hypothesis import given

from logicfifo.formats import loads
from logicfifo.formats.common.request import Request
from logicfifo.formats.nets.plain import PlainNet
from logicfifo.formats.pnml import writer
from logicfifo.model.errors import InputError
from logicfifo.vass import formulas as f
from logicfifo.vass.questions import Reach
from logicfifo.vass.system import Vass
from tests.formats.nets.samples import awkward_net, reaches
from tests.formats.samples import model_text
from tests.vass import brute

GRAMMAR = "http://www.pnml.org/version-2009/grammar"
CONDITION, NUMBER = "((con|dis)junction |integer-le )", "(integer-constant |tokens-count )"
CHILDREN = {
    "pnml": "net ",
    "net": "page ",
    "page": "(place |transition |arc )*",
    "place": "(name (initialMarking )?)?",
    "transition": "name ",
    "arc": "(inscription )?",
    **dict.fromkeys(["name", "initialMarking", "inscription"], "text "),
    "property-set": "property ",
    "property": "id description formula ",
    "formula": "exists-path ",
    "exists-path": "finally ",
    "finally": CONDITION,
    **dict.fromkeys(["conjunction", "disjunction"], CONDITION + "{2,}"),
    "integer-le": NUMBER * 2,
    "tokens-count": "(place )+",
}


def parsed(text, namespace):
    root = ElementTree.fromstring(text)
    for element in root.iter():
        space, element.tag = element.tag[1:].split("}")
        assert space == namespace
    for element in root.iter():
        assert re.fullmatch(CHILDREN.get(element.tag, ""), "".join(f"{c.tag} " for c in element))
    return root


def value(element, at):
    if element.tag == "place":
        return at[element.text]
    if element.tag == "integer-constant":
        assert element.text.isdigit()
        return int(element.text)
    parts = [value(child, at) for child in element]
    if element.tag == "integer-le":
        return parts[0] <= parts[1]
    return {"tokens-count": sum, "disjunction": any}.get(element.tag, all)(parts)


def answer(net, properties):
    root = parsed(net, f"{GRAMMAR}/pnml")
    assert root[0].get("type") == f"{GRAMMAR}/ptnet"
    ids = [node.attrib["id"] for node in (root[0], root[0][0], *root[0][0])]
    assert len(set(ids)) == len(ids)
    assert all(re.fullmatch(r"[A-Za-z_][\w.-]*", name, re.ASCII) for name in ids)
    start = {p.get("id"): int(p.findtext("initialMarking/text", 0)) for p in root.iter("place")}
    rules = {t.get("id"): ({}, Counter()) for t in root.iter("transition")}
    for arc in root.iter("arc"):
        source, target = arc.get("source"), arc.get("target")
        weight = int(arc.findtext("inscription/text", 1))
        assert weight > 0
        if source in start:
            rules[target][0][source] = weight
            rules[target][1][source] -= weight
        else:
            rules[source][1][target] += weight
    target = parsed(properties, "http://mcc.lip6.fr/").find(".//finally")
    return reaches(start, rules.values(), lambda at: value(target, at))


@given(brute.seeds)
def test_a_contest_tool_would_read_the_same_question(rng):
    for net, expected in filter(None, (awkward_net(rng) for _ in range(3))):
        assert answer(*writer.write_pnml(net)) in (expected, None)


@pytest.mark.parametrize("target", [f.TRUE, f.FALSE])
def test_a_constant_target(target):
    net = PlainNet(Reach(Vass((), (), ()), target), [])
    assert answer(*writer.write_pnml(net)) is (target is f.TRUE)


def test_a_number_that_tools_would_misread_is_refused(monkeypatch):
    net = PlainNet(Reach(Vass((), (0,), ()), f.at_most({0: 1}, 2**31)), ["x"])
    monkeypatch.setattr(writer, "chosen_net", lambda _: (net, []))
    with pytest.raises(InputError, match="2,147,483,647"):
        writer.write(Request(loads(model_text()), "pnml"))
