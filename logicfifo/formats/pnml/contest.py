"""The Model Checking Contest's properties, with the operators that TAPAAL adds."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from logicfifo.formats.pnml.conditions import Conditions, Unsupported
from logicfifo.formats.pnml.reader import NamedNet
from logicfifo.formats.pnml.xml_tree import Element, parse_xml
from logicfifo.model.errors import InputError
from logicfifo.nets import Net

# Whether the target is the formula's negation, and whether the property denies the target.
_KINDS = {
    "<exists-path><finally>": (False, False),
    "<all-paths><globally>": (True, True),
    "<possibility>": (False, False),
    "<impossibility>": (False, True),
    "<invariant>": (True, True),
}


def read_properties(text: str, named: NamedNet, file: str | None = None) -> list[Net]:
    """The net once for each property, with that property's target."""
    try:
        root = parse_xml(text, skipped=("description",))
        if root.tag not in ("property-set", "property"):
            raise root.error(f"expected <property-set>, but found <{root.tag}>")
        properties = [root] if root.tag == "property" else root.children
        if not properties:
            raise root.error("<property-set> has no <property>")
        conditions = Conditions(named)
        return [_property(part, index, conditions) for index, part in enumerate(properties)]
    except InputError as error:
        raise error.located(file) from None


def _property(element: Element, index: int, conditions: Conditions) -> Net:
    if element.tag != "property":
        raise element.error(f"expected <property>, but found <{element.tag}>")
    label = element.optional("id")
    name = label.text if label and label.text else f"property {index}"
    net = replace(conditions.named.net, query=name, is_property=True)
    (top,) = element.required("formula").exactly(1)
    if top.tag == "place-bound":
        return replace(net, measured=tuple(sorted(Counter(conditions.counters(top)).items())))
    try:
        return _reachability(net, top, conditions)
    except Unsupported as unsupported:
        return replace(net, unsupported=str(unsupported))


def _reachability(net: Net, top: Element, conditions: Conditions) -> Net:
    denied = False
    while top.tag == "negation":
        (top,), denied = top.exactly(1), not denied
    kind = f"<{top.tag}>"
    if top.tag in ("exists-path", "all-paths"):
        (top,) = top.exactly(1)
        kind += f"<{top.tag}>"
    if kind not in _KINDS:
        raise Unsupported(top, f"{kind} as a property", [*_KINDS, "<place-bound>"])
    negated, denies = _KINDS[kind]
    target = conditions.formula(top.exactly(1)[0], negated)
    return replace(net, target=target, invariant=negated, denied=denied != denies)
