import time

import pytest

from logicfifo.cli.main import main
from logicfifo.views import graphviz

MODEL = "models/connection.yaml"


@pytest.mark.skipif(not graphviz.available(), reason="needs Graphviz")
@pytest.mark.parametrize(("limit", "cause"), [("--timeout=0.1", "time"), ("--memory=1k", "memory")])
def test_graphviz_past_a_limit(limit, cause, capsys, monkeypatch):
    monkeypatch.setattr(graphviz, "_drawn", lambda *_: time.sleep(1000))
    assert main(["draw", MODEL, "--to", "svg", limit]) == 3
    assert f"Graphviz did not finish: the {cause} limit" in capsys.readouterr().err


@pytest.mark.parametrize("subject", [["--stage", "counter"], ["--witness"]])
def test_the_reduction_or_the_search_past_a_limit(subject, capsys):
    assert main(["draw", MODEL, *subject, "--timeout", "1e-9"]) == 3
    assert "the time limit was reached" in capsys.readouterr().err
