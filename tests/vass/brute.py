"""Random small networks, and brute force on them. Shares no code with the methods.

`random_reach(rng)` and `random_lasso(rng)` make questions; `reach_questions` and `lasso_questions`
are the same as Hypothesis strategies. `agree(question, verdict)` checks a method's verdict.
"""

import random
from collections import deque

from hypothesis import strategies as st

from logicfifo.vass import formulas as f
from logicfifo.vass.questions import Lasso, Reach, confirm
from logicfifo.vass.system import Component, Configuration, Move, Rule, Vass


def random_vass(rng, components=None, dimension=None, rules=None, largest=2, zero_tests=None):
    components = rng.randint(0, 3) if components is None else components
    dimension = rng.randint(1, 4) if dimension is None else dimension
    rules = rng.randint(1, 5 + 3 * components) if rules is None else rules
    zero_tests = rng.random() < 0.4 if zero_tests is None else zero_tests
    sizes = [rng.randint(1, 4) for _ in range(components)]
    # A tested counter belongs to one component, whose states from `border` on demand it empty.
    tests = {}
    for counter in range(dimension if zero_tests and components else 0):
        owner = rng.randrange(components)
        if sizes[owner] > 1 and rng.random() < 0.6:
            tests[counter] = (owner, rng.randrange(1, sizes[owner]))
    parts = tuple(_component(index, size, tests) for index, size in enumerate(sizes))
    made = tuple(_rule(rng, sizes, dimension, largest, tests) for _ in range(rules))
    return Vass(parts, tuple(rng.choice((0, 0, 0, 1, 1, 2, 3)) for _ in range(dimension)), made)


def _component(index, size, tests):
    own = {counter: border for counter, (owner, border) in tests.items() if owner == index}
    empty = tuple(tuple(c for c, border in own.items() if s >= border) for s in range(size))
    return Component(size, 0, empty if own else ())


def _rule(rng, sizes, dimension, largest, tests):
    moves = {}
    for index in rng.sample(range(len(sizes)), min(len(sizes), rng.choice((0, 1, 1, 1, 1, 2, 3)))):
        source = min(rng.randrange(sizes[index]), rng.randrange(sizes[index] + 1))
        target = rng.randrange(sizes[index])
        if any(owner == index and target < border <= source for owner, border in tests.values()):
            target = source
        moves[index] = Move(index, source, target)
    take, give = {}, {}
    for side in (take, give):
        for counter in rng.sample(range(dimension), min(dimension, rng.choice((0, 1, 1, 1, 2)))):
            side[counter] = rng.choice((1, rng.randint(1, largest)))
    if dimension and rng.random() < 0.15:  # a guard that asks for more than the rule takes
        counter, extra = rng.randrange(dimension), rng.randint(1, largest)
        take[counter] = take.get(counter, 0) + extra
        give[counter] = give.get(counter, 0) + extra
    for counter in sorted((take.keys() | give.keys()) & tests.keys()):
        owner, border = tests[counter]
        state = rng.randrange(border)
        if moves.setdefault(owner, Move(owner, state, state)).source >= border:
            take.pop(counter, None)
            give.pop(counter, None)
    return Rule(*(tuple(sorted(side)) for side in (moves.values(), take.items(), give.items())))


def random_formula(rng, vass, depth=2, upward=False):
    """With `upward`, the formula is upward closed in the counters."""
    if depth and rng.random() < 0.7:
        parts = [random_formula(rng, vass, depth - 1, upward) for _ in range(rng.randint(2, 3))]
        return (f.all_of if rng.random() < 0.65 else f.any_of)(parts)
    if vass.components and (not vass.dimension or rng.random() < 0.35):
        index = rng.randrange(len(vass.components))
        size = vass.components[index].size
        return f.in_state(index, rng.sample(range(size), rng.randint(1, max(1, size - 1))))
    if not vass.dimension:
        return f.TRUE
    counters = rng.sample(range(vass.dimension), min(vass.dimension, rng.choice((1, 1, 1, 2))))
    if upward:
        return f.at_least({c: rng.choice((1, 1, 2)) for c in counters}, rng.randint(1, 4))
    weights = {c: rng.choice((1, 1, 1, 2, -1)) for c in counters}
    if rng.random() < 0.15:
        modulus = rng.randint(2, 4)
        return f.congruent(weights, rng.randrange(modulus), modulus)
    return rng.choice((f.at_least, f.at_most, f.equal))(weights, rng.randint(0, 4))


def random_configuration(rng, vass):
    """A target of exactly one configuration."""
    return f.all_of(
        [f.in_state(i, [rng.randrange(part.size)]) for i, part in enumerate(vass.components)]
        + [f.equal({c: 1}, rng.choice((0, 0, 1, 2, 3))) for c in range(vass.dimension)]
    )


def exactly(at):
    return f.all_of(
        [f.in_state(index, [state]) for index, state in enumerate(at.states)]
        + [f.equal({counter: 1}, value) for counter, value in enumerate(at.counters)]
    )


def random_reach(rng, upward=False, **shape):
    vass = random_vass(rng, **shape)
    if not upward and rng.random() < 0.25:
        return Reach(vass, random_configuration(rng, vass))
    for _ in range(4):  # a target that holds at the start tests little
        target = random_formula(rng, vass, upward=upward)
        if not f.holds(target, vass.start):
            break
    return Reach(vass, target)


