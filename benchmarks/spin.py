"""Deadlock, by logicfifo and by SPIN: do they agree, and how long does each take?

    python -m benchmarks.spin FOLDER [--capacities 4 16 64] [--timeout 10] [--memory 2048]

Both are timed as whole processes. SPIN's time is that of `spin -a`, the C compiler and the
verifier; the conversion to Promela counts for neither. Its queues have exactly the given number
of slots. A run that meets the limit on time or memory counts with the time that it took.
"""

from __future__ import annotations

import argparse
import contextlib
import json
import os
import re
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from logicfifo.formats import load
from logicfifo.formats.common.request import Request
from logicfifo.formats.writing import export
from logicfifo.model.errors import InputError
from logicfifo.model.machines import Model
from logicfifo.model.queries import Query

DEADLOCK = Query("deadlock", "deadlock", runs="all")
UNBOUNDED = Query("unbounded", "unbounded", runs="all")
DEPTH = 1_000_000
BUILD = 300  # seconds allowed for generating, and for compiling
START_UP = 30  # seconds allowed besides the limit on the search


@dataclass(frozen=True)
class Timed:
    answer: str
    seconds: float
    search: float = 0  # the part that is not spent on generating and compiling


@dataclass(frozen=True)
class Row:
    name: str
    ours: Timed
    enough: int | None  # a capacity at which SPIN must give our answer
    spin: dict[int, Timed]  # by slots

    def comparison(self, slots: int) -> str:
        theirs = self.spin[slots].answer
        if "unknown" in (self.ours.answer, theirs):
            return "undecided"
        if theirs == "no" and (self.enough is None or self.enough >= slots):
            return "capacity too small"
        return "agree" if theirs == self.ours.answer else "DISAGREE"


def run(command: Sequence[str], folder: Path | None, timeout: float) -> str | None:
    """Its output, or None if time ran out."""
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as child:
        try:
            return child.communicate(timeout=timeout)[0]
        except subprocess.TimeoutExpired:
            return None
        finally:
            if child.poll() is None:
                child.terminate()  # lets logicfifo stop its own children
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.wait(5)
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(child.pid, signal.SIGKILL)


def run_spin(
    request: Request, timeout: float = 60, memory: int = 2048, optimise: str = "-O2"
) -> Timed:
    """The query's answer on the runs that fit; or for a strict request, it may be `overflow`."""
    written = export(request)
    compile_line = ["cc", optimise, "-w", f"-DMEMLIM={memory}", *written.compile_flags]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "model.pml").write_text(written.text, "utf-8")
        start = time.perf_counter()
        for command in (["spin", "-a", "model.pml"], [*compile_line, "-o", "pan", "pan.c"]):
            subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=BUILD)
        built = time.perf_counter()
        for depth in (DEPTH, 10 * DEPTH):  # the stack is allocated at once, so it starts small
            began = time.perf_counter()
            output = run(["./pan", f"-m{depth}", "-b", "-n", *written.run_flags], folder, timeout)
            if "depth limit reached" not in (output or ""):
                break
        search = time.perf_counter() - began
    query = request.query or DEADLOCK
    return Timed(_verdict(output or "", query), built - start + search, search)


def _verdict(output: str, query: Query) -> str:
    if re.search(r"pan:1: assertion violated.*q_full", output):
        return "overflow"
    found = (
        "invalid end state|assertion violated(?! *- invalid)|acceptance cycle|end state in claim"
    )
    if re.search(f"pan:1: ({found})", output):
        return query.answer_if(True)
    cut_short = re.search("not completed|depth too small|MEMLIM bound|out of memory", output)
    return query.answer_if(False) if "errors: 0" in output and not cut_short else "unknown"


def run_logicfifo(
    file: Path, query: str, options: argparse.Namespace, more: Sequence[str] = ()
) -> dict[str, Any]:
    limits = ["--timeout", str(options.timeout), "--memory", str(options.memory)]
    command = [sys.executable, "-m", "logicfifo", "check", str(file), "--json", "--query", query]
    output = run([*command, *limits, *more], None, options.timeout + START_UP)
    result: dict[str, Any] = json.loads(output)["results"][0] if output else {"answer": "unknown"}
    return result


