import re
from collections import defaultdict, deque
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from logicfifo.model.runs import unroll
from logicfifo.views.charts.layout import Band, chart_of
from logicfifo.views.charts.mermaid import chart_mermaid
from logicfifo.views.charts.terminal import chart_lines
from logicfifo.views.charts.vector import chart_svg
from logicfifo.views.text import Screen, clean, width
from tests.views import samples
from tests.views.samples import CONNECTION, HOSTILE, HUGE, LOOPING

seeds = st.integers(0, 10**9)
sizes = st.sampled_from([None, 3, 8, 20])


def svg_texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).findall(".//{*}text")]


def pairing(run):
    """By step numbers, each message's other end, found with real queues."""
    queues, other = defaultdict(deque), {}
    for number, step in enumerate(unroll(run), 1):
        if step.action.kind == "?":
            send = queues[step.action.channel].popleft()
            other |= {send: number, number: send}
        elif step.action.kind == "!" and not step.lost:
            queues[step.action.channel].append(number)
    return other


@given(seeds, sizes)
def test_each_arrow_joins_a_send_to_its_own_receive(seed, most):
    model, witness = samples.random_case(seed)
    chart, steps = chart_of(model, witness, most), list(unroll(witness.stem))
    other, drawn = pairing(witness.stem), {event.number for _, event in chart.events()}
    for _, event in chart.events():
        step = steps[event.number - 1]
        assert (chart.processes[event.column], event.action) == (step.process, str(step.action))
        if other.get(event.number) in drawn:
            partner = chart.rows[event.partner]
            assert (partner.number, partner.column) == (other[event.number], event.peer)
        elif event.number in other:
            assert event.fate == "elsewhere"
        else:
            assert event.fate == (
                "lost" if step.lost else "in flight" if event.kind == "!" else "silent"
            )


@given(seeds, sizes)
def test_every_form_draws_every_step(seed, most):
    model, witness = samples.random_case(seed)
    chart = chart_of(model, witness, most)
    actions = [event.action for _, event in chart.events()]
    found = re.compile(r"[cd][!?][ab]|tau").findall
    assert found(" ".join(svg_texts(chart_svg(chart, "t")))) == actions
    assert found(chart_mermaid(chart)) == actions
    kinds = [row.kind for row in chart.rows if isinstance(row, Band)]
    assert kinds.count("open") == kinds.count("close")
    everything = [event.action for _, event in chart_of(model, witness, None).events()]
    for columns in (20, 500):
        assert found("\n".join(chart_lines(model, witness, Screen(columns), True))) == everything


def test_the_terminal_chart():
    assert chart_lines(CONNECTION, LOOPING, Screen()) == [
        "   client                  server",
        "   closed                  idle",
        "1  ├── c1!a ──╮            │       closed -> open",
        "2  │          ╰──── c1?a ─►│       idle -> busy",
        "3  │             ×─ c2!e ──┤       busy -> idle (lost)",
        "4  │                 tau   ●       idle -> idle",
        "5  ├── c1!b ─○             │       open -> closed (in flight)",
        " ╔════════════════════════════════ loop",
        "6  ├── c1!a ─○             │       closed -> open (in flight)",
        "7  ├── c1!b ─○             │       open -> closed (in flight)",
        " ╚════════════════════════════════ and again, for ever",
    ]


def test_the_mermaid_chart():
    assert chart_mermaid(chart_of(CONNECTION, LOOPING)).split("\n")[3:] == [
        "  p0-)p1: c1!a [open]",
        "  Note over p1: c1?a [busy]",
        "  p1--xp0: c2!e [idle] (lost)",
        "  Note over p1: tau [idle]",
        "  p0--)p1: c1!b [closed] (in flight)",
        "  loop for ever",
        "    p0--)p1: c1!a [open] (in flight)",
        "    p0--)p1: c1!b [closed] (in flight)",
        "  end",
        "",
    ]


def test_the_svg_marks_fates_and_loops():
    texts = svg_texts(chart_svg(chart_of(CONNECTION, LOOPING), "title", "a fault"))
    assert {"lost", "in flight", "loop", "and again, for ever", "a fault"} <= set(texts)
    assert "1,099,511,627,775 more rounds" in svg_texts(chart_svg(chart_of(CONNECTION, HUGE), ""))


def test_a_chart_of_many_processes_fits_and_keeps_its_end():
    lines = chart_lines(*samples.chain(64), Screen())
    assert max(map(width, lines)) <= 100
    assert "c62?m" in lines[-1]


@pytest.mark.parametrize("name", HOSTILE)
def test_names_stay_text(name):
    report = samples.hostile(name)
    chart = chart_of(report.model, report.results[0].witness, None)
    assert clean(name) in svg_texts(chart_svg(chart, name, name))
    _, participant, *steps = chart_mermaid(chart).splitlines()
    label = participant.removeprefix("  participant p0 as ")
    assert re.fullmatch(r"([\w!?.()\[\],= -]|#\d+;)*", label)
    assert re.sub(r"#(\d+);", lambda match: chr(int(match[1])), label) == clean(name)
    assert len(steps) == 3
