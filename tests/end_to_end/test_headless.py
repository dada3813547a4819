"""Commands on standard input, on the clock backend."""
import json
import subprocess
import sys
from pathlib import Path

import pytest

from jack_rig import Live
from program import PROGRAM, ROOT, succeed
from sounds import decaying_noise, noise, save

CLOCK = ("--backend", "clock")


def script(text, *flags):
    return succeed("live", "--headless", *CLOCK, *flags, input=text, text=False)


def rendered(*flags):
    return succeed("render", "in.wav", "-", *flags, text=False).stdout


@pytest.mark.parametrize(
    "start, edits",
    [
        (("--preset", "hall"), {"rt": 1.7, "edt": 1.1, "mix": "45%", "hall.size": 0.77}),
        (("--preset", "dense-32", "--raw"), {"combs.seed": 9, "level_db": -3.3}),
        (("--ir", "a room; wet.wav"), {"rt": 0.9, "ir.predelay_ms": 12.5, "ir.direct": "off"}),
    ],
)
def test_a_saved_preset_renders_the_same_samples(start, edits):
    save("in.wav", noise(0.2))
    save("a room; wet.wav", decaying_noise(0.5, 0.7, 2))
    lines = [f"set {key} {value}" for key, value in edits.items()] + ["save My Sound", "quit"]
    assert script("\n".join(lines).encode(), *start).stderr.count(b"line") == 0

    want = rendered(*start, *(f"--set={key}={value}" for key, value in edits.items()))
    assert want != rendered(*start)
    assert rendered("--preset", "My Sound") == want


def test_a_bad_line_is_named_and_the_rest_goes_on():
    done = script("set rt 3\r\nset rt slow\r\nir gone.wav\r\nstatus\r\nquit\r\n".encode("utf-16"))
    assert b"line 2: 'slow' is not a number" in done.stderr
    assert b"line 3: " in done.stderr and b"gone.wav" in done.stderr
    status = json.loads(done.stdout)
    assert (status["preset"], status["rt"], status["edited"]) == ("hall", 3, True)


def test_names_stay_text_in_the_status():
    name = save('=1+"2\x1b[0m.wav', decaying_noise(0.3, 0.4))
    status = json.loads(script(b"status\nquit\n", "--ir", name).stdout)
    assert status["name"] == '=1+"2\\x1b[0m'


def test_the_status_gives_the_times_asked_for_and_measured():
    with Live(*CLOCK, "--ir", save("room.wav", decaying_noise(1, 1.5, 2))) as live:
        live.send("set rt 2")
        live.send("set edt 1.4")
        status = live.wait_until(lambda status: not status["preparing"])
    assert (status["rt"], status["edt"]) == (2, 1.4)
    assert status["measured_rt"] == pytest.approx(2, rel=0.02)
    assert status["measured_edt"] == pytest.approx(1.4, rel=0.03)


def test_headless_neither_reads_nor_writes_the_last_run():
    state = Path(".local/state/tailroom")
    script(b"preset echo\nquit\n")
    assert not state.exists()
    state.mkdir(parents=True)
    (state / "last-sound.ini").write_text("not a preset")
    assert b"last" not in script(b"quit\n").stderr


def test_a_short_soak_of_random_commands():
    command = [sys.executable, ROOT / "tools/soak", "--seconds", "10", "--program", PROGRAM]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.skipif(not Path("/usr/lib/lv2/mda.lv2").exists(), reason="needs mda-lv2")
def test_a_plugin_is_added_by_a_name_of_several_words():
    done = script(b'add MDA ThruZero pedal inline\nadd "MDA Delay" echo\nstatus\nquit\n')
    nodes = json.loads(done.stdout)["nodes"]
    assert nodes["pedal"]["plugin"].endswith("/ThruZero")
    assert nodes["echo"]["plugin"].endswith("/Delay")
