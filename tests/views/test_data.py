"""Version 2 models, capacities and unordered channels, as people see them."""

import re
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import logicfifo
from logicfifo.batch.console import Console
from logicfifo.cli.main import main
from logicfifo.formats import loads
from logicfifo.model.machines import Action
from logicfifo.model.results import Report
from logicfifo.views import progress
from logicfifo.views.answers import Answers
from logicfifo.views.behaviours import model_dot
from logicfifo.views.bounds import bounds_yaml
from logicfifo.views.charts.layout import chart_of
from logicfifo.views.charts.mermaid import chart_mermaid
from logicfifo.views.charts.terminal import chart_lines
from logicfifo.views.charts.vector import chart_svg
from logicfifo.views.endings import Ending, Marks
from logicfifo.views.notebook import report_html, result_html
from logicfifo.views.patterns import patterns
from logicfifo.views.steps import table_of
from logicfifo.views.text import Screen
from tests.views.samples import CONNECTION, CROSSING, OVERFLOW, POOL, picked, result

FAILURE = "boss at `total := total + j` on line 17, with total=2, j=1: the new total is 3"
WIDE = """version: 2
types: {Id: 0..2, Big: 0..99}
messages: {m: [Big], pair: [Id, Id]}
channels:
  c: %s
  d[Id]: {}
processes:
  p:
    variables: {count: 0..1000000000000}
    initial: s
    transitions:
      - s -> s: c!m(count); count := count + 1
  q:
    initial: s
    transitions:
      - s -> s: c?m(v); if v > 49 and v != 60
      - s -> t: choose j in Id; d[j]?pair(_, _)
"""


def test_the_table_has_lines_parts_and_changes():
    witness = picked(POOL, *OVERFLOW[:3], "back[2]!thanks", "back[2]?thanks", OVERFLOW[3])
    assert [row.cells for row in table_of(POOL, witness, None).rows[1:]] == [
        ("worker[2]", "11", "idle -> ...", "jobs!job(2)", ""),
        ("boss", "17", "run -> run", "jobs?job(2)", "total=2"),
        ("boss", "16", "run -> run", "back[2]!thanks", ""),
        ("worker[2]", "11", "... -> done", "back[2]?thanks", ""),
        ("boss", "17", "run -> (failed)", "jobs?job(1)", ""),
    ]


def test_every_view_has_the_changes_and_no_unfolded_name():
    found = result(picked(POOL, *OVERFLOW), "failure")
    chart = chart_of(POOL, found.witness)
    answers = [Answers(Screen(200), chart=c).text(POOL, found) for c in (False, True)]
    answers += [result_html(found), report_html(Report("f", (found,), POOL))]
    for text in (*answers, chart_svg(chart, ""), chart_mermaid(chart)):
        assert "total=2" in text and "worker[2]" in text
        assert not re.search(r"\{total|~done\.\d", text)
    assert all(FAILURE in text for text in answers)


def test_an_unordered_receive_is_joined_to_the_send_of_its_message():
    assert [row.partner for row in chart_of(POOL, picked(POOL, *OVERFLOW)).rows] == [3, 2, 1, 0]


def test_a_deadlock_at_a_full_channel_reads_briefly():
    model = loads(WIDE % "{capacity: 2, ordered: false}")
    ending = Ending(model, picked(model, "c!m(0)", "c!m(1)"), "deadlock")
    assert dict(ending.sentences()) == {
        "Ends with": "p in s (count=2), q in s; c holds m(0) m(1) in any order (full)",
        "Waiting": "p for room in c, q for c?m(50..59|61..99) or d[_]?pair(_,_)",
    }
    assert ending.marks == Marks({}, {"c": "full"})


def test_equal_elements_of_an_array_are_counted():
    body = 'initial: s, variables: {"a[j in 0..9]": 0..11 = 11 if j == 5 else 1}, transitions: []'
    model = loads(f"version: 2\nprocesses: {{p: {{{body}}}}}")
    assert (
        Ending(model, picked(model), "reach")
        .configuration()
        .startswith("p in s (a=[1{5} 11 1{4}])")
    )


def test_a_process_that_refuses_many_messages():
    model = loads((WIDE % "{ordered: false}").rpartition("      - s -> t")[0])
    witness = picked(model, *(f"c!m({n})" for n in range(9)))
    stuck = dict(Ending(model, witness, "reception").sentences())["Stuck"]
    assert stuck == "q cannot take m(0) or m(1) or m(2) or 6 others from c"


