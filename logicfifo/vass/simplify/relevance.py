"""Counters and rules that do not matter to the question."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace

from logicfifo.vass import formulas as f
from logicfifo.vass.demands import polarities
from logicfifo.vass.questions import Lasso
from logicfifo.vass.simplify.draft import Draft, Simplified, Supply
from logicfifo.vass.system import Rule


def drop_unread_counters(draft: Draft) -> Draft:
    return _without(draft, unread) if (unread := _unread(draft)) else draft


def keeping_rules_apart(question: Lasso) -> Simplified:
    """Only without its unread counters. A draft merges equal rules, which `through` tells apart."""
    unread, vass = _unread(Draft.of(question)), question.vass
    rules = tuple(_stripped(rule, unread) for rule in vass.rules)
    origin = tuple((index,) for index in range(len(rules)))
    return Simplified(replace(question, vass=replace(vass, rules=rules)), origin, ())


def _unread(draft: Draft) -> set[int]:
    net, demands = draft.net, draft.demands
    unread = {c for c in range(net.vass.dimension) if net.givers[c] and not net.takers[c]}
    return unread - demands.high - demands.low


def drop_supplied_counters(draft: Draft) -> Draft:
    """A counter that can be raised at will at the start, and does no harm, never runs out."""
    net, harmful = draft.net, draft.demands.low
    sources: dict[int, int] = {}
    for rule, effect in enumerate(net.effect):
        enabled = all(net.initial.get(p, 0) >= amount for p, amount in net.pre[rule].items())
        if enabled and all(change > 0 and p not in harmful for p, change in effect.items()):
            sources.update((counter, rule) for counter in effect if counter not in sources)
    if not sources:
        return draft
    counters: dict[int, list[int]] = {}
    atoms: dict[int, list[f.AtLeast]] = {}
    for counter, rule in sources.items():
        counters.setdefault(rule, []).append(counter)

    def granted(atom: f.Atom) -> f.Formula:
        if isinstance(atom, f.AtLeast):
            for counter, _ in atom.terms:
                if counter in sources:
                    atoms.setdefault(sources[counter], []).append(atom)
                    return f.TRUE
        return atom

    target = f.rewrite(draft.target, granted)
    supplies = tuple(
        Supply(draft.listed[rule][1], tuple(supplied), tuple(atoms.get(rule, ())))
        for rule, supplied in counters.items()
    )
    return replace(_without(draft, sources), target=target, supplies=draft.supplies + supplies)


def _without(draft: Draft, counters: Container[int]) -> Draft:
    return draft.with_rules((_stripped(rule, counters), steps) for rule, steps in draft.listed)


def _stripped(rule: Rule, counters: Container[int]) -> Rule:
    take = tuple(arc for arc in rule.take if arc[0] not in counters)
    return Rule(rule.moves, take, tuple(arc for arc in rule.give if arc[0] not in counters))


def drop_useless_rules(draft: Draft) -> Draft:
    """Keep those that help the target or a zero test, or give what a kept rule takes."""
    net = draft.net
    high, low = polarities(net, draft.target)
    tests = dict(net.tests())
    pending = [net.raisers[place] for place in high] + [net.lowerers[place] for place in low]
    useful: set[int] = set()
    while pending:
        for rule in pending.pop():
            if rule in useful:
                continue
            useful.add(rule)
            needed = net.pre[rule].keys() - high
            tested = {c for place in net.post[rule] for c in tests.get(place, ())} - low
            high |= needed
            low |= tested
            pending += [net.raisers[p] for p in needed] + [net.lowerers[c] for c in tested]
    return draft.keeping(useful)
