"""The tuner, by commands and on the screen."""
import numpy as np
import pytest

from jack_rig import Live
from sounds import RATE, save
from terminal_rig import Terminal


def sharp_note():
    """185.5 Hz is F#3 and 4.70 cents. Two seconds hold whole cycles, so it loops without a seam."""
    phase = 2 * np.pi * 185.5 * np.arange(2 * RATE) / RATE
    return save("note.wav", 0.01 * np.sin(phase) + 0.1 * np.sin(2 * phase) + np.sin(3 * phase) / 20)


def reads(cents):
    return lambda status: status["tuner"]["cents"] == pytest.approx(cents, abs=0.05)


def test_it_mutes_and_reads_the_source_against_a4():
    with Live("--backend", "clock", "--play", sharp_note(), "--amp", "vibrato") as live:
        assert live.status()["tuner"] is None
        live.send("tuner")
        assert live.wait_until(reads(4.70))["tuner"]["note"] == "F#3"
        assert not live.wait_until(lambda status: status["output_peak"] == [0, 0])["mute"]
        live.send("set a4_hz 442")
        live.wait_until(reads(4.70 - 7.85))
        live.send("tuner off")
        assert live.wait_until(lambda status: status["output_peak"][0] > 0.01)["tuner"] is None


def test_its_needle_is_drawn_in_ascii_too():
    with Terminal("live", "--backend", "clock", "--play", sharp_note(), LC_ALL="C") as screen:
        screen.expect("Nodes")
        screen.type("T")
        assert "???" not in screen.expect("F#3 +4.7 cents")


def test_it_covers_the_stage_view_until_it_is_turned_off():
    with Terminal("live", "--backend", "clock", "--play", sharp_note()) as screen:
        screen.expect("Nodes")
        screen.type("ST")
        screen.expect("F#3 +4.7 cents", "MUTED")
        screen.press("Right")
        screen.expect("A4 = 441 Hz", "F#3 +0.8 cents", "in tune")
        screen.press("Escape")
        screen.expect("Song")
