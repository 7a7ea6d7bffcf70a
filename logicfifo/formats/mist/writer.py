"""One query as a MIST `.spec` file."""

from __future__ import annotations

from logicfifo.formats.common.request import Export, Request
from logicfifo.formats.nets.choice import chosen_net, refuse_large_numbers
from logicfifo.formats.nets.plain import PlainNet
from logicfifo.nets import Box, Interval
from logicfifo.vass import formulas as f

_MAX_ALTERNATIVES = 1000
_STACK = 9980  # Bison's 10,000 entries, less those that any file needs


def write(request: Request) -> Export:
    net, losses = chosen_net(request)
    text = write_spec(net)
    refuse_large_numbers(request, net)
    if _stack_needed(net) > _STACK:
        size = f"{len(net.names):,} places and {len(net.rules):,} rules"
        raise request.refusal(f"a net of {size}, which overflows mist's parser", "use --to pnml")
    return Export(text, losses)


def _stack_needed(net: PlainNet) -> int:
    """mist's lists recurse to the right: a rule takes one entry, an item and its comma two."""
    rules = (index + 2 * len(pre | post) for index, (pre, post) in enumerate(net.rules))
    boxes = (index + 2 * len(box) for index, box in enumerate(_boxes(net.target) or ()))
    return max((2 * len(net.names), *rules, *boxes))


def write_spec(net: PlainNet) -> str:
    """A target that is no short union of boxes is checked by extra rules, after the net's own."""
    boxes = _boxes(net.target)
    lines = []
    if not boxes or not all(boxes):
        lines.append(f"# The rules after the first {len(net.rules)} check the target.")
        net.encode_target()
        boxes = _boxes(net.target)
        assert boxes
    if any(values.high is not None for box in boxes for values in box.values()):
        lines.append("# The target has upper limits: this asks reachability, not coverability.")
    names = net.names
    lines += ["vars", *(f"  {name}" for name in names), "", "rules"]
    # mist counts its rules only if there is one, and looks up a guard for each update.
    for pre, post in net.rules or [({}, {})]:
        touched = sorted(pre | post) or [0]
        changes = {p: post.get(p, 0) - pre.get(p, 0) for p in touched}
        changed = [p for p in touched if changes[p]] or touched[:1]
        guard = ", ".join(f"{names[p]} >= {pre.get(p, 0)}" for p in touched)
        updates = ", ".join(f"{names[p]}' = {names[p]}{changes[p]:+}" for p in changed)
        lines.append(f"  {guard} -> {updates};")
    start = (f"  {name} = {value}" for name, value in zip(names, net.initial, strict=True))
    lines += ["", "init", ",\n".join(start), "", "target"]
    lines += ["  " + ", ".join(_bound(names[p], box[p]) for p in box) for box in boxes]
    return "\n".join(lines) + "\n"


def _bound(name: str, values: Interval) -> str:
    if values.high is None:
        return f"{name} >= {values.low}"
    if values.high == values.low:
        return f"{name} = {values.low}"
    return f"{name} in [{values.low}, {values.high}]"


def _boxes(formula: f.Formula) -> list[Box] | None:
    """The formula as a union of boxes, or None if that is impossible or long."""
    unions: dict[f.Formula, list[Box]] = {}
    for node in f.nodes(formula):
        if isinstance(node, f.Or):
            union = [box for part in node.parts for box in unions[part]]
        elif isinstance(node, f.And):
            union = [{}]
            for part in node.parts:
                if len(union) * len(unions[part]) > _MAX_ALTERNATIVES:
                    return None
                union = _intersect(union, unions[part])
        elif isinstance(node, f.AtLeast) and len(node.terms) == 1:
            low, high = f.bounds(node)
            union = [{node.terms[0][0]: Interval(low, high)}]
        else:
            return None
        if len(union) > _MAX_ALTERNATIVES:
            return None
        unions[node] = union
    return unions[formula]


def _intersect(union: list[Box], others: list[Box]) -> list[Box]:
    """Uses up `union`, so that a long conjunction is not copied at each step."""
    boxes = []
    for box in union:
        for other in others:
            narrowed = {p: box.get(p, Interval()) & values for p, values in other.items()}
            if not any(values.is_empty for values in narrowed.values()):
                boxes.append(box if len(others) == 1 else dict(box))
                boxes[-1].update(narrowed)
    return boxes
