"""A method's crash is shown as one, in every form of output."""

import json
from xml.etree import ElementTree

import pytest

from logicfifo.cli.main import main
from logicfifo.vass.methods import search

ASK = ["models/connection.yaml", "--query", "reception"]
LINE = "Crashed: search, with RuntimeError: <broken>"


@pytest.fixture(autouse=True)
def broken_search(monkeypatch):
    def prove(question):
        raise RuntimeError("<broken>")

    monkeypatch.delenv("LOGICFIFO_DEBUG")
    monkeypatch.setattr(search, "prove", prove)


@pytest.mark.parametrize("form", [[], ["--brief"]])
def test_in_text_and_junit(form, capsys, tmp_path):
    junit = tmp_path / "junit.xml"
    assert main(["check", *ASK, "--method", "search", "--junit", str(junit), *form]) == 3
    assert LINE in capsys.readouterr().out
    assert ElementTree.parse(junit).findtext(".//system-err") == LINE


def test_in_json_only_if_there_is_one(capsys):
    main(["check", *ASK, "--method", "search", "--json"])
    main(["check", *ASK, "--method", "exploration", "--json"])
    crashed, sound = (json.loads(x)["results"][0] for x in capsys.readouterr().out.splitlines())
    assert crashed["crashes"] == [{"method": "search", "error": "RuntimeError: <broken>"}]
    assert "crashes" not in sound


def test_in_the_report(capsys):
    main(["report", *ASK, "--method", "search", "-o", "-"])
    page = capsys.readouterr().out
    assert "search crashed" in page and "RuntimeError: &lt;broken&gt;" in page
