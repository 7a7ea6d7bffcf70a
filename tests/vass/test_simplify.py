from dataclasses import replace

from logicfifo.vass import formulas as f
from logicfifo.vass.questions import Lasso, Reach, Verdict, confirm
from logicfifo.vass.runs import Repeat
from logicfifo.vass.simplify import simplify
from logicfifo.vass.system import Component, Move, Rule, Vass
from tests.vass import brute


def run_to(question, limit=300):
    """A run to the target by brute force, or None."""
    parent, _ = brute.explore(question.vass, limit)
    at = next((at for at in parent if f.holds(question.target, at)), None)
    if at is None:
        return None
    run = []
    while (before := parent[at]) is not None:
        run.append(next(r for r, after in brute.successors(question.vass, before) if after == at))
        at = before
    return tuple(reversed(run))


def test_a_chain_of_doublers_becomes_nested_repeats():
    rules = tuple(Rule(take=((c, 1),), give=((c + 1, 2),)) for c in range(40))
    question = Reach(Vass((), (1,) + (0,) * 40, rules), f.at_least({40: 1}, 2**40))
    smaller = simplify(question)
    assert len(smaller.question.vass.rules) == 1
    confirm(question, smaller.lift(Verdict(True, stem=(0,)), question.vass))


def test_a_supplied_counter_is_raised_first_and_only_as_far_as_needed():
    rules = (Rule(give=((0, 2),)), Rule(take=((0, 3), (1, 1)), give=((2, 1),)))
    target = f.all_of([f.at_least({2: 1}, 5), f.at_least({0: 1}, 4)])
    question = Reach(Vass((), (0, 5, 0), rules), target)
    smaller = simplify(question)
    lifted = smaller.lift(Verdict(True, stem=(Repeat(5, (0,)),)), question.vass)
    assert lifted.stem == (Repeat(10, (0,)), Repeat(5, (1,)))


def test_a_process_that_cannot_matter_is_dropped():
    rules = tuple(Rule((Move(c, 0, 1),), give=((c, 1),)) for c in range(3))
    vass = Vass((Component(2),) * 3, (0, 0, 0), rules)
    assert len(simplify(Reach(vass, f.in_state(1, [1]))).question.vass.components) == 1


def test_the_product_shows_states_that_never_meet():
    together = (Rule((Move(0, 0, 1), Move(1, 0, 1))), Rule((Move(0, 1, 0), Move(1, 1, 0))))
    apart = Rule((Move(0, 0, 0), Move(1, 1, 1)), give=((0, 1),))
    question = Reach(Vass((Component(2),) * 2, (0,), (*together, apart)), f.at_least({0: 1}, 1))
    assert not f.is_false(simplify(question).question.target)
    assert f.is_false(simplify(question, thorough=True).question.target)


def test_a_counter_that_only_grows_matters_to_boundedness_alone():
    question = Lasso(Vass((), (0,), (Rule(give=((0, 1),)),)), growing=True)
    assert simplify(question).question == question
    assert simplify(replace(question, growing=False)).question.vass.dimension == 0
