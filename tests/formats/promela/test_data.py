"""Version 2 models mean to SPIN what they mean to the interpreter. EXAMPLES=n tries more."""

import itertools
import os
import random
from pathlib import Path

import pytest

from logicfifo import InputError, from_dict, load
from logicfifo.formats.common.request import Request
from logicfifo.formats.writing import export
from tests.data.generators import SAFETY, random_data_case
from tests.oracle import brute_force
from tests.spin import needs_spin, spin

MODELS = Path(__file__).parents[3] / "models"
EXAMPLES = int(os.environ.get("EXAMPLES", 8))
VARIANTS = [{}, {"plain": True, "atomic": True, "strict": True}, {"plain": True}]


def generated(seed):
    """Every ask with both answers, and with more than a few configurations."""
    ask, answer = SAFETY[seed % 4], ("yes", "no")[seed // 4 % 2]
    for attempt in itertools.count():
        model, query = random_data_case(f"{seed} {attempt}", (ask,), finite=attempt % 2)
        if brute_force(model, query, 4).answer is None:
            truth = brute_force(model, query, 400, longest=4)
            if truth.answer == answer:
                return model, query, answer


@needs_spin
@pytest.mark.parametrize("seed", range(EXAMPLES))
def test_spin_agrees_with_brute_force(seed):
    model, query, answer = generated(seed)
    variant = VARIANTS[seed % 3] | ({"strict": False} if answer == "yes" else {})
    assert spin(model, query, 4, **variant) == answer


@needs_spin
@pytest.mark.parametrize(
    ("name", "constants", "query", "answer"),
    [
        ("german", {"N": 2, "CAREFUL": 0}, "incoherent", "yes"),
        ("german", {"N": 2}, "incoherent", "no"),
        ("ricart-agrawala", {"N": 3}, "both_inside", "no"),
        ("philosophers", {"N": 3, "LEFTY": 0}, "deadlock", "yes"),
    ],
)
def test_protocols(name, constants, query, answer):
    model = load(MODELS / f"{name}.yaml", constants=constants)
    assert spin(model, model.queries[query], strict=True, atomic=True) == answer


def fusable(seed):
    """Processes with channels of their own, and several actions in a transition."""
    rng = random.Random(seed)
    ask, answer = rng.choice(["reach", "deadlock"]), rng.choice(["yes", "no"])
    while True:
        processes = {}
        for k in range(3):
            actions = [f"c[{k}]?m({v})" for v in "01_"] + ["c[3]?m(_)", "c[3]!m(0)"]
            actions += [f"c[{(k + 1) % 3}]!m({v})" for v in "01x"]
            rules = [
                f"{source} -> {rng.choice('stu')}: "
                + "; ".join(rng.choices([*actions, "x := 1 - x"], k=rng.randint(1, 3)))
                for source in "sst"
            ]
            more = {"variables": {"x": "0..1"}, "states": list("stu"), "final": ["u"]}
            processes[f"p{k}"] = (more, *rules)
        facts = [f"p{k}{fact}" for k in range(3) for fact in ("@s", "@t", "@u", ".x == 1")]
        where = " and ".join(rng.choice(["", "not "]) + each for each in rng.sample(facts, 3))
        settings = rng.choice([{}, {}, {"capacity": 1}, {"lossy": True}])
        model, query = protocol(processes, {"ask": ask, "where": where}, {"c[0..3]": settings})
        is_large = brute_force(model, query, 12).answer is None
        if is_large and brute_force(model, query, 500, longest=4).answer == answer:
            return model, query, answer


@needs_spin
@pytest.mark.parametrize("seed", range(EXAMPLES // 2))
def test_fused_steps_and_exclusive_ends_keep_the_answer(seed):
    model, query, answer = fusable(seed)
    assert spin(model, query, 4, plain=True, atomic=True, strict=answer == "no") == answer


def protocol(processes, query, channels):
    written = {
        name: {"initial": "s", **more, "transitions": [dict([t.split(": ")]) for t in transitions]}
        for name, (more, *transitions) in processes.items()
    }
    document = {"version": 2, "processes": written, "queries": {"q": query}}
    model = from_dict({"messages": {"m": ["-3..3"]}, "channels": channels, **document})
    return model, model.queries["q"]


def reach(where):
    return {"ask": "reach", "where": where}


def ltl(formula, fairness):
    return {"ask": "ltl", "formula": formula, "fairness": fairness}


PAIR = {"variables": {"x": "-3..3 = -3", "y": "-3..3 = 2"}}
ARRAY = {"variables": {"a[j in 0..2]": "-3..3 = j - 2", "k": "0..2"}}
BUSY = {"p": ({}, "s -> s: tau"), "r": ({}, "s -> t: tau")}
WORDS = ["int", "now", "do", "od", "timeout", "II", "SYNC", "linux", "uchar", "_pid", "len_"]
CASES = {
    "division rounds down": (
        {"p": (PAIR, "s -> t: c!m(x // y); c?m(v); y := x % y; x := v")},
        reach("p@t and p.x == -2 and p.y == 1 and p.y % -2 == -1"),
        "yes",
    ),
    "a swap": (
        {"p": (PAIR, "s -> t: choose v in x..x; x := y; y := v; x := x + y; y := x - y")},
        reach("p@t and p.x == -1 and p.y == 2"),
        "yes",
    ),
    "a failure keeps the values from before": (
        {"p": (PAIR, "s -> t: y := 0; x := x - 1")},
        reach("p.y == 0"),
        "no",
    ),
    "a guard leaves the message": (
        {"p": ({"final": ["t"]}, "s -> u: c!m(1)", "u -> t: c?m(v); if v < 0")},
        {"ask": "deadlock", "where": "p@u and len(c) == 1"},
        "yes",
    ),
    "values are picked first": (
        {
            "p": (
                ARRAY,
                "s -> t: a[(j + 1) % 3] := 3 for j in 0..2 if a[j] < 0;"
                " assert a[2] == 3 and a[k] == -2",
            )
        },
        {"ask": "failure"},
        "no",
    ),
    "contents": (
        {"p": ({}, "s -> t: c!m(j) for j in -1..1")},
        {"ask": "reach", "contents": {"c": "m(-1) m(_) m(1)"}},
        "yes",
    ),
    "a family with two indices": (
        {
            "p[i in 1..2][j in -1..1]": (
                {"variables": {"x": "-3..3 = j - 1", "a[k in 0..1]": "bool = k == 1"}},
                "s -> t: a[0] := x == j - 1; x := i + j",
            )
        },
        reach(
            "all(p[i][j].a[0] and p[i][j].a[1] and p[i][j].x == i + j for i in 1..2 for j in -1..1)"
        ),
        "yes",
    ),
    "a process with nothing to do": ({"p": ({},)}, {"ask": "deadlock"}, "yes"),
    "a formula that is constant": (BUSY, ltl("always(1 > 2)", "weak"), "no"),
    "weak fairness": (BUSY, ltl("eventually(r@t)", "weak"), "yes"),
    "no fairness": (BUSY, ltl("eventually(r@t)", "none"), "no"),
    "a full queue is no end of a run": (
        {"p": ({}, "s -> t: c!m(0)", "t -> s: tau")},
        ltl("always(eventually(p@s)) and always(eventually(p@t))", "none"),
        "yes",
    ),
    "a long condition in a formula": (
        {"p": (PAIR, "s -> s: if x < 3; x := x + 1")},
        ltl(
            "until(abs(p.x) % 2 == 1 or p.x < 0, p.x == 0) and eventually(always(p.x == 3))", "none"
        ),
        "yes",
    ),
    "words of Promela, C and pan.c": (
        {
            word: (
                {"variables": dict.fromkeys(WORDS[5:], "bool")},
                f"s -> {word}: c!{word}; {'; '.join(f'{w} := not {w}' for w in WORDS[5:])}",
            )
            for word in WORDS[:5]
        },
        reach("do@do and do.SYNC and do.linux and now.II"),
        "yes",
    ),
}


@needs_spin
@pytest.mark.parametrize("case", CASES)
def test_meaning(case):
    processes, query, answer = CASES[case]
    assert spin(*protocol(processes, query, ["c"])) == answer


@needs_spin
def test_a_strict_export_reports_a_full_queue():
    model, query = protocol({"p": ({}, "s -> s: c!m(0)")}, {"ask": "deadlock"}, ["c"])
    assert spin(model, query, strict=True) == "overflow"


def test_families_are_kept_unless_plain_names_are_asked_for():
    ring = {"node[i in 0..2]": ({}, "s -> s: c[(i + 1) % 3]!m(i); c[i]?m(_)")}
    model, query = protocol(ring, {"ask": "deadlock"}, {"c[0..2]": {}})
    kept = export(Request(model, "promela", query)).text
    assert "active [3] proctype proc_node()" in kept and "chan ch_c[3]" in kept
    plain = export(Request(model, "promela", query, plain=True, strict=True)).text
    assert "xs ch_c_0;" in plain and "xr ch_c_2;" in plain and "watcher" not in plain


@pytest.mark.parametrize(
    ("variables", "query", "cause"),
    [
        ({}, ltl("eventually(p@s)", "strong"), "strong fairness"),
        ({}, {"ask": "blocked"}, "blocked questions"),
        ({"x": "0..1000000000000"}, reach("p.x == 5"), "32 bits"),
    ],
)
def test_refusals(variables, query, cause):
    model, query = protocol({"p": ({"variables": variables}, "s -> s: c!m(0)")}, query, ["c"])
    with pytest.raises(InputError, match=cause):
        export(Request(model, "promela", query))


@needs_spin
@pytest.mark.parametrize("query", [{"ask": "deadlock"}, reach("p[253]@s and len(c[254]) == 0")])
def test_as_many_processes_and_channels_as_spin_has(query):
    case = protocol({"p[i in 0..253]": ({}, "s -> t: c[i]?m(_)")}, query, {"c[0..254]": {}})
    assert spin(*case, 1) == "yes"


@needs_spin
@pytest.mark.parametrize(("bound", "answer"), [("m(1) m(2)*", "yes"), ("m(2)*", "no")])
def test_a_bound_sees_the_fields(bound, answer):
    sender = {"p": (PAIR, "s -> t: x := 1", "t -> u: c!m(x); c!m(y)")}
    assert spin(*protocol(sender, reach("p@u"), {"c": {"bound": bound}})) == answer
