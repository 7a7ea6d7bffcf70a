"""A chart as a Mermaid sequence diagram.

Mermaid's arrows are level and cannot cross. So an arrow is a send, and a note is a receive.
"""

from __future__ import annotations

from logicfifo.views.charts.layout import Band, Chart, Event

_ARROWS = {"in flight": "--)", "lost": "--x"}


def chart_mermaid(chart: Chart) -> str:
    lines = [f"participant p{i} as {_text(name)}" for i, name in enumerate(chart.processes)]
    everyone = f"p0,p{len(chart.processes) - 1}" if len(chart.processes) > 1 else "p0"
    depth = 0
    for row in chart.rows:
        indent = "  " * depth
        if not isinstance(row, Band):
            lines.append(indent + _event(row))
        elif row.kind == "open":
            lines.append(f"{indent}loop {'for ever' if row.endless else row.caption}")
            depth += 1
        elif row.kind == "close":
            depth -= 1
            lines.append("  " * depth + "end")
        else:
            lines.append(f"{indent}Note over {everyone}: {row.caption}")
    lines += (f"Note over p{i}: {_text(mark)}" for i, mark in enumerate(chart.marks) if mark)
    return "".join(["sequenceDiagram\n", *(f"  {line}\n" for line in lines)])


def _event(event: Event) -> str:
    text = f"{_text(event.action)} [{_text(event.target)}]"
    if event.changes:
        text += f" {_text(event.changes)}"
    if event.kind != "!":
        return f"Note over p{event.column}: {text}"
    remark = f" ({_text(event.remark)})" if event.fate in _ARROWS else ""
    return f"p{event.column}{_ARROWS.get(event.fate, '-)')}p{event.peer}: {text}{remark}"


def _text(name: str) -> str:
    """All but the plainest characters become Mermaid's numeric entities."""
    return "".join(c if c.isalnum() or c in "_!?.-()[],= " else f"#{ord(c)};" for c in name)
