"""What every view says of a process that is blocked or starved, and of a message left unread."""

import io
import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings

from logicfifo import check, loads
from logicfifo.cli.main import main
from logicfifo.model.machines import Action
from logicfifo.model.results import Report, Result
from logicfifo.model.runs import Starved, Step, Witness
from logicfifo.views.answers import Answers
from logicfifo.views.endings import Ending, Marks
from logicfifo.views.notebook import report_html, result_html
from logicfifo.views.pictures import CHART_FORMS, witness_picture
from logicfifo.views.questions import subject
from logicfifo.views.simulation import Simulation
from logicfifo.views.text import Screen
from logicfifo.views.web.page import page
from tests.generators import seeds
from tests.liveness import is_finite, random_case

SHOP = """
processes:
  client:
    initial: idle
    final: [idle]
    transitions:
      - idle -> waiting: requests!get
      - waiting -> idle: replies?ok
  server:
    initial: ready
    final: [ready]
    transitions:
      - ready -> busy: requests?get
      - busy -> ready: replies!ok
      - busy -> ready: replies!sorry
      - ready -> ready: tau
queries:
  blocked: {ask: blocked, expect: no}
  orphan: {ask: orphan, expect: no}
  home: {ask: recovers, state: {client: idle}, expect: yes}
  served: {ask: ltl, formula: always(client@waiting -> eventually(client@idle)), expect: yes}
  vacuous: {ask: ltl, formula: client@waiting -> eventually(client@idle), expect: yes}
"""
STOPPING = """
channels: {c: {capacity: 1}, d: {}}
processes:
  p: {initial: a, transitions: [a -> b: c!m, b -> a: c!m]}
  q: {initial: a, transitions: [a -> a: d?m, z -> z: c?m]}
  r: {initial: a}
queries:
  again: {ask: ltl, formula: always(eventually(p@a))}
"""
LOSSY = """
version: 2
messages: {m: [0..1]}
channels: {c: {lossy: true, capacity: 1}}
processes:
  p: {variables: {x: 0..1}, initial: a, transitions: [a -> a: c!m(x)]}
  q: {initial: a, transitions: [a -> b: c?m(_), b -> a: tau]}
queries:
  arrives: {ask: ltl, formula: eventually(q@b)}
"""
MODEL = loads(SHOP)


def step(process, source, action, target):
    sign = "!" if "!" in action else "?"
    channel, _, message = action.partition(sign)
    return Step(
        process, source, Action(sign, channel, message) if message else Action("tau"), target
    )


ASK = step("client", "idle", "requests!get", "waiting")
TAKE = step("server", "ready", "requests?get", "busy")
REFUSED = (ASK, TAKE, step("server", "busy", "replies!sorry", "ready"))
IDLING = (step("server", "ready", "tau", "ready"),)


def result(query, witness, model=MODEL, **fields):
    asked = model.queries[query]
    return Result(query, asked.ask, asked.answer_if(True), "m", 0, "", witness=witness, **fields)


BLOCKED = result("blocked", Witness(REFUSED), process="client")
ORPHAN = result("orphan", Witness(REFUSED), channel="replies")
HOME = result("home", Witness(REFUSED))
FAIR = result("served", Witness(REFUSED, IDLING))
SKIPPED = result(
    "served", Witness((ASK,), IDLING), excluded_by="strong", starved=(Starved("server", TAKE),)
)


def said(answer, model=MODEL):
    return dict(Ending.of(model, answer).sentences())


def test_a_blocked_process():
    assert said(BLOCKED) == {
        "Ends with": "client in waiting, server in ready; replies holds sorry",
        "Blocked": "client can never move again. It waits in waiting for replies?ok, while "
        "replies holds sorry.",
    }


def test_an_orphan():
    assert said(ORPHAN)["Orphan"] == (
        "replies holds sorry, and nothing is ever received from it again. "
        "Its reader client waits in waiting for replies?ok."
    )


