import json

import pytest

from benchmarks import run
from logicfifo import vass
from logicfifo.cli.main import main
from logicfifo.runtime import Limits
from logicfifo.vass import formulas as f
from logicfifo.vass.questions import Lasso, Reach
from logicfifo.vass.solve import METHODS, solve
from logicfifo.vass.system import Rule, Vass
from tests.formats.nets.samples import AT_LEAST_ONE_B, PNML, SPEC, property_of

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
