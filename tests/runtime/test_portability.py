"""With prctl and /proc hidden from the runtime, as on macOS."""

import os
import signal
import sys
import time

import pytest

from logicfifo.runtime import Limits, Task, memory, race, tether
from tests.batch import processes
from tests.batch.processes import ENDLESS, PATIENCE, needs_proc, until, write

# The kernel hangs up on an orphaned group with a paused member, which must not do the guard's work.
HIDING = """
import signal, sys, time
from logicfifo.runtime import Limits, Task, memory, race, tether
tether._prctl, memory._PROC = lambda: None, "/no/such/folder"
signal.signal(signal.SIGHUP, signal.SIG_IGN)
"""
NESTED = """
def leaf():
    print("started", flush=True)
    time.sleep(1000)
def two(run):
    return lambda: race([Task("a", run), Task("b", run)], Limits.of(0, cores=1))
two(two(leaf))()
"""
COMMAND = "from logicfifo.cli.main import run; run()"
STUCK_WORKERS = """
from logicfifo.batch import jobs
jobs.check_query = lambda *_: (print("started", flush=True), time.sleep(1000))
"""


@pytest.fixture
def hidden(monkeypatch):
    monkeypatch.setattr(tether, "_prctl", lambda: None)
    monkeypatch.setattr(memory, "_PROC", "/no/such/folder")


def hold(mebibytes):
    block = b"x" * (mebibytes << 20)
    time.sleep(PATIENCE)
    return len(block)


def assert_none_survives(process, kill=os.kill):
    assert len(processes.session(process.pid)) > 2
    kill(process.pid, signal.SIGKILL)
    process.wait(PATIENCE)
    until(lambda: not processes.session(process.pid))


@needs_proc
@pytest.mark.parametrize("kill", [os.kill, os.killpg])
def test_paused_and_nested_children_die_with_the_parent(kill):
    with processes.started("-c", HIDING + NESTED) as process:
        for _ in range(4):
            processes.read_until(process, "started")
        assert_none_survives(process, kill)


@needs_proc
@pytest.mark.parametrize(("script", "sign"), [("", "before: yes"), (STUCK_WORKERS, "started")])
def test_workers_die_with_the_parent(script, sign, tmp_path):
    arguments = "check", *write(tmp_path, a=ENDLESS), "-j", 2, "--method", "exploration"
    with processes.started("-c", HIDING + script + COMMAND, *arguments) as process:
        processes.read_until(process, sign)
        assert_none_survives(process)


def test_a_race_leaves_no_guard_and_no_open_file(hidden):
    def outer():
        before = os.listdir("/dev/fd")
        value = race([Task("a", lambda: hold(0)), Task("b", lambda: 7)], Limits.of(PATIENCE)).value
        with pytest.raises(ChildProcessError):
            os.waitpid(-1, os.WNOHANG)
        return value, os.listdir("/dev/fd") == before

    assert race([Task("outer", outer)], Limits.of(PATIENCE)).value == (7, True)


@pytest.mark.parametrize("nested", [False, True])
def test_the_memory_limit_holds(hidden, nested):
    task = Task("hoard", lambda: hold(200))
    outer = Task("outer", lambda: race([task], Limits()).value)
    outcome = race([outer if nested else task], Limits.of(PATIENCE, 100 << 20))
    assert outcome.unsettled.limit == "memory"


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere psutil needs no /proc")
def test_the_memory_limit_holds_where_psutil_is_blind_too(hidden, monkeypatch):
    import psutil

    monkeypatch.setattr(psutil, "PROCFS_PATH", "/no/such/folder")
    outcome = race([Task("hoard", lambda: hold(400))], Limits.of(PATIENCE, 100 << 20))
    assert outcome.unsettled.limit == "memory"
