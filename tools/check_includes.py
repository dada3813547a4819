#!/usr/bin/python3
"""Fails if a file under src/ includes one from a layer that it may not know, or in a circle."""
import graphlib
import re
import sys
from pathlib import Path

LIBRARY = ["base", "dsp", "acoustics", "engine", "files", "api"]
PROGRAM = ["measure", "app", "tui", "cli"]
MAY_INCLUDE = {
    **{layer: LIBRARY[: index + 1] for index, layer in enumerate(LIBRARY)},
    "plugin": ["plugin"],
    "host": ["base", "host"],
    "lv2host": [*LIBRARY, "host", "lv2host"],
    "report": [*LIBRARY, "report"],
    **{
        layer: [*LIBRARY, "host", "lv2host", "report", *PROGRAM[: index + 1]]
        for index, layer in enumerate(PROGRAM)
    },
}

source = Path(__file__).resolve().parent.parent / "src"
wrong = [
    f"src/{path.relative_to(source)} includes from {other}/"
    for path in sorted(source.rglob("*.[ch]"))
    for other in re.findall(r'^#include "(\w+)/', path.read_text(), re.MULTILINE)
    if other not in MAY_INCLUDE[path.relative_to(source).parts[0]]
]

# A .c file and its header are one module.
modules = {}
for path in source.rglob("*.[ch]"):
    module = str(path.relative_to(source).with_suffix(""))
    included = re.findall(r'^#include "(.+)\.h"', path.read_text(), re.MULTILINE)
    modules.setdefault(module, set()).update(set(included) - {module})
try:
    graphlib.TopologicalSorter(modules).prepare()
except graphlib.CycleError as error:
    wrong.append("these include each other: " + " <- ".join(error.args[1]))

sys.exit("\n".join(wrong) or None)
