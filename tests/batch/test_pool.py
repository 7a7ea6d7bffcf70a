import json
import os
import signal
from xml.etree import ElementTree

import pytest

from logicfifo.batch import jobs, loading
from logicfifo.cli.main import main
from tests.batch import processes
from tests.batch.processes import EASY, ENDLESS, FAILING, PATIENCE, needs_proc, until, write


def checked(capsys, *arguments):
    status = main(["check", "--json", *map(str, arguments)])
    return status, [json.loads(line) for line in capsys.readouterr().out.splitlines()]


def answers(lines):
    return [[result["answer"] for result in line["results"]] for line in lines]


@pytest.mark.parametrize("count", [1, 3])
def test_a_bad_file_gets_its_line_and_costs_no_other(count, tmp_path, capsys):
    files = write(tmp_path, a=EASY, b="\nprocesses: 3", c=FAILING)
    status, lines = checked(capsys, tmp_path, "missing.yaml", "--jobs", count)
    assert status == 2
    assert [line["file"] for line in lines] == [*files, "missing.yaml"]
    assert answers(lines) == [["yes", "no"], [], ["yes", "no"], []]
    assert ["error" in line for line in lines] == [False, True, False, True]
    assert lines[1]["line"] == 2


def test_jobs_overlap_and_the_order_stays(tmp_path, capsys, monkeypatch):
    real = jobs.check_query

    def first_waits_for_last(model, query, *rest):
        if model.name == "a" and query.name == "done":
            until((tmp_path / ".last").exists)
        elif model.name == "c" and query.name == "stuck":
            (tmp_path / ".last").touch()
        return real(model, query, *rest)

    monkeypatch.setattr(jobs, "check_query", first_waits_for_last)
    files = write(tmp_path, a=EASY, b=EASY, c=EASY)
    status, lines = checked(capsys, *files, "--jobs", 2)
    assert (status, [line["file"] for line in lines]) == (0, files)
    assert answers(lines) == [["yes", "no"]] * 3


def die():
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (die, "was killed"),
        (lambda: os._exit(7), "status 7"),
        (lambda: bytearray(1 << 60), "out of memory"),
        (lambda: 1 // 0, "internal error, ZeroDivisionError"),
    ],
)
def test_a_worker_that_fails_loses_one_query(fault, reason, tmp_path, capsys, monkeypatch):
    real = jobs.check_query

    def faulty(model, query, *rest):
        return fault() if (model.name, query.name) == ("b", "done") else real(model, query, *rest)

    monkeypatch.delenv("LOGICFIFO_DEBUG")
    monkeypatch.setattr(jobs, "check_query", faulty)
    status, lines = checked(capsys, *write(tmp_path, a=EASY, b=EASY, c=EASY))
    assert (status, answers(lines)) == (3, [["yes", "no"], ["unknown", "no"], ["yes", "no"]])
    assert reason in lines[1]["results"][0]["reason"]


def test_a_worker_that_dies_while_reading_loses_one_file(tmp_path, capsys, monkeypatch):
    files, real = write(tmp_path, a=EASY, b=EASY), loading.load
    monkeypatch.setattr(loading, "load", lambda file, *_: die() if file == files[0] else real(file))
    status, lines = checked(capsys, *files, "--jobs", 2)
    assert (status, answers(lines)) == (2, [[], ["yes", "no"]])
    assert "was killed" in lines[0]["error"]


@needs_proc
def test_a_query_that_reaches_the_memory_limit_is_unknown(tmp_path, capsys):
    files = write(tmp_path, a=ENDLESS, b=EASY)
    limits = "--memory", "1k", "--timeout", PATIENCE
    status, lines = checked(
        capsys, files[0], files[0], "--query", "endless", "--method", "exploration", *limits
    )
    assert (status, answers(lines)) == (3, [["unknown"], ["unknown"]])
    assert "memory" in lines[0]["results"][0]["reason"]


@needs_proc
def test_a_worker_killed_from_outside_takes_its_children_along(tmp_path):
    files = write(tmp_path, a=ENDLESS, b=ENDLESS.replace("endless", "#"))
    with processes.check(*files, "--method", "exploration", "--timeout", 0, "--brief") as process:
        processes.read_until(process, "before: yes")
        until(lambda: len(processes.session(process.pid)) > 2)
        (worker,) = (pid for pid, up in processes.session(process.pid).items() if up == process.pid)
        os.kill(worker, signal.SIGKILL)
        rest = process.stdout.read()
        assert process.wait(PATIENCE) == 3
        assert "endless: unknown" in rest
        assert rest.count("after: yes") == 2
        assert not processes.session(process.pid)


@needs_proc
@pytest.mark.parametrize("copies", [1, 3])
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_stopping_leaves_no_process(stop, copies, tmp_path):
    arguments = *write(tmp_path, a=ENDLESS) * copies, "--jobs", copies, "--method", "exploration"
    with processes.check(*arguments, "--timeout", 0) as process:
        processes.read_until(process, "before: yes")
        until(lambda: len(processes.session(process.pid)) > copies + (copies > 1))
        # Ctrl-C goes to the whole foreground group.
        (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
        process.wait(PATIENCE)
        if stop == signal.SIGKILL:
            until(lambda: not processes.session(process.pid))
        else:
            assert process.returncode == 128 + stop
            assert not processes.session(process.pid)
        assert "Traceback" not in process.stderr.read()


def test_the_summary_names_what_needs_attention(tmp_path, capsys):
    files = write(tmp_path, a=EASY, b=FAILING, c="[")
    (tmp_path / "LICENSE").write_text("Use it as you like.")
    assert main(["check", str(tmp_path), "--brief", "-j", "0"]) == 2
    assert capsys.readouterr().out.splitlines()[-3:] == [
        f"bad file  {files[2]}",
        f"failed    {files[1]}: stuck",
        "4 queries in 3 files: 3 as expected, 1 failed; 1 bad file; 1 other file skipped",
    ]


def test_junit(tmp_path, capsys, monkeypatch):
    real = jobs.check_query
    monkeypatch.setattr(jobs, "check_query", lambda m, *r: die() if m.name == "d" else real(m, *r))
    files = write(tmp_path, **{"a<&\x1b": EASY}, b=FAILING, c="[", d=EASY)
    checked(capsys, *files, "--junit", tmp_path / "junit.xml")
    root = ElementTree.parse(tmp_path / "junit.xml").getroot()
    counts = [
        [int(suite.get(key)) for key in ("tests", "failures", "errors")] for suite in (root, *root)
    ]
    assert counts == [[7, 1, 3], [2, 0, 0], [2, 1, 0], [1, 0, 1], [2, 0, 2]]
    assert root[0].get("name").endswith("a<&\\x1b.yaml")
    assert root.find(".//failure").get("message") == "no, but expected yes"
    assert "s -> u" in root.find(".//system-out").text
    assert [error.get("type") for error in root.iter("error")] == [
        "bad input",
        "unknown",
        "unknown",
    ]
