"""Certificates against brute force, and against the answers where brute force settles nothing."""

import json
import random
import re
from dataclasses import replace
from functools import partial
from math import inf
from unittest.mock import patch

from logicfifo.certificates.checker import ASKS, InvalidCertificate, confirm
from logicfifo.certificates.reading import certificate_of
from logicfifo.formats import from_dict
from logicfifo.methods.certifying import exact
from logicfifo.methods.certifying.claims import first_claim
from logicfifo.methods.certifying.groups import Chooser
from logicfifo.model.errors import InputError
from logicfifo.model.machines import TAU, Action, Transition
from logicfifo.model.queries import Target
from logicfifo.model.results import Crash
from logicfifo.model.terms import Length, apply
from logicfifo.runtime import Limits
from logicfifo.verify.certify import PRODUCERS, certificate_text, certified
from logicfifo.verify.check import check_query
from tests.data.generators import random_document
from tests.generators import random_bound, random_query
from tests.networks import RUNS, case_with_truth
from tests.oracle import brute_force

_MUTATIONS = 20
_ALIKE = (list("0123456789"), ["==", "!=", "<=", ">=", " < ", " > "], ["!", "?"], [" + ", " - "])


def _case(seed):
    return case_with_truth(seed, lambda _, query: query.ask in ASKS)


def holds(model, query, document):
    try:
        confirm(model, query, certificate_of(document))
    except InvalidCertificate:
        return False
    return True


def _alone(name, seed):
    """A producer goes as far as the checker lets it, so it finds any condition that is too weak."""
    model, query, truth = _case(seed)
    found = certificate_text(model, query, 0, Limits.of(0.5), {name: PRODUCERS[name]})
    if isinstance(found, Crash):
        assert "refutes" in found.error and truth.answer != "no", (seed, found)
    if not isinstance(found, str):
        return 0
    assert truth.answer != "yes", seed
    assert json.loads(found).get("limit", 1 << 60) >= max(truth.at_least.values(), default=0), seed
    return 1


def _any_movers(seed):
    """An adversary, who tries to hide a known fault behind any sets that the checker allows."""
    rng, hidden = random.Random(seed), 0
    model, query, truth = case_with_truth(seed, lambda m, q: q.is_safety and len(m.processes) > 1)
    if truth.answer != "yes":
        return 0
    claim = first_claim(model, query, 0, inf)

    def shuffled(chooser, at, steps):
        groups = [*candidates(chooser, at, steps)]
        return sorted(groups, key=lambda group: rng.random() * len(group))

    candidates = Chooser._candidates
    with patch.object(Chooser, "_candidates", shuffled), patch.object(exact, "_MOST_REGIONS", 150):
        for _ in range(4):
            parts = [exact.nearby(replace(claim, faults=[fault])) for fault in claim.faults]
            assert not all(part and part.invariant for part in parts), seed
            hidden += 1
    return hidden


def _each_answer(seed):
    """A "no" is never refuted, and a "yes" has no certificate."""
    model, query, _ = _case(seed)
    result = check_query(model, query, Limits.of(1))
    if result.answer == "yes":
        assert not isinstance(certificate_text(model, query, 0, Limits.of(0.2)), str), seed
        return 1
    after = certified(model, query, result, Limits.of(2))
    assert after.answer == result.answer, (seed, after.reason)
    return int(after.certificate_text is not None)