def test_a_target_out_of_reach():
    assert list(said(HOME)) == ["Ends with", "Out of reach", "Stuck"]
    assert "Target: client in idle" in Answers().text(MODEL, HOME)


@pytest.mark.parametrize(
    ("target", "text"),
    [
        ("state: {q: b}", "q in b"),
        ("state: {q: [b, a], p: a}, where: p.x > 0", "q in a or b, p in a, p.x > 0"),
        ("state: {q: b}, where: p.x > 0 and p@a", "q in b, p.x > 0 and p@a"),
        ("where: q@b or p@a", "q@b or p@a"),
        ("any: [{state: {q: b}}, {where: not q@a}]", "one of [q in b], [not q@a]"),
    ],
)
def test_a_target_in_a_model_with_data(target, text):
    query = loads(f"{LOSSY}  home: {{ask: recovers, {target}}}").queries["home"]
    assert list(subject(query)) == [("Target", text)]


def test_a_loop_and_its_fairness():
    assert said(FAIR)["Never moves again"].startswith("client waits in waiting for replies?ok")
    assert "no fairness would exclude it" in said(FAIR)["Fairness"]
    assert said(SKIPPED)["Starved"] == (
        "server could take `ready -> busy: requests?get` in every round, and never does."
    )
    assert "`fairness: strong` would exclude it" in said(SKIPPED)["Fairness"]
    text = Answers().text(MODEL, SKIPPED)
    assert "Formula: always(client@waiting -> eventually(client@idle))" in text
    assert "goes round a loop for ever" in text


def test_a_process_that_can_move_is_never_said_to_wait():
    unfair = result("served", Witness((), IDLING))
    ending = Ending.of(MODEL, replace(unfair, excluded_by="weak", starved=(Starved("client"),)))
    assert dict(ending.sentences())["Starved"].startswith("client in idle could move at every")
    assert ending.marks == Marks({"client": "starved"})
    model = loads(SHOP.replace("    final: [idle]\n", ""))
    assert "though it could move" in said(unfair, model)["Never moves again"]


def test_a_run_that_stops():
    model = loads(STOPPING)
    stopped = result("again", Witness((step("p", "a", "c!m", "b"),)), model)
    assert said(stopped, model)["Waiting"] == "p for room in c, q for d?m"
    assert Ending.of(model, stopped).marks == Marks(
        {"p": "waiting", "q": "waiting"}, {"c": "full"}, "the run stops here"
    )
    assert "fails on a run that stops" in Answers().text(model, stopped)
    blocked = replace(stopped, ask="blocked", process="p")
    assert "for room in c, while c holds m (full)." in said(blocked, model)["Blocked"]
    assert "not final and has no way out" in said(replace(blocked, process="r"), model)["Blocked"]


def test_a_message_that_is_always_lost():
    model = loads(LOSSY)
    (answer,) = check(model, "arrives", timeout=0)
    assert said(answer, model)["Starved"] == (
        "p in a (x=0) takes `a -> a: c!m(0)` in every round, and the message is always lost."
    )
    assert Ending.of(model, answer).marks.processes == {"p": "always loses", "q": "never moves"}


@pytest.mark.parametrize(
    ("answer", "mark"),
    [
        (BLOCKED, "blocked"),
        (ORPHAN, "in flight, never read"),
        (HOME, "the target is now out of reach"),
        (FAIR, "never moves"),
        (SKIPPED, "skips a step"),
    ],
)
def test_every_picture_has_the_mark(answer, mark):
    report = Report("m.yaml", (replace(answer, query="q"),), MODEL)
    pictures = {form: witness_picture(report, form, Screen(), False) for form in CHART_FORMS}
    assert all(mark in picture for picture in pictures.values())
    drawn = [element.text for element in ElementTree.fromstring(pictures["svg"]).iter()]
    assert any(mark in (text or "") and "q:" not in text for text in drawn)
    assert mark in page(report)
    assert mark in report_html(report)


