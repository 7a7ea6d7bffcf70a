"""Random version 2 models, each a function of a seed, with every kind of statement."""

import random

from logicfifo import InputError, from_dict

MESSAGES = {"go": [], "num": ["Small"], "pair": ["Id", "Mode"], "flag": ["bool"]}
SAFETY = ("reach", "deadlock", "reception", "failure")


class _Scope:
    """Names by sort: `int`, `bool` or `Mode`."""

    def __init__(self, rng, wild, names, arrays=()):
        self.rng, self.wild, self.names, self.arrays = rng, wild, dict(names), dict(arrays)

    def fresh(self, sort):
        name = f"v{len(self.names)}"
        self.names[name] = sort
        return name

    def inner(self):
        return _Scope(self.rng, self.wild, self.names, self.arrays)

    def loop(self):
        """A `for`, and the scope inside it."""
        domain = self.rng.choice(["Id", "Id", "0..1", f"0..{self.value('Id', 0)}"])
        inner = self.inner()
        text = f"for {inner.fresh('int')} in {domain}"
        return text + f" if ({inner.expression('bool', 1)})" * (self.rng.random() < 0.4), inner

    def value(self, kind, depth=1):
        """Of a type; now and then outside it."""
        if kind not in ("Id", "Small"):
            return self.expression(kind, depth)
        text = self.expression("int", depth)
        return text if self.rng.random() < self.wild else f"({text}) % {'N' if kind == 'Id' else 3}"

    def expression(self, sort, depth):
        rng = self.rng
        if not depth or rng.random() < 0.35:
            arrays = [name for name, each in self.arrays.items() if each == sort]
            if arrays and rng.random() < 0.3:
                return f"{rng.choice(arrays)}[{self.inner_index()}]"
            own = [name for name, each in self.names.items() if each == sort]
            literals = {
                "int": ["0", "1", "2", "N"],
                "bool": ["true", "false"],
                "Mode": ["lo", "hi"],
            }
            return rng.choice(own[-3:] if own and rng.random() < 0.7 else literals[sort])

        def part(each=sort):
            return f"({self.expression(each, depth - 1)})"

        kind = rng.random()
        if kind < 0.1 or sort == "Mode":
            return f"{part()} if {part('bool')} else {part()}"
        if kind < 0.22:
            loop, inner = self.loop()
            fold = "sum" if sort == "int" else rng.choice(["all", "any"])
            return f"{fold}(({inner.expression(sort, depth - 1)}) {loop})"
        if sort == "int":
            divisor = part() if rng.random() < self.wild else "2"
            forms = [f"{part()} {mark} {part()}" for mark in "++-*"]
            forms += [f"{part()} // {divisor}", f"{part()} % {divisor}", f"abs({part()} - 1)"]
            return rng.choice(
                [*forms, f"min({part()}, {part()})", f"max({part()}, 1)", f"-{part()}"]
            )
        comparison = rng.choice(["==", "!=", "<", "<=", ">", ">="])
        forms = [f"{part('int')} {comparison} {part('int')}"] * 4 + [f"{part('Mode')} == lo"]
        forms += [f"not {part()}", f"{part()} and {part()}", f"{part()} or {part()}"]
        return rng.choice([*forms, f"{part('int')} in (0, 2)", f"0 < {part('int')} <= 1"])

    def inner_index(self):
        return _Scope(self.rng, self.wild, self.names).value("Id", 0)


_SORTS = {"Id": "int", "Small": "int", "bool": "bool", "Mode": "Mode"}


def _statement(scope, variables, channels, mark=None):
    rng = scope.rng
    kind = mark or rng.choice(
        ["!", "?", ":=", ":=", ":=", "if", "choose", "choose", "assert", "tau"]
    )
    if kind == "tau" or (kind == ":=" and not variables) or (kind == "assert" and not scope.wild):
        return "tau"
    if kind in ("if", "assert"):
        return f"{kind} {scope.expression('bool', 2)}"
    if kind == "choose":
        domain = rng.choice(["Id", "Mode", "bool", f"1..{scope.value('Small', 0)}"])
        return f"choose {scope.fresh(_SORTS.get(domain, 'int'))} in {domain}"
    loop, inner = scope.loop() if rng.random() < 0.2 else ("", scope)
    if kind == ":=":
        name = rng.choice(list(variables))
        target = name.replace("[Id]", f"[{inner.value('Id', 0)}]")
        return f"{target} := ({inner.value(variables[name], 2)}) {loop}"
    name = rng.choice(list(channels))
    channel, message = name.replace("[Id]", f"[{inner.value('Id', 0)}]"), rng.choice(channels[name])
    if kind == "?" and rng.random() < 0.1:
        return f"{channel}?_ {loop}"
    fields = []
    for each in MESSAGES[message]:
        choice = rng.random() if kind == "?" else 1
        fields.append(
            "_"
            if choice < 0.25
            else inner.fresh(_SORTS[each])
            if choice < 0.7
            else inner.value(each)
        )
    if loop:  # what a receive binds there is not used afterwards, but its names stay taken
        scope.names |= dict.fromkeys(inner.names.keys() - scope.names.keys())
    return f"{channel}{kind}{message}" + f"({', '.join(fields)})" * bool(fields) + f" {loop}"


