"""Each strategy for `blocked`, `orphan` and `recovers` alone, against brute force."""

import random
from dataclasses import replace

from logicfifo.methods.stable import searches
from logicfifo.model.queries import Query, Target
from logicfifo.runtime import Limits
from logicfifo.verify.schedule import ask
from logicfifo.witnesses.replay import replayed
from tests.builders import build
from tests.liveness import Graph, random_atom, random_case, truth
from tests.oracle import in_target

STRATEGIES = list(searches.STRATEGIES)
ASKS = ("blocked", "orphan", "recovers")


def finding(names, model, query, turns=60):
    question = ask(model, query, Limits())
    found = searches.decide(question, [searches.STRATEGIES[name] for name in names], turns)
    if found and found.witness:
        replayed(model, question.model, query, found.witness, ())
    return found


def answer(names, model, query, turns=60):
    found = finding(names, model, query, turns)
    return query.answer_if(found.has_run) if found else "unknown"


def endless_case(seed):
    """Processes that go round for ever, and mostly take whatever comes. Their queues often grow."""
    rng = random.Random(seed)
    names = "pqr"[: rng.randint(2, 3)]
    pairs = [(a, b) for a in names for b in names if a != b]
    ends = [(n, *rng.choice(pairs)) for n in "cdef"[: rng.randint(2, 4)]]
    alphabets = {name: "ab"[: rng.randint(1, 2)] for name, *_ in ends}

    def process(name):
        own = [
            (c, "!?"[name == reader]) for c, *users in ends for reader in users[1:] if name in users
        ]
        size, moves = rng.randint(1, 4), []
        for state in range(size):
            for channel, kind in rng.sample(own, min(len(own), 1 + (rng.random() < 0.25))):
                for message in alphabets[channel]:
                    target = (state + 1) % size if rng.random() < 0.75 else rng.randrange(size)
                    moves += [f"{state} {channel}{kind}{message} {target}"] * (rng.random() < 0.95)
        return ", ".join(moves) or "0 tau 0"

    def varied(channel):
        capacity = rng.choice([None] * 8 + [2, 3])
        return replace(
            channel, lossy=rng.random() < 0.2, ordered=rng.random() < 0.85, capacity=capacity
        )

    model = build(final=rng.sample("0123", 1), **{name: process(name) for name in names})
    model = replace(model, channels={name: varied(c) for name, c in model.channels.items()})
    query = Query(kind := rng.choice(ASKS), kind)
    if kind == "recovers":
        query = replace(query, target=Target(where=random_atom(rng, model)))
    return model, query


def case(seed):
    return endless_case(seed) if seed % 2 else random_case(seed, ASKS)


class _Walks(Graph):
    """Looks for relief along random runs, which get further than a broad search."""

    def is_waiting(self, name, node):
        states, contents = self.named(node)
        if self.query.ask == "blocked":
            return states[name] not in self.model.processes[name].final
        return self.query.ask == "recovers" or bool(contents[name])

    def is_relieved(self, name, node, steps):
        if self.query.ask == "recovers":
            return in_target(self.query.target, *self.named(node), self.model)
        if self.query.ask == "blocked":
            return any(list(self.model.processes)[step[0]] == name for step in steps)
        return any(step[2][:2] == ("?", name) for step in steps)

    def finds_relief(self, name, start, tries):
        rng = random.Random(0)
        for _ in range(tries):
            node, keenness = start, {}
            for _ in range(200):
                ways = list(self._ways(*node))
                if self.is_relieved(name, node, [step for step, _, _ in ways]):
                    return True
                if not ways:
                    break
                odds = [keenness.setdefault(way[:2], rng.random() ** 4) for way in ways]
                node = rng.choices(ways, odds)[0][2]
        return False


def _is_always_relieved(model, query):
    """In its first configurations. This tests a proof where brute force has no answer."""
    walks = _Walks(model, query, 40, 6)
    names = {"blocked": model.processes, "orphan": model.channels, "recovers": [""]}[query.ask]
    return all(
        walks.finds_relief(name, node, 500)
        for node in filter(walks.counts, walks.edges)
        for name in names
        if walks.is_waiting(name, node)
    )


def verdict(name, seed):
    """The answer that was checked, or None. Raises AssertionError if it is wrong."""
    model, query = case(seed)
    if not (found := finding([name], model, query, 30)):
        return None
    given, right = query.answer_if(found.has_run), truth(model, query)
    assert right in (None, given), (name, seed)
    assert right or found.witness or _is_always_relieved(model, query), (name, seed)
    return given


def check(name, seed):
    return int(verdict(name, seed) is not None)
