"""A certificate's shape. Whether it proves anything is not asked here."""

from __future__ import annotations

from typing import Any, NamedTuple

from logicfifo.model.errors import InputError

FORMAT = "logicfifo certificate"
VERSION = 1


class Region(NamedTuple):
    values: list[int]  # a state for each process, then a language for each bound and channel
    movers: list[int] | None  # positions among the processes; None is all of them
    onward: list[int]  # the regions that its steps lead into


class Invariant(NamedTuple):
    processes: list[str]
    bounds: list[str]
    channels: list[str]
    languages: list[tuple[bool, dict[str, int]]]
    start: int
    regions: list[Region]


class Certificate(NamedTuple):
    query: str
    limit: int  # for `unbounded`: no channel ever holds more
    states: dict[str, list[str]]
    invariants: list[Invariant]


def certificate_of(document: Any) -> Certificate:
    """From parsed JSON."""
    if type(document) is not dict or document.get("format") != FORMAT:
        raise InputError(f'this is no certificate: it lacks "format": "{FORMAT}"')
    if (version := _field(document, "version", int)) != VERSION:
        raise InputError(f"the certificate has version {version}, and only {VERSION} is known")
    states = _field(document, "states", dict)
    return Certificate(
        _field(document, "query", str),
        _field({"limit": 0} | document, "limit", int),
        {process: _names(states, process) for process in states},
        [_invariant(each, states) for each in _field(document, "invariants", list)],
    )


def _invariant(fields: Any, states: dict[str, list[str]]) -> Invariant:
    processes, bounds, channels = (_names(fields, k) for k in ("processes", "bounds", "channels"))
    languages, regions = _field(fields, "languages", list), _field(fields, "regions", list)
    for number, each in enumerate(languages):
        fits = type(each) is list and [*map(type, each)] == [bool, dict]
        _expect(fits and _below([*each[1].values()], len(languages)), f"language {number}")
    sizes = [len(states.get(process, ())) for process in processes]
    sizes += [len(languages)] * (len(bounds) + len(channels))
    for number, each in enumerate(regions):
        fits = type(each) is list and len(each) == 3 and _below(each[2], len(regions))
        fits = fits and (each[1] is None or _below(each[1], len(processes)))
        fits = fits and type(each[0]) is list and len(each[0]) == len(sizes)
        _expect(fits, f"region {number}")
    for size, *column in zip(sizes, *(each[0] for each in regions), strict=True):
        _expect(_below(column, size), "a region's state or language")
    _expect(0 <= (start := _field(fields, "start", int)) < len(regions), "'start'")
    return Invariant(processes, bounds, channels, languages, start, [Region(*r) for r in regions])


def _field(fields: Any, key: str, kind: type) -> Any:
    _expect(type(fields) is dict and type(fields.get(key)) is kind, f"'{key[:80]}'")
    return fields[key]


def _names(fields: Any, key: str) -> list[str]:
    names: list[str] = _field(fields, key, list)
    _expect({*map(type, names)} <= {str} and len({*names}) == len(names), f"'{key[:80]}'")
    return names


def _below(numbers: Any, end: int) -> bool:
    return type(numbers) is list and all(type(n) is int and 0 <= n < end for n in numbers)


def _expect(fits: bool, what: str) -> None:
    if not fits:
        raise InputError(
            f"the certificate is damaged: {what} is missing, malformed or out of range",
            fix="make it again with check --certify",
        )
