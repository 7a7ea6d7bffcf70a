"""The pins for CI come from pyproject.toml."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def lowest(file):
    command = [sys.executable, ROOT / ".ci" / "lowest.py", file]
    return subprocess.run(command, capture_output=True, text=True)


def test_floors_become_pins(tmp_path):
    (tmp_path / "p.toml").write_text("""
        [project]
        dependencies = ["a>=1.2", "b-c <3, >= 2; os_name == 'posix'"]
        optional-dependencies = {more = ["d[e]>=4"], test = ["pytest"]}
    """)
    pins = lowest(tmp_path / "p.toml").stdout.splitlines()
    assert pins == ["a==1.2", "b-c==2; os_name == 'posix'", "d==4"]


def test_every_dependency_needs_a_floor(tmp_path):
    (tmp_path / "p.toml").write_text('project = {dependencies = ["a"]}')
    assert "'a' has no lowest version" in lowest(tmp_path / "p.toml").stderr
    assert lowest(ROOT / "pyproject.toml").returncode == 0
