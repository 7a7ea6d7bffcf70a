"""Protocols with data, by logicfifo and by SPIN at its best, side by side.

    python -m benchmarks.protocols FOLDER [--size large] [--kind safety] [--only REGEX]
    python -m benchmarks.protocols FOLDER --grow german.yaml:N=3,4,5 paxos.yaml:A=3,5:disagreement

FOLDER has the models and an expected.tsv, with the columns file, set, query, answer, size and kind.
Without --grow, each of its rows is run. With it, each of a model's queries in that table (or the
one named) is run at growing sizes, and a tool stops at the first size that it does not decide.

Our time is that of the whole process. SPIN's limit is on its search alone, and its whole time adds
`spin -a` and the C compiler; the conversion to Promela counts for neither. Its best variant is the
one with the shortest search. SPIN decides a row if it finds an error, or if it searches everything
and no queue overflows. Its queues double from --capacity for as long as one does, and only the last
attempt is timed. A row that SPIN cannot ask is not run by it, and is counted apart.
"""

from __future__ import annotations

import argparse
import csv
import re
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from benchmarks.spin import Timed, run_logicfifo, run_spin
from logicfifo.formats import load
from logicfifo.formats.common.request import Request
from logicfifo.formats.writing import export
from logicfifo.model.errors import InputError

# The likeliest to win come first, since each has only as long as the best so far took.
VARIANTS: dict[str, dict[str, Any]] = {
    "plain-atomic": {"plain": True, "atomic": True},
    "plain": {"plain": True},
    "families": {},
}
DECIDED = ("yes", "no")
NOT_RUN = Timed("-", 0)
COLUMNS = "file set query expected ours seconds SPIN search build variant slots".split()  # noqa: SIM905


@dataclass(frozen=True)
class Case:
    file: str
    settings: str  # such as `W=2 M=3`
    query: str
    expected: str = "-"


@dataclass(frozen=True)
class Best:
    timed: Timed = NOT_RUN
    variant: str = "-"
    slots: int = 0


@dataclass(frozen=True)
class Row:
    case: Case
    ours: Timed
    spin: Best

    @property
    def is_wrong(self) -> bool:
        answers = {self.case.expected, self.ours.answer, self.spin.timed.answer}
        return answers.issuperset(DECIDED)

    def __str__(self) -> str:
        case, ours, theirs = self.case, self.ours, self.spin.timed
        times = (f"{t:.2f}" for t in (theirs.search, theirs.seconds - theirs.search))
        cells = [case.file, case.settings, case.query, case.expected, ours.answer]
        cells += [f"{ours.seconds:.2f}", theirs.answer, *times, self.spin.variant]
        return "\t".join([*cells, str(self.spin.slots), *["WRONG"] * self.is_wrong])


def by_logicfifo(case: Case, options: argparse.Namespace) -> Timed:
    settings = [f"--set={each}" for each in case.settings.split()]
    start = time.perf_counter()
    result = run_logicfifo(options.folder / case.file, case.query, options, settings)
    return Timed(result["answer"], time.perf_counter() - start)


def by_spin(case: Case, options: argparse.Namespace) -> Best:
    constants = {k: int(v) for k, v in (each.split("=") for each in case.settings.split())}
    model = load(options.folder / case.file, constants=constants)
    first = Request(model, "promela", model.queries[case.query], options.capacity, strict=True)
    best, tried = Best(Timed("cannot", 0)), set[str]()
    for name in options.variants:
        request = replace(first, **VARIANTS[name])
        try:
            text = export(request).text
        except InputError:
            continue
        if text in tried:
            continue
        is_decided = best.timed.answer in DECIDED
        limit = best.timed.search if is_decided else options.timeout
        tried.add(text)
        timed, request = _with_room(request, limit, options)
        first = replace(first, capacity=request.capacity, strict=request.strict)
        if not is_decided or (timed.answer in DECIDED and timed.search < best.timed.search):
            best = Best(timed, name, request.capacity)
        if timed.answer == "bounded":  # the other variants have the same queues
            break
    return best


def _with_room(
    request: Request, limit: float, options: argparse.Namespace
) -> tuple[Timed, Request]:
    """If every size overflows, only an error counts, and it is sought with small queues first."""
    sizes = [request.capacity]
    while sizes[-1] < options.most_capacity:
        sizes.append(2 * sizes[-1])
    for size in sizes if request.strict else ():
        timed = _attempt(replace(request, capacity=size), limit, options)
        if timed.answer != "overflow":
            return timed, replace(request, capacity=size)
    for size in sizes:
        request = replace(request, capacity=size, strict=False)
        timed = _attempt(request, limit, options)
        assert request.query
        if timed.answer != request.query.answer_if(False):
            return timed, request
    return replace(timed, answer="bounded"), request


