"""Compiles logicfifo/kernels in place. If that fails, the same source runs uncompiled.

The build backend calls this. After editing a kernel, `make` or `python hatch_build.py` does too.
"""

from __future__ import annotations

import os
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

_ROOT = Path(__file__).parent
_KERNELS = sorted((_ROOT / "logicfifo" / "kernels").glob("*.pxd"))
_DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,  # the kernels divide no negative number
}


def compile_kernels() -> list[Path]:
    """The modules that were built: all of them, or none."""
    built = [path.with_suffix(sysconfig.get_config_var("EXT_SUFFIX")) for path in _KERNELS]
    for path in built:
        path.unlink(missing_ok=True)
    try:
        from Cython.Build import cythonize
        from setuptools import Distribution, Extension

        modules = [
            Extension(
                f"logicfifo.kernels.{path.stem}",
                [os.path.relpath(path.with_suffix(".py"))],
                extra_compile_args=["-O2", "-g0"],
            )
            for path in _KERNELS
        ]
        with tempfile.TemporaryDirectory() as scratch:
            modules = cythonize(
                modules, build_dir=scratch, compiler_directives=_DIRECTIVES, quiet=True
            )
            command = Distribution({"ext_modules": modules}).get_command_obj("build_ext")
            command.build_lib, command.build_temp, command.parallel = str(_ROOT), scratch, True
            command.ensure_finalized()
            command.run()
    except Exception as error:
        print(f"logicfifo's inner loops stay uncompiled: {error}", file=sys.stderr)
        for path in built:
            path.unlink(missing_ok=True)
        return []
    return built


if __name__ == "__main__":
    compile_kernels()
else:
    from hatchling.builders.hooks.plugin.interface import BuildHookInterface

    class KernelHook(BuildHookInterface):
        def initialize(self, version: str, build_data: dict[str, Any]) -> None:
            if built := compile_kernels():
                build_data["artifacts"] += [str(path.relative_to(_ROOT)) for path in built]
                build_data.update(pure_python=False, infer_tag=True)
