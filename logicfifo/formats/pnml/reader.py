"""Place/transition nets in PNML. Their targets are in a second file: see `contest`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from logicfifo.formats.pnml.contest import whole_number
from logicfifo.formats.pnml.xml_tree import Element, parse_xml
from logicfifo.model.errors import InputError, suggestion
from logicfifo.nets import Interval, Net
from logicfifo.vass.formulas import FALSE
from logicfifo.vass.system import Rule

_NET_TYPES = ("", "ptnet", "ptnetb", "pnmlcoremodel", "p/t net")
_DECORATION = ("graphics", "name", "toolspecific")
_REFERENCES = {"referencePlace": "place", "referenceTransition": "transition"}
_ORDINARY_ARCS = ("normal", "regular", "")
_AMOUNTS = {"place": "initialMarking", "arc": "inscription"}
_AMOUNT_NAMES = ("initialmarking", "marking", "tokens", "inscription", "weight", "multiplicity")
_NOT_VASS = {
    "hlinitialMarking": "a coloured marking",
    "hlinscription": "a coloured inscription",
    "declaration": "a declaration of colours",
    "condition": "a guard on colours",
    "capacity": "a place capacity",
    "priority": "a transition priority",
    "delay": "a time constraint",
}


def read_pnml(text: str, file: str | None = None) -> Net:
    """The net, with an empty target."""
    try:
        root = parse_xml(text, skipped=_DECORATION)
        if root.tag != "pnml":
            fix = "give the net's file, and this one with --property"
            cause = f"expected <pnml>, but found <{root.tag}>"
            raise root.error(cause, fix if root.tag.startswith("property") else None)
        return _Reader(root.required("net")).net()
    except InputError as error:
        raise error.located(file) from None


class _Reader:
    def __init__(self, net: Element) -> None:
        kind = net.attributes.get("type", "").strip()
        if kind.lower() not in _NET_TYPES and kind.split("/")[-1].lower() not in _NET_TYPES:
            raise net.error(
                f"the net's type is '{kind[:100]}', and only a place/transition net is a VASS",
                "export it as a P/T net (type ptnet), unfolding any colours",
            )
        self.nodes: dict[str, Element] = {}
        self.arcs: list[Element] = []
        for element in _objects(net):
            if element.tag == "arc":
                self.arcs.append(element)
            elif self.nodes.setdefault(element.attribute("id"), element) is not element:
                raise element.error(f"the id '{element.attribute('id')}' is used twice")
        self.places = self._numbered("place")
        self.transitions = self._numbered("transition")
        self._meant: dict[str, str] = {}

    def _numbered(self, tag: str) -> dict[str, int]:
        names = (name for name, node in self.nodes.items() if node.tag == tag)
        return {name: index for index, name in enumerate(names)}

    def net(self) -> Net:
        take: list[Counter[int]] = [Counter() for _ in self.transitions]
        give: list[Counter[int]] = [Counter() for _ in self.transitions]
        for arc in self.arcs:
            _refuse_special(arc)
            source, target = self._end(arc, "source"), self._end(arc, "target")
            if (source in self.places) == (target in self.places):
                raise arc.error(f"the arc joins two {self.nodes[source].tag}s")
            weight = _label(arc, "inscription", 1)
            if source in self.places:
                take[self.transitions[target]][self.places[source]] += weight
            else:
                give[self.transitions[source]][self.places[target]] += weight
        rules = tuple(
            Rule((), tuple(sorted((+pre).items())), tuple(sorted((+post).items())))
            for pre, post in zip(take, give, strict=True)
        )
        tokens = (_label(self.nodes[name], "initialMarking", 0) for name in self.places)
        start = tuple(Interval(count, count) for count in tokens)
        return Net(tuple(self.places), start, rules, tuple(self.transitions), FALSE)

    def _end(self, arc: Element, attribute: str) -> str:
        """The place or transition meant, through any reference nodes."""
        holder, name = arc, arc.attribute(attribute)
        passed: set[str] = set()
        while True:
            name = self._meant.get(name, name)
            if name not in self.nodes:
                cause = f"no place or transition has the id '{name[:80]}'"
                raise holder.error(cause, suggestion(name, self.nodes))
            holder = self.nodes[name]
            if holder.tag not in _REFERENCES:
                self._meant.update(dict.fromkeys(passed, name))
                return name
            if name in passed:
                raise holder.error(f"the reference '{name}' leads back to itself")
            passed.add(name)
            name = holder.attribute("ref")


def _objects(container: Element) -> Iterator[Element]:
    for element in container.children:
        if element.tag == "page":
            yield from _objects(element)
            continue
        for name, part in ((element.tag, element), *_labels(element)):
            if name in _NOT_VASS:
                raise part.error(f"'{name}' is {_NOT_VASS[name]}, so this is not a plain VASS")
        _refuse_unread_amounts(element)
        _refuse_buried_arcs(element)
        if element.tag in ("place", "transition", "arc", *_REFERENCES):
            yield element
        elif "source" in element.attributes:
            raise element.error(f"<{element.tag}> is no ordinary arc, so this is not a VASS")


def _labels(element: Element) -> Iterator[tuple[str, Element]]:
    """The names of its attributes and children, each with the element that has the line."""
    yield from ((name, element) for name in element.attributes)
    yield from ((child.tag, child) for child in element.children)


def _refuse_unread_amounts(element: Element) -> None:
    """Other dialects write markings and weights elsewhere. Skipping one would change the net."""
    if element.tag.lower() == "initialmarking":
        raise element.error(f"<{element.tag}> is outside any place", "move it into its <place>")
    standard = _AMOUNTS.get(_REFERENCES.get(element.tag, element.tag))
    for name, part in _labels(element) if standard else ():
        is_read = part is not element and name == _AMOUNTS.get(element.tag)
        if name.lower() in _AMOUNT_NAMES and not is_read:
            raise part.error(
                f"this '{name}' of a <{element.tag}> is not standard PNML",
                f"export standard PNML, which has <{standard}><text>N</text></{standard}>",
            )


def _refuse_buried_arcs(element: Element) -> None:
    for child in element.children:
        if child.tag == "arc" or {"source", "target"} <= child.attributes.keys():
            cause = f"<{child.tag}> is inside <{element.tag}>"
            raise child.error(cause, "put every arc directly in a <page>")
        _refuse_buried_arcs(child)


def _refuse_special(arc: Element) -> None:
    """Tools mark inhibitor and reset arcs in several ways."""
    kinds = [arc.attributes.get("type", "")]
    for label in arc.children:
        if label.tag.lower() in ("type", "arctype"):
            kinds.append(label.attributes.get("value") or _content(label).text)
        elif label.tag.lower() in ("inhibitor", "reset", "read", "test", "transfer"):
            kinds.append(label.tag)
    for kind in kinds:
        if kind.lower() not in _ORDINARY_ARCS:
            raise arc.error(f"the arc's type is '{kind[:40]}', so this is not a plain VASS")


def _content(label: Element) -> Element:
    return label.optional("text") or label.optional("value") or label


def _label(owner: Element, tag: str, default: int) -> int:
    label = owner.optional(tag)
    return default if label is None else whole_number(_content(label))
