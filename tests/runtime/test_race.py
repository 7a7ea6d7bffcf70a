import os
import time

import pytest

from logicfifo.model.results import Crash
from logicfifo.runtime import Limits, Task, Unsettled, closing, note, race
from logicfifo.runtime.memo import inherited
from logicfifo.runtime.race import TaskError


def for_ever():
    while True:
        time.sleep(0.01)


def hoard():
    blocks = []
    while True:
        blocks.append(b"x" * (10 << 20))
        time.sleep(0.005)


def has_children():
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return False
    return True


def test_no_task_starves_another():
    tasks = [Task("a", for_ever, 5), Task("b", for_ever, 5), Task("c", lambda: 42)]
    assert race(tasks, Limits.of(60, cores=1)).value == 42


def test_a_timeout_reports_what_was_covered():
    def slow():
        note("depth 3")
        for_ever()

    outcome = race([Task("search", slow)], Limits.of(1.5))
    assert outcome.value is None
    assert outcome.reason == "the time limit was reached (search: depth 3)"


def test_tasks_that_pass_end_the_race():
    outcome = race([Task("a", lambda: None), Task("b", lambda: None)], Limits.of(0))
    assert outcome.reason == "no method settled it"


def test_the_memory_limit_ends_a_task():
    outcome = race([Task("hoard", hoard)], Limits.of(60, 100 << 20))
    assert outcome.reason.startswith("the memory limit was reached")


def test_a_crash_is_a_pass_except_when_debugging(monkeypatch):
    tasks = [Task("bad", lambda: 1 // 0), Task("dead", lambda: os._exit(1))]
    with pytest.raises(TaskError, match="ZeroDivisionError"):
        race(tasks, Limits.of(60))
    monkeypatch.delenv("LOGICFIFO_DEBUG")
    outcome = race(tasks, Limits.of(60))
    assert "internal error" in outcome.notes["bad"]
    assert "died" in outcome.notes["dead"]


def test_large_values_and_nested_races_leave_no_child():
    def inner():
        return race([Task("a", for_ever), Task("b", lambda: "x" * 10**6)], Limits.of(60)).value

    def outer():
        return len(inner()), has_children()

    assert race([Task("outer", outer)], Limits.of(60)).value == (10**6, False)


def test_later_tasks_inherit_a_value():
    def ask(key, value):
        return race([Task("a", lambda: inherited(key, lambda: value))], Limits.of(60)).value

    assert [ask("one key", 1), ask("one key", 2), ask("another key", 3)] == [1, 1, 3]


def test_a_nested_race_passes_on_its_limit():
    def outer():
        return race([Task("inner", for_ever)], Limits.of(0.05)).unsettled

    assert race([Task("outer", outer)], Limits.of(60)).unsettled == Unsettled("time")


def test_a_note_is_never_taken_for_a_limit():
    outcome = race([Task("a", lambda: note("the time limit was reached"))], Limits.of(60))
    assert outcome.unsettled.limit is None


def test_the_causes_of_several_tasks_are_merged():
    crash = Crash("x", "KeyError")
    slow, large = Unsettled("time", (("x", "depth 3"),), (crash,)), Unsettled("memory")
    outcome = race([Task("a", lambda: slow), Task("b", lambda: large)], Limits.of(60))
    assert (outcome.value, outcome.unsettled.limit, outcome.crashes) == (None, "time", (crash,))
    assert dict(outcome.unsettled.notes) == {"a": "x: depth 3", "b": "the memory limit was reached"}


def test_a_crash_in_an_unfinished_nested_race_outlives_a_win(monkeypatch, tmp_path):
    monkeypatch.delenv("LOGICFIFO_DEBUG")
    heard = tmp_path / "heard"

    def bad():
        raise ValueError("two\nlines")

    def outer():
        race([Task("bad", bad)], Limits.of(60))
        heard.touch()
        for_ever()

    def winner():
        while not heard.exists():
            time.sleep(0.01)
        return 1

    outcome = race([Task("outer", outer), Task("winner", winner)], Limits.of(60))
    assert (outcome.value, outcome.crashes) == (1, (Crash("bad", "ValueError: two lines"),))


@pytest.mark.parametrize("memory", [2e9, 10**30])
def test_any_positive_number_is_a_memory_limit(memory):
    assert race([Task("a", lambda: 1)], Limits.of(60, memory)).value == 1


def test_a_task_that_is_closing_is_not_dropped_at_its_budget():
    def slow_to_write_out():
        closing()
        time.sleep(1.2)
        return "found"

    tasks = [Task("finder", slow_to_write_out, budget=1), Task("other", for_ever, weight=0.001)]
    assert race(tasks, Limits.of(60, cores=1)).value == "found"
