"""Files as each format stored them. They are never edited: a new format gets a new folder."""
import json
import re
import shutil
from pathlib import Path

import pytest

from jack_rig import Live
from program import succeed

FORMATS = sorted(Path(__file__).with_name("stored").iterdir())
pytestmark = pytest.mark.parametrize("stored", FORMATS, ids=lambda folder: folder.name)


def answers(commands, *flags):
    done = succeed("--headless", "--backend", "clock", *flags, input=f"{commands}\nquit\n")
    return done.stdout


def test_every_key_opens_and_keeps_its_initial_value(stored):
    full = stored / "every-key.ini"
    kept = re.findall(r"^(?:\[.*|format =.*|type =.*)$", full.read_text(), re.MULTILINE)
    Path("bare.ini").write_text("\n".join(kept))

    spelt, bare = (json.loads(answers("status", "--preset", file)) for file in (full, "bare.ini"))
    assert len(spelt["nodes"]) == 8
    for key in ("rt", "edt", "mix", "level_db", "raw", "nodes"):
        assert spelt[key] == bare[key]


def test_mappings_and_the_set_list_open(stored):
    Path(".config/tailroom").mkdir(parents=True)
    shutil.copy(stored / "midi.ini", ".config/tailroom")
    assert answers("map\nsetlist").splitlines() == [
        "controller 11: mix",
        "controller 80: toggle-bypass",
        "program 1: slapback",
        "program 3: plate",
    ]


def test_the_last_run_is_resumed(stored, server):
    Path(".local/state/tailroom").mkdir(parents=True)
    for file in stored.glob("last-*.ini"):
        shutil.copy(file, ".local/state/tailroom")
    with Live("--resume") as live:
        status = live.status()
        server.await_connections("tailroom:in_1", "system:capture_2")
        server.await_connections("tailroom:out_1", "system:playback_2")
    assert (status["preset"], status["edited"], status["mix"]) == ("dotted-echo", True, 0.44)
    assert status["nodes"]["echo"]["delay_ms"] == 333
