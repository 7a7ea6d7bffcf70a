"""The inner loops, on arrays of integers. They know no model.

Each is plain Python. Where a C compiler is at hand, the build compiles it with Cython, which takes
the C types from the `.pxd` file beside it.
"""

from __future__ import annotations

from importlib.util import find_spec

KERNELS = ("forest", "search", "tables", "words")


def are_compiled() -> bool:
    specs = (find_spec(f"{__name__}.{name}") for name in KERNELS)
    return all(spec and spec.origin and not spec.origin.endswith(".py") for spec in specs)
