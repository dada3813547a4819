"""`sweep` and `deconvolve`, with sox as the other program and as the recorder's clock."""
import subprocess
from pathlib import Path

import numpy
import pytest
import soundfile
from scipy import signal

from known_rooms import known_room, metadata, recorded, response_error_db
from program import refusal, succeed
from sounds import RATE, decaying_noise, load, noise, save

ROOM = known_room()
FILES = ("sweep.wav", "take.wav", "room.wav")


def sox(words):
    subprocess.run(["sox", "-V1", "-R", *words.split()], check=True)


def own_sweep(*flags):
    succeed("sweep", "sweep.wav", "--seconds", 2, "--wait", 1.5, *flags)
    return load("sweep.wav")


def room_error_db(channel=0):
    return response_error_db(load("room.wav")[:, channel], ROOM)


def test_the_default_sweep_is_safe_and_gives_the_room_and_its_figures():
    succeed("sweep", "sweep.wav")
    played = load("sweep.wav")[:, 0]
    assert 20 * numpy.log10(numpy.abs(played).max()) == pytest.approx(-12, abs=0.01)
    assert metadata("sweep.wav")["seconds"] == "10"

    save("take.wav", recorded(played, ROOM))
    done = succeed("deconvolve", *FILES)
    assert done.stderr == ""
    assert "clock drift: none" in done.stdout and "T30" in done.stdout
    assert room_error_db() < -68
    assert numpy.abs(load("room.wav")).argmax() == pytest.approx(RATE / 100, abs=2)
    assert metadata("room.wav")["recording"] == "take.wav"


def test_a_hand_recorder_with_its_own_rate_and_clock():
    save("air.wav", recorded(own_sweep()[:, 0], ROOM))
    sox("air.wav -b 24 take.flac speed 1.00008 rate -v 96000")
    done = succeed("deconvolve", "sweep.wav", "take.flac", "fast.wav")
    assert "clock drift: -79.99 ppm" in done.stdout
    assert soundfile.info("fast.wav").samplerate == 96000
    sox("fast.wav room.wav rate -v 48000 vol 2")
    assert room_error_db() < -60


@pytest.mark.parametrize(
    "recipe",
    [
        "synth 3 sine 20/20000 vol 0.5",
        "synth 3 sine 10/22000 vol 0.5 fade l 0.3 3 0.3 pad 1 2 remix 0 1",
        "synth 3 sine 20000/20 vol 0.5 fade 0.02 3 0.05 remix 1 1",
        "synth 3 sine 0:20000 vol 0.5",
    ],
    ids=["bare", "faded and padded on the right", "falling in stereo", "linear"],
)
def test_sweeps_of_another_program(recipe):
    sox(f"-n -r 48000 -b 16 sweep.wav {recipe}")
    save("take.wav", recorded(load("sweep.wav")[:, -1], ROOM))
    done = succeed("deconvolve", *FILES)
    assert done.stderr == ""
    assert "no marker chirps" in done.stdout
    assert room_error_db() < -60


def test_timing_chirps_on_another_channel_give_the_drift():
    sox("-n -r 48000 chirp.wav synth 0.3 sine 5000/20000 vol 0.2 fade h 0.01 0.3 0.01")
    sox("-n -r 48000 long.wav synth 3 sine 10/22000 vol 0.25 fade h 0.05 3 0.01 pad 1.2 2")
    chirp, sweep = load("chirp.wav")[:, 0], load("long.wav")[:, 0]
    timing = numpy.zeros_like(sweep)
    timing[4800 : 4800 + len(chirp)] = timing[-len(chirp) :] = chirp
    save("sweep.wav", numpy.column_stack([sweep, timing]), subtype="PCM_16")
    save("air.wav", recorded(sweep, ROOM) + recorded(timing, known_room(seed=5), seed=2))
    sox("air.wav take.wav speed 0.99995 rate -v 48000")
    assert "clock drift: +50.00 ppm" in succeed("deconvolve", *FILES).stdout
    assert room_error_db() < -58


def test_repeats_in_true_stereo():
    played = own_sweep("--loudspeakers", 2, "--repeats", 2)
    paths = [known_room(seed=seed) for seed in range(4)]
    microphones = [
        sum(recorded(played[:, side], paths[2 * side + microphone], seed=side) for side in (0, 1))
        for microphone in (0, 1)
    ]
    save("take.wav", numpy.column_stack(microphones))
    done = succeed("deconvolve", *FILES)
    assert "true stereo" in done.stdout and "2 of 2 sweeps" in done.stdout
    for got, want in zip(load("room.wav").T, paths, strict=True):
        assert response_error_db(got, want) < -60


def test_channels_loopback_and_calibration():
    cable = signal.lfilter([0.6, 0.2], [1], own_sweep()[:, 0])
    wire = numpy.pad([1.0], (0, len(ROOM) + 239))
    microphone = 2 * recorded(cable, numpy.pad(ROOM, (240, 0)))
    save("take.wav", numpy.column_stack([recorded(cable, wire, seed=2), microphone]))
    Path("mic.txt").write_text("Frequenz;Pegel\n20;6,0206\n20000;6,0206\n", encoding="utf-16")
    flags = ("--channels", "2,1", "--loopback", "--calibration", "mic.txt")
    assert "direct sound: 5.00 ms" in succeed("deconvolve", *FILES, *flags).stdout
    assert room_error_db() < -60
    assert metadata("room.wav")["calibration"] == "mic.txt"


def test_a_fault_is_told_and_the_result_is_still_saved():
    save("take.wav", numpy.clip(20 * recorded(own_sweep()[:, 0], ROOM), -1, 1), subtype="PCM_16")
    assert "clipped" in succeed("deconvolve", *FILES).stderr
    assert Path("room.wav").exists()


def test_bass_that_outlasts_the_wait_is_kept_and_is_no_fault():
    low_pass = signal.butter(4, 150, fs=RATE, output="sos")
    bass = signal.sosfilt(low_pass, decaying_noise(2.5, 3, seed=5)[:, 0])
    room = (decaying_noise(1, 3)[:, 0] + bass) / 4
    room[0] = 0.05
    succeed("sweep", "sweep.wav", "--seconds", 4, "--wait", 2)
    save("take.wav", recorded(load("sweep.wav")[:, 0], room, noise_db=-80))

    assert succeed("deconvolve", *FILES).stderr == ""
    assert len(load("room.wav")) > 2.5 * RATE
    assert response_error_db(load("room.wav")[:, 0], room) < -50


def test_refusals_name_the_cause_and_spare_the_old_result():
    own_sweep()
    save("take.wav", noise(6))
    Path("room.wav").write_text("precious")
    assert "--force" in refusal(1, "deconvolve", *FILES)
    assert "does not hold the sweep" in refusal(1, "deconvolve", *FILES, "--force")
    assert "from 1 to 1" in refusal(2, "deconvolve", *FILES, "--force", "--channels", "1,2")
    assert "two or more channels" in refusal(2, "deconvolve", *FILES, "--force", "--loopback")
    assert "none.txt" in refusal(1, "deconvolve", *FILES, "--force", "--calibration", "none.txt")
    assert Path("room.wav").read_text() == "precious"
    assert "octave" in refusal(2, "sweep", "new.wav", "--from", "15k")
    assert "--level" in refusal(2, "sweep", "new.wav", "--level", 3)
