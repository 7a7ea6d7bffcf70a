"""One source serves with and without a compiler."""

import shutil
import subprocess
import sys
from pathlib import Path

from logicfifo.kernels import KERNELS

ROOT = Path(__file__).parents[2]


def test_every_kernel_has_its_c_types():
    folder = ROOT / "logicfifo" / "kernels"
    assert {path.stem for path in folder.glob("*.pxd")} == set(KERNELS)
    assert {path.stem for path in folder.glob("[a-z]*.py")} == set(KERNELS)


def test_the_source_gives_the_same_answers_uncompiled(tmp_path):
    shutil.copytree(
        ROOT / "logicfifo", tmp_path / "logicfifo", ignore=shutil.ignore_patterns("*.so")
    )

    def run(*arguments):
        command = [sys.executable, "-m", "logicfifo", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    assert "not compiled" in run("--version").stdout
    german = [str(ROOT / "models" / "german.yaml"), "--query", "incoherent", "--timeout", "120"]
    for method in ("compiled", "saturation"):
        assert "incoherent: no" in run("check", *german, "--method", method).stdout
        assert (
            "incoherent: yes"
            in run("check", *german, "--method", method, "--set", "CAREFUL=0").stdout
        )
