"""The nodes and arcs of a PNML net, from all its pages and WoPeD's subprocesses."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from logicfifo.formats.pnml import pipe
from logicfifo.formats.pnml.xml_tree import Element
from logicfifo.model.errors import suggestion

_REFERENCES = {"referencePlace": "place", "referenceTransition": "transition"}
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


class Structure:
    """A subprocess takes the place of its transition, whose arcs then say only when it may start.

    WoPeD writes it as a <net> in a <page> with the transition's id, and repeats there the places
    on either side of the transition.
    """

    def __init__(self, net: Element) -> None:
        self.nodes: dict[str, Element] = {}
        self.arcs: list[Element] = []
        self.refined: set[str] = set()  # the transitions that subprocesses replace
        self._meant: dict[str, str] = {}
        self._add(net, set())

    def _add(self, net: Element, border: set[str]) -> None:
        pages, first_arc = [], len(self.arcs)
        for element in _objects(net):
            if element.tag == "page":
                pages.append(element)
            elif element.tag == "arc":
                self.arcs.append(element)
            elif element.tag == "place" and (name := element.attribute("id")) in border:
                border.remove(name)
                _refuse_other_tokens(element, self.nodes[name])
            elif self.nodes.setdefault(element.attribute("id"), element) is not element:
                raise element.error(f"the id '{element.attribute('id')}' is used twice")
        touching: dict[str, list[tuple[Element, str]]] = defaultdict(list)
        for arc in self.arcs[first_arc:] if pages else ():
            source, target = arc.attribute("source"), arc.attribute("target")
            touching[source].append((arc, target))
            touching[target].append((arc, source))
        for page in pages:
            self._refine(page, touching[page.attribute("id")])

    def _refine(self, page: Element, arcs: list[tuple[Element, str]]) -> None:
        name, net = page.attribute("id"), page.required("net")
        what = f"the subprocess '{name[:80]}'"
        if name not in self.nodes or self.nodes[name].tag != "transition" or name in self.refined:
            raise page.error(f"{what} has no transition of its own with that id")
        for arc, _ in arcs:
            if sum(pipe.amounts(arc, "inscription", 1, set()).values()) != 1:
                raise arc.error(f"an arc of {what} has a weight other than 1")
        self.refined.add(name)
        border = {end for _, end in arcs if end in self.nodes and self.nodes[end].tag == "place"}
        outside = {end for _, end in arcs} - border
        self._add(net, border)
        if missing := border | outside:
            cause = f"{what} lacks the place '{min(missing)[:80]}', which its transition touches"
            raise page.error(cause)

    def end(self, arc: Element, attribute: str) -> str:
        """The place or transition meant, through any reference nodes."""
        holder, name = arc, arc.attribute(attribute)
        passed: set[str] = set()
        while True:
            name = self._meant.get(name, name)
            if name not in self.nodes:
                cause = f"no place or transition has the id '{name[:80]}'"
                raise holder.error(cause, suggestion(name, self._fitting(arc, attribute)))
            holder = self.nodes[name]
            if holder.tag not in _REFERENCES:
                self._meant.update(dict.fromkeys(passed, name))
                return name
            if name in passed:
                raise holder.error(f"the reference '{name}' leads back to itself")
            passed.add(name)
            name = holder.attribute("ref")

    def _fitting(self, arc: Element, attribute: str) -> list[str]:
        """The nodes that could be at this end, given the other."""
        other = self.nodes.get(arc.attribute("target" if attribute == "source" else "source"))
        unfit = other and _REFERENCES.get(other.tag, other.tag)
        return [key for key, n in self.nodes.items() if _REFERENCES.get(n.tag, n.tag) != unfit]


def _refuse_other_tokens(copy: Element, place: Element) -> None:
    tokens, outer = (pipe.amounts(one, "initialMarking", 0, set()) for one in (copy, place))
    if tokens and tokens != outer:
        name = copy.attribute("id")[:80]
        raise copy.error(f"the place '{name}' has other tokens in the subprocess than outside it")


def _objects(container: Element, apart: Element | None = None) -> Iterator[Element]:
    """A page is among them if it is a subprocess. One that is not drawn yet refines nothing."""
    for element in container.children:
        if element is apart:
            continue
        if element.tag == "page":
            net = element.optional("net")
            if net and any(child.tag in ("transition", "arc", "page") for child in net.children):
                yield element
            yield from _objects(element, net)
            continue
        for name, part in ((element.tag, element), *_labels(element)):
            if name in _NOT_VASS and not pipe.is_own(element, part):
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
