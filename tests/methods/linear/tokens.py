"""Systems that pass tokens round, and so have linear invariants, but for a slip now and then."""

import random

from logicfifo import InputError, from_dict


def model_of(processes, query, channels, **more):
    """Each process has its variables and its transitions, and starts where the first does."""
    described = {
        name: {"variables": variables, "initial": lines[0].split()[0], "transitions": lines}
        for name, (variables, lines) in processes.items()
    }
    document = {"version": 2, "channels": channels, "processes": described, "queries": {"q": query}}
    model = from_dict(document | more)
    return model, model.queries["q"]


def random_tokens(seed):
    rng = random.Random(seed)
    while True:
        try:
            return _drawn(rng)
        except InputError as error:
            if not error.cause.startswith("queries.q.where"):
                raise


def _drawn(rng):
    size, total = rng.randint(2, 3), rng.randint(1, 4)
    worth = {"a": 1, "b": rng.choice([1, 2, 3])}
    processes = {}
    for index in range(size):
        states, lines = ["s0"], []
        onward = f"c{(index + 1) % size}"
        for kind, message in [
            ("!", "a"),
            ("?", "a"),
            *zip("!?!?", rng.choices("ab", k=4), strict=True),
        ]:
            source = "s0" if len(lines) < 2 else rng.choice(states)
            target = "s0" if source != "s0" or rng.random() < 0.6 else rng.choice(["s1", "s2"])
            states.append(target)
            value = worth[message] + (rng.choice([-1, 1]) if rng.random() < 0.02 else 0)
            channel = onward if kind == "!" else f"c{index}"
            channel = f"c{rng.randrange(size)}" if rng.random() < 0.1 else channel
            lines.append(
                f"{source} -> {target}: if x >= {value}; {channel}!{message}; x := x - {value}"
                if kind == "!"
                else f"{source} -> {target}: {channel}?{message}; x := x + {value}"
            )
        room = max(1, total - (index > 0 and rng.random() < 0.15))
        processes[f"p{index}"] = ({"x": f"0..{room} = {0 if index else total}"}, lines)
    channels = {
        f"c{index}": {"lossy": rng.random() < 0.15, "ordered": rng.random() < 0.8}
        | ({"capacity": rng.randint(1, 3)} if rng.random() < 0.25 else {})
        for index in range(size)
    }
    query = {"ask": rng.choice(["reach"] * 4 + ["deadlock", "reception", "failure", "unbounded"])}
    if query["ask"] == "reach":
        query["where"] = " and ".join(_test(rng, size, total) for _ in range(rng.randint(1, 3)))
    return model_of(processes, query, channels)


def _test(rng, size, total):
    def number(depth):
        if not depth or rng.random() < 0.2:
            return rng.choice(["p{}.x", "p{}.x", "len(c{})"]).format(rng.randrange(size))
        forms = ["{} + {}"] * 5 + ["{} - {}", "{} * {}", "2 * {}", "max({}, {})", "min({}, {})"]
        forms += [
            "({} - 2) // 2",
            "({} - 1) % 3",
            "{} // -2",
            "{} if p0@s0 else {}",
            "abs({} - {})",
        ]
        return f"({rng.choice(forms).format(number(depth - 1), number(depth - 1))})"

    def comparison():
        mark = rng.choice([">", ">", ">=", "==", "!=", "<"])
        return f"{number(2)} {mark} {rng.randint(total - 1, total + 1)}"

    return f"({comparison()} or {comparison()})" if rng.random() < 0.3 else comparison()
