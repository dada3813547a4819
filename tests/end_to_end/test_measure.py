"""`measure` on a real JACK server, with jconvolver as the room."""
import os
import pty
import signal
import subprocess
import termios
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy
import pytest

from jack_rig import PATIENCE_S, add_alsa_device, end_process, wait_for
from known_rooms import known_room, metadata, response_error_db
from program import PROGRAM, refusal, succeed
from sounds import RATE, load, noise
from terminal_rig import Terminal

BRIEF = ("--seconds", 0.5, "--wait", 1)
THROUGH_ROOM = ("--output", "room:speaker_1", "--input", "room:mic_1")
ROOM = known_room(0.15)


def start_jconvolver(server, last_port):
    """It sometimes crashes as it starts, when a period comes while it is making its ports."""
    for _ in range(5):
        process = subprocess.Popen(["jconvolver", "-N", "room", "room.conf"])
        try:
            wait_for(lambda: process.poll() is not None or last_port in server.ports(), last_port)
        except BaseException:
            end_process(process)
            raise
        with suppress(subprocess.TimeoutExpired):
            process.wait(0.1)
        if process.poll() is None:
            return process
        wait_for(lambda: not any(port.startswith("room:") for port in server.ports()), "its exit")
    pytest.fail("jconvolver does not start")


@contextmanager
def jconvolver(server, paths):
    """`paths` maps (loudspeaker, microphone), from 1, to a response."""
    speakers, microphones = (max(numbers) for numbers in zip(*paths))

    # So low a density keeps all its work in the callback, where a busy machine cannot make it late.
    lines = [f"/convolver/new {speakers} {microphones} 256 {RATE // 3} 0.0001"]
    lines += [f"/input/name {n} speaker_{n}" for n in range(1, speakers + 1)]
    lines += [f"/output/name {n} mic_{n}" for n in range(1, microphones + 1)]

    # Tap by tap, because jconvolver opens a file with an uninitialised SF_INFO. Now and then that
    # happens to say "raw", libsndfile refuses it, and the room is silent.
    for (speaker, microphone), response in paths.items():
        taps = numpy.flatnonzero(response)
        lines += [f"/impulse/dirac {speaker} {microphone} {response[n]:.9g} {n}" for n in taps]
    Path("room.conf").write_text("\n".join(lines) + "\n")

    process = start_jconvolver(server, f"room:mic_{microphones}")
    try:
        yield
    finally:
        process.send_signal(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            process.wait(5)
        end_process(process)


@contextmanager
def measuring(*flags, **options):
    """The running command, whose messages go to said.log."""
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, **options}
    with open("said.log", "wb") as log:
        command = [PROGRAM, "measure", "hall.wav", *map(str, flags)]
        process = subprocess.Popen(command, stderr=log, **options)
    try:
        yield process
    finally:
        end_process(process)
        print(said())


def said():
    return Path("said.log").read_text()


def await_message(words):
    wait_for(lambda: words in said(), repr(words))


def test_a_room_through_jack_and_again_from_the_raw_recording(server):
    with jconvolver(server, {(1, 1): ROOM}):
        done = succeed("measure", "hall.wav", "--backend", "jack", *THROUGH_ROOM, *BRIEF)
    assert "T30" in done.stdout and "clock drift: none" in done.stdout
    assert response_error_db(load("hall.wav")[:, 0], ROOM) < -90
    settings = {"method": "sweep", "seconds": "0.5", "level_db": "-12", "backend": "jack"}
    assert settings.items() <= metadata("hall.wav").items()

    succeed("deconvolve", "hall.sweep.wav", "hall.recording.wav", "again.wav")
    assert numpy.array_equal(load("again.wav"), load("hall.wav"))


def test_a_room_through_portaudio(server):
    """ALSA's JACK plug-in does lose samples on a busy machine. That must then be told."""
    with jconvolver(server, {(1, 1): ROOM}):
        add_alsa_device("studio", ["room:mic_1"], ["room:speaker_1"])
        for _ in range(6):
            done = succeed("measure", "hall.wav", "--device", "studio", "--force", *BRIEF)
            if response_error_db(load("hall.wav")[:, 0], ROOM) < -80:
                assert metadata("hall.wav")["backend"] == "portaudio"
                return
            assert "dropout" in done.stderr
    pytest.fail("every take had a dropout")