def test_a_result_without_its_model_names_the_culprit():
    assert "client can never move again." in result_html(BLOCKED)
    assert "Nothing is ever received from replies again." in result_html(ORPHAN)
    assert "server could take" in result_html(SKIPPED)


@settings(max_examples=25, deadline=None)
@given(seeds)
def test_every_witness_can_be_shown_and_replayed(seed):
    model, query = random_case(seed)
    if not is_finite(model, query):
        return
    model = replace(model, queries={query.name: query})
    report = check(model, timeout=2, method="saturation")
    (answer,) = report
    assert Answers(chart=True).text(model, answer).startswith(f"{query.name}: {answer.answer}")
    assert report_html(report)
    if answer.witness:
        simulation = Simulation(model, seed)
        simulation.replay(answer)
        assert simulation.ending().tracker.states == Ending.of(model, answer).tracker.states
        simulation.wander(5)
        if answer.process:
            assert "though it could move" not in dict(simulation.ending().sentences())["Blocked"]


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.yaml").write_text(SHOP)

    def run(*arguments):
        status = main([*arguments, "--timeout", "600"])
        return status, "".join(capsys.readouterr())

    return run


def test_a_parallel_batch_with_junit(run):
    status, text = run("check", "shop.yaml", "--junit", "out.xml", "-j", "2", "--brief")
    assert status == 1
    assert "Warning: 'client@waiting' is false at the start" in text
    assert text.endswith("5 queries: 1 as expected, 4 failed; 1 with a warning\n")
    cases = {case.get("name"): case for case in ElementTree.parse("out.xml").iter("testcase")}
    messages = {name: case[0].get("message") for name, case in cases.items()}
    assert messages["blocked"].startswith("yes, but expected no; client can never move again.")
    assert "nothing is ever received" in messages["orphan"]
    assert "would exclude it" in messages["served"]
    assert cases["vacuous"].find("system-err").text.startswith("Warning: ")


def test_simulate_replays_a_witness(run, monkeypatch):
    status, text = run("simulate", "shop.yaml", "--ask", "blocked", "--steps", "3", "--chart")
    assert status == 0
    assert "from the witness of blocked" in text
    assert "Blocked: client can never move again." in text
    replayed = json.loads(run("simulate", "shop.yaml", "--query", "orphan", "--json")[1])
    assert replayed["channels"]["replies"] == ["sorry"]
    monkeypatch.setattr("sys.stdin", io.StringIO("u\n"))
    text = run("simulate", "shop.yaml", "--query", "blocked", "-i")[1]
    before, after = text.split("> u")
    assert ("Blocked:" in before, "Blocked:" in after) == (True, False)
    status, text = run("simulate", "shop.yaml", "--query", "vacuous")
    assert status == 2
    assert "there is no witness to replay" in text


SOUND = "processes: {p: {initial: a, final: b, transitions: [a -> b: tau]}}\n"
FLAGS = "--ask blocked --ask orphan"


@pytest.mark.parametrize(
    ("text", "options", "is_hinted"),
    [
        (SOUND, (), True),
        (f"version: 2\n{SOUND}", (), True),
        (SOUND.replace("final: b, ", ""), (), False),
        (f"{SOUND}queries: {{d: {{ask: deadlock}}}}", (), False),
        (SOUND, ("--json",), False),
        (SOUND, ("--brief",), False),
        (SOUND, ("--query", "deadlock"), False),
        (SOUND, ("--ask", "blocked"), False),
    ],
)
def test_the_default_queries_say_what_they_leave_unasked(run, tmp_path, text, options, is_hinted):
    (tmp_path / "m.yaml").write_text(text)
    assert (FLAGS in run("check", "m.yaml", *options)[1]) == is_hinted


def test_a_batch_says_it_once(run, tmp_path):
    for name in ("a", "b"):
        (tmp_path / f"{name}.yaml").write_text(SOUND)
    text = run("check", ".")[1]
    assert text.count(FLAGS) == 1
    assert "Not asked in 2 files with no queries" in text
    assert text.splitlines()[-1].startswith("13 queries in 3 files")