def random_document(seed, asks=SAFETY, finite=False):
    """With `finite`, every channel has a capacity."""
    rng = random.Random(seed)
    wild = rng.choice([0, 0, 0.15])
    names = rng.sample(["c", "d", "box[Id]"], rng.randint(1, 2))
    channels = {name: rng.sample(list(MESSAGES), rng.randint(1, 2)) for name in names}
    processes, observed = {}, {}
    for head in rng.choice(
        [["p"], ["p", "q"], ["p", "q"], ["node[i in Id]"], ["p", "node[i in Id]"]]
    ):
        offered = {"x": "Small", "b": "bool", "mode": "Mode", "seen[Id]": "bool", "at[Id]": "Id"}
        variables = dict(rng.sample(sorted(offered.items()), rng.randint(0, 3)))
        sorts = {name: _SORTS[kind] for name, kind in variables.items()}
        scalars = {n: s for n, s in sorts.items() if "[" not in n} | (
            {"i": "int"} if "[" in head else {}
        )
        arrays = {n.removesuffix("[Id]"): s for n, s in sorts.items() if "[" in n}
        states, transitions = ["s0"], []
        for _ in range(rng.randint(2, 5)):
            source, target = rng.choice(states), f"s{rng.randint(0, min(len(states), 2))}"
            states += [target] * (target not in states)
            scope = _Scope(rng, wild, scalars, arrays)
            marks = [None] * rng.randint(0, 3) + [rng.choice("!?")]
            rng.shuffle(marks)
            text = "; ".join(_statement(scope, variables, channels, mark) for mark in marks)
            transitions.append({"from": source, "action": text, "to": target})
        declared = {
            n: f"{k} = 1" if k in ("Id", "Small") and rng.random() < 0.3 else k
            for n, k in variables.items()
        }
        final = [state for state in states if rng.random() < 0.5]
        processes[head] = {
            "variables": declared,
            "initial": "s0",
            "final": final,
            "transitions": transitions,
        }
        for member in ["node[0]", "node[N - 1]"] if "[" in head else [head]:
            observed |= {f"{member}@{state}": "bool" for state in states}
            observed |= {f"{member}.{n.replace('Id', '1')}": sort for n, sort in sorts.items()}
    observed |= {f"len({name.replace('Id', '0')})": "int" for name in names if rng.random() < 0.5}
    query = {"ask": rng.choice(asks)}
    if query["ask"] in ("reach", "recovers") or (query["ask"] == "deadlock" and rng.random() < 0.3):
        parts = (
            _Scope(rng, 0, rng.sample(sorted(observed.items()), min(len(observed), 4))).expression(
                "bool", 2
            )
            for _ in range(rng.randint(1, 3))
        )
        query["where"] = " and ".join(f"({part})" for part in parts)
    return {
        "version": 2,
        "constants": {"N": rng.choice([2, 2, 3])},
        "types": {"Id": "0..N - 1", "Small": "0..2", "Mode": ["lo", "hi"]},
        "messages": MESSAGES,
        "channels": {name: _settings(rng, finite) for name in names},
        "processes": processes,
        "queries": {"q": query},
    }


def _settings(rng, finite):
    settings = {"lossy": rng.random() < 0.15, "ordered": rng.random() < 0.8}
    return settings | ({"capacity": rng.randint(1, 2)} if finite or rng.random() < 0.5 else {})


def random_data_case(seed, asks=SAFETY, finite=False):
    """A model and its query. A refused `where`, or a clash of bound names, is drawn again."""
    for attempt in range(100):
        try:
            model = from_dict(random_document(f"{seed} {attempt}", asks, finite))
        except InputError as error:
            if not error.cause.startswith("queries.q.where") and "also takes" not in error.cause:
                raise
        else:
            return model, model.queries["q"]
    raise AssertionError("no query was accepted")
