import json
import os

import pytest

from benchmarks import run
from logicfifo import vass
from logicfifo.cli.main import main
from logicfifo.runtime import Limits
from logicfifo.vass import formulas as f
from logicfifo.vass.methods import search
from logicfifo.vass.questions import Lasso, Reach
from logicfifo.vass.solve import METHODS, solve
from logicfifo.vass.system import Rule, Vass
from tests.formats.nets.samples import AT_LEAST_ONE_B, PIPE, PNML, SPEC, property_of

SAFE = SPEC.replace("[1, 2]", "[1, 1]").replace("busy = 1, idle in [5, 6]", "")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    files = {"yes.spec": SPEC, "no.spec": SAFE, "n.pnml": PNML, "bad.spec": "vars x\nrules x"}
    for name, text in (files | {"n.xml": property_of(AT_LEAST_ONE_B)}).items():
        (tmp_path / name).write_text(text)

    def call(*arguments):
        status = main(["vass", *arguments])
        return status, *capsys.readouterr()

    return call


def test_json_has_one_line_a_file_and_the_files_own_rules(command):
    status, out, _ = command("n.pnml", "no.spec", "--json")
    first, second = (json.loads(line)["results"][0] for line in out.splitlines())
    assert status == 0
    assert first["witness"] == {"initial": {"a": 3, "b": 0}, "stem": [{"rule": 0}], "loop": []}
    assert (first["query"], first["answer"], second["answer"]) == ("p", "yes", "no")


def test_a_person_sees_the_start_the_steps_and_the_end(command):
    _, out, _ = command("n.pnml")
    shown = " ".join(out.split())
    assert shown.endswith("Witness: 1 step from a = 3 rule 0 (t) 2 a -> b to a = 1, b = 1")


def results(command, tmp_path, net, *formulas, options=()):
    listed = "".join(f"<property><formula>{formula}</formula></property>" for formula in formulas)
    (tmp_path / "n.pnml").write_text(net)
    (tmp_path / "n.xml").write_text(f"<property-set>{listed}</property-set>")
    status, out, _ = command("n.pnml", "--json", *options)
    return status, json.loads(out)["results"]


def test_each_property_has_its_own_verdict(command, tmp_path):
    status, found = results(
        command,
        tmp_path,
        PNML,
        f"<all-paths><next>{AT_LEAST_ONE_B}</next></all-paths>",
        "<exists-path><finally><deadlock/></finally></exists-path>",
        f"<all-paths><globally>{AT_LEAST_ONE_B}</globally></all-paths>",
        "<all-paths><globally><true/></globally></all-paths>",
    )
    verdicts = [(result["answer"], result["holds"]) for result in found]
    assert verdicts == [("unknown", None), ("yes", True), ("yes", False), ("no", True)]
    assert status == 3 and "<next>" in found[0]["reason"]
    text = command("n.pnml")[1]
    assert "property 2: does not hold" in text and "property 3: holds" in text


BOUND = "<place-bound><place>b</place></place-bound>"
ENDLESS = PNML.replace("</page></net>", '<arc source="t" target="a"/>' * 2 + "</page></net>")


@pytest.mark.parametrize(
    ("net", "bound", "lead"),
    [(PNML, 1, "bound 1"), (PIPE, 2, "bound 2"), (ENDLESS, "unbounded", "unbounded")],
    ids=["plain", "capacity", "endless"],
)
def test_an_upper_bound(command, tmp_path, net, bound, lead):
    status, (found,) = results(command, tmp_path, net, BOUND)
    assert (status, found["ask"], found["bound"]) == (0, "bound", bound)
    assert found["witness"]["stem"] and "holds" not in found
    assert f"property 0: {lead}" in command("n.pnml")[1]


def test_a_bound_that_is_not_found_is_left_out(command, tmp_path):
    status, (found,) = results(command, tmp_path, PNML, BOUND, options=("--method", "pdr"))
    assert (status, found["answer"]) == (3, "unknown") and "bound" not in found


