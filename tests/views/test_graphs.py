from pathlib import Path
from xml.etree import ElementTree

import pytest

from logicfifo.cli.main import main
from logicfifo.formats import load, loads
from logicfifo.reduction.plans import plan_for
from logicfifo.reduction.stages import STAGES
from logicfifo.runtime import Limits
from logicfifo.views import graphviz
from logicfifo.views.behaviours import model_dot
from logicfifo.views.graphs import clusters_dot, process_graph
from logicfifo.views.layered import layered_svg
from logicfifo.views.stages import stage_graphs
from logicfifo.views.text import clean
from tests.views import samples

ROOT = Path(__file__).parents[2]
MODEL = str(ROOT / "models" / "connection.yaml")
FIGURE = load(ROOT / "tests" / "cases" / "paper" / "normal-form.yaml")
needs_graphviz = pytest.mark.skipif(not graphviz.available(), reason="needs the pictures extra")


def texts(svg):
    found = ElementTree.fromstring(svg).findall(".//{*}text")
    return [element.text.replace("\xa0", " ") for element in found if element.text]


def labels(graphs):
    return [label for graph in graphs for edge in graph.edges for label in edge.labels]


@needs_graphviz
@pytest.mark.parametrize("name", samples.HOSTILE)
def test_graphviz_draws_names_as_they_are(name):
    svg = graphviz.render(model_dot(samples.hostile(name).model), "svg", Limits.of(120))
    shown = clean(name)
    expected = [shown, shown, f"{shown}2", f"{shown}!{shown}", f"{shown}?{shown}"]
    assert sorted(texts(svg)) == sorted(expected)


@pytest.mark.parametrize("name", samples.HOSTILE)
def test_the_plain_drawing_is_well_formed(name):
    (process,) = samples.hostile(name).model.processes.values()
    assert len(texts(layered_svg(process_graph(process)))) == 4


def test_the_plain_drawing_has_unreachable_and_unnamed_states():
    model = loads("processes: {p: {initial: s, transitions: ['t -> u: c!a c!b', 's -> s: tau']}}")
    svg = layered_svg(process_graph(model.processes["p"]))
    assert sorted(texts(svg)) == ["c!a", "c!b", "s", "t", "tau", "u"]
    assert svg.count('class="node') == 4


def test_the_counter_machine_is_the_papers_figure():
    (graph,) = stage_graphs(FIGURE, "counter", plan_for(FIGURE))
    assert (len(graph.nodes), len(labels([graph]))) == (8, 15)
    assert any(label.endswith("= 0") for label in labels([graph]))
    assert not any(
        "= 0" in label for label in labels(stage_graphs(FIGURE, "vass", plan_for(FIGURE)))
    )


def test_what_trimming_removes_is_marked():
    model = load(ROOT / "tests" / "cases" / "traps" / "trimmed-pump.yaml")
    for prefix in (False, True):
        graphs = stage_graphs(model, "trimmed", plan_for(model, prefix=prefix))
        assert ("dashed" in clusters_dot("m", graphs)) != prefix


@pytest.mark.parametrize("stage", STAGES)
def test_each_stage_is_drawn(stage, capsys):
    assert main(["draw", MODEL, "--stage", stage]) == 0
    assert "c1!a" in capsys.readouterr().out
    lossy = samples.CONNECTION
    graphs = stage_graphs(lossy, stage, plan_for(lossy, single=True))
    assert stage == "valid" or any(label.startswith("c2!e") for label in labels(graphs))


@needs_graphviz
@pytest.mark.parametrize(
    ("ending", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_the_ending_picks_the_format(ending, start, tmp_path):
    output = tmp_path / f"picture.{ending}"
    assert main(["draw", MODEL, "-o", str(output)]) == 0
    assert output.read_bytes().startswith(start)


def test_without_the_extra_there_is_dot_and_advice(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(graphviz, "available", lambda: False)
    assert main(["draw", MODEL, "--process", "server"]) == 0
    assert main(["draw", MODEL, "-o", str(tmp_path / "picture.svg")]) == 2
    out, error = capsys.readouterr()
    assert "busy" in out
    assert "closed" not in out
    assert "pip install pygraphviz" in error
    assert not list(tmp_path.iterdir())
    assert main(["draw", MODEL, "--witness", "-o", str(tmp_path / "chart.svg")]) == 0
    assert "server cannot take b from c1" in texts((tmp_path / "chart.svg").read_text())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--query", "deadlock"], "no witness to draw: the answer to 'deadlock' is no"),
        (["--query", "receptoin"], "did you mean 'reception'"),
        (["--process", "clint"], "did you mean 'client'"),
        (["--to", "mermaid"], "add --witness"),
        (["--witness", "--to", "png"], "text, svg, mermaid"),
        (["--witness", "--stage", "valid"], "takes none of"),
        (["--single"], "add --stage"),
        (["-o", MODEL, "--to", "dot"], "would overwrite the input"),
    ],
)
def test_draw_says_what_is_wrong(arguments, message, capsys, tmp_path):
    copy = tmp_path / "model.yaml"
    copy.write_bytes(Path(MODEL).read_bytes())
    assert main([str(copy) if a == MODEL else a for a in ["draw", MODEL, *arguments]]) == 2
    assert message in capsys.readouterr().err
