"""The checks must refuse what a faulty search could hand them."""

import pytest

from logicfifo.formats import load
from logicfifo.languages.nfa import Nfa
from logicfifo.methods.invariants.backward import Backward
from logicfifo.methods.invariants.certificate import InvalidInvariant, confirm
from logicfifo.methods.invariants.fixpoint import Fixpoint
from logicfifo.methods.invariants.links import Links
from logicfifo.methods.invariants.prover import ForwardProver, linked
from logicfifo.methods.invariants.regions import View
from logicfifo.methods.invariants.widening import Widening
from logicfifo.system.numbered import numbered
from logicfifo.system.targets import goal_of
from tests.methods.invariants.helpers import MODELS, answer, system
from tests.methods.linear.tokens import model_of

MODEL = load(MODELS / "alternating-bit.yaml")
QUERY = MODEL.queries["item_lost"]
SYSTEM = numbered(MODEL, QUERY)
ANYTHING = Nfa([dict.fromkeys("\0\1", (0,))], frozenset({0}))


def sliced(query=QUERY):
    return View(SYSTEM, query and goal_of(SYSTEM, query), SYSTEM.queues)


def regions_of(view):
    return Fixpoint(view, [linked(0), linked(0)]).run(print)


@pytest.mark.parametrize(
    "damage",
    [
        {"contents": (Nfa.only("\1" * 9),) * 2},
        {"contents": (ANYTHING, ANYTHING)},
        {"onward": {}},
        {"movers": 0},
        {"heads": ("\7", None)},
    ],
    ids=["too small", "too large", "no successors", "nobody moves", "wrong head"],
)
def test_damage_to_any_region_is_noticed(damage):
    system = sliced()
    regions = regions_of(system)
    confirm(system, regions)
    for index, region in enumerate(regions):
        damaged = [*regions[:index], region._replace(**damage), *regions[index + 1 :]]
        with pytest.raises(InvalidInvariant):
            confirm(system, damaged)


@pytest.mark.parametrize(("every_step", "expected"), [(False, 4), (True, 8)])
def test_regions_can_keep_every_interleaving(every_step, expected):
    model, query = system({"ask": "terminates"}, **{p: [f"s -> t: {p}!m"] for p in "abc"})
    prover = ForwardProver(numbered(model, query), None, linked, every_step)
    assert prover.attempt() == "proved"
    assert len(prover.invariant) == expected


def test_an_invariant_that_meets_the_goal_is_refused():
    regions = regions_of(sliced(None))
    anywhere = [region._replace(contents=(ANYTHING, ANYTHING)) for region in regions]
    with pytest.raises(InvalidInvariant, match="meets the goal"):
        confirm(sliced(MODEL.queries["three_generations"]), anywhere)


def test_movers_are_checked_on_what_the_search_knew():
    """Knowing that `c` is empty, the choice would be another, and just as good."""
    processes = {"p": ({}, ["s -> t: c?b", "t -> t: c!b"]), "q": ({}, ["s -> t: c!a"])}
    query = {
        "ask": "reach",
        "where": "(1 if p@t else 0) > ((1 if p@t else 0) if len(c) == 0 else len(c))",
    }
    assert answer(*model_of(processes, query, ["c"]), "widening") == "no"


def test_every_least_element_is_needed():
    backward = Backward(sliced())
    basis = backward.run(print)
    backward.confirm(basis)
    assert any(basis.values())
    for control, least in basis.items():
        for left_out in least:
            with pytest.raises(InvalidInvariant):
                backward.confirm(basis | {control: [c for c in least if c != left_out]})


@pytest.mark.parametrize(("domain", "engine"), [(Links, "links"), (Widening, "widening")])
def test_a_join_that_forgets_proves_nothing(monkeypatch, domain, engine):
    monkeypatch.setattr(domain, "join", lambda self, old, new: old)
    with pytest.raises(InvalidInvariant):
        answer(MODEL, QUERY, engine)


def test_a_wrong_step_backwards_proves_nothing(monkeypatch):
    def demanding(contents, move):
        return tuple(f"{word}\0\0"[:2] for word in contents)

    monkeypatch.setattr("logicfifo.methods.invariants.backward._before", demanding)
    backward = Backward(sliced())
    with pytest.raises(InvalidInvariant):
        backward.confirm(backward.run(print))
