import re

import pytest

from logicfifo.batch.files import find
from logicfifo.formats import load, loads
from logicfifo.model.queries import default_queries
from tests.formats.samples import FILES, refusal, steps


def test_kmc_automata():
    model = load(FILES / "cafe.fsm")
    client, waiter = model.processes.values()
    assert (client.name, client.initial, client.final, waiter.final) == (
        "m0",
        "début",
        {"été"},
        set(),
    )
    assert steps(client)[:2] == ["début m0_m1!café_int attend", "attend m1_m0?merci début"]
    assert model.queries == default_queries()


def test_session_types():
    client, waiter = load(FILES / "cafe.txt").processes.values()
    assert steps(client) == [
        "s0 Client_Garçon!café_int s1",
        "s0 Client_Garçon!thé end",
        "s1 Garçon_Client?merci s0",
    ]
    assert (client.final, waiter.final) == ({"end"}, set())


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("end", ""),
        ("{A!ab; A!c; A?x; end, A!a; A!bc; end}", "0!ab1 0!a2 1!c3 2!bc$ 3?x$"),
        ("{rec x . A!a; x, A!b; end}", "0!a1 0!b$ 1!a1"),
        ("rec x . A!a; {rec x . A!b; x, A!c; x}", "0!a1 1!b2 1!c0 2!b2"),
        ("rec x . rec y . {{A!a; x}, {A?b; y, A?c; {end}}}", "0!a0 0?b0 0?c$"),
        ("rec x . A!a; {x, A!b; end}", "0!a1 1!a1 1!b$"),
    ],
)
def test_the_machine_of_a_type(written, expected):
    short = " ".join(steps(loads(f"A: {written}").processes["A"])).replace("end", "$")
    assert re.sub(r"s| A_A|(?<=[a-z]) ", "", short) == expected


def test_a_type_may_nest_deeply():
    model = loads("A: " + "{A!a; end, A!b;" * 5000 + "end" + "}" * 5000)
    assert len(model.processes["A"].transitions) == 10_000


def test_a_role_may_be_named_as_a_key_or_a_format():
    assert list(loads("name: scm!a; end\nscm: name?a; end").processes) == ["name", "scm"]
    assert list(loads("scm: name?a; end\nname: scm!a; end").processes) == ["scm", "name"]


MACHINE = ".outputs\n.state graph\n{}\n.marking q0\n.end\n"
BAD = [
    (MACHINE.format("q0 3 ! a q1"), 3, "no machine 3"),
    (MACHINE.format("q0 B ! a q1"), 3, "number of the other machine"),
    (MACHINE.format("q0 0 a q1"), 3, "'!' or '?'"),
    (MACHINE.format("q1 0 ! a q1"), 4, "unknown state 'q0'"),
    (MACHINE.format("q0 0 ! a q1").replace(".end", ""), 4, "'.end'"),
    (MACHINE.format("/* open"), 3, "never closed"),
    ("A: B!a; end\nB: C?a; end", 2, "unknown role 'C'"),
    ("A: B!a; end\nB: A?a end", 2, "expected ';'"),
    ("A: A!a; end\nA: end", 2, "two types"),
    ("A: {rec x . A!a; x,\nA!b; x}", 2, "no 'rec' binds 'x'"),
    ("A: A!a;\nrec x . x", 2, "without an action"),
    ("A: A!a;\nrec x . {x}", 2, "without an action"),
    ("A: A!a;\nrec x . {x, x}", 2, "without an action"),
    ("A: {A!a; end,\nend}", 2, "one branch"),
    ("A: {A!a; end", 1, "',' or '}'"),
    ("A: A!a<int>;\nA!a_int; end", 2, "both be 'a_int'"),
    ("A_B: C!a; end\nA: B_C!a; end", 2, "channel name 'A_B_C'"),
    ("oops\n" + MACHINE.format("q0 0 ! a q1"), 1, "found 'oops'"),
    (MACHINE.format("q0 B ! a q1").replace("outputs", "outputs A"), 3, "no machine 'B'"),
    (MACHINE.format("").replace("outputs", "outputs A") * 2, 6, "two machines"),
    (MACHINE.format("q0 0 ! <a,b> q1 q1 0 ! a_b q1"), 3, "both be 'a_b'"),
]


@pytest.mark.parametrize(("text", "line", "cause"), BAD, ids=[case[2] for case in BAD])
def test_errors_have_their_line(text, line, cause):
    error = refusal(text)
    assert cause in error.cause
    assert error.line == line


def test_comments_nest():
    model = loads(MACHINE.format("q0 0 ! a q1 /* off /* typo */\nq0 0 ! c q1\n-- */"))
    assert steps(model.processes["m0"]) == ["q0 m0_m0!a q1"]
    assert steps(loads("/* /* */ B: end */ A: A!a; end").processes["A"]) == ["s0 A_A!a end"]


def test_a_comment_that_closes_only_if_flat(caplog):
    assert list(loads("/* see /* */ A: A!a; end").processes) == ["A"]
    assert "comments nest" in caplog.text


def test_chorgram():
    left = ".outputs Left .state graph a Right ! <hi,k1> b*c b*c 2 ! x a .marking b*c .end\n"
    right = ".outputs Right .state graph a 0 ? <hi, k1> b .marking a .end\n"
    model = loads(left + right + MACHINE.format("q0 Left ? x q0"))
    assert {name: steps(process) for name, process in model.processes.items()} == {
        "Left": ["a Left_Right!hi_k1 b*c", "b*c Left_m2!x a"],
        "Right": ["a Left_Right?hi_k1 b"],
        "m2": ["q0 Left_m2?x q0"],
    }


def test_a_folder_search_takes_even_a_broken_fsa(tmp_path):
    (tmp_path / "broken.fsa").write_text("oops")
    assert find([str(tmp_path)]).files == [str(tmp_path / "broken.fsa")]