def _attempt(request: Request, limit: float, options: argparse.Namespace) -> Timed:
    try:
        return run_spin(request, limit, options.memory, f"-O{options.optimise}")
    except subprocess.SubprocessError as error:
        print(f"{request.model.name}: {error}", file=sys.stderr)
        return Timed("unbuilt", 0)


def measure(case: Case, options: argparse.Namespace, tools: Sequence[str]) -> Row:
    ours = by_logicfifo(case, options) if "logicfifo" in tools else NOT_RUN
    row = Row(case, ours, by_spin(case, options) if "spin" in tools else Best())
    print(row, flush=True)
    return row


def listed(options: argparse.Namespace) -> Iterator[Case]:
    with (options.folder / "expected.tsv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            case = Case(row["file"], row["set"], row["query"], row["answer"])
            fits = options.size in (None, row["size"]) and options.kind in (None, row["kind"])
            if fits and re.search(options.only, f"{case.file} {case.settings} {case.query}"):
                yield case


def grow(series: str, options: argparse.Namespace) -> tuple[list[Row], list[str]]:
    """The rows, and for each query a line with the largest size that each tool decides."""
    file, sizes, *named = series.split(":")
    constant, _, values = sizes.rpartition("=")
    known = {replace(case, expected="-"): case for case in listed(options)}
    rows, lines = [], []
    for query in named or dict.fromkeys(case.query for case in known if case.file == file):
        tools, largest = list(options.tools), dict.fromkeys(options.tools, "none")
        for value in values.split(","):
            if not tools:
                break
            case = Case(file, f"{constant}={value}", query)
            rows.append(row := measure(known.get(case, case), options, tools))
            answers = {"logicfifo": row.ours.answer, "spin": row.spin.timed.answer}
            tools = [tool for tool in tools if answers[tool] in DECIDED]
            largest |= dict.fromkeys(tools, case.settings)
        lines.append(f"{file} {query}: " + ", ".join(f"{t} {size}" for t, size in largest.items()))
    return rows, lines


def summary(rows: Sequence[Row]) -> Iterator[str]:
    ours = [row for row in rows if row.ours.answer in DECIDED]
    theirs = [row for row in rows if row.spin.timed.answer in DECIDED]
    unasked = sum(row.spin.timed.answer == "cannot" for row in rows)
    yield f"Of {len(rows)} rows, logicfifo decides {len(ours)}, and SPIN {len(theirs)}."
    yield f"SPIN cannot ask {unasked}. Wrong or contradictory: {sum(r.is_wrong for r in rows)}."
    for row in theirs:
        if row.ours.answer == "unknown":
            yield f"Only SPIN decides {row.case.file} {row.case.settings} {row.case.query}."
    slow = [row for row in theirs if row.spin.timed.search > 1 and row.ours is not NOT_RUN]
    shares = [r.ours.seconds / r.spin.timed.seconds if r in ours else float("inf") for r in slow]
    if shares:
        yield (
            f"On the {len(shares)} where SPIN's search takes over a second, our whole time is a "
            f"median of {statistics.median(shares):.3f} of its whole time."
        )


def _series(text: str) -> str:
    if not re.fullmatch(r"[^:]+:(\w+=-?\d+ )*\w+=\d+(,\d+)*(:[^:]+)?", text):
        raise argparse.ArgumentTypeError(f"'{text}' is not like german.yaml:N=3,4,5")
    return text


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add, tools = parser.add_argument, ["logicfifo", "spin"]
    add("folder", type=Path, metavar="FOLDER")
    add("--grow", nargs="+", type=_series, default=[], metavar="FILE:NAME=N,N[:QUERY]")
    add("--size", choices=["small", "large"])
    add("--kind", choices=["safety", "liveness"])
    add("--only", default="", metavar="REGEX", help="sought in a row's 'FILE SET QUERY'")
    add("--tools", nargs="+", choices=tools, default=tools)
    add("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    add("--timeout", type=float, default=10, metavar="SECONDS")
    add("--memory", type=int, default=2048, metavar="MIB")
    add("--capacity", type=int, default=2, metavar="N", help="of SPIN's queues, at first")
    add("--most-capacity", type=int, default=128, metavar="N")
    add("--optimise", default="2", choices=list("0123"), help="the C compiler's level")
    options = parser.parse_args()
    if "spin" in options.tools and not (shutil.which("spin") and shutil.which("cc")):
        parser.error("this needs spin and a C compiler, or --tools logicfifo")
    if options.capacity < 1:
        parser.error("--capacity must be 1 or more")
    return options


def main() -> int:
    options = _options()
    print(*COLUMNS, sep="\t")
    rows = [] if options.grow else [measure(c, options, options.tools) for c in listed(options)]
    largest = []
    for series in options.grow:
        more, lines = grow(series, options)
        rows += more
        largest += lines
    print("", *summary(rows), *largest, sep="\n")
    return int(any(row.is_wrong for row in rows))


if __name__ == "__main__":
    sys.exit(main())
