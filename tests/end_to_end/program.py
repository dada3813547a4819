"""Runs the built program. TAILROOM names another build of it."""
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("TAILROOM", ROOT / "build" / "tailroom")).resolve()
PATIENCE_S = 300


def attempt(*words, **options):
    """The finished process, whatever its exit status."""
    options = {"capture_output": True, "text": True, "timeout": PATIENCE_S, **options}
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    return subprocess.run([PROGRAM, *map(str, words)], **options)


def succeed(*words, **options):
    done = attempt(*words, **options)
    assert done.returncode == 0, done.stderr
    return done


def refusal(status, *words, **options):
    """The message of a call that must fail with `status`."""
    done = attempt(*words, **options)
    assert done.returncode == status, done.stderr
    return done.stderr
