from dataclasses import replace
from pathlib import Path

import pytest

import logicfifo
from logicfifo.model.machines import TAU, Action
from logicfifo.model.queries import Query
from logicfifo.model.runs import Repeat, Step, Witness
from logicfifo.witnesses.replay import InvalidWitness, confirm
from tests.methods.strategies import answer

PING = """
channels: {c: {lossy: true}, log: {}}
processes:
  sender: {initial: s, transitions: [{s -> s: "c!m"}]}
  receiver:
    initial: waiting
    transitions: [{waiting -> got: "c?m"}, {got -> waiting: tau}, {never -> waiting: tau}]
  clock: {initial: t, transitions: [{t -> t: tau}, {t -> t: "log!m"}]}
queries:
  q: {ask: ltl, formula: "FORMULA", fairness: FAIRNESS}
"""
DELIVERS = "always(eventually(receiver@got))"
SEND = Step("sender", "s", Action("!", "c", "m"), "s")
LOSE = replace(SEND, lost=True)
TICK, LOG = Step("clock", "t", TAU, "t"), Step("clock", "t", Action("!", "log", "m"), "t")
TAKE = (
    Step("receiver", "waiting", Action("?", "c", "m"), "got"),
    Step("receiver", "got", TAU, "waiting"),
)

STANDOFF = """
channels: [ab, ba]
processes:
  a: {initial: s, final: [e], transitions: [{s -> w: tau}, {s -> w: "ab!go"}, {w -> e: "ba?ok"}]}
  b:
    initial: s
    final: [s]
    transitions: [{s -> t: "ab?go"}, {t -> s: "ba!ok"}, {t -> s: "ba!no"}]
  clock: {initial: t, transitions: [{t -> t: tau}]}
"""


def ping(formula=DELIVERS, fairness="none"):
    return logicfifo.loads(PING.replace("FORMULA", formula).replace("FAIRNESS", fairness))


def finite(formula, fairness="none"):
    text = PING.replace(', {t -> t: "log!m"}', "").replace(", log: {}", "")
    model = logicfifo.loads(text.replace("FORMULA", formula).replace("FAIRNESS", fairness))
    return logicfifo.check(model, capacity=2)["q"]


def counts(witness, *query):
    model = ping(*query)
    try:
        confirm(model, model.queries["q"], witness)
    except InvalidWitness:
        return False
    return True


@pytest.mark.parametrize(
    "file", sorted(Path("tests/verify/files/liveness").glob("*.yaml")), ids=str
)
def test_the_cases_have_their_expected_answers(file):
    for result in logicfifo.check(logicfifo.load(file)):
        assert result.answer == result.expect, result.query


@pytest.mark.parametrize(
    ("loop", "kinds"),
    [
        ((TICK,), ["none"]),
        ((LOSE, TICK, LOG), ["none", "weak"]),
        ((SEND, TICK, LOG), ["none"]),  # the receiver is passed over while its queue grows
        ((SEND, *TAKE, TICK, LOG), []),  # the formula holds
    ],
)
def test_a_loop_counts_only_under_the_fairness_that_it_keeps(loop, kinds):
    fair = [k for k in ("none", "weak", "strong") if counts(Witness((), loop), DELIVERS, k)]
    assert fair == kinds


def test_strong_fairness_wants_every_possible_step():
    assert counts(Witness((), (SEND, *TAKE, TICK, LOG)), "eventually(receiver@never)", "strong")
    assert not counts(Witness((), (SEND, *TAKE, TICK)), "eventually(receiver@never)", "strong")


def test_a_run_with_no_loop_must_be_unable_to_go_on():
    assert not counts(Witness((SEND,)), DELIVERS)


def test_a_formula_is_judged_on_all_rounds_of_a_loop_that_fills_a_queue():
    assert counts(Witness((), (LOG,)), "always(len(log) < 500)")
    assert not counts(Witness((), (LOG,)), "eventually(always(len(log) > 500))")


def test_a_formula_is_judged_on_a_run_too_long_to_unroll():
    witness = Witness((Repeat(10**30, (SEND, *TAKE)),), (TICK,))
    assert counts(witness, DELIVERS)
    assert not counts(
        witness,
        "eventually(receiver@got and eventually(receiver@waiting and eventually(receiver@got)))",
    )


