import io
import json
import re

import pytest
from hypothesis import given

from logicfifo.cli.main import main
from logicfifo.formats import from_dict
from logicfifo.views.answers import Answers
from logicfifo.views.simulation import Simulation
from tests.data.generators import random_document
from tests.formats.samples import ONE_OF_EACH_FORMAT
from tests.generators import seeds

WINDOW = "models/go-back-n.yaml"


@pytest.fixture
def simulate(capsys, monkeypatch):
    def simulate(*arguments, typed="", status=0):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        assert main(["simulate", *map(str, arguments)]) == status
        printed = capsys.readouterr()
        if status:
            return printed.err
        return json.loads(printed.out) if "--json" in arguments else printed.out

    return simulate


def test_the_printed_seed_gives_the_same_run(simulate):
    first = simulate(WINDOW)
    assert simulate(WINDOW, "--seed", re.search(r"--seed (\d+)", first)[1]) == first
    assert "50 steps" in first and "not shown" not in first
    runs = [simulate(WINDOW, "--json", "--seed", seed)["steps"] for seed in (1, 2)]
    assert runs[0] != runs[1] and any(step.get("lost") for step in runs[0])


@pytest.mark.parametrize(
    ("arguments", "outcome", "sentence"),
    [
        ("models/chang-roberts.yaml", "end", "ends properly"),
        ("models/philosophers.yaml --set LEFTY=0 --set N=2", "deadlock", "Waiting: philosopher[0]"),
        ("models/credits.yaml --set K=1 --set EXTRA=3", "failure", "Failed: receiver at"),
        ("models/credits.yaml --capacity 1", "running", "could go on"),
    ],
)
def test_how_a_run_ends(arguments, outcome, sentence, simulate):
    arguments = [*arguments.split(), "--seed", 1, "--steps", 300]
    assert simulate(*arguments, "--json")["outcome"] == outcome
    assert sentence in simulate(*arguments, "--chart")


@pytest.mark.parametrize("path", ONE_OF_EACH_FORMAT, ids=lambda path: path.name)
def test_every_format(path, simulate):
    assert len(simulate(path, "--json", "--steps", 1)["steps"]) == 1


def test_steps_are_picked_and_undone(simulate):
    typed = "1\n\n# a comment\nr 3\nu\nu\nundo\nl\nsender data!frame(1) (lost)\ndata?frame(0)\nq\n1"
    run = simulate(WINDOW, "-i", "--json", typed=typed)
    assert [(step["action"], "lost" in step) for step in run["steps"]] == [
        ("data!frame(0)", False),
        ("data!frame(1)", True),
        ("data?frame(0)", False),
    ]
    assert run["channels"] == {"data": [], "acks": []}


def test_a_failure_can_be_undone(simulate):
    arguments = ["models/credits.yaml", "--set=K=1", "--set=EXTRA=1", "--seed=2", "--steps=9"]
    printed = simulate(*arguments, "-i", typed="u")
    assert "ends in a failure" in printed and printed.endswith("The run could go on.\n")


@pytest.mark.parametrize("command", ["0", "99", "u", "r x", "acks?want(0)", "9" * 5000, "\x1b[2J"])
def test_a_script_with_an_impossible_step_is_bad_input(command, simulate):
    error = simulate(WINDOW, "-i", typed=f"\n{command}\n", status=2)
    assert error.startswith("error: standard input:2: ") and "\x1b" not in error


def test_a_run_past_its_limit_names_its_seed(simulate):
    error = simulate(WINDOW, "--seed=7", "--steps=1000000", "--timeout=0.1", status=3)
    assert "--seed 7 did not finish" in error


@given(seeds)
def test_generated_runs_replay_and_undo(seed):
    simulation = Simulation(from_dict(random_document(seed)), seed)
    simulation.wander(8)
    before = simulation.to_json()
    tracker = simulation.ending().tracker  # an independent replay
    assert before["channels"] == {c: list(tracker.contents(c)) for c in simulation.model.channels}
    for chart in (False, True):
        assert len(list(simulation.lines(Answers(chart=chart)))) > len(simulation.steps)
    if simulation.choices():
        simulation.wander(1)
        simulation.undo()
        assert simulation.to_json() == before