def test_true_stereo_with_a_loopback(server):
    paths = {
        (speaker, microphone): known_room(0.15, seed=2 * speaker + microphone, delay=delay)
        for speaker, microphone, delay in ((1, 1, 96), (1, 2, 130), (2, 1, 201), (2, 2, 110))
    }
    outputs = ",".join(f"room:speaker_{n}" for n in (1, 2, 3))
    inputs = ",".join(f"room:mic_{n}" for n in (1, 2, 3))
    with jconvolver(server, {**paths, (3, 3): numpy.ones(1)}):
        server.tool("jack_freewheel", "y")
        flags = ("--output", outputs, "--input", inputs, "--loopback")
        assert "true stereo" in succeed("measure", "hall.wav", *flags, *BRIEF).stdout
        server.tool("jack_freewheel", "n")

    hall = load("hall.wav")
    for got, want in zip(hall.T, paths.values(), strict=True):
        assert response_error_db(got, want) < -80
    assert list(numpy.abs(hall).argmax(0) - numpy.abs(hall[:, 0]).argmax()) == [0, 34, 105, 14]
    assert float(metadata("hall.wav")["flight_ms"]) == pytest.approx(2, abs=0.001)

    succeed("deconvolve", "hall.sweep.wav", "hall.recording.wav", "again.wav")
    assert numpy.array_equal(load("again.wav"), hall)


def test_a_clap(deck):
    take = noise(3, level=1e-5)
    take[RATE // 2 : RATE // 2 + len(ROOM), 0] += 4 * ROOM
    with measuring("--method", "impulse", "--input", "player:out_1") as process:
        await_message("waiting for the clap")
        deck.play(take)
        assert process.wait(PATIENCE_S) == 0
    assert response_error_db(load("hall.wav")[:, 0], 4 * ROOM) < -55
    assert Path("hall.recording.wav").exists()


def test_a_silent_input_is_told_before_the_sweep(server):
    assert "input 1 of 1 is silent" in refusal(1, "measure", "hall.wav", "--backend", "jack")
    assert not list(Path().glob("hall*"))


def test_a_signal_keeps_the_take_and_the_old_result(server):
    Path("hall.wav").write_text("precious")
    with jconvolver(server, {(1, 1): ROOM}):
        with measuring(*THROUGH_ROOM, "--force", "--seconds", 100) as process:
            await_message("sweeping")
            server.ports()
            process.send_signal(signal.SIGINT)
            assert process.wait(PATIENCE_S) == 1
    assert Path("hall.wav").read_text() == "precious"
    assert 0 < len(load("hall.recording.wav")) < len(load("hall.sweep.wav"))
    assert "hall.recording.wav" in said()


def test_a_lost_server_keeps_the_take(server):
    with measuring("--method", "impulse", "--backend", "jack") as process:
        await_message("waiting for the clap")
        server.ports()
        server.kill()
        assert process.wait(PATIENCE_S) == 1
    assert "bring the device back" in said()
    assert Path("hall.recording.wav").exists()


def test_any_key_stops_it_and_the_terminal_is_restored():
    keyboard, terminal = pty.openpty()
    before = termios.tcgetattr(terminal)

    def take_terminal():
        os.setsid()
        os.close(os.open(os.ttyname(0), os.O_RDWR))

    with measuring("--demo", "--seconds", 100, stdin=terminal, preexec_fn=take_terminal) as process:
        await_message("any key stops")
        os.write(keyboard, b"x")
        assert process.wait(PATIENCE_S) == 1
    assert "stopped" in said()
    assert termios.tcgetattr(terminal) == before
    os.close(keyboard)
    os.close(terminal)


def test_the_demo_is_guided_on_a_terminal_and_prints_its_figures_afterwards():
    with Terminal("measure", "--demo", "--seconds", 0.5, "--wait", 2) as screen:
        for hint in ("Enter start", "Enter measure"):
            screen.expect(hint)
            screen.press("Enter")
        screen.expect("saved as")
        screen.press("q")
        assert screen.finish() == 0
        screen.expect("Broadband")
    (saved,) = Path(".local/share/tailroom/rooms").glob("room-*[0-9].wav")
    assert metadata(saved)["room"] == "simulated"


def test_wrong_calls_are_refused_before_any_sound():
    Path("old.wav").write_text("precious")
    assert "--force" in refusal(1, "measure", "old.wav", "--demo")
    assert "OUT is missing" in refusal(2, "measure")
    assert "name a file" in refusal(2, "measure", "-", "--demo")
    assert "impulse" in refusal(2, "measure", "hall.wav", "--method", "clap")
    assert "--demo" in refusal(2, "measure", "hall.wav", "--demo", "--loopback")
    assert "mic.txt" in refusal(1, "measure", "hall.wav", "--demo", "--calibration", "mic.txt")
    assert "JACK" in refusal(1, "measure", "hall.wav", "--backend", "jack")
