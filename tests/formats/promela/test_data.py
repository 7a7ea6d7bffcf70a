"""Version 2 models mean to SPIN what they mean to the interpreter. EXAMPLES=n tries more."""

import itertools
import os

import pytest

from logicfifo import InputError, from_dict
from logicfifo.formats.common.request import Request
from logicfifo.formats.writing import export
from tests.data.generators import SAFETY, random_data_case
from tests.oracle import brute_force
from tests.spin import needs_spin, spin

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
@pytest.mark.parametrize("seed", range(int(os.environ.get("EXAMPLES", 8))))
def test_spin_agrees_with_brute_force(seed):
    model, query, answer = generated(seed)
    variant = VARIANTS[seed % 3] | ({"strict": False} if answer == "yes" else {})
    assert spin(model, query, 4, **variant) == answer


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
