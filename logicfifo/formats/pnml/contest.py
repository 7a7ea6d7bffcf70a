"""The Model Checking Contest's reachability properties."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from logicfifo.formats.pnml.xml_tree import Element, parse_xml
from logicfifo.model.errors import InputError, suggestion
from logicfifo.nets import Net, natural
from logicfifo.vass import formulas as f

_KINDS = {("exists-path", "finally"): False, ("all-paths", "globally"): True}
_OPERATORS = ("conjunction", "disjunction", "negation", "integer-le", "is-fireable")


def read_properties(text: str, net: Net, file: str | None = None) -> list[Net]:
    """The net once for each property, with that property's target."""
    try:
        root = parse_xml(text, skipped=("description",))
        if root.tag not in ("property-set", "property"):
            raise root.error(f"expected <property-set>, but found <{root.tag}>")
        properties = [root] if root.tag == "property" else root.children
        if not properties:
            raise root.error("<property-set> has no <property>")
        reader = _Reader(net)
        return [reader.property(element, index) for index, element in enumerate(properties)]
    except InputError as error:
        raise error.located(file) from None


def whole_number(element: Element) -> int:
    try:
        return natural(element.text)
    except InputError as error:
        raise error.located(None, element.line) from None


class _Reader:
    def __init__(self, net: Net) -> None:
        self.net = net
        self.places = {name: index for index, name in enumerate(net.places)}
        self.rules = {name: index for index, name in enumerate(net.rule_names)}
        self._fireable: dict[tuple[int, bool], f.Formula] = {}

    def property(self, element: Element, index: int) -> Net:
        if element.tag != "property":
            raise element.error(f"expected <property>, but found <{element.tag}>")
        (path,) = element.required("formula").exactly(1)
        if not path.children or (path.tag, path.children[0].tag) not in _KINDS:
            found = "".join(f"<{part.tag}>" for part in (path, *path.children[:1]))
            raise path.error(
                f"{found} is not a reachability property",
                "use <exists-path><finally> or <all-paths><globally>",
            )
        (moment,) = path.exactly(1)
        invariant = _KINDS[path.tag, moment.tag]
        target = self._formula(moment.exactly(1)[0], negated=invariant)
        label = element.optional("id")
        name = label.text if label and label.text else f"property {index}"
        return replace(self.net, target=target, query=name, invariant=invariant)

    def _formula(self, element: Element, negated: bool) -> f.Formula:
        if element.tag in ("true", "false"):
            return f.TRUE if (element.tag == "true") != negated else f.FALSE
        if element.tag == "negation":
            return self._formula(element.exactly(1)[0], not negated)
        if element.tag == "integer-le":
            (left, low), (right, high) = map(self._sum, element.exactly(2))
            right.subtract(left)
            if negated:
                return f.at_most(right, low - high - 1)
            return f.at_least(right, low - high)
        if element.tag == "is-fireable":
            parts = [self._enabled(r, negated) for r in _named(element, "transition", self.rules)]
        elif element.tag not in _OPERATORS:
            cause = f"<{element.tag}> is not supported in a reachability property"
            raise element.error(cause, suggestion(element.tag, _OPERATORS))
        elif not (parts := [self._formula(child, negated) for child in element.children]):
            raise element.error(f"<{element.tag}> is empty")
        return (f.all_of if (element.tag == "conjunction") != negated else f.any_of)(parts)

    def _enabled(self, rule: int, negated: bool) -> f.Formula:
        if (rule, negated) not in self._fireable:
            take = self.net.rules[rule].take
            self._fireable[rule, negated] = (
                f.any_of(f.at_most({place: 1}, amount - 1) for place, amount in take)
                if negated
                else f.all_of(f.at_least({place: 1}, amount) for place, amount in take)
            )
        return self._fireable[rule, negated]

    def _sum(self, element: Element) -> tuple[Counter[int], int]:
        if element.tag == "integer-constant":
            return Counter(), whole_number(element)
        if element.tag == "tokens-count":
            return Counter(_named(element, "place", self.places)), 0
        raise element.error(
            f"<{element.tag}> is not supported in <integer-le>",
            "use <integer-constant> or <tokens-count>",
        )


def _named(element: Element, tag: str, known: Mapping[str, int]) -> Iterator[int]:
    if not element.children:
        raise element.error(f"<{element.tag}> has no <{tag}>")
    for child in element.children:
        if child.tag != tag:
            raise child.error(f"expected <{tag}>, but found <{child.tag}>")
        if child.text not in known:
            cause = f"the net has no {tag} with the id '{child.text[:80]}'"
            raise child.error(cause, suggestion(child.text, known))
        yield known[child.text]
