"""Property-directed reachability, for any semilinear target.

This is Bradley's IC3 ("SAT-based model checking without unrolling", 2011) on Petri nets, after
Amat, Dal Zilio and Hujsa, "Property directed reachability for generalized Petri nets", 2022. Sets
that lead to the target are conjunctions of inequalities and congruences, and their predecessors
are exact. Each is blocked by a lemma that is made as strong as can be: by saturation, which blocks
any number of turns of a repeated sequence at once, by dropping atoms, and by moving thresholds.
The integer state equation holds throughout, so every linear and modular invariant is known from
the start, and the lemmas need only say what the guards add.

If that takes long, the same engine looks for rules that never fire, and starts again without
them: the state equation then knows more.

A "no" is given only after a fresh solver has checked each invariant against every rule.
"""

from __future__ import annotations

from dataclasses import replace

from logicfifo.vass.formulas import Formula, all_of, any_of
from logicfifo.vass.methods.pdr.certificate import separates
from logicfifo.vass.methods.pdr.engine import Engine, Invariant
from logicfifo.vass.questions import Question, Reach, Verdict
from logicfifo.vass.runs import relabelled
from logicfifo.vass.symbolic.jobs import Job, finish, first
from logicfifo.vass.symbolic.net import Net, covering

_HEAD_START = 0.3  # seconds


def reach(net: Net, target: Formula) -> Job[Verdict | None]:
    """The target is a formula on places."""
    return first(_HEAD_START, direct=_decide(net, target), pruned=_without_dead_rules(net, target))


def _decide(net: Net, target: Formula) -> Job[Verdict]:
    goal = all_of([target, net.zero_tests])
    outcome = yield from Engine(net, goal).run()
    if not isinstance(outcome, Invariant):
        return Verdict(True, stem=outcome)
    if not (yield from separates(net, outcome.excluded, goal)):
        raise ArithmeticError("the invariant failed its second check")
    return Verdict(False, reason="an inductive invariant excludes the target")


def _without_dead_rules(net: Net, target: Formula) -> Job[Verdict | None]:
    dead = set(net.live)
    while dead:
        verdict = yield from _decide(net, any_of(covering(net.need[rule]) for rule in dead))
        if not verdict.exists:
            kept = [rule for rule in net.live if rule not in dead]
            smaller = Net(replace(net.vass, rules=tuple(net.vass.rules[rule] for rule in kept)))
            verdict = yield from _decide(smaller, target)
            return replace(verdict, stem=relabelled(verdict.stem, kept))
        end = net.after(verdict.stem)
        dead = {rule for rule in dead if rule not in verdict.stem and not net.enabled(rule, end)}
    return None


def prove(question: Question) -> Verdict | None:
    if not isinstance(question, Reach):
        return None
    net = Net(question.vass)
    return finish(reach(net, net.formula(question.target)))
