import json
import os
import pty
import re
import select
import subprocess
import sys
from pathlib import Path

from logicfifo.cli.main import main
from logicfifo.datalog.vocabulary import PUBLIC, signature

MODEL = "tests/cases/paper/connection.yaml"
COMMAND = [sys.executable, "-m", "logicfifo", "query", MODEL]


def test_json(capsys):
    assert main(["query", MODEL, "transition(client, S, A, 1)", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == [{"S": "0", "A": "c1!a"}]


def test_rule_files_may_use_each_other(capsys, tmp_path):
    (tmp_path / "a.dl").write_text("start(P) :- initial(P, S), état(S).", encoding="utf-16")
    (tmp_path / "b.dl").write_text("état(0).", encoding="utf-8")
    files = ["--rules", str(tmp_path / "a.dl"), "--rules", str(tmp_path / "b.dl")]
    assert main(["query", MODEL, *files, "start(P)"]) == 0
    assert capsys.readouterr().out == "P\nclient\nserver\n(2 answers)\n"


def test_a_bad_rule_has_its_file_and_line(capsys, tmp_path):
    (tmp_path / "a.dl").write_text("a.\nb(X) :- a.")
    assert main(["query", MODEL, "a", "--rules", str(tmp_path / "a.dl")]) == 2
    assert "a.dl:2: column 3: the variable X is unsafe" in capsys.readouterr().err


def test_an_incomplete_list_has_status_3(capsys):
    assert main(["query", MODEL, "linear(C)", "--json"]) == 3
    out, err = capsys.readouterr()
    assert json.loads(out) == [{"C": "c2"}]
    assert err.startswith("unknown: ")
    assert main(["query", MODEL, "not linear(c1)"]) == 3
    assert capsys.readouterr().out == "unknown\n"


def test_goals_from_a_pipe():
    lines = "p(P) :- process(P)\n% nothing\nnonsense(\n:add p(other).\np(other)\n:quit\np(P)\n"
    done = subprocess.run(COMMAND, input=lines, text=True, capture_output=True, timeout=300)
    assert (done.returncode, done.stdout) == (2, "yes\n")


def test_the_prompt_completes_remembers_and_survives_ctrl_c(tmp_path):
    ours, theirs = pty.openpty()
    environment = {**os.environ, "XDG_STATE_HOME": str(tmp_path), "TERM": "xterm"}
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], theirs)

    def expect(pattern):
        seen = ""
        while not re.search(pattern, seen, re.DOTALL):
            assert select.select([ours], [], [], 120)[0], seen
            seen += os.read(ours, 4096).decode(errors="replace")

    def say(keys, reply):
        os.write(ours, keys.encode())
        expect(reply)

    with subprocess.Popen(COMMAND, env=environment, **streams) as child:
        try:
            expect(r"\?- ")
            say("mixed_s\tcli\t, S)\n", r"\(1 answer\).*\?- ")
            say("\x1b[A\n", r"\(1 answer\).*\?- ")
            say(":add n(0). n(N + 1) :- n(N).\n", r"\n.*\?- ")
            say("n(5)\n", "the rules")
            child.send_signal(2)
            expect(r"interrupted.*\?- ")
            os.write(ours, b"\x04")
            assert child.wait(120) == 0
        finally:
            child.kill()
            os.close(ours)
            os.close(theirs)
    assert "client" in (tmp_path / "logicfifo" / "history").read_text()


def test_the_whole_vocabulary_is_documented():
    page = Path("docs/datalog.md").read_text(encoding="utf-8")
    assert [signature(p) for p in PUBLIC if f"`{signature(p)}`" not in page] == []
