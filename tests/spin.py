"""SPIN as a second opinion."""

import shutil

import pytest

from benchmarks.spin import run_spin
from logicfifo.formats.common.request import Request

needs_spin = pytest.mark.skipif(
    not (shutil.which("spin") and shutil.which("cc")), reason="needs SPIN and a C compiler"
)


def spin(model, query, capacity=4, **variant):
    """SPIN's `yes`, `no` or `unknown` for the query, on the runs that fit the capacity.

    `variant` has fields of Request. With `strict=True` the answer holds for queues of any size, or
    is `overflow`. A query that SPIN cannot ask raises InputError.
    """
    return run_spin(Request(model, "promela", query, capacity, **variant), optimise="-O0").answer
