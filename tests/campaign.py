"""Runs every strategy alone against brute force, on fresh seeds, for as long as it is given.

    python -m tests.campaign [SECONDS] [--only TEXT] [--seed N]

A fault is printed with the command that repeats it, and makes the exit status 1.
"""

import argparse
import importlib
import logging
import os
import random
import sys
import time
import traceback
from collections import Counter

# Each has STRATEGIES, and `check(name, seed)`, which gives the number of answers that it checked.
SUITES = (
    "tests.methods.strategies",
    "tests.methods.shaped",
    "tests.methods.liveness",
    "tests.methods.stable.strategies",
    "tests.verify.pasting",
    "tests.certificates.strategies",
    "tests.vass.strategies",
)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("seconds", nargs="?", type=float, default=600)
    parser.add_argument("--only", default="", help="the strategies whose names contain this")
    parser.add_argument("--seed", type=int, help="run this one seed")
    options = parser.parse_args()
    os.environ["LOGICFIFO_DEBUG"] = "1"
    logging.disable(logging.WARNING)  # about the generated models
    checks = {
        f"{suite.removeprefix('tests.').removesuffix('.strategies')}: {name}": (module.check, name)
        for suite in SUITES
        for module in [importlib.import_module(suite)]
        for name in getattr(module, "FOR_OTHER_QUESTIONS", module.STRATEGIES)
    }
    spent = {label: 0.0 for label in checks if options.only in label}
    checked, faults = Counter(), 0
    while spent and sum(spent.values()) < options.seconds:
        label = min(spent, key=spent.get)
        seed = random.randrange(2**32) if options.seed is None else options.seed
        if options.seed is not None and spent[label]:
            break
        check, name = checks[label]
        started = time.monotonic()
        try:
            checked[label] += check(name, seed)
        except Exception:
            faults += 1
            traceback.print_exc()
            print(f"FAULT: python -m tests.campaign --only '{label}' --seed {seed}", flush=True)
        spent[label] += time.monotonic() - started
    for label in spent:
        print(f"{checked[label]:>9,}  {label}")
    print(f"{checked.total():>9,}  answers checked, with {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
