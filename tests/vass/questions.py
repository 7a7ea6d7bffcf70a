"""Generated questions of every shape, some with an answer that is known by construction."""

from operator import le

from logicfifo.reduction.encoding import encode
from logicfifo.vass import formulas as f
from logicfifo.vass.questions import Lasso, Reach
from logicfifo.vass.system import Rule, Vass
from tests.generators import random_case
from tests.vass import brute, tangled
from tests.vass.families import multiplier, multiplier_chain


def reach(rng):
    """A question, and its answer if brute force may not find it."""
    if rng.random() < 0.25:
        return rng.choice([_planted, _planted, _planted, _huge_product])(rng)
    makers = [
        lambda rng: brute.random_reach(rng, rules=rng.randint(2, 14), dimension=rng.randint(1, 6)),
        lambda rng: brute.random_reach(rng, components=3, rules=rng.randint(8, 20), largest=3),
        lambda rng: tangled.aimed(rng, tangled.phases(rng)),
        lambda rng: _encoded(rng, ("reach", "deadlock", "reception")),
        brute.random_reach,
        brute.random_bounded_reach,
        tangled.reach_question,
    ]
    return rng.choice(makers)(rng), None


def lasso(rng):
    if rng.random() < 0.1:
        return _pump_behind_a_huge_counter(rng)
    if rng.random() < 0.4:
        return recurrence(rng), None
    return Lasso(system(rng), rng.random() < 0.5), None


def recurrence(rng):
    vass = system(rng)
    chances = rng.choices((0.2, 0.4, 0.7), k=rng.choice((1, 1, 2, 3)))
    rules = range(len(vass.rules))
    return Lasso(
        vass, False, tuple(frozenset(r for r in rules if rng.random() < p) for p in chances)
    )


def system(rng):
    makers = [
        lambda rng: _encoded(rng, ("unbounded", "terminates")).vass,
        lambda rng: brute.random_bounded_reach(rng).vass,
        brute.random_vass,
        tangled.tangle,
        tangled.phases,
    ]
    vass = rng.choice(makers)(rng)
    return _with_decoys(rng, vass) if rng.random() < 0.3 else vass


def _with_decoys(rng, vass):
    """Adds tempting rules that never fire, since they need one token in two places."""
    here, there = vass.dimension, vass.dimension + 1
    tested = {c for part in vass.components for counters in part.empty for c in counters}
    free = [c for c in range(vass.dimension) if c not in tested]
    guard = ((here, 1), (there, 1))
    rules = [Rule(take=guard[:1], give=guard[1:])]
    for rule in rng.sample(vass.rules, min(2, len(vass.rules))):
        stay = tuple(move._replace(target=move.source) for move in rule.moves)
        gifts = tuple((c, 1) for c in free if rng.random() < 0.7)
        rules.append(Rule(stay, guard, gifts + guard))
    return Vass(vass.components, (*vass.initial, 1, 0), (*vass.rules, *rules))


def _encoded(rng, asks):
    shape = {"bounded": rng.choice((1, 1, 0.3)), "lossy": rng.choice((0, 0.5))}
    return encode(*random_case(rng.getrandbits(32), asks, **shape)).question


def _planted(rng):
    """The end of a long walk, which may also take a loop very many times."""
    while not (vass := system(rng)).passes_zero_tests(vass.start):
        pass
    at, earlier, turns = vass.start, {}, rng.choice((0, 0, 40, 10**9))
    for _ in range(rng.choice((10, 60, 400))):
        if not (following := [after for _, after in brute.successors(vass, at)]):
            break
        earlier[at.states] = at.counters
        at = rng.choice(following)
        before = earlier.get(at.states, at.counters)
        if rng.random() < 0.1 and all(map(le, before, at.counters)):
            pairs = zip(before, at.counters, strict=True)
            at = at._replace(counters=tuple(new + turns * (new - old) for old, new in pairs))
            earlier.clear()
    kept = rng.choice((1, 1, 0.6))
    atoms = [atom for atom in f.conjuncts(brute.exactly(at)) if rng.random() < kept]
    return Reach(vass, f.all_of(atoms)), True


def _huge_product(rng):
    stages, factor, modulus = rng.randint(2, 25), rng.randint(2, 3), rng.randint(2, 5)
    chain = rng.random() < 0.5
    made = (multiplier_chain if chain else multiplier)(stages, factor)
    end = made.at(stages - 1, "done") if chain else made.at("main", stages)
    remainder = rng.randrange(modulus)
    target = f.all_of([end, f.congruent({stages: 1}, remainder, modulus)])
    return Reach(made.build(), target), factor**stages % modulus == remainder


def _pump_behind_a_huge_counter(rng):
    stages, factor, step = rng.randint(2, 25), rng.randint(2, 3), rng.randint(2, 4)
    made = multiplier(stages, factor, spare=1)
    made.empty["main", "pump"] = tuple(range(stages + 1))
    made.path("main", stages, stages, *[(stages, -1)] * step)
    made.path("main", stages, "pump")
    made.path("main", "pump", "pump", (stages + 1, 1))
    return Lasso(made.build(), rng.random() < 0.5), factor**stages % step == 0
