"""Small systems that run for ever over channels without a limit, where fairness decides."""

import random
from dataclasses import replace

import logicfifo
from logicfifo.model.queries import Query
from logicfifo.model.terms import Value, apply
from tests.liveness import random_formula
from tests.methods.invariants.windows import PROTOCOLS

FAIRNESS = ("none", "weak", "strong", "strong")


def endless_case(seed):
    rng = random.Random(seed)
    count = rng.choice([2, 2, 3])
    channels, ends = [], []
    for name in "cde"[: rng.randint(1, 3)]:
        kinds = ["lossy: true"] * (rng.random() < 0.4) + ["ordered: false"] * (rng.random() < 0.25)
        kinds += ["capacity: 2"] * (rng.random() < 0.15)
        channels.append(f"{name}: {{{', '.join(kinds)}}}")
        writer = len(channels) % count
        reader = (writer + rng.randint(1, count - 1)) % count
        ends += [(writer, f"{name}!"), (reader, f"{name}?"), (reader, f"{name}?")]
        ends += [(rng.randrange(count), name + rng.choice("!?"))] * (rng.random() < 0.2)
    lines = [f"channels: {{{', '.join(channels)}}}", "processes:"]
    for process in range(count):
        size = rng.randint(1, 3)
        actions = [end + m for owner, end in ends if owner == process for m in "ab"] + ["tau"]
        arcs = [(state, (state + 1) % size) for state in range(size)]
        arcs += [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(0, 3))]
        steps = dict.fromkeys(f'"s{s} -> s{t}: {rng.choice(actions)}"' for s, t in arcs)
        lines.append(f"  p{process}: {{initial: s0, transitions: [{', '.join(steps)}]}}")
    model = logicfifo.loads("\n".join(lines))
    return asked(model, random_formula(rng, model, 2), rng.choice(FAIRNESS))


def asked(model, formula, fairness):
    query = Query("ltl", "ltl", formula=formula, fairness=fairness)
    return replace(model, queries={"ltl": query}), query


def window_case(seed):
    """A retransmission protocol, right or faulty, with a formula that fairness often decides."""
    rng = random.Random(seed)
    channels = [
        {"lossy": rng.random() < 0.7, "ordered": rng.random() < 0.85}
        | ({"capacity": rng.randint(1, 2)} if rng.random() < 0.3 else {})
        for _ in range(2)
    ]
    numbers = rng.randint(1, 3)
    model, _ = rng.choice(PROTOCOLS)(rng.randint(1, 2), numbers, channels)
    atom = apply("==", Value("r", "due", 0, numbers - 1), rng.randrange(numbers))
    atom = apply("not", atom) if rng.random() < 0.3 else atom
    outer, inner = rng.sample(["always", "eventually"], 2)
    return asked(model, apply(outer, apply(inner, atom)), rng.choice(FAIRNESS))
