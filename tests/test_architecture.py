"""Imports go one way, in the order that docs/architecture.md gives."""

import ast
import re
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
