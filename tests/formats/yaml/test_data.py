"""Version 2 of the model file: what it means, and what is said about slips."""

import random

import pytest
from hypothesis import given

import logicfifo
from logicfifo import InputError
from logicfifo.model.runs import unroll
from logicfifo.model.terms import leaves
from tests.formats.samples import FILES
from tests.generators import seeds

GUARD = FILES / "version-2.yaml"
HEAD = """\
version: 2
constants: {N: 3}
types: {Id: 0..N - 1, Mode: [shared, exclusive]}
messages: {m: [Id], two: [Id, Id], mode: [Mode]}
channels: {c: {}, "box[Id]": {}}
processes:
  p:
    variables: {x: Id, b: bool, "a[Id]": Id}
    initial: s
    transitions:
"""


def text(statements, query=""):
    return f"{HEAD}      - s -> t: {statements}\n" + f"queries:\n  q:\n    {query}\n" * bool(query)


def steps(statements):
    """Each run of the one transition: its actions, and where it ends."""
    process = logicfifo.loads(text(statements)).processes["p"]

    def runs(state):
        if not process.outgoing[state]:
            yield process.describe(state)
        for _, action, target in process.outgoing[state]:
            yield from (f"{action} {rest}" for rest in runs(target))

    return sorted(run.replace(", b=false, a=[0 0 0]", "") for run in runs(process.initial))


def test_the_guard_of_the_format_keeps_its_meaning():
    model = logicfifo.load(GUARD)
    assert list(model.processes) == ["home", "cache[0]", "cache[1]"]
    assert model.channels["requests"].messages[:2] == ("ask(0,shared)", "ask(0,exclusive)")
    report = logicfifo.check(model, timeout=120)
    assert [result.answer for result in report] == [result.expect for result in report]
    assert report.results[-1].query == "failure"


@pytest.mark.parametrize(
    ("statements", "runs"),
    [
        ("c?m(j); if j > 1; x := j", ["c?m(2) t (x=2)"]),
        ("x := 1; c?m(x)", ["c?m(1) t (x=1)"]),
        ("c?two(j, j); if j < 2", ["c?two(0,0) t (x=0)", "c?two(1,1) t (x=0)"]),
        ("c?m(N)", ["s (x=0)"]),
        ("c!m(1); if false; c!m(2)", ["s (x=0)"]),
        ("c!go box[1]?go", ["c!go box[1]?go t (x=0)"]),
        ("box[j]!m(j) for j in Id if j != 1", ["box[0]!m(0) box[2]!m(2) t (x=0)"]),
        ("box[j]!go for j in Id if false; x := 2", ["tau t (x=2)"]),
        ("x := x + 1 for j in 1..2 if x == 0", ["tau t (x=2)"]),
        (
            "box[j]?m(v) for j in 0..1; if v == 2",
            ["box[0]?m(0) s~t (x=0)", "box[0]?m(1) s~t (x=0)", "box[0]?m(2) box[1]?m(2) t (x=0)"],
        ),
        ("x := 1; c!go; x := N", ["c!go (failed) (x=0)"]),
        ("x := 1; c!go; c!m(N)", ["c!go tau (failed) (x=1)"]),
        ("box[N]?go", ["tau (failed) (x=0)"]),
        ("x := -7 // 2 % 3", ["tau t (x=2)"]),
        ("if x == 0 or 1 // x > 0", ["tau t (x=0)"]),
        ("if 1 // x > 0", ["tau (failed) (x=0)"]),
    ],
)
def test_what_statements_mean(statements, runs):
    assert steps(statements) == runs


def test_a_witness_is_in_the_users_words():
    model = logicfifo.loads(text("x := 2; a[1] := 1; c!m(x); c?m(j); b := true; assert j < x"))
    assert [
        step.to_json() for step in logicfifo.check(model, "failure")["failure"].witness.stem
    ] == [
        {"process": "p", "from": "s", "action": "c!m(2)", "to": "t", "continues": True}
        | {"changes": {"x": 2, "a[1]": 1}, "line": 11},
        {"process": "p", "from": "s", "action": "c?m(2)", "to": "t", "line": 11}
        | {
            "failure": {"statement": "assert j < x", "line": 11}
            | {"cause": "the assertion is false", "values": {"x": 2, "j": 2}}
        },
    ]


