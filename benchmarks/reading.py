"""Time and memory to read a model, against its size, in every format.

    python -m benchmarks.reading [--sizes 1000 10000 100000] [--runs 3]

Time is the least CPU time of the runs. Memory is the peak of Python's allocations, from a run of
its own. If growth is linear, the figures for each transition stay level.
"""

from __future__ import annotations

import argparse
import gc
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

from logicfifo.formats import load, loads
from logicfifo.formats.common.request import Request
from logicfifo.formats.writing import export


def session_types(size: int) -> str:
    """Two roles that each go round a loop of half the transitions."""

    def role(name: str, peer: str, marks: str) -> str:
        actions = (f"  {peer}{marks[step % 2]}m{step % 50};\n" for step in range(size // 2))
        return f"{name}: rec x .\n{''.join(actions)}  x\n"

    return role("A", "B", "!?") + role("B", "A", "?!")


def converted(format: str) -> Callable[[int], str]:
    return lambda size: export(Request(loads(session_types(size)), format)).text


FORMATS = {
    "YAML": converted("yaml"),
    "KMC automata": converted("fsm"),
    "KMC session types": session_types,
    "McScM": converted("scm"),
}


def seconds(file: Path) -> float:
    gc.collect()
    start = time.process_time()
    load(file)
    return time.process_time() - start


def peak_bytes(file: Path) -> int:
    tracemalloc.start()
    load(file)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--sizes", nargs="+", type=int, default=[1000, 10_000, 100_000])
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    print("| Format | Transitions | Seconds | MiB | µs each | Bytes each |")
    print("| --- | --: | --: | --: | --: | --: |")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "model")
        for name, generate in FORMATS.items():
            for size in options.sizes:
                file.write_text(generate(size), "utf-8")
                taken, peak = min(seconds(file) for _ in range(options.runs)), peak_bytes(file)
                totals = f"{taken:.2f} | {peak / 2**20:.1f}"
                each = f"{taken / size * 1e6:.0f} | {peak / size:,.0f}"
                print(f"| {name} | {size:,} | {totals} | {each} |", flush=True)


if __name__ == "__main__":
    main()
