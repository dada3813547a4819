"""A machine with no sound server and no sound card, and recording on it."""
import os
from pathlib import Path

import numpy
import pytest
import soundfile

from jack_rig import Live, wait_for
from program import refusal, succeed
from sounds import RATE, level_db, load, noise, save


@pytest.fixture(autouse=True)
def no_cards(monkeypatch):
    """With this as all its configuration, ALSA opens nothing, whatever cards there are."""
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(Path("alsa.conf").resolve()))
    Path("alsa.conf").write_text("pcm.absent { type absent }\n")


def test_the_demo_plays_on_the_clock_with_a_notice():
    with Live("--record", "demo.wav") as live:
        status = live.wait_until(lambda status: status["recorded_s"] > 0.6)

    assert (status["backend"], status["source"]) == ("clock", "demo")
    assert "no sound device was found" in live.said()
    assert all(line.startswith("tailroom: ") for line in live.said().splitlines())
    assert -50 < level_db(load("demo.wav")) < -6


def test_a_backend_or_device_that_was_asked_for_is_an_error(monkeypatch):
    monkeypatch.delenv("JACK_NO_START_SERVER")
    trap = Path("jackd").resolve()
    trap.write_text("#!/bin/sh\ntouch started\n")
    trap.chmod(0o755)
    Path(".jackdrc").write_text(f"{trap}\n")
    monkeypatch.setenv("PATH", f"{trap.parent}:{os.environ['PATH']}")

    for flags, words in [
        (("--backend", "jack"), "no JACK server is running"),
        (("--input", "amp:out"), "no JACK server is running"),
        (("--backend", "portaudio"), "no sound device"),
        (("--device", "USB"), "no output device 'USB'"),
    ]:
        message = refusal(1, "live", "--headless", *flags)
        assert words in message and message.count("\n") == 1
    assert not Path("started").exists()


def test_devices_says_so_and_library_noise_needs_verbose():
    quiet, verbose = succeed("devices"), succeed("devices", "--verbose")

    assert "no server is running" in quiet.stdout and "no device was found" in quiet.stdout
    assert quiet.stderr == ""
    assert verbose.stdout == quiet.stdout
    assert "jack server is not running" in verbose.stderr


def test_a_broken_alsa_configuration_is_pointed_out():
    Path("alsa.conf").write_text("pcm.unfinished { type")
    assert "check ~/.asoundrc" in refusal(1, "devices")


def assert_holds_the_loop(recording, loop):
    """Between the fades, with nothing missing."""
    steady = recording[RATE * 3 // 10 : RATE * 6 // 10]
    start = numpy.abs(loop - steady[0, 0]).argmin()
    want = numpy.resize(numpy.roll(loop, -start), (len(steady), 1))
    assert len(steady) > RATE // 5
    assert numpy.abs(steady - want).max() < 1e-6


def test_the_recording_is_the_looped_file():
    loop = noise(0.11)
    with Live("--play", save("loop.wav", loop), "--mix", 0, "--record", "take.wav") as live:
        live.wait_until(lambda status: status["recorded_s"] > 0.6)

    assert_holds_the_loop(load("take.wav"), loop)


def test_a_recording_that_is_killed_still_opens():
    loop = noise(0.11)
    with Live("--play", save("loop.wav", loop), "--mix", 0, "--record", "take.wav") as live:
        wait_for(lambda: Path("take.wav").exists() and Path("take.wav").stat().st_size > 8 * RATE)
        live.process.kill()
        live.finish()

    assert soundfile.info("take.wav").samplerate == RATE
    assert_holds_the_loop(load("take.wav"), loop)
