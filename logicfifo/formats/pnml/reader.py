"""Place/transition nets in PNML. Their targets are in a second file: see `contest`."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from logicfifo.formats.pnml import pipe
from logicfifo.formats.pnml.names import Names
from logicfifo.formats.pnml.structure import Structure
from logicfifo.formats.pnml.xml_tree import Element, parse_xml
from logicfifo.model.errors import InputError
from logicfifo.nets import Interval, Net
from logicfifo.vass.formulas import FALSE
from logicfifo.vass.system import Amounts, Rule

_NET_TYPES = ("", "ptnet", "ptnetb", "pnmlcoremodel", "p/t net")
_DECORATION = ("graphics", "toolspecific")
_ORDINARY_ARCS = ("normal", "regular", "")
_INHIBITORS = ("inhibitor", "inhibition")

_Slot = tuple[str, str]  # a place, and a token class


class NamedNet(NamedTuple):
    net: Net  # with an empty target
    places: Names[list[int]]  # a counter for each token class
    transitions: Names[Amounts]  # what each needs to be enabled


def read_pnml(text: str, file: str | None = None) -> NamedNet:
    try:
        root = parse_xml(text, skipped=_DECORATION)
        if root.tag != "pnml":
            fix = "give the net's file, and this one with --property"
            cause = f"expected <pnml>, but found <{root.tag}>"
            raise root.error(cause, fix if root.tag.startswith("property") else None)
        return _Reader(root.required("net")).read()
    except InputError as error:
        raise error.located(file) from None


class _Reader:
    """A place with a capacity gets a hidden counter, which holds the room that is left."""

    def __init__(self, net: Element) -> None:
        kind = net.attributes.get("type", "").strip()
        if kind.lower() not in _NET_TYPES and kind.split("/")[-1].lower() not in _NET_TYPES:
            raise net.error(
                f"the net's type is '{kind[:100]}', and only a place/transition net is a VASS",
                "export it as a P/T net (type ptnet), unfolding any colours",
            )
        self.structure, self.off = Structure(net), pipe.switched_off(net)
        self.nodes = nodes = self.structure.nodes
        places = {name: node for name, node in nodes.items() if node.tag == "place"}
        transitions = {name: node for name, node in nodes.items() if node.tag == "transition"}
        pipe.refuse_ranks(transitions.values())
        self.tokens = {
            name: pipe.amounts(node, "initialMarking", 0, self.off) for name, node in places.items()
        }
        self.capacities = {name: n for name, node in places.items() if (n := pipe.capacity(node))}
        self.take: dict[str, dict[_Slot, int]] = {name: {} for name in transitions}
        self.give: dict[str, dict[_Slot, int]] = {name: {} for name in transitions}
        self.inhibitors: dict[str, list[str]] = {}
        for arc in self.structure.arcs:
            self._add(arc)

    def _add(self, arc: Element) -> None:
        inhibits = _is_inhibitor(arc)
        source, target = self.structure.end(arc, "source"), self.structure.end(arc, "target")
        if (source in self.tokens) == (target in self.tokens):
            raise arc.error(f"the arc joins two {self.nodes[source].tag}s")
        if inhibits:
            self._inhibit(arc, source, target)
            return
        takes = source in self.tokens
        place, side = (source, self.take[target]) if takes else (target, self.give[source])
        for kind, weight in pipe.amounts(arc, "inscription", 1, self.off).items():
            side[place, kind] = side.get((place, kind), 0) + weight
            self.tokens[place].setdefault(kind, 0)

    def _inhibit(self, arc: Element, place: str, transition: str) -> None:
        if place not in self.capacities or transition in self.structure.refined:
            raise arc.error(
                "an inhibitor arc tests for zero, so this is not a plain VASS",
                "only an inhibitor arc from a place with a PIPE capacity can be read",
            )
        if sum(pipe.amounts(arc, "inscription", 0, self.off).values()) > 1:
            raise arc.error("the inhibitor arc has a weight, and tools differ on what that means")
        self.inhibitors.setdefault(transition, []).append(place)

    def read(self) -> NamedNet:
        slots = [(p, kind) for p, held in self.tokens.items() for kind in held or [""]]
        counters = {slot: index for index, slot in enumerate(slots)}
        rooms = {place: len(slots) + index for index, place in enumerate(self.capacities)}
        tokens = [self.tokens[place].get(kind, 0) for place, kind in slots]
        tokens += map(self._room, rooms)
        rules = {name: self._rule(name, counters, rooms) for name in self.take}
        own = {name: rule for name, rule in rules.items() if name not in self.structure.refined}
        start = tuple(Interval(count, count) for count in tokens)
        net = Net(self._names(slots), start, tuple(own.values()), tuple(own), FALSE)
        places: dict[str, list[int]] = {place: [] for place in self.tokens}
        for (place, _), index in counters.items():
            places[place].append(index)
        guards = {name: rule.take for name, rule in rules.items()}
        return NamedNet(
            net, Names("place", places, self.nodes), Names("transition", guards, self.nodes)
        )

    def _names(self, slots: list[_Slot]) -> tuple[str, ...]:
        several = len({kind for _, kind in slots if kind}) > 1
        names = tuple(f"{place} ({kind})" if several and kind else place for place, kind in slots)
        if len(set(names)) < len(names):
            ((name, _),) = Counter(names).most_common(1)
            raise self.nodes[slots[names.index(name)][0]].error(
                f"'{name[:80]}' names both a place and another's token class"
            )
        return names

    def _room(self, place: str) -> int:
        room = self.capacities[place] - sum(self.tokens[place].values())
        if room < 0:
            raise self.nodes[place].error(f"'{place[:80]}' has more tokens than its capacity")
        return room

    def _rule(self, name: str, counters: dict[_Slot, int], rooms: dict[str, int]) -> Rule:
        """As in PIPE, a capacity must hold after the firing, so tokens taken make room."""
        take = {counters[slot]: weight for slot, weight in self.take[name].items()}
        give = {counters[slot]: weight for slot, weight in self.give[name].items()}
        inhibitors = self.inhibitors.get(name, ())
        freed = dict.fromkeys(inhibitors, 0)
        for sign, side in ((1, self.take[name]), (-1, self.give[name])) if rooms else ():
            for (place, _), weight in side.items():
                if place in rooms:
                    freed[place] = freed.get(place, 0) + sign * weight
        for place, change in freed.items():
            needed = max(-change, self.capacities[place] if place in inhibitors else 0)
            take[rooms[place]], give[rooms[place]] = needed, needed + change
        return Rule((), _positive(take), _positive(give))


def _positive(amounts: dict[int, int]) -> Amounts:
    return tuple(sorted(arc for arc in amounts.items() if arc[1]))


def _is_inhibitor(arc: Element) -> bool:
    """Tools mark special arcs in several ways. All other kinds are refused."""
    kinds = [arc.attributes.get("type", "")]
    for label in arc.children:
        if label.tag.lower() in ("type", "arctype"):
            kinds.append(label.attributes.get("value") or label.content.text)
        elif label.tag.lower() in ("inhibitor", "reset", "read", "test", "transfer"):
            kinds.append(f"<{label.tag}>")
    for kind in kinds:
        if kind.lower() not in _ORDINARY_ARCS + _INHIBITORS:
            raise arc.error(f"the arc's type is '{kind[:40]}', so this is not a plain VASS")
    return any(kind.lower() in _INHIBITORS for kind in kinds)