def random_bounded_reach(rng):
    """A larger net that makes no token, with chains in it, and a target near a reachable one."""
    size = rng.randint(4, 9)
    vass = random_vass(rng, rng.randint(0, 2), size, rng.randint(4, 14))
    tested = {c for part in vass.components for counters in part.empty for c in counters}
    free = [c for c in range(size) if c not in tested]
    rules = [r for r in vass.rules if sum(r.effect().values()) <= 0]
    for _ in range(rng.randint(1, 6) if len(free) > 1 else 0):
        source, target = rng.sample(free, 2)
        rules.append(Rule(take=((source, 1),), give=((target, 1),)))
    vass = Vass(vass.components, tuple(rng.choice((0, 0, 1, 2)) for _ in range(size)), tuple(rules))
    end = rng.choice(list(explore(vass, 100)[0]) or [vass.start])
    parts = [f.in_state(i, [state]) for i, state in enumerate(end.states) if rng.random() < 0.7]
    for counter, value in enumerate(end.counters):
        compare = rng.choice((f.equal, f.equal, f.at_least, f.at_most))
        if rng.random() < 0.7:
            parts.append(compare({counter: 1}, max(0, value + rng.choice((0,) * 8 + (1, -1)))))
    return Reach(vass, f.all_of(parts))


def random_lasso(rng, **shape):
    return Lasso(random_vass(rng, **shape), rng.random() < 0.5)


seeds = st.integers(0, 2**32).map(random.Random)
reach_questions = seeds.map(random_reach)
lasso_questions = seeds.map(random_lasso)


def successors(vass, at):
    """Each (rule index, next configuration), with zero tests checked at every step."""
    for index, rule in enumerate(vass.rules):
        if any(at.states[move.component] != move.source for move in rule.moves):
            continue
        if any(at.counters[counter] < amount for counter, amount in rule.take):
            continue
        states, counters = list(at.states), list(at.counters)
        for move in rule.moves:
            states[move.component] = move.target
        for counter, amount in rule.take:
            counters[counter] -= amount
        for counter, amount in rule.give:
            counters[counter] += amount
        after = Configuration(tuple(states), tuple(counters))
        if vass.passes_zero_tests(after):
            yield index, after


def explore(vass, limit=1500):
    """Breadth first: each configuration's parent, and whether these are all that are reachable."""
    if not vass.passes_zero_tests(vass.start):
        return {}, True
    parent, queue = {vass.start: None}, deque([vass.start])
    while queue and len(parent) <= limit:
        at = queue.popleft()
        for _, after in successors(vass, at):
            if after not in parent:
                parent[after] = at
                queue.append(after)
    return parent, not queue


def oracle(question, limit=1500):
    """Whether a run exists, or None if `limit` configurations do not tell."""
    parent, complete = explore(question.vass, limit)
    if isinstance(question, Reach):
        if any(f.holds(question.target, at) for at in parent):
            return True
        return False if complete else None
    if question.through:
        found = _recurs(question, parent)
        return found if found or complete else None
    if complete:
        return not question.growing and _has_cycle(question.vass, parent)
    return True if any(_covers_an_ancestor(at, parent) for at in parent) else None


def _recurs(question, configurations):
    """A cycle through every set, or such a path to a greater configuration, from an early one."""
    edges = {
        at: [edge for edge in successors(question.vass, at) if edge[1] in configurations]
        for at in configurations
    }
    alive = set(edges)
    while True:  # keep those from which each set can be met again (Emerson and Lei)
        before = len(alive)
        for rules in question.through:
            sources = {at: [] for at in alive}
            for at in alive:
                for _, to in edges[at]:
                    sources.get(to, []).append(at)
            stack = [at for at in alive if any(r in rules and to in alive for r, to in edges[at])]
            alive = set(stack)
            while stack:
                fresh = set(sources[stack.pop()]) - alive
                alive |= fresh
                stack += fresh
        if len(alive) == before:
            break
    return bool(alive) or any(_pumps_from(at, question.through, edges) for at in [*edges][:25])


def _pumps_from(start, through, edges):
    order = [(start, frozenset(through))]
    seen = set(order)
    for at, due in order:
        covers = at.states == start.states and all(map(int.__le__, start.counters, at.counters))
        if covers and not due:
            return True
        for rule, to in edges[at]:
            if (pair := (to, frozenset(s for s in due if rule not in s))) not in seen:
                seen.add(pair)
                order.append(pair)
    return False


def _covers_an_ancestor(at, parent):
    before = parent[at]
    while before is not None:
        if before.states == at.states and all(map(int.__le__, before.counters, at.counters)):
            return True
        before = parent[before]
    return False


def _has_cycle(vass, configurations):
    edges = {at: [after for _, after in successors(vass, at)] for at in configurations}
    incoming = dict.fromkeys(edges, 0)
    for targets in edges.values():
        for after in targets:
            incoming[after] += 1
    removed = [at for at, count in incoming.items() if not count]
    for at in removed:
        for after in edges[at]:
            incoming[after] -= 1
            if not incoming[after]:
                removed.append(after)
    return len(removed) < len(edges)


def agree(question, verdict, limit=1500):
    """A run must replay, and brute force must not find one where the verdict denies it."""
    if verdict is None or verdict.exists is None:
        return
    if verdict.exists:
        confirm(question, verdict)
    else:
        assert oracle(question, limit) is not True, (question, verdict)
