import json
from collections import Counter
from pathlib import Path

import pytest

from logicfifo.cli.main import main
from logicfifo.formats import from_dict
from logicfifo.model.results import Report
from logicfifo.views import graphviz
from logicfifo.views.notebook import model_html, report_html, result_html
from logicfifo.views.simulation import Simulation
from logicfifo.views.text import clean
from logicfifo.views.web.page import page
from tests.data.generators import random_document
from tests.views import samples
from tests.views.samples import CONNECTION, CROSSING, HOSTILE, HUGE, LOOPING, POOL, picked, result
from tests.views.web.browser import CHROMIUM, Browser

MODEL = str(Path(__file__).parents[3] / "models" / "connection.yaml")


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if not CHROMIUM:
        pytest.skip("needs Chromium")
    browser = Browser(tmp_path_factory.mktemp("profile"))
    try:
        browser.attach()
        yield browser
    finally:
        browser.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens HTML, and at the end checks that it raised nothing and fetched nothing."""

    def show(html):
        (tmp_path / "page.html").write_text(html, encoding="utf-8")
        browser.open(tmp_path / "page.html")
        browser.run("document.querySelector('.stepper')?.focus()")
        return browser

    yield show
    assert not browser.heard("Runtime.exceptionThrown") + browser.heard("Log.entryAdded")
    assert len(browser.heard("Network.requestWillBeSent")) == 1


def page_of(witness, model=CONNECTION):
    return page(Report("m.yaml", (result(witness),), model))


def go(browser, step):
    field = "document.querySelector('.position')"
    browser.run(f"{field}.value = '{step}'; {field}.dispatchEvent(new Event('change'))")


@pytest.mark.parametrize("extra", [True, False])
def test_stepping_highlights_states_and_shows_queues(extra, show, monkeypatch):
    if not extra:
        monkeypatch.setattr(graphviz, "available", lambda: False)
    browser = show(page_of(CROSSING))
    assert browser.texts(".stepper .drawing .current") == ["closed", "idle"]
    browser.press("ArrowRight")
    assert browser.texts(".stepper .drawing .current") == ["open", "idle"]
    assert browser.texts(".stepper text.taken") == ["c1!a"]
    assert browser.texts(".message") == ["a"]
    browser.click("button.End")
    browser.press("ArrowRight")
    assert browser.texts(".queue") == ["c1b1 queued", "c2e1 queued"]
    browser.press("ArrowLeft")
    assert browser.texts(".status") == ["client sends b on c1 and is now in closed."]
    browser.click("tr.step:nth-child(2)")
    assert browser.texts(".stepper .drawing .current") == ["open", "busy"]
    assert browser.texts("tr.current td")[:2] == ["2", "server"]
    assert not browser.texts("#model .current")


@pytest.mark.parametrize("extra", [True, False])
def test_stepping_with_data(extra, show, monkeypatch):
    if not extra:
        monkeypatch.setattr(graphviz, "available", lambda: False)
    browser = show(page_of(picked(POOL, *samples.OVERFLOW), POOL))
    assert browser.texts("#model figcaption b") == ["worker[i in Id]", "boss"]
    assert browser.texts(".stepper figcaption b") == ["worker[1]", "worker[2]", "boss"]
    go(browser, 2)
    assert browser.texts(".states b") == ["idle~done", "idle~done", "run"]
    assert browser.texts(".stepper .node.current") == ["run"]
    assert len(browser.texts(".stepper .edge.current")) == 2
    go(browser, 3)
    assert browser.texts(".message") == ["job(1)"]
    assert browser.texts(".status")[0].endswith("is now in run, with total=2.")
    assert "total := total + j" in "".join(browser.texts(".stepper [data-figure='1'] text.taken"))
    assert not browser.texts(".states .badge")
    browser.press("End")
    assert browser.texts(".states > span")[2] == "boss (failed) total=2 failed"


def test_the_chart_comes_first_and_each_machine_fits_its_pane(show, tmp_path):
    faulty = MODEL.replace("connection", "tcp-faulty")
    assert main(["report", faulty, "--ask", "deadlock", "-o", str(tmp_path / "r.html")]) == 0
    browser = show((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert browser.texts("#q0 details[open] > summary")[0] == "Message sequence chart"
    hidden = "(d) => d.scrollWidth - d.clientWidth + d.scrollHeight - d.clientHeight"
    assert browser.run(f"[...document.querySelectorAll('.drawing')].map({hidden})") == [0] * 4


def test_the_loop_goes_on(show):
    browser = show(page_of(LOOPING))
    go(browser, 3)
    assert "which loses it" in browser.texts(".status")[0]
    browser.press("End", "PageDown", "ArrowRight")
    assert browser.texts(".status .badge") == ["loop, round 3"]
    assert browser.texts(".message") == list("bababa")
    assert browser.texts("tr.current td")[0] == "6"


def test_any_step_of_a_huge_witness(show):
    browser = show(page_of(HUGE))
    rounds = 2**39 + 12345
    go(browser, rounds * (2**31 + 2) + 2**31 + 1)
    assert browser.texts(".states b") == ["closed", "busy"]
    assert browser.texts(".queue small")[0] == f"{rounds * (2**31 - 2) + 2**31 - 1:,} queued"
    assert browser.texts(".message") == list("babababa" + "bab")
    browser.press("Home", "PageDown", "PageDown", "PageDown")
    assert browser.run("document.querySelector('.position').value") == f"{2**31:,}"


@pytest.mark.parametrize("seed", range(12))
def test_the_stepper_agrees_with_the_semantics(seed, show, monkeypatch):
    monkeypatch.setattr(graphviz, "available", lambda: False)
    model, witness = samples.random_case(seed)
    trail = samples.configurations(model, witness.stem)
    seen = show(page_of(witness, model)).run(f"""
        steppers.flatMap((stepper) => Array.from({{length: {len(trail)}}}, (_, step) => {{
          stepper.go(BigInt(step));
          const states = [...document.querySelectorAll('.stepper .drawing .current')];
          const queues = [0, 1].map((channel) => stepper.run.queue(channel, BigInt(step)));
          const word = (q) => Array.from({{length: Number(q.size)}}, (_, i) => q.at(BigInt(i)));
          return [states.map((state) => state.textContent), queues.map(word)];
        }}))""")
    assert seen == (json.loads(json.dumps(trail)) if len(trail) > 1 else [])


@pytest.mark.parametrize("seed", range(25))
def test_the_stepper_ends_where_a_run_with_data_does(seed, show, monkeypatch):
    monkeypatch.setattr(graphviz, "available", lambda: False)
    simulation = Simulation(from_dict(random_document(seed)), seed)
    simulation.wander(12)
    ending = simulation.ending()
    browser = show(page_of(ending.witness, simulation.model))
    browser.press("End")
    ends = [p.describe(ending.tracker.states[n]) for n, p in simulation.model.processes.items()]
    places = [text.split(" ")[0] for text in ends] if simulation.steps else []
    assert browser.texts(".states b") == places
    assert len(browser.texts(".stepper .drawing .current")) == len(browser.texts(".stepper figure"))
    held = Counter(m for word in simulation.to_json()["channels"].values() for m in word)
    cells = (text.partition(" \u00d7 ") for text in browser.texts(".message"))
    assert Counter(m for m, _, count in cells for _ in range(int(count or 1))) == held


def test_a_wide_model_shows_only_what_moves(show, monkeypatch):
    monkeypatch.setattr(graphviz, "available", lambda: False)
    model, witness = samples.chain(64)
    browser = show(page_of(witness, model))
    go(browser, 81)
    assert browser.texts(".stepper figcaption b") == ["p40", "p41"]
    assert browser.texts(".queue b") == ["c40"]
    assert len(browser.texts(".states b")) == len(browser.texts("#model figure")) == 64


@pytest.mark.parametrize("name", HOSTILE)
def test_names_stay_text(name, show):
    report = samples.hostile(name)
    browser = show(page(report))
    browser.press("End")
    assert browser.texts("h1") == browser.texts(".message") == [clean(name)]
    assert browser.run("[document.images.length, document.scripts.length]") == [0, 3]
    (found,) = report
    cells = model_html(report.model), report_html(report), result_html(found)
    show('<!DOCTYPE html><meta charset="utf-8">' + "".join(cells))
    assert browser.run("[document.images.length, document.scripts.length]") == [0, 0]
    assert browser.texts("h3 > span:first-child") == [clean(name)] * 4


def test_the_command_writes_a_working_page(show, tmp_path):
    assert main(["report", MODEL, "-o", str(tmp_path / "report.html")]) == 0
    browser = show((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert browser.texts(".verdicts .badge")[:2] == ["yes, as expected", "no, as expected"]
    assert len(browser.texts(".stepper .controls")) == len(browser.texts(".chart svg")) == 2


def test_bad_input_leaves_the_old_page(tmp_path):
    (tmp_path / "bad.yaml").write_text("processes: [")
    (tmp_path / "report.html").write_text("old")
    assert main(["report", str(tmp_path / "bad.yaml"), "-o", str(tmp_path / "report.html")]) == 2
    assert (tmp_path / "report.html").read_text() == "old"


def test_a_notebook_shows_a_result_with_or_without_its_model():
    assert "repeat 1,099,511,627,776 times" in result_html(result(HUGE))
    assert "server: busy -&gt; idle: c2!e (lost)" in result_html(result(LOOPING))
    assert "in flight" in result_html(result(CROSSING), CONNECTION)
    assert model_html(CONNECTION).count("<svg") == 2


def test_the_stepper_marks_a_liveness_fault_only_at_its_end(show):
    from tests.views import test_liveness as live

    browser = show(page(Report("m.yaml", (live.HOME,), live.MODEL)))
    assert browser.texts(".stepper .badge.failed") == []
    browser.click("button.End")
    assert browser.texts(".stepper .badge.failed") == ["stuck", "the target is now out of reach"]
