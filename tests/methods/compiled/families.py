"""Generated families of clients around a server, large enough that the reductions have work to do.

Some are symmetric, and some differ from that in one small thing.
"""

import random

from logicfifo import from_dict

_SERVER = [
    "requests?ask(j); last := j",
    "requests?ask(j); seen[j] := not seen[j]",
    "requests?ask(j); down[j]!go",
    "requests?ask(j); if not seen[j]; seen[j] := true; down[j]!stop",
    "choose j in Id; up[j]?ok; seen[j] := false",
    "choose j in Id; up[j]?ok; last := j",
    "choose j in Id; up[j]?_; down[j]!go",
    "choose j in Id; if seen[j]; seen[j] := false",
    "down[j]!go for j in Id if seen[j]; seen[j] := false for j in Id",
    "if sum(seen[j] for j in Id) > 1",
    "requests?ask(j); assert not all(seen[k] for k in Id)",
]
_CLIENT = ["down[i]?go", "down[i]?stop", "down[i]?go; up[i]!ok", "down[i]?_; up[i]!ok", "tau"]
_BIAS = ["requests?ask(1)", "requests?ask(j); if j > 1; down[j]!go", "down[last]!stop", "up[N]?ok"]
_WHERE = [
    "sum(client[i]@{a} for i in Id) > 1",
    "any(client[i]@{a} and client[j]@{b} for i in Id for j in Id if i != j)",
    "all(client[i]@{a} for i in Id) and server@{b}",
    "any(server.seen[i] and client[i]@{a} and len(down[i]) > 0 for i in Id)",
    "client[N]@{a} and client[1]@{b} and not client[2]@{a}",
    "client[2]@{a} and server.seen[N] and not server.seen[2]",
    "server.last == N and len(requests) > 1",
]


def family_case(seed):
    rng = random.Random(seed)

    def edges(texts, states):
        return [f"s{k % 3} -> s{rng.choice(states(k))}: {text}" for k, text in enumerate(texts)]

    serving = (
        rng.sample(_SERVER[:4], 1) + rng.sample(_SERVER, 3) + rng.sample(_BIAS, rng.random() < 0.3)
    )
    server = edges(serving, lambda k: [k + 1] if k < 2 else [0, 1, 2])
    server.append(f"s{rng.choice([1, 2])} -> s0: {rng.choice(['tau', *_SERVER])}")
    client = ["s0 -> s1: requests!ask(i)", f"s1 -> s2: {rng.choice(_CLIENT[:4])}"]
    client += [f"s{rng.choice([1, 2])} -> s{rng.choice([0, 2])}: {rng.choice(_CLIENT[:4])}"]
    query = {"ask": rng.choice(["reach", "reach", "reach", "deadlock", "reception", "failure"])}
    if query["ask"] == "reach" or (query["ask"] == "deadlock" and rng.random() < 0.5):
        query["where"] = rng.choice(_WHERE).format(
            a=f"s{rng.randint(1, 2)}", b=f"s{rng.randint(0, 2)}"
        )
    if query["ask"] == "reach" and rng.random() < 0.15:
        query["contents"] = {"requests": rng.choice(["ask(N) ask(1) _*", "ask(_) ask(_)"])}
    model = from_dict(
        {
            "version": 2,
            "constants": {"N": rng.choice([3, 3, 4])},
            "types": {"Id": "1..N"},
            "messages": {"ask": ["Id"]},
            "channels": {
                "requests": {"ordered": "contents" in query or rng.random() < 0.8},
                "down[Id]": {"lossy": rng.random() < 0.15}
                | ({"capacity": 1} if rng.random() < 0.3 else {}),
                "up[Id]": {"capacity": 1} if rng.random() < 0.3 else {},
            },
            "processes": {
                "server": {"variables": {"seen[Id]": "bool", "last": "Id"}, "initial": "s0"}
                | {"final": ["s0"], "transitions": server},
                "client[i in Id]": {"initial": "s0", "final": ["s2"], "transitions": client},
            },
            "queries": {"q": query},
        }
    )
    return model, model.queries["q"]