def test_a_loop_brings_back_even_the_forgotten_values():
    model = logicfifo.loads(text("tau").replace("s -> t: tau", "s -> s: c!go; b := true"))
    witness = logicfifo.check(model, "unbounded")["unbounded"].witness
    assert [step.changes for step in unroll(witness.stem + witness.loop)] == [{"b": True}, {}]


def test_constants_can_be_set_and_later_ones_follow():
    assert logicfifo.load(GUARD, constants={"N": 5}).program.constants == {"N": 5, "TOP": 9}
    with pytest.raises(InputError, match="did you mean 'TOP'"):
        logicfifo.load(GUARD, constants={"TOPP": 5})
    with pytest.raises(InputError, match="no constant 'N'"):
        logicfifo.load("models/connection.yaml", constants={"N": 5})


def test_a_where_is_not_multiplied_out():
    model = logicfifo.loads("""
        version: 2
        types: {Id: 1..64}
        processes:
          giver: {initial: s, transitions: [s -> t: c!token]}
          node[Id]: {initial: s, transitions: [s -> leader: c?token, leader -> s: c!token]}
        queries:
          two: {ask: reach, where: "sum(node[i]@leader for i in Id) > 1"}
    """)
    assert len(leaves(model.queries["two"].target.where)) == 64
    for method in ("exploration", "counting"):
        assert logicfifo.check(model, "two", method=method, timeout=120)["two"].answer == "no"


@pytest.mark.parametrize(
    ("statements", "at", "says"),
    [
        ("x = 1", "=", "write x := ..."),
        ("x += 1", "+=", "write x := x + ..."),
        ("if b && b", "&&", "write and in place of &&"),
        ("if x = 1", "=", "write == in place of ="),
        ("if !b", "!", "write not in place of !"),
        ("b := True", "True", "write true"),
        ("choose j in 1...N", "...", "write .. in place of ..."),
        ("choose j in Idd", "Idd", "did you mean 'Id'"),
        ("choose x in Id", "x", "already a variable"),
        ("x := x / 2", "/", "write // in place of /"),
        ("x := b", "b", "must be a number, not a truth"),
        ("if x", "x", "must be a truth, not a number"),
        ("c!mode(1)", "1", "use one of: shared, exclusive"),
        ("c!m(1, 2)", "c!", "has 1 field, not 2"),
        ("c!go(1)", "c!", "under 'messages'"),
        ("c!m(_)", "c!", "choose a value"),
        ("box!go", "box", "takes one index, not 0"),
        ("box[0, 1]!go", ",", "brackets of its own"),
        ("bax[0]!go", "bax", "did you mean 'box'"),
        ("N := 1", "N", "a constant, and cannot be assigned"),
        ("c!go, c!go", ",", "put ; between"),
        ("c?m(j) if j > 0", "if", "put ; between"),
        ("x > 0; c!go", "x", "write if x > ..."),
        ("for j in Id; c!go", "for", "follows its statement"),
        ("if len(c) > 0", "c)", "only a query"),
        ("c?m(v) for j in Id if b; x := v + 0", "v + 0", "no time at all"),
        ("choose j in 0..99999999", "j", "limit of 100,000"),
        ("x := " + "(" * 99, "(" * 69, "nesting passes"),
    ],
)
def test_a_slip_in_a_statement_has_its_column_and_its_fix(statements, at, says):
    with pytest.raises(InputError) as caught:
        logicfifo.loads(text(statements))
    assert says in str(caught.value)
    assert caught.value.line == 11
    assert f"      - s -> t: {statements}"[caught.value.column - 1 :].startswith(at)


def test_the_place_of_a_slip_in_a_folded_text():
    with pytest.raises(InputError) as caught:
        logicfifo.loads(text(">-\n          x := 1;\n          b := flase"))
    assert str(caught.value).startswith("line 13, column 16: unknown name 'flase'")