@given(st.sets(st.tuples(*[st.integers(0, 2)] * 3)))
def test_patterns_mean_exactly_their_actions(rows):
    def values(text):
        ranges = (part.split("..") for part in text.replace("_", "0..2").split("|"))
        return [n for ends in ranges for n in range(int(ends[0]), int(ends[-1]) + 1)]

    actions = [Action("?", f"d[{i}]", f"pair({a},{b})") for i, a, b in rows]
    found = patterns(loads(WIDE % "{}"), actions)
    parts = (re.fullmatch(r"d\[(.*)\]\?pair\((.*),(.*)\)", text).groups() for text in found)
    assert sorted(row for each in parts for row in product(*map(values, each))) == sorted(rows)


def test_marks_show_in_every_chart():
    marks = Marks({"server": "starved"}, {"c1": "unread"})
    chart = chart_of(CONNECTION, CROSSING, marks=marks)
    terminal = "\n".join(chart_lines(CONNECTION, CROSSING, Screen(), marks=marks))
    for text in (terminal, chart_svg(chart, ""), chart_mermaid(chart)):
        assert text.count("starved") == text.count("in flight, unread") == 1


def test_a_drawing_has_a_family_once_and_unfolds_nothing():
    model = loads(WIDE % "{}")
    assert "count: 0..1000000000000" in model_dot(model)
    assert not any(process.found for process in model.processes.values())
    dot = model_dot(POOL)
    assert dot.count("subgraph") == 2
    assert "worker[i in Id]" in dot and "11: jobs!job(i); back[i]?thanks" in dot


@pytest.mark.parametrize("name", ["cache", "cache[2]", "cache[i in Id]"])
def test_a_family_is_drawn_by_any_of_its_names(name, capsys):
    assert main(["draw", "models/german.yaml", "--process", name]) == 0
    assert re.findall(r'^ +label="(.*?)"', capsys.readouterr().out, re.M) == ["cache[i in Id]"]


def test_junit_names_the_failure(tmp_path):
    arguments = ["models/credits.yaml", "--set=EXTRA=1", "--query=failure"]
    assert main(["check", *arguments, "--junit", str(tmp_path / "j.xml")]) == 1
    assert "expected no; receiver at `held := held + 1` on" in (tmp_path / "j.xml").read_text()


def test_progress_keeps_a_line_for_each_method(capsys, monkeypatch):
    monkeypatch.setattr(progress, "is_terminal", lambda _: True)
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    monkeypatch.setattr(progress, "_REDRAW", 0)
    with progress.Progress() as shown:
        console = Console(shown)
        for news in ("search: 1 run", "invariant: 2 regions", "search: 3 runs", ""):
            console.watch(0, "m.yaml: q", news)
    erase = "\r\x1b[K"
    last = "m.yaml: q\n  search: 3 runs\n  invariant: 2 regions"
    assert capsys.readouterr().err.endswith(last + f"{erase}\x1b[A" * 2 + erase)


BODY = """
processes:
  p: {initial: s, transitions: ["s -> t: c!%s", "t -> u: d!a", "u -> u: e!a"]}
"""
DATA = "version: 2\nconstants: {K: 2}\nmessages: {m: [0..K, bool]}\n"


@pytest.mark.parametrize(
    ("head", "channels", "message"),
    [
        ("", "{c: {capacity: 2, lossy: true}, d: {ordered: false}, e: {bound: a*}}", "m"),
        (
            DATA,
            "{c: {capacity: K, lossy: true}, d: {ordered: false}, e: {bound: a*, words: [a]}}",
            "m(K, true)",
        ),
        (DATA, "[c, d, e]", "m(K, true)"),
        (DATA, "", "m(K, true)"),
    ],
)
def test_bounds_paste_with_nothing_lost(head, channels, message):
    model = loads(f"{head}channels: {channels}{BODY % message}")
    (found,) = logicfifo.check(loads(head + BODY % message), "deadlock", method="inferred-bounds")
    bounds = {"c": found.bounds["c"]}
    pasted = loads(head + "\n".join(bounds_yaml(model, bounds)) + BODY % message).channels
    assert pasted["c"].bound and pasted.keys() == model.channels.keys()
    for name, channel in model.channels.items():
        kept = vars(channel).keys() - ({"bound"} if name in bounds else set())
        assert all(getattr(pasted[name], key) == getattr(channel, key) for key in kept)
