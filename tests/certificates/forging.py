"""Writes false certificates briefly, and builds checkers that lack one condition."""

import sys
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import NamedTuple
from unittest.mock import patch

from logicfifo.certificates.languages import Languages
from logicfifo.certificates.reading import FORMAT, VERSION
from logicfifo.formats import from_dict
from logicfifo.languages.compile import automaton
from logicfifo.languages.syntax import parse_expression
from logicfifo.methods.certifying.tables import add_states

MODULES = ("reading", "languages", "machines", "views", "faults", "checker")
SOURCES = {
    name: Path(f"logicfifo/certificates/{name}.py").read_text(encoding="utf-8") for name in MODULES
}


class Forgery(NamedTuple):
    model: object
    query: object
    document: dict


def forged(query, regions, c=None, follows=None, start=0, unlisted="", limit=0, **processes):
    """A process is `a c!x b; b tau z`: it starts in a, and z is final. `c` sets up that channel.

    A region is `a b / x*, eps / p`: states, languages, and the movers unless they are all.
    `x y after x` is the node that x leads to.
    `follows` is `p q / c / c d`: processes, bounds and channels. By default it is all but bounds.
    """

    def process(text):
        lines = [f"{a} -> {b}: {action}" for a, action, b in map(str.split, text.split(";"))]
        return {"initial": "a", "transitions": lines} | ({"final": ["z"]} if " z" in text else {})

    fields = {"processes": {name: process(text) for name, text in processes.items()}}
    channels = {name: {} for name in from_dict(fields).channels} | ({"c": c} if c else {})
    model = from_dict(fields | {"channels": channels, "queries": {"q": query}})
    names, bounds, channels = (
        map(str.split, follows.split("/")) if follows else (list(processes), [], sorted(channels))
    )
    states = {n: [s for s in p.states if s != unlisted] for n, p in model.processes.items()}
    languages = Languages()
    nodes = cache(partial(add_states, languages))

    def region(text):
        placed, contents, movers = [*text.split("/"), None][:3]
        values = [states[n].index(s) for n, s in zip(names, placed.split(), strict=True)]
        for words in filter(str.strip, contents.split(",")):
            expression, _, read = words.partition(" after ")
            language = automaton(parse_expression(expression, "xy"))
            values.append(nodes(language)[language.after(read.split())])
        some = None if movers is None else [names.index(name) for name in movers.split()]
        return [values, some, list(range(len(regions)))]

    invariant = {"processes": names, "bounds": bounds, "channels": channels, "start": start}
    invariant["regions"] = list(map(region, regions))
    invariant["languages"] = list(map(list, zip(languages.accepting, languages.edges, strict=True)))
    document = {"format": FORMAT, "version": VERSION, "query": "q", "limit": limit}
    document |= {"states": states, "invariants": [invariant] if regions else []}
    return Forgery(model, model.queries["q"], document)


def asked(forgery, **changes):
    return forgery._replace(query=replace(forgery.query, **changes))


def with_dead_ends(forgery):
    """Nodes without edges accept nothing, unless a region has them."""
    (invariant,) = forgery.document["invariants"]
    used = {values[-1] for values, _, _ in invariant["regions"]}
    for node, language in enumerate(invariant["languages"]):
        language[0] = language[0] and bool(language[1] or node in used)
    return forgery


def verdict(forgery, old="", new=""):
    """None if it passes a checker that has the new text in place of the old, and else why not."""
    assert not old or sum(text.count(old) for text in SOURCES.values()) == 1, old
    modules = {}
    with patch.dict(sys.modules):
        for name, text in SOURCES.items():
            module = modules[name] = ModuleType(f"logicfifo.certificates.{name}")
            sys.modules[module.__name__] = module
            exec(text.replace(old, new) if old else text, vars(module))
    certificate = modules["reading"].certificate_of(forgery.document)
    try:
        modules["checker"].confirm(forgery.model, forgery.query, certificate)
    except modules["checker"].InvalidCertificate as error:
        return str(error)
    return None