def test_the_answer_says_which_fairness_would_exclude_the_run():
    assert finite(DELIVERS, "none").excluded_by in ("weak", "strong")
    weak = finite(DELIVERS, "weak")
    assert (weak.answer, weak.excluded_by) == ("no", "strong")
    assert weak.to_json()["starved"][0] == LOSE.to_json()
    assert finite(DELIVERS, "strong").answer == "yes"
    assert finite("eventually(receiver@never)", "strong").excluded_by is None


@pytest.mark.parametrize(
    ("formula", "warning"),
    [
        ("always(receiver@never -> eventually(receiver@got))", "'receiver@never' never holds"),
        ("receiver@got -> always(receiver@got)", "'receiver@got' is false at the start"),
        (
            "always(eventually(receiver@never) -> receiver@got)",
            "'eventually(receiver@never)' never",
        ),
        ("always(receiver@got -> not receiver@waiting)", None),
        ("always(true -> not receiver@never)", None),
    ],
)
def test_a_premise_that_never_holds_is_pointed_out(formula, warning):
    result = finite(formula)
    assert result.answer == "yes"
    assert [text[: len(warning)] for text in result.warnings] == [warning] * bool(warning)


def test_who_is_stuck_is_named_although_a_third_runs_on():
    report = logicfifo.check(logicfifo.loads(STANDOFF), ask=["deadlock", "blocked", "orphan"])
    assert [result.answer for result in report] == ["no", "yes", "yes"]
    assert report["blocked"].to_json()["process"] == "a"
    assert report["orphan"].to_json()["channel"] == "ba"


@pytest.mark.parametrize("stuck", ["a", "b", "clock", "nobody"])
def test_a_process_that_can_move_again_or_has_finished_is_not_blocked(stuck):
    witness = Witness((Step("a", "s", Action("!", "ab", "go"), "w"),), stuck=stuck)
    with pytest.raises(InvalidWitness):
        confirm(logicfifo.loads(STANDOFF), Query("q", "blocked"), witness)


def test_what_follows_the_first_run_is_free_of_the_bounds():
    text = """
    channels: {c: {bound: a}}
    processes:
      p: {initial: s, final: [u], transitions: [{s -> t: "c!a"}, {t -> u: "c!b"}]}
    """
    assert logicfifo.check(logicfifo.loads(text), ask="blocked")["blocked"].answer == "no"


def test_an_assumption_that_no_run_meets_is_pointed_out():
    (warning,) = finite("eventually(receiver@never) -> always(receiver@got)").warnings
    assert warning.startswith("'eventually(receiver@never)' holds on no run that counts")
    assert "always(...)" not in warning


def test_steps_that_read_alike_but_have_other_values_are_all_taken():
    model = logicfifo.loads("""
        version: 2
        processes:
          p:
            variables: {x: bool, y: bool}
            initial: a
            transitions: ["a -> b: x := not x", "b -> a: tau"]
        queries:
          q: {ask: ltl, formula: eventually(p.y), fairness: strong}
    """)
    result = logicfifo.check(model)["q"]
    assert (result.answer, result.excluded_by) == ("no", None)


@pytest.mark.parametrize(("sent", "is_excluded"), [("j", True), ("0", False)])
def test_a_choice_must_be_fair_while_its_name_is_yet_to_be_read(sent, is_excluded):
    model = logicfifo.loads(f"""
        version: 2
        messages: {{m: [0..1]}}
        channels: {{c: {{capacity: 1}}}}
        processes:
          p: {{initial: a, transitions: ["a -> a: choose j in 0..1; c!go; c!m({sent})"]}}
          q: {{initial: a, transitions: ["a -> a: c?go", "a -> a: c?m(0)", "a -> b: c?m(1)"]}}
        queries:
          weak: {{ask: ltl, formula: eventually(q@b)}}
          strong: {{ask: ltl, formula: eventually(q@b), fairness: strong}}
    """)
    report = logicfifo.check(model)
    assert report["strong"].answer == ("yes" if is_excluded else "no")
    assert report["weak"].excluded_by == ("strong" if is_excluded else None)
    for method in ("saturation (loops)", "fair cycles"):
        assert answer(method, model, model.queries["strong"]) == report["strong"].answer
