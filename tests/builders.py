"""Models of any size whose answers are known by construction."""

from logicfifo.model.machines import (
    TAU,
    Action,
    Channel,
    Model,
    Process,
    Transition,
    messages_by_channel,
)


def build(final=("end",), **processes):
    """Each process is 'source action target' triples, with commas between, the start first."""
    made = {}
    for name, text in processes.items():
        triples = [part.split() for part in text.split(",")]
        transitions = tuple(dict.fromkeys(Transition(s, _action(a), t) for s, a, t in triples))
        ends = frozenset(t.target for t in transitions if t.target in final)
        made[name] = Process(name, transitions[0].source, transitions, ends)
    messages = messages_by_channel(made.values())
    return Model("built", {c: Channel(c, messages[c]) for c in messages}, made, {})


def _action(text):
    kind = next((mark for mark in "!?" if mark in text), None)
    return Action(kind, *text.split(kind)) if kind else TAU


def pipeline(relays):
    """The source sends (a b)* z, and the sink expects just that."""
    processes = {"source": "0 c0!a 1, 1 c0!b 0, 0 c0!z end"}
    for i in range(relays):
        processes[f"relay{i}"] = ", ".join(
            f"idle c{i}?{m} {m}, {m} c{i + 1}!{m} {'end' if m == 'z' else 'idle'}" for m in "abz"
        )
    return build(**processes, sink=f"0 c{relays}?a 1, 1 c{relays}?b 0, 0 c{relays}?z end")


def formula(variables, clauses):
    """`main` gets to `end` if the clauses have a model. It passes the queue round for each."""
    moves = [f"v{v} c!{bit} v{v + 1}" for v in range(1, variables + 1) for bit in "01"]
    start = f"v{variables + 1}"
    for k, clause in enumerate(clauses):
        level = {False: start}
        for v in range(1, variables + 1):
            following = {}
            for true, state in level.items():
                for bit, literal in (("0", -v), ("1", v)):
                    now = true or literal in clause
                    following[now] = f"k{k}_{v}_{now}"
                    moves.append(
                        f"{state} c?{bit} {state}_{bit}, {state}_{bit} c!{bit} {following[now]}"
                    )
            level = following
        start = level[True]
    return build(main=", ".join([*moves, f"{start} tau end"]))


def random_clauses(rng, variables, count):
    return [
        [v * rng.choice([1, -1]) for v in rng.sample(range(1, variables + 1), 3)]
        for _ in range(count)
    ]
