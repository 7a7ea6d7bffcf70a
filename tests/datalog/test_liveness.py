"""The answers to liveness questions, as relations."""

import json

import pytest

from logicfifo import InputError, knowledge_base, loads
from logicfifo.cli.main import main
from logicfifo.datalog import Undecided
from tests.datalog.test_verdicts import ignorant  # noqa: F401
from tests.views.test_liveness import LOSSY, SHOP


def rows(base, goal):
    return [tuple(answer.values()) for answer in base.ask(goal)]


def test_verdicts_and_culprits():
    base = knowledge_base(loads(SHOP), timeout=0)
    assert rows(base, "answer(Q, no)") == [("home",), ("served",)]
    assert rows(base, "blocked_process(Q, P)") == [("blocked", "client")]
    assert rows(base, "orphan_channel(Q, C)") == [("orphan", "replies")]
    assert rows(base, "witness_step(home, _, server, _, A, _), A = replies!sorry")
    assert rows(base, "query_warning(Q, _)") == [("vacuous",)]
    assert rows(base, "query_fairness(Q, weak)") == [("served",), ("vacuous",)]
    assert rows(base, "query_formula(vacuous, F)") == [
        ("client@waiting -> eventually(client@idle)",)
    ]


def test_what_makes_a_run_unfair():
    base = knowledge_base(loads(LOSSY), timeout=0)
    assert rows(base, "excluded_by(Q, F), starved(Q, P)") == [("arrives", "strong", "p")]
    assert rows(base, "starved_step(arrives, P, S, A, T, How)") == [
        ("p", "a", "c!m(0)", "a", "lost")
    ]
    assert rows(base, "witness_loss(arrives, 1)") == [()]


def test_an_unknown_names_no_culprit_and_clears_none(ignorant):  # noqa: F811
    with pytest.raises(Undecided):
        knowledge_base(loads(SHOP)).ask("not blocked_process(blocked, server)")


def test_a_question_that_the_file_does_not_ask(tmp_path, capsys):
    text = SHOP.partition("queries:")[0]
    base = knowledge_base(loads(text), ask="orphan", timeout=0)
    assert rows(base, "answer(Q, A)") == [("orphan", "yes")]
    with pytest.raises(InputError, match="needs a target"):
        knowledge_base(loads(text), ask=["ltl"])
    (file := tmp_path / "shop.yaml").write_text(text)
    assert main(["query", str(file), "blocked_process(_, P)", "--ask", "blocked", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == [{"P": "client"}]