@pytest.mark.parametrize(
    ("query", "says"),
    [
        ("{ask: reach, where: box[0]@s}", "put that text in quotes"),
        ("{ask: reach, where: x > 0}", "write p.x"),
        ("{ask: reach, where: p.t}", "write @ before it"),
        ("{ask: reach, where: p@u}", "unknown state 'u'"),
        ("{ask: reach, where: 3 // p.x > 0}", "can be 0, and divides"),
        ("{ask: reach, where: 'p.a[p.x + 1] > 0'}", "can be outside 0..2"),
        ("{ask: reach, where: 'len(box[N]) > 0'}", "is 3, outside 0..2"),
        ("{ask: reach, where: always(p@s)}", "ask ltl"),
        ("{ask: reception, where: p@s}", "belongs to 'ask: reach'"),
        ("{ask: reach, contents: {c: m}}", "write m(_) for any values"),
    ],
)
def test_slips_in_queries(query, says):
    with pytest.raises(InputError) as caught:
        logicfifo.loads(text("c!m(0)", query))
    assert says in str(caught.value)
    assert caught.value.line == 14


@pytest.mark.parametrize(
    "where", ["p.x > 0 and 3 // p.x > 0", "p.a[p.x + 1] > 0 if p.x < 2 else false"]
)
def test_a_guard_makes_a_where_total(where):
    assert (
        logicfifo.loads(text("tau", f"{{ask: reach, where: '{where}'}}")).queries["q"].target.where
    )


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("version: 2\n", "", "add the line 'version: 2'"),
        ('"box[Id]"', "box[Id]", "put that text in quotes"),
        ("N: 3", "N: 0", "the range 0..-1 is empty"),
        ("N: 3", "N: 20000000", "passes the limit of 100,000 values"),
        ('"box[Id]"', '"box[0..999][0..999]"', "limit of 10,000 members"),
        ("x: Id", "x: Id = 7", "starts at 7"),
        ("x: Id", "x: int", "write a range"),
        ("x: Id", "N: Id", "already a constant"),
        ("[shared, exclusive]", "[1, 2]", "write numbers as in 0..3"),
        ("c: {}", "c: {capacity: 0}", "1 or more"),
        ("c: {}", "c: {ordered: false, bound: go}", "has no order"),
    ],
)
def test_slips_in_declarations(old, new, says):
    with pytest.raises(InputError) as caught:
        logicfifo.loads(text("c!go").replace(old, new))
    assert says in str(caught.value)
    assert caught.value.line


def test_a_receive_into_a_variable_is_pointed_out(caplog):
    logicfifo.loads(text("c?m(x); x := x + 0"))
    assert not caplog.text
    logicfifo.loads(text("c?m(x); c?mode(shraed)"))
    assert "write m(v); x := v" in caplog.text
    assert "did you mean 'shared'" in caplog.text


def test_version_1_keeps_its_odd_names_and_gains_a_where():
    model = logicfifo.loads("""
        processes:
          node[1]: {initial: a;b, transitions: ["a;b -> if: in[0]!claim(1)"]}
        queries:
          q: {ask: reach, where: '"node[1]"@if and len("in[0]") == 1'}
    """)
    (result,) = logicfifo.check(model)
    assert [step.to_json() for step in result.witness.stem] == [
        {"process": "node[1]", "from": "a;b", "action": "in[0]!claim(1)", "to": "if"}
    ]


@given(seeds)
def test_a_damaged_file_is_read_or_refused_with_its_line(seed):
    rng, original = random.Random(seed), GUARD.read_text(encoding="utf-8")
    pieces = [
        *"()[]{};:,.@!?_-*\"' \n0N",
        "..",
        ":=",
        " if ",
        " for ",
        " in ",
        "Id",
        "->",
        "//",
        "9" * 30,
    ]
    for _ in range(25):
        damaged = original
        for _ in range(rng.randint(1, 2)):
            at, other = rng.randrange(100, len(damaged)), rng.randrange(len(damaged))
            new = rng.choice(["", rng.choice(pieces), damaged[other : other + rng.randint(1, 12)]])
            damaged = damaged[:at] + new + damaged[at + rng.choice([0, 0, 1, 2, 6]) :]
        try:
            model = logicfifo.loads(damaged)
        except InputError as error:
            assert error.line, error
            continue
        for process in model.processes.values():
            assert all(t.source == process.initial for t in process.outgoing[process.initial])


