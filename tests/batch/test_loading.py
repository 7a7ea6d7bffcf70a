"""Reading obeys the limits and Ctrl-C, in every command."""

import json
import os
import signal
import sys
import time

import pytest

from logicfifo import formats
from logicfifo.batch import loading
from logicfifo.cli.main import main
from tests.batch import processes
from tests.batch.processes import EASY, PATIENCE, needs_proc, until, write

PADDING = "# a comment\n" * 5000
COMMANDS = [
    ["check"],
    ["report", "-o", "-"],
    ["draw"],
    ["draw", "--witness"],
    ["reduce"],
    ["explain", "--state", "s"],
    ["info"],
    ["query", "process(P)"],
    ["convert", "--to", "yaml"],
]


@pytest.fixture
def stalled(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    return str(tmp_path / "pipe")


@pytest.mark.parametrize("command", COMMANDS, ids=" ".join)
def test_a_file_that_never_arrives(command, stalled, capsys):
    assert main([command[0], stalled, *command[1:], "--timeout", "0.05"]) == 3
    message = f"unknown: {stalled}: reading did not finish: the time limit was reached"
    assert message in capsys.readouterr().err


def spin():
    while True:
        pass


def hoard():
    block = b"x" * (100 << 20)
    time.sleep(PATIENCE)
    return block


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize(
    ("text", "work", "limit", "cause"),
    [(EASY, spin, "--timeout=0.6", "time"), (EASY + PADDING, hoard, "--memory=60M", "memory")],
    ids=["small and slow", "large"],
)
def test_a_file_past_a_limit_costs_no_other(
    text, work, limit, cause, jobs, tmp_path, capsys, monkeypatch
):
    files = write(tmp_path, a=text, b=EASY)
    monkeypatch.setattr(
        loading, "load", lambda file, *_: work() if file == files[0] else formats.load(file)
    )
    assert main(["check", *files, limit, "--json", "--method", "exploration", "-j", jobs]) == 3
    first, second = map(json.loads, capsys.readouterr().out.splitlines())
    assert f"the {cause} limit was reached" in first["error"]
    assert [result["query"] for result in second["results"]] == ["done", "stuck"]


def test_the_summary_names_a_file_that_was_not_read(stalled, capsys):
    assert main(["check", stalled, stalled, "--timeout", "0.05"]) == 3
    assert capsys.readouterr().out.splitlines()[-2:] == [
        f"unknown   {stalled}: not read within the limits",
        "0 queries in 2 files; 2 files not read",
    ]


def test_a_small_file_needs_no_fork(tmp_path, monkeypatch):
    (file,) = write(tmp_path, a=EASY)
    model = formats.load(file)
    monkeypatch.delattr(os, "fork")
    assert loading.Loader().load(file, loading.Limits.of(), print).queries == model.queries


@pytest.mark.parametrize("padding", ["", PADDING], ids=["small", "large"])
def test_warnings_and_errors_arrive_once(padding, tmp_path):
    file = tmp_path / "a.yaml"
    file.write_bytes(b"# caf\xe9\nprocesses: 3\n" + padding.encode())
    warnings = []
    with pytest.raises(loading.InputError) as caught:
        loading.Loader().load(str(file), loading.Limits.of(), print, warnings.append)
    assert (caught.value.file, caught.value.line) == (str(file), 2)
    assert ["Windows-1252" in warning for warning in warnings] == [True]


@needs_proc
def test_ctrl_c_stops_reading(stalled):
    with processes.check(stalled, "--timeout", 0) as process:
        until(lambda: len(processes.session(process.pid)) > 1)
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(PATIENCE) == 130
        assert not processes.session(process.pid)


def test_an_import_is_never_cut_short(tmp_path, monkeypatch):
    (tmp_path / "slow_to_import.py").write_text("total = sum(n for n in range(2_000_000))")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(loading, "_MOMENT", 0.02)

    def read():
        __import__("slow_to_import")
        spin()

    with pytest.raises(loading._TooSlow):
        loading._briefly(read)
    assert sys.modules.pop("slow_to_import").total
