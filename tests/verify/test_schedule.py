from dataclasses import replace
from pathlib import Path

import pytest

import logicfifo
from logicfifo.methods import table
from logicfifo.model.results import Finding
from logicfifo.reduction.inference import traffic
from logicfifo.verify import schedule
from tests.methods.strategies import STRATEGIES, answer
from tests.verify import pasting

FILES = Path(__file__).parent / "files"


@pytest.mark.parametrize("name", ["on_demand", "draining", "deep exploration", "invariant (links)"])
def test_another_readers_receive_can_spoil_a_reception_fault(name):
    assert name in STRATEGIES
    model = logicfifo.load(FILES / "reception-second-reader.yaml")
    assert answer(name, model, model.queries["reception"]) == "yes"


def test_weights_need_no_inferred_traffic(monkeypatch):
    monkeypatch.setattr(traffic, "traffic", None)
    model = logicfifo.load(FILES / "conserving.yaml")
    assert answer("weights", model, model.queries["unbounded"]) == "no"


def test_a_system_that_never_stops_runs_for_ever():
    (result,) = logicfifo.check(logicfifo.load(FILES / "growth.kmc"), "terminates", timeout=120)
    assert (result.answer, result.witness) == ("no", None)
    assert "no run ever stops" in result.proof


def test_traffic_is_inferred_once_for_a_model(monkeypatch, tmp_path):
    def counted(*arguments, real=traffic.traffic):
        with open(tmp_path / "calls", "a") as calls:
            calls.write("x")
        return real(*arguments)

    monkeypatch.setattr(traffic, "traffic", counted)
    model = logicfifo.load("tests/cases/expanded/two-phase-commit.yaml")
    logicfifo.check(replace(model, name=str(tmp_path)), method="search", timeout=1)
    assert (tmp_path / "calls").read_text() == "x"


def test_a_new_method_is_one_function_and_one_line(monkeypatch):
    monkeypatch.setattr(
        "logicfifo.methods.reducing.oracle", lambda _: Finding(proof="So it is."), raising=False
    )
    line = table.Method("oracle", "oracle", "reducing.oracle", table.safety, (1, 1, 1))
    monkeypatch.setattr(schedule, "METHODS", [line])
    (result,) = logicfifo.check(logicfifo.load("models/tcp.yaml"), "deadlock")
    assert (result.answer, result.method, result.proof) == ("no", "oracle", "So it is.")


def test_bounds_for_what_arrives_allow_for_losses():
    model = logicfifo.load(FILES / "bounds-lossy-output.yaml")
    assert logicfifo.check(model, method="inferred-bounds")["got"].bounds == {"c": "(a b? | b)?"}


@pytest.mark.parametrize("name", [s for s in pasting.STRATEGIES if "growing" not in s])
def test_pasting_the_bounds_changes_no_answer(name):
    counts = (pasting.check(name, seed) for seed in range(400))
    assert all(any(counts) for _ in range(3))
