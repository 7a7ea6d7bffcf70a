"""PIPE's labels: token classes, capacities, and the ranks of transitions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from logicfifo.formats.pnml.xml_tree import Element

_DEFAULT_CLASS = "Default"
_LABELS = {("place", "capacity"), ("transition", "priority")}


def is_own(owner: Element, label: Element) -> bool:
    """Other tools have labels of these names too, with other meanings, but no <value>."""
    return (owner.tag, label.tag) in _LABELS and label.optional("value") is not None


def switched_off(net: Element) -> set[str]:
    classes = (child for child in net.children if child.tag in ("token", "tokenclass"))
    return {c.attribute("id") for c in classes if c.attributes.get("enabled") == "false"}


def amounts(owner: Element, tag: str, default: int, off: set[str]) -> dict[str, int]:
    """A marking or a weight, for each token class: `2`, or `Default,2,Red,1`."""
    if (label := owner.optional(tag)) is None:
        return {_DEFAULT_CLASS: default} if default else {}
    value = label.content
    if value.tag == "value" and not value.text and not default:
        return {}
    words = [word.strip() for word in value.text.split(",")] if value.tag == "value" else []
    if len(words) < 2:
        words = [_DEFAULT_CLASS, value.text]
    if "#(" in value.text or "cap(" in value.text:
        cause = f"the weight '{value.text[:80]}' depends on places, so this is not a plain VASS"
        raise value.error(cause)
    if len(words) % 2 or words[0].isdigit():  # 1,000 is no class
        cause = f"expected a whole number, or token classes with one each: '{value.text[:80]}'"
        raise value.error(cause)
    found: Counter[str] = Counter()
    for name, number in zip(words[::2], words[1::2], strict=True):
        if name in found:
            raise value.error(f"the token class '{name[:80]}' is given twice")
        found[name] = value.natural(number)
        if found[name] and name in off:
            cause = f"the token class '{name[:80]}' is used, but not enabled"
            raise value.error(cause, "enable it, or remove its tokens and weights")
    return +found


def capacity(place: Element) -> int | None:
    """Of all token classes together. PIPE writes 0 for no limit."""
    label = place.optional("capacity")
    return (label.natural(label.content.text.removesuffix(".0")) or None) if label else None


def refuse_ranks(transitions: Iterable[Element]) -> None:
    """A transition waits while one of a higher rank is enabled, which takes a zero test."""
    first: dict[int | None, Element] = {}
    for transition in transitions:
        first.setdefault(_rank(transition), transition)
        if len(first) > 1:
            one, other = (
                f"'{element.attribute('id')[:80]}' is "
                + ("timed" if rank is None else f"immediate with priority {rank}")
                for rank, element in first.items()
            )
            raise transition.error(
                f"{one} and {other}, so one must wait for the other, and this is not a VASS",
                "to allow every order, make all transitions timed, or all immediate with one "
                "priority",
            )


def _rank(transition: Element) -> int | None:
    """None if it is timed: PIPE then ignores its priority."""
    timed, priority = transition.optional("timed"), transition.optional("priority")
    if timed and timed.content.text.lower() not in ("true", "false"):
        raise timed.error(f"<timed> is true or false, and not '{timed.content.text[:40]}'")
    if timed and timed.content.text.lower() == "true":
        return None
    return priority.content.natural() if priority else 1
