"""Prints pip constraints that pin what users install to the lowest versions that are allowed."""

import re
import sys
import tomllib
from pathlib import Path

TOOLS = ("test", "dev")  # extras that are only for working on logicfifo
FLOOR = re.compile(r"([\w.-]+)(?:\[[^]]*])?[^;]*?>=\s*([\w.]+)[^;]*(;.*)?")

project = tomllib.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))["project"]
extras = project.get("optional-dependencies", {})
wanted = project["dependencies"] + [r for name in extras if name not in TOOLS for r in extras[name]]
for requirement in wanted:
    if not (floor := FLOOR.fullmatch(requirement)):
        sys.exit(f"{sys.argv[1]}: '{requirement}' has no lowest version; give it one with >=")
    print(f"{floor[1]}=={floor[2]}{floor[3] or ''}")
