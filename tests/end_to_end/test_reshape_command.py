"""The reshape command: what it writes and says, and that it damages nothing."""
import io
import os
import re
import resource
import signal
import subprocess
from pathlib import Path

import numpy
import pytest
import soundfile
from program import PATIENCE_S, PROGRAM, refusal, succeed
from scipy.signal import butter, sosfilt
from sounds import RATE, decaying_noise, load, noise, save


@pytest.fixture
def room():
    return save("room.wav", decaying_noise(0.5, 0.8, 2, rate=44100), 44100, "PCM_24")


def decay_time(path, from_db, to_db):
    frames, rate = soundfile.read(path, always_2d=True)
    left = numpy.cumsum(numpy.square(frames).sum(1)[::-1])[::-1]
    level_db = 10 * numpy.log10(left / left[0] + 1e-30)
    fitted = numpy.flatnonzero((level_db <= from_db) & (level_db >= to_db))
    return -60 / numpy.polyfit(fitted / rate, level_db[fitted], 1)[0]


def test_the_result_has_the_times_asked_for_and_says_so(room):
    done = succeed("reshape", room, "out.wav", "--rt", "1,2 s", "--edt", "800ms")
    info = soundfile.info("out.wav")

    assert (info.samplerate, info.channels, info.subtype) == (44100, 2, "FLOAT")
    assert decay_time("out.wav", -5, -25) == pytest.approx(1.2, rel=0.02)
    assert decay_time("out.wav", 0, -10) == pytest.approx(0.8, rel=0.03)
    assert "is now 1.20 s" in done.stdout and "asked for 0.80 s" in done.stdout
    assert not done.stderr


@pytest.mark.parametrize("seed", [2, 3, 6])
@pytest.mark.parametrize("rt_s", [0.7, 3.5])
@pytest.mark.parametrize("echo_s, gain", [(0.17, 0.2), (0.17, 0.4), (0.3, 0.2)])
def test_a_bright_echo_in_a_dark_room_bends_neither_time(rt_s, echo_s, gain, seed):
    dark = sosfilt(butter(2, 500, fs=RATE, output="sos"), decaying_noise(1.4, 2, seed=seed)[:, 0])
    frames = dark / numpy.linalg.norm(dark) + 0.03 * decaying_noise(0.3, 2, seed=4)[:, 0]
    frames[0] = 0.4
    frames[round(echo_s * RATE)] += gain
    succeed("reshape", save("room.wav", frames), "out.wav", "--rt", rt_s)

    ratio = decay_time("room.wav", 0, -10) / decay_time("room.wav", -5, -25)
    assert decay_time("out.wav", -5, -25) == pytest.approx(rt_s, rel=0.01)
    assert decay_time("out.wav", 0, -10) == pytest.approx(ratio * rt_s, rel=0.1)


@pytest.mark.parametrize("seed, rt_s", [(1, 0.6), (2, 2.5)])
def test_loud_noise_that_cannot_be_heard_is_left_out(seed, rt_s):
    def beyond(hz, kind, frames):
        return sosfilt(butter(8, hz, kind, fs=RATE, output="sos"), frames[:, 0])

    room = beyond(4000, "low", decaying_noise(1.2, 2, seed=seed))
    hiss = beyond(22500, "high", noise(2, seed=seed + 9))
    frames = room + hiss * room[:2400].std() / hiss.std() / 2
    succeed("reshape", save("room.wav", frames), "out.wav", "--rt", rt_s)
    save("heard.wav", beyond(4000, "low", load("out.wav")))

    assert decay_time("heard.wav", -5, -25) == pytest.approx(rt_s, rel=0.03)
    assert decay_time("heard.wav", 0, -10) == pytest.approx(rt_s, rel=0.1)


def test_without_times_the_samples_are_untouched(room):
    assert "--rt" in succeed("reshape", room, "out.wav").stderr
    assert numpy.array_equal(load("out.wav"), load(room))


def test_a_pair_that_cannot_be_had_gives_the_nearest(room):
    assert "nearest" in succeed("reshape", room, "out.wav", "--rt", 0.2, "--edt", 30).stderr
    assert numpy.isfinite(load("out.wav")).all()


def test_an_rt_out_of_reach_is_refused_with_limits_that_work(room):
    message = refusal(2, "reshape", room, "out.wav", "--rt", 9)
    limits = [float(text) for text in re.search(r"for (\S+) s to (\S+) s", message).groups()]

    assert limits == pytest.approx([0.125, 2], rel=0.05)
    for rt in limits:
        succeed("reshape", room, "/dev/null", "--rt", rt)


def test_refusals_say_why_and_write_nothing(room):
    save("wire.wav", numpy.eye(1, 200)[0])
    assert "--edt" in refusal(2, "reshape", room, "out.wav", "--edt", 0)
    assert "wire.wav" in refusal(1, "reshape", "wire.wav", "out.wav", "--rt", 1)
    assert "--force" in refusal(1, "reshape", room, room, "--rt", 1)
    assert sorted(os.listdir()) == ["room.wav", "wire.wav"]


def test_pipes_give_the_same_samples_as_files(room):
    piped = succeed("reshape", "-", "-", "--rt", 1, input=Path(room).read_bytes(), text=False)
    succeed("reshape", room, room, "--rt", 1, "--force")

    assert numpy.array_equal(load(io.BytesIO(piped.stdout)), load(room))
    assert b"is now 1.00 s" in piped.stderr


@pytest.mark.parametrize("size, victim", [(10_000, "out.wav"), (150_000, "out.svg")])
def test_a_full_disk_damages_nothing(room, size, victim):
    Path(victim).write_text("old")
    message = refusal(
        1,
        "reshape",
        room,
        "out.wav",
        "--rt",
        0.2,
        "--plot",
        "out.svg",
        "--force",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
    )
    assert f"cannot write {victim}" in message and Path(victim).read_text() == "old"
    assert not list(Path().glob(".tailroom*"))


def test_an_interrupt_leaves_nothing(room):
    with subprocess.Popen(
        [PROGRAM, "reshape", "-", "out.wav", "--rt", "1"], stdin=subprocess.PIPE
    ) as running:
        # More than a pipe holds, so the program is at work when this returns.
        running.stdin.write(Path(room).read_bytes()[:-1000])
        running.stdin.flush()
        running.send_signal(signal.SIGTERM)
        assert running.wait(PATIENCE_S) != 0
    assert os.listdir() == [room]
