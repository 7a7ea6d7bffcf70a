"""What holds for every command."""

import json
import os
import random
import subprocess
import sys

import pytest

import logicfifo
from logicfifo.cli.main import COMMANDS, main
from logicfifo.verify.check import method_names
from tests.batch.processes import EASY, ENDLESS, ENVIRONMENT, write

NEEDS = {
    "explain": ["--state", "s"],
    "query": ["process(P)"],
    "convert": ["--to", "yaml"],
    "recheck": ["proof.json"],
}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def in_shell(command, redirection, file):
    arguments = [sys.executable, "-m", "logicfifo", command, file, *NEEDS.get(command, [])]
    shell = ["sh", "-c", f'"$@" {redirection}', "sh", *arguments]
    return subprocess.run(shell, capture_output=True, text=True, env=ENVIRONMENT)


@pytest.mark.parametrize("command", COMMANDS)
def test_what_is_no_model_is_bad_input(command, tmp_path, capsys):
    (tmp_path / "folder").mkdir()
    (tmp_path / "empty").touch()
    (tmp_path / "junk").write_bytes(random.Random(1).randbytes(3000))
    (tmp_path / "slip").write_text(EASY.replace("final", "finall"))
    for file in ("missing", "folder", "empty", "junk", "slip"):
        assert main([command, file, *NEEDS.get(command, [])]) == 2
        assert capsys.readouterr().err.startswith(f"error: {file}:")


@pytest.mark.parametrize(
    "arguments",
    [
        ["reduce", "m.xml", "-o", "./m.xml"],
        ["reduce", "m.xml", "--rules", "own.lp", "--lp", "-o", "own.lp"],
        ["convert", "m.xml", "--to", "dot", "-o", "m.xml"],
        ["convert", "m.xml", "--to", "pnml", "-o", "m.pnml"],
        ["report", "m.xml", "-o", "m.xml"],
    ],
)
def test_no_input_is_overwritten(arguments, tmp_path, capsys):
    inputs = {"m.xml": EASY, "own.lp": "a."}
    for name, text in inputs.items():
        (tmp_path / name).write_text(text)
    assert main(arguments) == 2
    assert "would overwrite the input" in capsys.readouterr().err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == inputs


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("command", ["check", "reduce", "query"])
def test_a_full_disk_is_no_verdict(command, tmp_path):
    done = in_shell(command, ">/dev/full", *write(tmp_path, m=EASY))
    assert done.returncode == 2
    assert done.stderr.startswith("error: ")
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("command", ["check", "reduce"])
def test_closed_streams_leave_the_status(command, tmp_path):
    assert in_shell(command, "<&- >&- 2>&-", *write(tmp_path, m=EASY)).returncode == 0


@pytest.mark.parametrize("command", [["check"], ["draw"], ["convert", "--to", "promela"]])
def test_a_name_may_be_typed_with_a_separate_accent(command, tmp_path):
    (file,) = write(tmp_path, m=EASY.replace("done:", "\u00e9tat:"))
    assert main([*command, file, "--query", "e\u0301tat"]) == 0


def test_an_unknown_method_lists_them_all(tmp_path, capsys):
    assert main(["check", *write(tmp_path, m=EASY), "--method", "?"]) == 2
    assert ", ".join(method_names()) in capsys.readouterr().err


@pytest.mark.parametrize("command", [["draw", "--query"], ["explain", "--witness"]])
def test_a_witness_not_found_in_time_is_unknown(command, tmp_path):
    assert main([*command, "endless", *write(tmp_path, m=ENDLESS), "--timeout", "0.3"]) == 3


def test_a_bad_net_has_its_line_in_the_json(tmp_path, capsys):
    (tmp_path / "net.spec").write_text("vars a\nrules\nb >= 1 -> a' = a + 1;\ninit\ntarget a = 1")
    assert main(["vass", "net.spec", "--json"]) == 2
    assert json.loads(capsys.readouterr().out)["line"] == 3


@pytest.mark.parametrize("function", ["check", "reduce", "knowledge_base"])
def test_python_refuses_a_path_for_a_model_and_a_negative_timeout(function):
    with pytest.raises(TypeError, match=r"use logicfifo\.load"):
        getattr(logicfifo, function)("model.yaml")
    with pytest.raises(ValueError, match="timeout"):
        getattr(logicfifo, function)(logicfifo.loads(EASY), timeout=-1)


def test_a_report_contains_its_queries():
    report = logicfifo.check(logicfifo.loads(EASY), "done")
    assert "done" in report
    assert "stuck" not in report


def test_an_error_in_text_names_its_line():
    with pytest.raises(logicfifo.InputError, match=r"^line 3: unknown key"):
        logicfifo.loads(EASY.replace("final", "finall"))
