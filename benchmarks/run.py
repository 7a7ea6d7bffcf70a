"""Runs the command line on every model and net in some folders, and writes a Markdown table.

    python -m benchmarks.run FOLDER... [--timeout 10] [--memory 2G] [--method NAME] [-o FILE]

The right answers come from each query's `expect`, or from an `expected.tsv` in the folder or above
it. That has a column `file` and one column a query (`target` for a net); an empty cell means that
the answer is not known. The exit status is 1 if an answer is wrong or a file fails.
"""

from __future__ import annotations

import argparse
import csv
import functools
import json
import statistics
import subprocess
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from logicfifo.batch.files import find
from logicfifo.files.text import write_whole
from logicfifo.formats import load
from logicfifo.model.errors import InputError
from logicfifo.model.queries import Ask, Runs
from logicfifo.views.progress import Progress

NETS = (".spec", ".pnml")
ASKS = get_args(Ask)
SLOWEST = 5


@dataclass(frozen=True)
class Row:
    file: Path
    query: str
    ask: str
    answer: str  # "error" if the command failed
    expected: str = ""
    method: str = ""
    seconds: float = 0.0
    remark: str = ""

    @property
    def answered(self) -> bool:
        return self.answer in ("yes", "no")

    @property
    def wrong(self) -> bool:
        return self.answered and self.expected not in ("", self.answer)


@functools.cache
def listed_answers(folder: Path) -> dict[Path, dict[str, str]]:
    """From the nearest `expected.tsv`."""
    table = folder / "expected.tsv"
    if not table.is_file():
        return {} if folder == folder.parent else listed_answers(folder.parent)
    with table.open(encoding="utf-8-sig", newline="") as stream:
        return {folder / row["file"]: row for row in csv.DictReader(stream, delimiter="\t")}


def files_in(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    models = [Path(file) for file in find([str(path)]).files if isinstance(file, str)]
    return sorted({*models, *(file for file in path.rglob("*") if file.suffix in NETS)})


def chosen_queries(file: Path, options: argparse.Namespace) -> dict[str, str]:
    """Each query that passes the filters, with the answer that the file expects."""
    model = load(file)
    bounded = all(channel.bound for channel in model.channels.values())
    return {
        name: query.expect or ""
        for name, query in model.queries.items()
        if query.ask in (options.ask or ASKS)
        and (not options.runs or query.runs in options.runs)
        and (not options.bounded or (bounded and query.runs != "all"))
    }


def measure(file: Path, options: argparse.Namespace) -> list[Row]:
    listed = listed_answers(file.resolve().parent).get(file.resolve())
    queries: dict[str, str] = {}
    if file.suffix in NETS:
        command = ["vass"]
        if "reach" not in (options.ask or ASKS):
            return []
    else:
        try:
            queries = chosen_queries(file, options)
        except InputError as error:
            return [Row(file, "", "", "error", remark=error.cause)]
        if not queries:
            return []
        command = ["check", *(f"--query={name}" for name in queries)]
    command += ["--json", f"--timeout={options.timeout}", f"--memory={options.memory}"]
    command += [f"--method={options.method}"] if options.method else []
    done = subprocess.run(
        [sys.executable, "-m", "logicfifo", *command, "--", str(file)],
        capture_output=True,
        text=True,
    )
    if done.returncode not in (0, 1, 3) or not done.stdout:
        return [Row(file, "", "", "error", remark=done.stderr[-300:])]

    def expected(name: str) -> str:
        if listed is None:
            return queries.get(name, "")
        return listed.get("target" if file.suffix in NETS else name) or ""

    return [
        Row(
            file,
            result["query"],
            result["ask"],
            result["answer"],
            expected(result["query"]),
            result["method"],
            result["seconds"],
            result.get("reason", ""),
        )
        for result in json.loads(done.stdout)["results"]
    ]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    for cells in (header, ["---"] * len(header), *rows):
        texts = (" ".join(str(cell).replace("|", "\\|").split()) for cell in cells)
        yield f"| {' | '.join(texts)} |"


def summary(folder: Path, ask: str, rows: list[Row]) -> list[object]:
    answered = [row for row in rows if row.answered]
    times = [row.seconds for row in answered] or [0.0]
    methods = Counter(row.method for row in answered).most_common()
    return [
        folder.resolve().name,
        ask,
        len(rows),
        len(answered),
        len(rows) - len(answered),
        sum(row.wrong for row in rows),
        f"{statistics.median(times):.2f}",
        f"{max(times):.2f}",
        ", ".join(f"{method} {count}" for method, count in methods),
    ]


def report(results: dict[Path, list[Row]], options: argparse.Namespace) -> Iterator[str]:
    alone = f", by `{options.method}` alone" if options.method else ""
    yield f"At {options.timeout:g} s and {options.memory} a query{alone}.\n"
    groups = []
    for folder, rows in results.items():
        by_ask = [(ask, own) for ask in ASKS if (own := [row for row in rows if row.ask == ask])]
        if len(by_ask) != 1 or len(by_ask[0][1]) < len(rows):
            by_ask.append(("all", rows))
        groups += [summary(folder, ask, own) for ask, own in by_ask]
    counts = ("Queries", "Answered", "Unknown", "Wrong")
    yield from table(("Folder", "Ask", *counts, "Median s", "Slowest s", "Methods"), groups)

    rows = [row for own in results.values() for row in own]
    right = [row for row in rows if row.answered and not row.wrong]
    right.sort(key=lambda row: -row.seconds)
    yield "\nEach query that is wrong or not answered, then the slowest of the others:\n"
    yield from table(
        ("File", "Query", "Answer", "Expected", "Seconds", "Method or reason"),
        (
            (r.file.name, r.query, r.answer, r.expected, f"{r.seconds:.2f}", r.remark or r.method)
            for r in [row for row in rows if row.wrong or not row.answered]
            + right[: None if options.each else SLOWEST]
        ),
    )


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER", help="or a single file")
    parser.add_argument("--timeout", type=float, default=10, help="seconds a query (default: 10)")
    parser.add_argument("--memory", default="2G", help="for each query (default: 2G)")
    parser.add_argument("--method", help="use only this method")
    parser.add_argument("--ask", action="append", choices=ASKS, help="only these questions")
    parser.add_argument("--runs", action="append", choices=get_args(Runs))
    parser.add_argument("--bounded", action="store_true", help="only if every channel is bounded")
    parser.add_argument("--each", action="store_true", help="list every query")
    parser.add_argument("-o", "--output", default="-", metavar="FILE")
    return parser.parse_args(arguments)


def main(arguments: Sequence[str] | None = None) -> int:
    options = parse(arguments)
    files = [(folder, file) for folder in options.folders for file in files_in(folder)]
    results: dict[Path, list[Row]] = {folder: [] for folder in options.folders}
    with Progress(len(files)) as progress:
        for folder, file in files:
            progress(file.name)
            results[folder] += measure(file, options)
            progress.done += 1
    write_whole(options.output, "\n".join(report(results, options)) + "\n")
    return int(any(r.wrong or r.answer == "error" for rows in results.values() for r in rows))


if __name__ == "__main__":
    sys.exit(main())
