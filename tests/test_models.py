"""Every example in models/ gives the answers that it says it does."""

import re
from pathlib import Path

import pytest

import logicfifo
from tests.liveness import truth
from tests.oracle import brute_force

FILES = sorted((Path(__file__).parents[1] / "models").glob("*.yaml"))

examples = pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)


def test_the_promised_protocols_are_there():
    promised = {"alternating-bit", "go-back-n", "tcp", "two-phase-commit", "chang-roberts"}
    assert promised <= {path.stem for path in FILES}


@examples
def test_every_query_is_answered_as_expected(path):
    model = logicfifo.load(path)
    answers = {result.query: result.answer for result in logicfifo.check(model, timeout=120)}
    assert answers == {name: query.expect for name, query in model.queries.items()}


@pytest.mark.parametrize(
    "path", [path for path in FILES if "# A fault:" in path.read_text()], ids=lambda path: path.stem
)
def test_the_fault_that_a_comment_promises_is_found(path):
    (line,) = re.findall(r"# A fault:.*", path.read_text())
    constants = {name: int(value) for name, value in re.findall(r"--set (\w+)=(\d+)", line)}
    model = logicfifo.load(path, constants=constants)
    reports = (logicfifo.check(model, query, timeout=120) for query in model.queries)
    assert any(result.failed for report in reports for result in report)


@examples
def test_brute_force_contradicts_no_expectation(path):
    model = logicfifo.load(path)
    for query in model.queries.values():
        if query.is_liveness:
            found = truth(model, query, limit=1500, longest=5)
        else:
            found = brute_force(model, query, longest=5).answer
        assert found in (None, query.expect), query.name
