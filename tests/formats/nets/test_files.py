import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from logicfifo.formats.mist import reader
from logicfifo.formats.mist.reader import read_spec
from logicfifo.formats.nets.files import load_nets
from logicfifo.formats.pnml import xml_tree
from logicfifo.formats.pnml.contest import read_properties
from logicfifo.formats.pnml.reader import read_pnml
from logicfifo.model.errors import InputError
from tests.formats.nets.samples import AT_LEAST_ONE_B, PIPE, PNML, SPEC, WOPED, property_of
from tests.vass import brute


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
        (lambda text: read_pnml(text).net, PNML),
        (lambda text: read_pnml(text).net, PIPE),
        (lambda text: read_pnml(text).net, WOPED),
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


def test_elements_are_counted_before_any_is_built(monkeypatch, tmp_path):
    monkeypatch.setattr(xml_tree, "MAX_VALUES", 3)
    quiet = "<?xml version='1.0'?><a><!-- <b/><b/> --><b><![CDATA[<b/><b/>]]></b><b/>"
    assert len(xml_tree.parse_xml(quiet + "</a>").children) == 2
    (tmp_path / "n.pnml").write_text("<pnml><never closed")
    (tmp_path / "n.xml").write_text(quiet + "<b/></a>")
    with pytest.raises(InputError, match=r"n\.xml: .* limit of 3"):
        load_nets(str(tmp_path / "n.pnml"))


def test_words_and_signs_are_counted_exactly(monkeypatch):
    text = "vars xy # a b c\n rules true->; init xy>=10 target xy=0 # d e"
    monkeypatch.setattr(reader, "MAX_TOKENS", 14)
    assert read_spec(text).places == ("xy",)
    monkeypatch.setattr(reader, "MAX_TOKENS", 13)
    with pytest.raises(InputError, match=r"line 2: .* limit of 13"):
        read_spec(text)
