#!/usr/bin/python3
"""Fails if a file under src/ includes one from a layer that it may not know."""
import re
import sys
from pathlib import Path

LIBRARY = ["base", "dsp", "acoustics", "engine", "files", "api"]
MAY_INCLUDE = {
    **{layer: LIBRARY[: index + 1] for index, layer in enumerate(LIBRARY)},
    "host": ["base", "host"],
    "app": [*LIBRARY, "host", "app"],
    "tui": [*LIBRARY, "host", "app", "tui"],
    "cli": [*LIBRARY, "host", "app", "tui", "cli"],
}

source = Path(__file__).resolve().parent.parent / "src"
wrong = [
    f"src/{path.relative_to(source)} includes from {other}/"
    for path in sorted(source.rglob("*.[ch]"))
    for other in re.findall(r'^#include "(\w+)/', path.read_text(), re.MULTILINE)
    if other not in MAY_INCLUDE[path.relative_to(source).parts[0]]
]
sys.exit("\n".join(wrong) or None)