def peak(steps: list[dict[str, Any]], sizes: Counter[str]) -> int:
    """The most that a channel holds during a witness, whose effect is added to `sizes`."""
    most = 0
    for step in steps:
        if "repeat" in step:
            before = sizes.copy()
            most = max(most, peak(step["steps"], sizes))
            if step["repeat"] > 1:  # sizes change linearly, so the first or last turn has the peak
                for channel in sizes:
                    sizes[channel] += (step["repeat"] - 2) * (sizes[channel] - before[channel])
                most = max(most, peak(step["steps"], sizes))
        elif step["action"] != "tau" and not step.get("lost"):
            channel, mark, _ = re.split("([!?])", step["action"])
            sizes[channel] += 1 if mark == "!" else -1
            most = max(most, sizes[channel])
    return most


def measure(file: Path, model: Model, options: argparse.Namespace) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        asked = file
        if any(model.bounds(q) for q in model.queries.values()) or any(
            query.name not in model.queries or model.queries[query.name].ask != query.ask
            for query in (DEADLOCK, UNBOUNDED)
        ):
            model = replace(model, queries={query.name: query for query in (DEADLOCK, UNBOUNDED)})
            asked = Path(folder, "model.yaml")
            asked.write_text(export(Request(model, "yaml")).text, "utf-8")
        start = time.perf_counter()
        result = run_logicfifo(asked, "deadlock", options)
        ours = Timed(result["answer"], time.perf_counter() - start)
        enough: int | None
        if ours.answer == "yes":
            enough = peak(result["witness"]["stem"], Counter())
        else:
            sizes = run_logicfifo(asked, "unbounded", options).get("capacity")
            enough = None if sizes is None else max(sizes.values(), default=0)
    # The export adds a slot, to tell a full queue from a deadlock.
    requests = {n: Request(model, "promela", DEADLOCK, n - 1) for n in options.capacities}
    spin = {n: run_spin(asked, options.timeout, options.memory) for n, asked in requests.items()}
    return Row(str(file), ours, enough, spin)


def summarise(rows: list[Row], capacities: Sequence[int]) -> None:
    ours = statistics.median(row.ours.seconds for row in rows)
    decided = sum(row.ours.answer != "unknown" for row in rows)
    print(f"\nlogicfifo: {decided} of {len(rows)} decided for every capacity, median {ours:.2f} s")
    for slots in capacities:
        theirs = statistics.median(row.spin[slots].seconds for row in rows)
        counts = Counter(row.comparison(slots) for row in rows)
        tally = ", ".join(f"{count} {kind}" for kind, count in sorted(counts.items()))
        print(f"SPIN at {slots}: median {theirs:.2f} s, ratio {ours / theirs:.2f}; {tally}")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paths", nargs="+", type=Path, metavar="FOLDER", help="or a file")
    parser.add_argument("--capacities", nargs="+", type=int, default=[4, 16, 64], metavar="N")
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS", help="of a search")
    parser.add_argument("--memory", type=int, default=2048, metavar="MIB")
    options = parser.parse_args()
    if not (shutil.which("spin") and shutil.which("cc")):
        parser.error("this needs spin and a C compiler")
    files = [f for path in options.paths for f in sorted([path, *path.rglob("*")]) if f.is_file()]
    rows = []
    print("file", "logicfifo", *(f"SPIN at {slots}" for slots in options.capacities), sep="\t")
    for file in files:
        try:
            row = measure(file, load(file), options)
        except InputError as error:
            print(f"skipped {file}: {error.cause}"[:160], file=sys.stderr)
            continue
        except subprocess.CalledProcessError as error:
            print(f"skipped {file}: {error.cmd[0]} failed on its Promela", file=sys.stderr)
            continue
        rows.append(row)
        cells = (f"{t.answer} {t.seconds:.2f} s ({row.comparison(n)})" for n, t in row.spin.items())
        print(row.name, f"{row.ours.answer} {row.ours.seconds:.2f} s", *cells, sep="\t", flush=True)
    if not rows:
        parser.error("no model was found")
    summarise(rows, options.capacities)
    return int(any(row.comparison(n) == "DISAGREE" for row in rows for n in options.capacities))


if __name__ == "__main__":
    sys.exit(main())
