"""Runs `check --certify` and then `recheck` on each query, and counts the "no"s that pass in time.

    python -m benchmarks.certify FOLDER... [--ask NAME] [--size small] [--seconds 20]

A query's time is the CPU time of both commands and their child processes, less start-up.
If a folder's `expected.tsv` has the columns `set` and `query`, its "no" rows are the queries. The
exit status is 1 if a certificate of ours is rejected.
"""

from __future__ import annotations

import argparse
import contextlib
import csv
import io
import json
import os
import statistics
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.run import NETS, files_in, table
from logicfifo.certificates.checker import ASKS
from logicfifo.cli.main import main as command
from logicfifo.formats import load


class Case(NamedTuple):
    file: Path
    query: str
    settings: Sequence[str] = ()


class Row(NamedTuple):
    case: Case
    seconds: float
    size: int  # of the certificate, or 0 if none passed
    remark: str
    is_rejected: bool = False


def cases_in(folder: Path, options: argparse.Namespace) -> Iterator[Case]:
    rows = []
    if (listing := folder / "expected.tsv").is_file():
        with listing.open(encoding="utf-8-sig", newline="") as stream:
            rows = [row for row in csv.DictReader(stream, delimiter="\t") if "set" in row]
    for file in (file for file in files_in(folder) if file.suffix not in NETS):
        queries = [name for name, q in load(file).queries.items() if q.ask in (options.ask or ASKS)]
        if not rows:
            yield from (Case(file, query) for query in queries)
        for row in rows:
            is_chosen = row["answer"] == "no" and options.size in (None, row.get("size"))
            if is_chosen and folder / row["file"] == file and row["query"] in queries:
                yield Case(file, row["query"], [f"--set={each}" for each in row["set"].split()])


def run(*arguments: str) -> tuple[int, str, float]:
    before, output = sum(os.times()[:4]), io.StringIO()
    with contextlib.redirect_stdout(output):
        status = command(arguments)
    return status, output.getvalue(), sum(os.times()[:4]) - before


def measure(case: Case, seconds: float) -> Row | None:
    """None unless the answer is "no"."""
    common = (str(case.file), *case.settings, f"--timeout={seconds}")
    with tempfile.TemporaryDirectory() as folder:
        _, text, spent = run(
            "check", *common, f"--query={case.query}", "--json", "--certify", folder
        )
        (result,) = json.loads(text)["results"]
        if "INTERNAL FAULT" in result.get("reason", ""):
            return Row(case, spent, 0, result["reason"], is_rejected=True)
        if result["answer"] != "no":
            return None
        if (path := result["certificate"]) is None:
            return Row(case, spent, 0, result["uncertified"][:60])
        status, text, more = run("recheck", *common, path)
        if status:
            return Row(case, spent + more, 0, text, is_rejected=status != 3)
        return Row(case, spent + more, os.path.getsize(path), "")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--ask", action="append", choices=ASKS, help="only these questions")
    parser.add_argument("--size", help="only the rows of expected.tsv that have this size")
    parser.add_argument("--seconds", type=float, default=20, help="for each query (default: 20)")
    options = parser.parse_args()
    summaries, missed = [], []
    for folder in options.folders:
        rows = [
            row for case in cases_in(folder, options) if (row := measure(case, options.seconds))
        ]
        good = [row for row in rows if row.size and row.seconds <= options.seconds]
        missed += [row for row in rows if row not in good]
        times = [row.seconds for row in good] or [0.0]
        largest = f"{max((row.size for row in good), default=0) / 1000:,.0f} kB"
        figures = (f"{statistics.median(times):.2f}", f"{max(times):.2f}", largest)
        summaries.append((folder.resolve().name, len(rows), len(good), *figures))
    header = ("Folder", '"No" answers', "Certified", "Median s", "Slowest s", "Largest")
    print(*table(header, summaries), "", sep="\n")
    lines = ((r.case.file.name, r.case.query, f"{r.seconds:.1f}", r.remark) for r in missed)
    print(*table(("Not certified", "Query", "Seconds", "Why"), lines), sep="\n")
    return int(any(row.is_rejected for row in missed))


if __name__ == "__main__":
    sys.exit(main())
