import operator

import pytest
from hypothesis import given

from logicfifo.formats.pnml.contest import read_properties
from logicfifo.formats.pnml.reader import read_pnml
from logicfifo.model.errors import InputError
from logicfifo.nets.answers import NetAnswer
from logicfifo.nets.pumping import by_tree
from logicfifo.vass import formulas as f
from logicfifo.vass.methods import search
from logicfifo.vass.questions import Verdict
from tests.formats.nets.samples import AT_LEAST_ONE_B, PNML, at, property_of
from tests.formats.pnml.token_game import TokenGame
from tests.vass import brute


def test_globally_asks_for_a_marking_that_breaks_it():
    body = f"<disjunction><is-fireable><transition>t</transition></is-fireable>{AT_LEAST_ONE_B}"
    text = property_of(f"{body}</disjunction>", "all-paths", "globally")
    (net,) = read_properties(text, read_pnml(PNML))
    assert [f.holds(net.target, at(*c)) for c in [(1, 0), (2, 0), (1, 1)]] == [True, False, False]


def read(text, net=PNML):
    return read_properties(text, read_pnml(net))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (property_of(AT_LEAST_ONE_B.replace(">b<", ">c<")), "no place with the id or name 'c'"),
        (property_of(AT_LEAST_ONE_B.replace(">1<", ">--1<")), "whole number"),
        (property_of(AT_LEAST_ONE_B * 2), "takes 1"),
        (property_of("<conjunction/>"), "is empty"),
    ],
)
def test_a_bad_property_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def element(tag, *parts):
    return f"<{tag}>{''.join(map(str, parts))}</{tag}>"


B = element("tokens-count", element("place", "b"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (property_of(AT_LEAST_ONE_B, "all-paths"), "<all-paths><finally> as a property"),
        (property_of("<next/>"), "<next> in a condition on a marking is not supported (line 3)"),
        (property_of(element("integer-gte", B, B)), "integer-le, integer-lt, integer-ge"),
        (property_of(element("integer-le", B, "<integer-division/>")), "as a number"),
        (property_of(element("integer-le", B, element("integer-product", B, B))), "a product"),
    ],
)
def test_an_unsupported_property_has_its_reason_and_no_guess(text, words):
    (net,) = read(text)
    assert words in net.unsupported and "did you mean" not in net.unsupported


def test_a_name_serves_where_it_is_unique_and_no_id():
    def named(a, b):
        text = PNML.replace('id="a">', f'id="a"><name><text>{a}</text></name>')
        text = text.replace('id="b"/>', f'id="b"><name><value>{b}</value></name></place>')
        return text.replace('id="t"/>', 'id="t"><name><text>go</text></name></transition>')

    def place(name, net):
        return read(property_of(AT_LEAST_ONE_B.replace(">b<", f">{name}<")), net)[0].target

    assert place("y", named("x", "y")) == place("b", named("b", "a")) == f.at_least({1: 1}, 1)
    fire = property_of(element("is-fireable", element("transition", "go")))
    assert read(fire, named("x", "y"))[0].target == f.at_least({0: 1}, 2)
    with pytest.raises(InputError, match=r"(?s)2 places have the name 'x'.*a, b"):
        place("x", named("x", "x"))


def test_nested_equivalences_stay_small():
    body = AT_LEAST_ONE_B
    for _ in range(150):
        body = element("equivalence", body, "<deadlock/>")
    assert len(f.nodes(read(property_of(body))[0].target)) < 1000


@pytest.mark.parametrize(
    ("around", "holds"),
    [
        ("<possibility>{}</possibility>", True),
        ("<impossibility>{}</impossibility>", False),
        ("<invariant>{}</invariant>", False),
        ("<negation><invariant>{}</invariant></negation>", True),
        ("<negation><exists-path><finally>{}</finally></exists-path></negation>", False),
    ],
)
def test_the_other_ways_to_ask_for_reachability(around, holds):
    (net,) = read(element("property", element("formula", around.format(AT_LEAST_ONE_B))))
    assert NetAnswer(net, search.prove(net.question())).holds == holds


COMPARISONS = ("le", "lt", "ge", "gt", "eq", "ne")
CONNECTIVES = {
    "conjunction": operator.and_,
    "disjunction": operator.or_,
    "implication": operator.le,
    "equivalence": operator.eq,
    "exclusive-disjunction": operator.ne,
}
ARITHMETIC = {"sum": operator.add, "difference": operator.sub, "product": operator.mul}


def random_number(rng, net, depth):
    """Its XML, and its value at a marking."""
    if depth and rng.random() < 0.5:
        name = rng.choice(list(ARITHMETIC))
        parts = [random_number(rng, net, depth - 1), random_number(rng, net, depth - 1)]
        if name == "product":
            parts[rng.randrange(2)] = element("integer-constant", -2), lambda _: -2
        (left, one), (right, other) = parts
        return element(f"integer-{name}", left, right), lambda m: ARITHMETIC[name](one(m), other(m))
    if rng.random() < 0.4:
        value = rng.randint(-2, 4)
        return element("integer-constant", value), lambda _: value
    places = rng.choices(net.places, k=rng.randint(1, 2))
    xml = element("tokens-count", *(element("place", place) for place in places))
    return xml, lambda m: sum(net.held(m, place) for place in places)


def random_condition(rng, net, depth):
    kind = rng.random()
    if depth and kind < 0.5:
        name = rng.choice([*CONNECTIVES, "negation"])
        (left, one), (right, other) = (random_condition(rng, net, depth - 1) for _ in range(2))
        if name == "negation":
            return element(name, left), lambda m: not one(m)
        return element(name, left, right), lambda m: CONNECTIVES[name](one(m), other(m))
    if kind > 0.9:
        return "<deadlock/>", lambda m: not any(net.after(m, t) for t in net.transitions)
    if kind > 0.75:
        some = rng.choices(net.transitions, k=rng.randint(1, 2))
        xml = element("is-fireable", *(element("transition", name) for name in some))
        return xml, lambda m: any(net.after(m, name) for name in some)
    name = rng.choice(COMPARISONS)
    (left, one), (right, other) = (random_number(rng, net, 2) for _ in range(2))
    compare = getattr(operator, name)
    return element(f"integer-{name}", left, right), lambda m: compare(one(m), other(m))


@given(brute.seeds)
def test_generated_nets_and_properties_agree_with_the_token_game(rng):
    game = TokenGame(rng)
    if (markings := game.reachable()) is None:
        return
    named = read_pnml(game.pnml())
    assert len(brute.explore(named.net.question().vass)[0]) == len(markings)
    for _ in range(5):
        xml, value = random_condition(rng, game, 2)
        for path, moment, over in (("exists-path", "finally", any), ("all-paths", "globally", all)):
            (net,) = read_properties(property_of(xml, path, moment), named)
            found = NetAnswer(net, Verdict(brute.oracle(net.question())))
            assert found.holds == over(map(value, markings)), xml
    places = rng.choices(game.places, k=2)
    bound = element("place-bound", *(element("place", place) for place in places))
    (net,) = read_properties(element("property", element("formula", bound)), named)
    most = max(sum(game.held(marking, place) for place in places) for marking in markings)
    assert by_tree(net.question().vass, net.measured).value == most
