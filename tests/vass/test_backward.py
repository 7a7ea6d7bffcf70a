import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from logicfifo.vass import formulas as f
from logicfifo.vass.methods import backward
from logicfifo.vass.methods.backward.boxes import Union
from logicfifo.vass.questions import Lasso, Reach
from tests.vass import brute
from tests.vass.alone import answer
from tests.vass.families import borrowing, multiplier, petri_net, weak_power

boxes = st.dictionaries(st.integers(-2, 3), st.integers(-2, 2), max_size=4)


@given(brute.seeds)
def test_always_answers_coverability(rng):
    question = brute.random_reach(rng, upward=True, zero_tests=False)
    brute.agree(question, answer(backward, question))


@given(st.lists(boxes, max_size=8), boxes)
@example([{0: 1}, {0: 1, 1: 1}], {0: 1})
def test_the_trie_finds_exactly_the_including_boxes(stored, box):
    union = Union()
    for each in stored:
        union.add(each)
    wanted = any(all(k in box and box[k] >= v for k, v in each.items()) for each in stored)
    assert union.includes(box) == wanted


@pytest.mark.parametrize(("turns", "tokens"), [(4, 16), (4, 17), (5, 33)])
def test_weak_powers(turns, tokens):
    made = weak_power()
    target = f.all_of([made.at("m", "p"), f.equal({0: 1}, turns), f.equal({1: 1}, tokens)])
    assert answer(backward, Reach(made.build(), target)).exists is (tokens <= 2**turns)


def test_borrowing():
    assert answer(backward, Reach(borrowing().build(), f.at_least({0: 1}, 1))).exists is False


def test_a_run_must_pass_the_zero_tests():
    made = multiplier(3)
    verdict = answer(backward, Reach(made.build(), made.at("main", 3)))
    assert len(verdict.stem) == 3 * (1 + 2 + 4) + 3


def test_upper_bounds_refute_what_the_upward_closure_allows():
    vass = petri_net([2], ({0: 3}, {0: 2}), ({0: 1}, {0: 2}))
    assert answer(backward, Reach(vass, f.at_most({0: 1}, 1))).exists is False


def test_invariants_cut_a_search_of_astronomical_depth():
    vass = petri_net(
        [10**30, 0, 1, 0], ({0: 1}, {1: 1}), ({1: 10**30 + 1, 2: 1}, {1: 10**30 + 1, 3: 1})
    )
    assert answer(backward, Reach(vass, f.at_least({3: 1}, 1))).exists is False


def test_passes_on_lassos():
    assert backward.prove(Lasso(borrowing().build(), growing=True)) is None