@pytest.mark.parametrize(
    ("statements", "says"),
    [
        ("c?two(sum(j for j in Id), j)", "also takes a field"),
        ("box[sum(j for j in 0..1)]?m(j) for k in Id", "also takes a field"),
        ("b:=!b", "write not in place of !"),
        ("c?*", "write c?_"),
        ("skip", "write tau"),
        ("x := x ** 2", "no powers"),
        ("x := max(a[j] for j in Id)", "only all, any and sum"),
        ("c!mode(Mode.shared)", "write shared alone"),
        (">-\n          c!go # once", "a comment cannot stand"),
        (">-\n          x := 1 # once", "a comment cannot stand"),
    ],
)
def test_what_would_be_misread_is_refused(statements, says):
    with pytest.raises(InputError) as caught:
        logicfifo.loads(text(statements))
    assert says in str(caught.value)


@pytest.mark.parametrize(
    ("query", "says"),
    [
        ('{ask: reach, contents: {"box[0]": go, "box[N - 3]": eps}}', "'box[0]' twice"),
        ('{ask: ltl, formula: "p.x != 0 and eventually(2 // p.x > 1)"}', "can be 0"),
        ('{ask: reach, where: "len(p.x) > 0"}', "must be a channel"),
    ],
)
def test_queries_that_would_be_misread_are_refused(query, says):
    with pytest.raises(InputError) as caught:
        logicfifo.loads(text("box[0]!go", query))
    assert says in str(caught.value)


@pytest.mark.parametrize("statements", ["c!x", "c?x", "c!a[1]", "choose j in Id; c!j", "c!x+1"])
def test_a_value_in_place_of_a_message_is_pointed_out(statements, caplog):
    logicfifo.loads(text("c!j; c!go; c!m(x)"))
    logicfifo.loads(text("c!x").replace("messages: {", "messages: {x: [], "))
    assert not caplog.text
    logicfifo.loads(text(statements))
    assert "carries no value" in caplog.text


@pytest.mark.parametrize("later", ["c!mode(j) for j in Mode", "c?mode(j)"])
def test_a_failure_shows_a_name_as_its_own_statement_has_it(later):
    model = logicfifo.loads(text(f"x := j for j in 0..3; {later}"))
    (step,) = logicfifo.check(model, "failure", timeout=300)["failure"].witness.stem
    assert step.failure.values == {"x": 2, "j": 3}


@pytest.mark.parametrize(
    ("document", "says"),
    [
        (text("if " + "0 <= (" * 24 + "0 <= x <= 1" + ") + 0 <= 1" * 24), "chained comparisons"),
        (text("x := " + "(" * 12 + "x" + ("*1" * 12 + ")") * 12), "operators nest past"),
        (
            text("c!go").replace("N: 3", "N: 3, K: 'sum(sum(1 for k in 0..0) for j in 0..99999)'"),
            "rounds in all",
        ),
        (
            text("box[0]!m(0)").replace("N: 3", "N: 2000").replace("two: [Id, Id], ", ""),
            "3,000,000 messages",
        ),
        (
            text(
                "tau", "{ask: reach, where: 'all(1 // (p.x * p.x - 4 * j - 2) < 2 for j in 3..99)'}"
            ).replace("x: Id", "x: 0..999"),
            "terms",
        ),
    ],
    ids=["chains", "depth", "rounds", "messages", "tries"],
)
def test_short_texts_that_stand_for_much_work_are_refused(document, says, monkeypatch):
    monkeypatch.setattr("logicfifo.data.grounding.MAX_GROUND", 3000)
    monkeypatch.setattr("logicfifo.formats.yaml.declarations.MAX_CONSTANT_ROUNDS", 1000)
    with pytest.raises(InputError, match=says):
        logicfifo.loads(document)
