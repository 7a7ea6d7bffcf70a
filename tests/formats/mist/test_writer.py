"""Files are read as by mist's lexer.l, parser.y and typechecking.c, and not by our reader."""

import re

import pytest
from hypothesis import given

from logicfifo.formats import loads
from logicfifo.formats.common.request import Request
from logicfifo.formats.mist import writer
from logicfifo.formats.nets.plain import PlainNet
from logicfifo.model.errors import InputError
from logicfifo.vass import formulas as f
from logicfifo.vass.questions import Reach
from logicfifo.vass.system import Rule, Vass
from tests.formats.nets.samples import awkward_net, reaches
from tests.formats.samples import model_text
from tests.vass import brute

ID = r"(?!(?:vars|rules|init|target|invariants|true|in)\b)[a-zA-Z_][a-zA-Z0-9_]*"
LIMIT = rf"{ID} (?:>?= \d+|in \[\d+, \d+\])"
BOX = rf"{LIMIT}(?:, {LIMIT})*"
UPDATE = rf"{ID}' = {ID}[+-]\d+"
FILE = rf"vars((?: {ID})+) rules((?: {BOX} -> {UPDATE}(?:, {UPDATE})*;)+) init ({BOX}) target (.+)"


def box(text):
    """mist lets a second limit on a variable replace the first, so there must be none."""
    limits = {}
    for name, sign, low, high in re.findall(r"(\w+) (>=|=|in) \[?(\d+)(?:, (\d+)\])?", text):
        assert name not in limits
        limits[name] = int(low), {">=": float("inf"), "=": int(low)}.get(sign, int(high or 0))
    return limits


def answer(text):
    assert text.isascii()
    names, rules, start, target = re.fullmatch(
        FILE, " ".join(re.sub("#.*", "", text).split())
    ).groups()
    assert re.fullmatch(rf"{BOX}(?: {BOX})*", target)
    assert list(box(start)) == names.split()
    read = []
    for guard, updates in (rule.split("->") for rule in rules.split(";")[:-1]):
        least = {name: low for name, (low, _) in box(guard).items()}
        change = {name: int(by) for name, by in re.findall(r"(\w+)' = \1([+-]\d+)", updates)}
        assert all(least[name] + by >= 0 for name, by in change.items())
        read.append((least, change))
    boxes = [box(part) for part in re.findall(BOX, target)]

    def inside(at):
        return any(all(low <= at[name] <= high for name, (low, high) in b.items()) for b in boxes)

    return reaches({name: low for name, (low, _) in box(start).items()}, read, inside)


@given(brute.seeds)
def test_mist_would_read_the_same_question(rng):
    for net, expected in filter(None, (awkward_net(rng) for _ in range(3))):
        assert answer(writer.write_spec(net)) in (expected, None)


@pytest.mark.parametrize(
    ("rules", "expected"), [((), False), ((Rule(),), False), ((Rule(give=((0, 1),)),), True)]
)
def test_rules_that_mist_would_crash_on(rules, expected):
    net = PlainNet(Reach(Vass((), (0,), rules), f.at_least({0: 1}, 1)), ["x"])
    assert answer(writer.write_spec(net)) is expected


@pytest.mark.parametrize(
    ("initial", "rules", "least", "words"),
    [
        ((2**31,), 1, 1, "2,147,483,647"),
        ((0,), 1, 2**31, "2,147,483,647"),
        ((0,) * 5000, 1, 1, "overflows"),
        ((0,), 10_000, 1, "overflows"),
    ],
    ids=["start", "target", "places", "rules"],
)
def test_what_mist_would_misread_is_refused(initial, rules, least, words, monkeypatch):
    vass = Vass((), initial, (Rule(give=((0, 1),)),) * rules)
    net = PlainNet(Reach(vass, f.at_least({0: 1}, least)), [f"x{n}" for n in range(len(initial))])
    monkeypatch.setattr(writer, "chosen_net", lambda _: (net, []))
    with pytest.raises(InputError, match=words):
        writer.write(Request(loads(model_text()), "spec"))
