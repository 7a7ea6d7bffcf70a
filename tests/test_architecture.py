"""Imports go one way, in the order that docs/architecture.md gives."""

import ast
import re
import subprocess
import sys
from pathlib import Path

GUIDE = Path("docs/architecture.md").read_text(encoding="utf-8")
LAYERS = re.findall(r"^\| `(\w+)(?:/|\.py)` \|", GUIDE, re.MULTILINE)


def imports_by_layer():
    found = {}
    for path in Path("logicfifo").rglob("*.py"):
        used = found.setdefault(path.parts[1].removesuffix(".py"), set())
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                used.update(f"{node.module}.{alias.name}" for alias in node.names)
            elif isinstance(node, ast.Import):
                used.update(alias.name for alias in node.names)
    del found["__init__"], found["__main__"]
    return found


def ours(names):
    return {name.split(".")[1] for name in names if name.startswith("logicfifo.")}


def test_each_layer_imports_only_those_above_it_in_the_guide():
    found = imports_by_layer()
    assert sorted(found) == sorted(LAYERS)
    for layer, names in found.items():
        assert ours(names) <= set(LAYERS[: LAYERS.index(layer) + 1]), layer


def test_the_model_and_the_vass_module_stand_alone():
    found = imports_by_layer()
    assert ours(found["model"]) == {"model", "graphs"}
    assert ours(found["vass"]) == {"vass", "graphs", "runtime"}
    assert not any(name.startswith("clingo") for name in found["vass"])


def test_the_checker_of_certificates_needs_only_the_plain_semantics():
    names = imports_by_layer()["certificates"]
    assert ours(names) == {"certificates", "model", "graphs"}
    assert {name.split(".")[0] for name in names} <= {"logicfifo", *sys.stdlib_module_names}
    texts = [
        path.read_text(encoding="utf-8") for path in Path("logicfifo/certificates").glob("*.py")
    ]
    assert sum(bool(line.strip()) for text in texts for line in text.splitlines()) < 700


def test_recheck_loads_no_method_and_no_solver():
    code = "import sys, logicfifo.cli.recheck; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not ours(loaded) & {"methods", "system", "reduction", "vass", "kernels"}
    assert not {"clingo", "z3"} & set(loaded)
