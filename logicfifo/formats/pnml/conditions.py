"""What a property says of one marking, as a formula over the net's counters."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from logicfifo.formats.pnml.reader import NamedNet
from logicfifo.formats.pnml.xml_tree import Element
from logicfifo.nets import MAX_DIGITS
from logicfifo.vass import formulas as f
from logicfifo.vass.system import Amounts

_Sum = tuple[Counter[int], int]  # each counter's weight, and a constant

_COMPARISONS = {  # the signs that left minus right may have
    "integer-le": {-1, 0},
    "integer-lt": {-1},
    "integer-ge": {0, 1},
    "integer-gt": {1},
    "integer-eq": {0},
    "integer-ne": {-1, 1},
}
_CONDITIONS = (
    *("conjunction", "disjunction", "negation", "implication", "equivalence"),
    *("exclusive-disjunction", "true", "false", "deadlock", "is-fireable", *_COMPARISONS),
)
_ARITHMETIC = ("integer-sum", "integer-difference", "integer-product")
_NUMBERS = ("integer-constant", "tokens-count", *_ARITHMETIC)
_TOO_LARGE = 10**MAX_DIGITS


class Unsupported(Exception):
    """It lists all that is allowed: operators with nearly one name mean quite different things."""

    def __init__(self, element: Element, what: str, allowed: Iterable[str] = ()) -> None:
        cause, choice = f"{what} is not supported (line {element.line})", ", ".join(allowed)
        super().__init__(f"{cause}; these are: {choice}" if choice else cause)


class Conditions:
    def __init__(self, named: NamedNet) -> None:
        self.named = named
        self._known: dict[tuple[Element | Amounts | str, bool], f.Formula] = {}

    def counters(self, element: Element) -> Iterator[int]:
        return (counter for place in self.named.places.listed_in(element) for counter in place)

    def formula(self, element: Element, negated: bool) -> f.Formula:
        """Kept, because an equivalence needs each of its parts both ways."""
        key = "deadlock" if element.tag == "deadlock" else element, negated
        if key not in self._known:
            self._known[key] = self._formula(element, negated)
        return self._known[key]

    def _formula(self, element: Element, negated: bool) -> f.Formula:
        tag = element.tag
        every, some = (f.any_of, f.all_of) if negated else (f.all_of, f.any_of)
        if tag not in _CONDITIONS:
            raise Unsupported(element, f"<{tag}> in a condition on a marking", _CONDITIONS)
        if tag in _COMPARISONS:
            return self._comparison(element, negated)
        if tag in ("true", "false"):
            return f.TRUE if (tag == "true") != negated else f.FALSE
        if tag == "negation":
            return self.formula(element.exactly(1)[0], not negated)
        if tag == "deadlock":
            return every(self._enabled(rule.take, not negated) for rule in self.named.net.rules)
        if tag == "is-fireable":
            guards = self.named.transitions.listed_in(element)
            return some([self._enabled(guard, negated) for guard in guards])
        if tag in ("conjunction", "disjunction"):
            parts = [self.formula(child, negated) for child in _operands(element)]
            return every(parts) if tag == "conjunction" else some(parts)
        left, right = element.exactly(2)
        if tag == "implication":
            return some([self.formula(left, not negated), self.formula(right, negated)])
        differ = (tag == "equivalence") == negated
        cases = [
            f.all_of([self.formula(left, false), self.formula(right, false != differ)])
            for false in (False, True)
        ]
        return f.any_of(cases)

    def _enabled(self, guard: Amounts, negated: bool) -> f.Formula:
        if (guard, negated) not in self._known:
            self._known[guard, negated] = (
                f.any_of(f.at_most({place: 1}, amount - 1) for place, amount in guard)
                if negated
                else f.all_of(f.at_least({place: 1}, amount) for place, amount in guard)
            )
        return self._known[guard, negated]

    def _comparison(self, element: Element, negated: bool) -> f.Formula:
        (weights, left), (others, right) = map(self._sum, element.exactly(2))
        weights.subtract(others)
        level, signs = right - left, _COMPARISONS[element.tag]
        if negated:
            signs = {-1, 0, 1} - signs
        if signs == {0}:
            return f.equal(weights, level)
        strict = 0 not in signs
        below = f.at_most(weights, level - strict) if -1 in signs else f.FALSE
        above = f.at_least(weights, level + strict) if 1 in signs else f.FALSE
        return f.any_of([below, above])

    def _sum(self, element: Element) -> _Sum:
        if element.tag == "integer-constant":
            text = element.text
            if text.startswith(("-", "+")) and text[1:].isdigit():
                return Counter(), element.natural(text[1:]) * (-1 if text[0] == "-" else 1)
            return Counter(), element.natural()
        if element.tag == "tokens-count":
            return Counter(self.counters(element)), 0
        if element.tag not in _ARITHMETIC:
            raise Unsupported(element, f"<{element.tag}> as a number", _NUMBERS)
        parts = [self._sum(child) for child in _operands(element)]
        if element.tag == "integer-product":
            return _product(element, parts)
        if element.tag == "integer-sum":
            return _combined((1, part) for part in parts)
        if len(parts) == 1:  # TAPAAL's minus sign
            return _combined([(-1, parts[0])])
        return _combined((-1 if index else 1, part) for index, part in enumerate(parts))


def _operands(element: Element) -> list[Element]:
    if not element.children:
        raise element.error(f"<{element.tag}> is empty")
    return element.children


def _combined(parts: Iterable[tuple[int, _Sum]]) -> _Sum:
    weights: Counter[int] = Counter()
    constant = 0
    for factor, (terms, number) in parts:
        weights.update({counter: factor * weight for counter, weight in terms.items()})
        constant += factor * number
    return weights, constant


def _product(element: Element, parts: list[_Sum]) -> _Sum:
    product, *factors = sorted(parts, key=lambda part: not any(part[0].values()))
    for terms, number in factors:
        if any(terms.values()):
            raise Unsupported(element, "a product of token counts")
        product = _combined([(number, product)])
        if max(map(abs, (product[1], *product[0].values()))) >= _TOO_LARGE:
            raise element.error(f"a product has more digits than the limit of {MAX_DIGITS}")
    return product
