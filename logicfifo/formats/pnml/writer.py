"""One query as a PNML net and a property of the Model Checking Contest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from logicfifo.formats.common.request import Export, Request
from logicfifo.formats.nets.choice import chosen_net, refuse_large_numbers
from logicfifo.formats.nets.plain import PlainNet
from logicfifo.formats.pnml.xml_tree import MAX_DEPTH
from logicfifo.vass import formulas as f

_GRAMMAR = "http://www.pnml.org/version-2009/grammar"
_MAX_WRITTEN_NODES = 100_000
_PROPERTY = """<?xml version="1.0" encoding="utf-8"?>
<property-set xmlns="http://mcc.lip6.fr/">
  <property>
    <id>target</id>
    <description>Is the target reachable?</description>
    <formula><exists-path><finally>
{}
    </finally></exists-path></formula>
  </property>
</property-set>
"""


def write(request: Request) -> Export:
    net, losses = chosen_net(request)
    text, target = write_pnml(net)
    refuse_large_numbers(request, net)
    return Export(text, losses, target)


def write_pnml(net: PlainNet) -> tuple[str, str]:
    """The net and its property. Extra rules check a target that a property cannot state."""
    lines = ['<?xml version="1.0" encoding="utf-8"?>', f'<pnml xmlns="{_GRAMMAR}/pnml">']
    if not _can_state(net.target):
        lines.append(f"<!-- The transitions after the first {len(net.rules)} check the target. -->")
        net.encode_target()
    # Other ids have a hyphen, and places' names never do.
    lines += [f'  <net id="the-net" type="{_GRAMMAR}/ptnet">', '    <page id="the-page">']
    for name, tokens in zip(net.names, net.initial, strict=True):
        marking = f"<initialMarking><text>{tokens}</text></initialMarking>" if tokens else ""
        lines.append(f'      <place id="{name}"><name><text>{name}</text></name>{marking}</place>')
    arcs = []
    for index, (pre, post) in enumerate(net.rules):
        name = f"rule-{index}"
        lines.append(f'      <transition id="{name}"><name><text>{name}</text></name></transition>')
        arcs += [(net.names[place], name, weight) for place, weight in sorted(pre.items())]
        arcs += [(name, net.names[place], weight) for place, weight in sorted(post.items())]
    for index, (source, target, weight) in enumerate(arcs):
        label = f"<inscription><text>{weight}</text></inscription>" if weight != 1 else ""
        ends = f'source="{source}" target="{target}"'
        lines.append(f'      <arc id="arc-{index}" {ends}>{label}</arc>')
    lines += ["    </page>", "  </net>", "</pnml>\n"]
    return "\n".join(lines), _property(net.target, net.names)


def _can_state(target: f.Formula) -> bool:
    """Whether a property can state the target, at a moderate size once sharing is undone."""
    sizes: dict[f.Formula, int] = {}
    depths: dict[f.Formula, int] = {}
    for node in f.nodes(target):
        parts = node.parts if isinstance(node, f.And | f.Or) else ()
        if not isinstance(node, f.And | f.Or | f.AtLeast):
            return False
        if isinstance(node, f.AtLeast):
            weights = {weight for _, weight in node.terms}
            if weights not in ({1}, {-1}) and (weights != {1, -1} or node.constant):
                return False
        sizes[node] = 1 + sum(sizes[part] for part in parts)
        depths[node] = 1 + max((depths[part] for part in parts), default=0)
    return sizes[target] <= _MAX_WRITTEN_NODES and depths[target] <= MAX_DEPTH // 2


def _property(target: f.Formula, names: Sequence[str]) -> str:
    def side(places: list[int], constant: int) -> str:
        if not places:
            return f"<integer-constant>{constant}</integer-constant>"
        listed = "".join(f"<place>{names[place]}</place>" for place in places)
        return f"<tokens-count>{listed}</tokens-count>"

    def lines(node: f.Formula, indent: str) -> Iterator[str]:
        if isinstance(node, f.AtLeast):
            left = side([place for place, weight in node.terms if weight < 0], node.constant)
            right = side([place for place, weight in node.terms if weight > 0], -node.constant)
            yield f"{indent}<integer-le>{left}{right}</integer-le>"
        elif isinstance(node, f.And | f.Or) and node.parts:
            tag = "conjunction" if isinstance(node, f.And) else "disjunction"
            yield f"{indent}<{tag}>"
            for part in node.parts:
                yield from lines(part, indent + "  ")
            yield f"{indent}</{tag}>"
        else:
            yield f"{indent}<integer-le>{side([], int(f.is_false(node)))}{side([], 0)}</integer-le>"

    return _PROPERTY.format("\n".join(lines(target, " " * 6)))