def mutated(rng, model, query):
    """With one small change to a transition, a channel, the final states or the query."""
    kind = rng.random()
    if kind < 0.1:
        other = random_query(rng, model, [query.ask], RUNS, where=rng.random() < 0.3)
        return model, rng.choice([other, replace(other, target=query.target)])
    if kind < 0.3 and model.channels:
        channel = rng.choice(list(model.channels.values()))
        changes = [{"lossy": not channel.lossy}, {"capacity": rng.choice([None, 1, 2, 3])}]
        if channel.ordered and channel.messages:
            changes += [{"bound": None}, {"bound": random_bound(rng, channel.messages)}]
        if not any(case.contents or case.relations for case in query.target.cases()):
            changes.append({"ordered": not channel.ordered, "bound": None})
        channel = replace(channel, **rng.choice(changes))
        return replace(model, channels={**model.channels, channel.name: channel}), query
    process = rng.choice(list(model.processes.values()))
    actions = [
        Action(k, c.name, m) for c in model.channels.values() for m in c.messages for k in "!?"
    ]
    states, transitions = [*process.states, "new"], list(process.transitions)
    fresh = Transition(rng.choice(states), rng.choice([*actions, TAU]), rng.choice(states))
    if kind < 0.4:
        process = replace(process, final=process.final ^ {rng.choice(states)})
    elif kind < 0.45:
        process = replace(process, initial=rng.choice(states))
    elif kind < 0.65 or not transitions:
        transitions.append(fresh)
    else:
        old, part = transitions.pop(rng.randrange(len(transitions))), rng.choice(fresh._fields)
        transitions += [old._replace(**{part: getattr(fresh, part)})] * (kind < 0.9)
    process = replace(
        process, transitions=tuple(dict.fromkeys(transitions)), isolated=tuple(states)
    )
    processes = {**model.processes, process.name: process}
    return replace(model, processes=processes), query


def _mutations(seed):
    """The number of faulty mutations of one certified model. None may pass.

    Few mutations bring a fault about. So a faulty model is first mended by one, where that is easy.
    """
    rng = random.Random(seed)
    model, query, truth = case_with_truth(seed, lambda m, q: q.ask in ASKS and not m.program)
    others = []
    if truth.answer == "yes":
        others = [(model, query)]
        mutations = (mutated(rng, *others[0]) for _ in range(_MUTATIONS))
        mended = (each for each in mutations if brute_force(*each, limit=100).answer != "yes")
        model, query = next(mended, others[0])
    name = rng.choice(list(PRODUCERS))
    found = certificate_text(model, query, 0, Limits.of(0.3), {name: PRODUCERS[name]})
    if not isinstance(found, str):
        return 0
    others += (mutated(rng, model, query) for _ in range(_MUTATIONS))
    return sum(_is_caught(*each, json.loads(found), seed) for each in others)


def in_safety_form(model, query, document):
    """Brute force cannot show that a system is unbounded, but it can refute the limit."""
    if query.ask != "unbounded":
        return query
    where = apply("or", *(apply(">", Length(name), document["limit"]) for name in model.channels))
    return replace(query, ask="reach", prefix=True, target=Target(where=where))


def _is_caught(model, query, document, seed):
    """Whether the model is faulty. The search is longer where the certificate passes."""
    passes, asked = holds(model, query, document), in_safety_form(model, query, document)
    is_faulty = brute_force(model, asked, limit=200 if passes else 40).answer == "yes"
    assert not (is_faulty and passes), seed
    return is_faulty


def _data_mutations(seed):
    """The same for version 2, by a change to a number or an operator in a statement."""
    rng, document = random.Random(seed), random_document(seed)
    try:
        model = from_dict(document)
    except InputError:  # a `where` that could divide by zero
        return 0
    query = next(iter(model.queries.values()))
    if query.ask not in ASKS[:4] or brute_force(model, query, limit=300).answer == "yes":
        return 0
    if not isinstance(found := certificate_text(model, query, 0, Limits.of(1)), str):
        return 0
    text, faulty = json.dumps(document), 0
    places = list(re.finditer(r"(?<![\w])\d\b|[=!<>]=|[!?]| [<>+-] ", text))
    for place in rng.sample(places, min(len(places), _MUTATIONS)):
        kind = next(each for each in _ALIKE if place[0] in each)
        try:
            other = from_dict(
                json.loads(text[: place.start()] + rng.choice(kind[:4]) + text[place.end() :])
            )
        except InputError:
            continue
        faulty += _is_caught(other, other.queries[query.name], json.loads(found), seed)
    return faulty


STRATEGIES = {
    **{name: partial(_alone, name) for name in PRODUCERS},
    "any movers": _any_movers,
    "each answer": _each_answer,
    "mutations": _mutations,
    "mutations with data": _data_mutations,
}


def check(name, seed):
    return STRATEGIES[name](seed)
