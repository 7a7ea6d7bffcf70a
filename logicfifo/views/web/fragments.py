"""Pieces of HTML. Every name goes through `words`, so it stays text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from html import escape
from importlib.resources import files

from logicfifo.model.machines import Channel, Model
from logicfifo.model.results import Report, Result
from logicfifo.model.runs import Witness
from logicfifo.views import wording
from logicfifo.views.bounds import bounds_yaml
from logicfifo.views.charts.layout import chart_of
from logicfifo.views.charts.vector import chart_svg
from logicfifo.views.endings import Ending, faults
from logicfifo.views.questions import subject
from logicfifo.views.steps import Row, Table, table_of
from logicfifo.views.svg import tag
from logicfifo.views.text import clean, clip, listed, number

_MOST_ROWS = 1500
_MOST_PARTS = 12
_WIDEST_EXPRESSION = 400


def asset(name: str) -> str:
    return files("logicfifo.views.web").joinpath(name).read_text(encoding="utf-8")


def words(name: str, text: str, /, **attributes: object) -> str:
    return tag(name, escape(clean(text)), **attributes)


def folded(summary: str, inside: str, is_open: bool = False) -> str:
    return tag("details", words("summary", summary) + inside, **({"open": ""} if is_open else {}))


def table(headings: Iterable[str], rows: Iterable[str], **attributes: object) -> str:
    head = tag("thead", tag("tr", "".join(words("th", heading) for heading in headings)))
    return tag("table", head + tag("tbody", "\n".join(rows)), **attributes)


def badge(result: Result) -> str:
    return words("span", wording.verdict(result), class_=f"badge {wording.status(result)}")


def verdicts(report: Report, linked: bool) -> str:
    def row(index: int, result: Result) -> str:
        name = words("a", result.query, href=f"#q{index}") if linked else words("b", result.query)
        crashed = listed([crash.method for crash in result.crashes])
        badges = [badge(result)]
        if crashed:
            badges.append(words("span", f"{crashed} crashed", class_="badge failed"))
        if result.warnings:
            badges.append(words("span", "warning", class_="badge unknown"))
        cells = (
            tag("td", name),
            tag("td", " ".join(badges)),
            words("td", wording.meaning(result)),
            words("td", wording.effort(result), class_="muted"),
        )
        return tag("tr", "".join(cells))

    rows = (row(index, result) for index, result in enumerate(report))
    return table(("Query", "Verdict", "Meaning", "Method"), rows, class_="verdicts")


def answer(model: Model | None, result: Result) -> str:
    """All but the witness's steps."""
    query = model.queries.get(result.query) if model else None
    facts = [*(subject(query) if query else ()), *wording.grounds(result, full=True)]
    if result.witness:
        facts.append(("Witness", wording.witness_size(result.witness)))
        facts += Ending.of(model, result).sentences() if model else faults(None, result)
    entries = [words("dt", heading) + words("dd", sentence) for heading, sentence in facts]
    if result.bounds:
        yaml = tag("pre", escape("\n".join(bounds_yaml(model, result.bounds))))
        entries.append(words("dt", "Bounds found") + tag("dd", yaml))
    effort = words("small", wording.effort(result), class_="muted")
    heading = tag("h3", f"{words('span', result.query)} {badge(result)} {effort}")
    return heading + words("p", wording.meaning(result)) + tag("dl", "".join(entries))


def steps(model: Model, witness: Witness) -> str:
    rows = table_of(model, witness, _MOST_ROWS)
    body = (_step(rows, row) for row in rows.rows)
    return tag("div", table(("", *rows.headings()), body), class_="steps")


def _step(rows: Table, row: Row) -> str:
    def cells() -> Iterator[str]:
        yield words("td", number(row.taken) if row.kind in ("step", "close") else "")
        span = {"colspan": len(rows.columns)} if len(row.cells) == 1 else {}
        yield words("td", "│ " * row.depth + row.cells[0], **span)
        yield from (words("td", cell) for cell in (*row.cells[1:], *rows.queues(row)))

    return tag("tr", "".join(cells()), class_=row.kind, data_taken=hex(row.taken))


def chart(model: Model, result: Result) -> str:
    assert result.witness
    laid_out = chart_of(model, result.witness, marks=Ending.of(model, result).marks)
    return tag("div", chart_svg(laid_out, result.query), class_="chart")


def channels(model: Model) -> str:
    headings = ("Channel", "Messages", "Bound")
    listing = table(headings, (_channel(model, each) for each in model.channels.values()))
    return folded("Channels", listing, is_open=0 < len(model.channels) <= _MOST_PARTS)


def _channel(model: Model, channel: Channel) -> str:
    traits = ["lossy"] * channel.lossy + ["unordered"] * (not channel.ordered)
    traits += [f"capacity {number(channel.capacity)}"] if channel.capacity else []
    messages = channel.messages
    if program := model.program:
        messages = tuple(
            f"{kind}({', '.join(map(str, types))})"
            if (types := program.messages.get(kind))
            else kind
            for kind in program.channels[channel.name.partition("[")[0]].kinds
        )
    cells = (
        channel.name + (f" ({', '.join(traits)})" if traits else ""),
        listed(messages, _MOST_PARTS),
        clip(channel.bound.text, _WIDEST_EXPRESSION) if channel.bound else "none",
    )
    return tag("tr", "".join(words("td", cell) for cell in cells))
