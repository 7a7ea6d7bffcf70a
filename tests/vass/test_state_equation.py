import pytest
from hypothesis import given

from logicfifo.vass import formulas as f
from logicfifo.vass.methods import state_equation
from logicfifo.vass.methods.state_equation.equation import Equation
from logicfifo.vass.petri import PetriNet
from logicfifo.vass.questions import Reach, confirm
from logicfifo.vass.symbolic.jobs import finish
from logicfifo.vass.system import Component, Move, Rule, Vass
from tests.vass import brute
from tests.vass.test_simplify import run_to


def check_refinements_keep_a_run(rng):
    """The counts of a real run must survive every refinement."""
    vass = brute.random_vass(rng, rules=rng.randint(3, 10))
    reached = list(brute.explore(vass, 60)[0])
    if not reached:
        return None
    target = brute.exactly(rng.choice(reached))
    run = run_to(Reach(vass, target))
    equation = Equation(PetriNet(vass), target)
    for rule in sorted(set(run))[:3]:
        equation.require_enabled(rule, last=rng.random() < 0.5)
    assert finish(equation.solve()) is not None
    equation.solver.add(*(f"(= {x} {run.count(r)})" for r, x in enumerate(equation.whole.counts)))
    assert finish(equation.solve()) is not None
    return len(run) > 2


@given(brute.seeds)
def test_refinements_keep_a_real_run(rng):
    check_refinements_keep_a_run(rng)


@pytest.mark.parametrize("odd", [0, 1])
def test_an_acyclic_net_is_decided_exactly_at_any_size(odd):
    rules = (Rule(give=((0, 2),)), Rule(take=((0, 1),), give=((1, 1),)))
    target = f.all_of([f.equal({0: 1}, 0), f.equal({1: 1}, 2**70 + odd)])
    question = Reach(Vass((), (0, 0), rules), target)
    verdict = state_equation._decide(question)
    assert verdict.exists == (not odd)
    if verdict.exists:
        confirm(question, verdict)


def test_a_cycle_off_the_path_does_not_count():
    moves = [(0, 1), (0, 2), (2, 3)]
    rules = (*(Rule((Move(0, *m),)) for m in moves), Rule((Move(0, 3, 2),), give=((0, 1),)))
    target = f.all_of([f.in_state(0, [1]), f.at_least({0: 1}, 1)])
    verdict = state_equation._decide(Reach(Vass((Component(4),), (0,), rules), target))
    assert verdict.exists is False
    assert "siphons" in verdict.reason


def test_a_later_phase_cannot_pay_for_an_earlier_one():
    rules = (
        Rule((Move(0, 0, 0),), give=((1, 1),)),
        Rule((Move(0, 0, 0),), take=((0, 1),), give=((2, 1),)),
        Rule((Move(0, 0, 1),)),
        Rule((Move(0, 1, 1),), take=((1, 1),), give=((0, 1),)),
    )
    question = Reach(Vass((Component(2),), (5, 0, 0), rules), f.at_least({2: 1}, 6))
    verdict = state_equation._decide(question)
    assert verdict.exists is False
    assert "order" in verdict.reason