def test_a_crash_is_shown_although_another_method_answers(command, monkeypatch):
    monkeypatch.delenv("LOGICFIFO_DEBUG", raising=False)
    monkeypatch.setattr(search, "prove", lambda _: 1 // 0)
    (result,) = json.loads(command("n.pnml", "--json")[1])["results"]
    assert (result["answer"], result["crashes"][0]["method"]) == ("yes", "search")
    assert "Crashed: search, with ZeroDivisionError" in command("n.pnml")[1]


@pytest.mark.parametrize("arguments", [["stalls"], ["n.pnml", "--property", "stalls"]])
def test_reading_obeys_the_time_limit(command, arguments):
    os.mkfifo("stalls")
    status, out, err = command(*arguments, "--timeout", "0.2", "--json")
    assert status == 3 and "stalls: reading did not finish: the time limit" in err
    assert json.loads(out)["results"] == []


def test_reading_obeys_the_memory_limit(command, tmp_path):
    (tmp_path / "n.pnml").write_text("<pnml>" + "<a/>" * 1_900_000 + "</pnml>")
    status, _, err = command("n.pnml", "--memory", "40M")
    assert status == 3 and "memory" in err


def test_no_method_is_guessed(command):
    assert "use one of: search" in command("n.pnml", "--method", "forward")[2]


def test_a_bad_file_does_not_lose_the_others(command):
    status, out, err = command("bad.spec", "absent.spec", "yes.spec")
    assert status == 2
    assert "bad.spec:2:" in err and "absent.spec" in err and "target: yes" in out


def test_unknown_has_a_reason_and_its_own_status(command):
    status, out, _ = command("yes.spec", "--method", "ranking", "--json")
    assert status == 3
    assert "does not decide reachability" in json.loads(out)["results"][0]["reason"]


def test_the_property_may_be_elsewhere(command, tmp_path):
    (tmp_path / "n.xml").rename(tmp_path / "other.xml")
    assert "--property" in command("n.pnml")[2]
    assert command("n.pnml", "--property", "other.xml")[0] == 0


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "koi8-r"])
def test_xml_is_read_in_the_encoding_that_it_shows(command, tmp_path, encoding):
    text = PNML.replace("utf-8", encoding.removesuffix("-sig")).replace('"t"', '"шаг"')
    (tmp_path / "n.pnml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert "(шаг)" in command("n.pnml")[1]


@pytest.mark.parametrize("method", [name for name in METHODS if name != "ranking"])
def test_the_named_method_answers(command, method):
    _, out, _ = command("n.pnml", "--method", method, "--json")
    result = json.loads(out)["results"][0]
    assert (result["answer"], result["method"]) == ("yes", method)


@pytest.mark.parametrize("method", [name for name in METHODS if name != "ranking"])
@pytest.mark.parametrize("target", [f.TRUE, f.FALSE])
def test_every_method_takes_a_question_that_was_reduced_to_nothing(method, target):
    question = Reach(Vass((), (0,), (Rule(give=((0, 1),)),)), target)
    assert solve(question, Limits.of(60), method).exists == (target is f.TRUE)


def test_a_large_question_is_simplified_in_a_child_and_lifted():
    rules = tuple(Rule(take=((c, 1),), give=(((c + 1) % 400, 1),)) for c in range(400))
    ring = Vass((), (1,) + (0,) * 399, rules)
    assert solve(Reach(ring, f.at_least({399: 1}, 1)), Limits.of(60)).stem == tuple(range(399))
    assert solve(Lasso(ring, growing=True), Limits.of(60)).exists is False


def test_the_time_limit_ends_an_endless_search():
    rules = (Rule(give=((0, 2),)), Rule(give=((1, 2),)))
    question = Reach(Vass((), (0, 0), rules), f.equal({0: 1, 1: -1}, 1))
    verdict = solve(question, Limits.of(0.3), "search")
    assert verdict.exists is None
    assert verdict.reason.startswith("the time limit was reached")


def test_the_runner_counts_right_and_wrong_answers(command, tmp_path):
    (tmp_path / "bad.spec").unlink()
    (tmp_path / "expected.tsv").write_text("file\ttarget\nyes.spec\tyes\nno.spec\tyes\nn.pnml\t\n")
    assert run.main([str(tmp_path), "--timeout", "60", "-o", "table.md"]) == 1
    text = (tmp_path / "table.md").read_text()
    assert "| reach | 3 | 3 | 0 | 1 |" in text
    assert "| no.spec | target | no | yes |" in text


def test_every_public_name_exists():
    assert all(getattr(vass, name) for name in vass.__all__)
