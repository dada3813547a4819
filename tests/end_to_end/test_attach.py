"""Screens and watchers as clients of one instance, which none of them can hold up."""
import json
import os
import pty
import select
import signal
import socket
import subprocess
import termios
from pathlib import Path

import pytest

from jack_rig import THROUGH_DECK, Live, end_process, wait_for
from program import PATIENCE_S, PROGRAM, attempt, refusal, succeed
from sounds import level_db, noise, save
from terminal_rig import Terminal

CLOCK = ("--backend", "clock")


def status():
    return json.loads(succeed("ctl", "status").stdout)


def test_two_screens_share_an_instance_and_leave_it_playing():
    with Live(*CLOCK, "--demo", "--preset", "plate") as live:
        with Terminal("attach") as first, Terminal("attach") as second:
            first.expect("plate", "-60 dB")
            first.command("set rt 3.75")
            second.expect("RT 3.75 s")
            wait_for(lambda: min(live.status()["output_peak"]) > 0)
            first.press("q")
            assert first.finish() == 0 and first.is_restored()
            second.command("quit")
            assert second.finish() == live.finish() == 0


def test_a_preview_ends_with_the_screen_that_began_it():
    with Live(*CLOCK) as live, Terminal("attach") as screen:
        screen.expect("Nodes")
        screen.press("p")
        screen.expect("cathedral")
        screen.press("Down")
        live.wait_until(lambda status: status["preset"] != "hall")
        screen.signal(signal.SIGKILL)
        screen.finish()
        live.wait_until(lambda status: status["preset"] == "hall")


def test_the_save_prompt_saves_the_song_that_it_was_opened_for():
    with Live(*CLOCK, "--preset", "plate") as live, Terminal("attach") as screen:
        screen.expect("Nodes")
        screen.type("smine")
        screen.expect("save as: mine")
        live.tell("preset spring")
        screen.press("Enter")
        screen.expect("saved")
    assert "type = plate" in Path(".config/tailroom/presets/mine.ini").read_text()


def test_measuring_shows_on_every_screen_and_ends_with_the_one_that_began_it(deck):
    with Live(*THROUGH_DECK), Terminal("attach") as first, Terminal("attach") as second:
        first.expect("Nodes")
        first.press("M")
        second.expect("Measure a room")
        first.signal(signal.SIGKILL)
        first.finish()
        second.expect("Nodes")
        assert level_db(deck.play(noise(0.6))) > -40


def test_measuring_goes_on_after_the_device_has_come_back(server):
    with Terminal("live", "--backend", "jack") as screen:
        screen.expect("JACK")
        screen.press("M")
        screen.expect("waiting to start")
        server.end_run()
        screen.expect("cannot measure")
        server.start()
        screen.expect("waiting to start")
        screen.press("Enter")
        screen.expect("ready to sweep")


def test_watch_prints_each_change_and_ends_with_the_instance():
    with Live(*CLOCK, "--demo") as live:
        watcher = subprocess.Popen([PROGRAM, "ctl", "watch"], stdout=subprocess.PIPE, text=True)
        lines = [json.loads(watcher.stdout.readline())]
        live.send("mute on")
        while not lines[-1]["mute"]:
            lines.append(json.loads(watcher.stdout.readline()))
    assert not lines[0]["mute"] and watcher.communicate(timeout=PATIENCE_S)
    assert watcher.returncode == 0
    for line in lines:
        for reading in ("input_peak", "output_peak", "load", "recorded_s"):
            del line[reading]
    assert all(one != other for one, other in zip(lines, lines[1:]))


@pytest.mark.parametrize(
    "answer, words",
    [
        (b"hello 0 9.1.0, protocol 4\0", "version 9.1.0"),
        (b"say unknown command 'attach'\nend 2\n", "an earlier version"),
    ],
)
def test_an_instance_of_another_version_is_named(answer, words):
    os.mkdir("tailroom", 0o700)
    with socket.socket(socket.AF_UNIX) as instance:
        instance.bind("tailroom/tailroom.sock")
        instance.listen()
        screen = subprocess.Popen([PROGRAM, "attach"], stderr=subprocess.PIPE, text=True)
        with instance.accept()[0] as connection:
            connection.recv(100)
            connection.sendall(answer)
        assert words in screen.communicate(timeout=PATIENCE_S)[1]
    assert "no instance named 'amp'" in refusal(1, "attach", "--name", "amp")


def test_a_terminal_that_takes_no_output_holds_up_no_key_caller_or_signal():
    keyboard, terminal = pty.openpty()
    ends = {"stdin": terminal, "stdout": terminal, "stderr": terminal}
    process = subprocess.Popen([PROGRAM, *CLOCK], env={**os.environ, "TERM": "xterm"}, **ends)
    try:
        seen = b""
        while b"quit" not in seen:
            assert select.select([keyboard], [], [], PATIENCE_S)[0]
            seen += os.read(keyboard, 4096)
        termios.tcflow(terminal, termios.TCOOFF)
        succeed("ctl", "preset", "plate")
        succeed("ctl", "mute", "on")
        assert status()["mute"]
        process.terminate()
        assert process.wait(PATIENCE_S) == 0
        assert termios.tcgetattr(terminal)[3] & termios.ECHO
    finally:
        end_process(process)
        os.close(keyboard)
        os.close(terminal)


def test_a_script_whose_output_is_not_read_holds_nobody_else_up():
    with Live(*CLOCK) as live:
        live.send("\n".join(["status"] * 500))
        succeed("ctl", "mute", "on")
        assert status()["mute"]
        live.process.terminate()
        assert live.finish() == 0


@pytest.mark.parametrize("way_out", ["cancel", "preset plate"])
def test_a_script_gets_out_of_a_stuck_load(way_out):
    os.mkfifo("slow.ini")
    lines = f"preset slow.ini\n{way_out}\nstatus\nir slow.ini\nquit\n"
    done = succeed("--headless", *CLOCK, input=lines)
    assert json.loads(done.stdout)["preset"] == ("hall" if way_out == "cancel" else "plate")
    assert "line 1: " in done.stderr


def test_a_switch_of_a_script_passes_only_loads():
    lines = "preset plate\nfreeze on\npanic\nset kill_dry on\nkill-dry off\nstatus\nquit\n"
    after = json.loads(succeed("--headless", *CLOCK, input=lines).stdout)
    assert (after["preset"], after["freeze"], after["kill_dry"]) == ("plate", False, False)


def test_a_save_that_waits_for_a_pipe_fails_aloud_and_lets_the_instance_end():
    folder = Path(os.environ["HOME"], ".config/tailroom/presets")
    folder.mkdir(parents=True)
    os.mkfifo(folder / "pipe.ini")
    with Live(*CLOCK) as live:
        caller = subprocess.Popen([PROGRAM, "ctl", "save", "pipe"], stderr=subprocess.PIPE)
        with open(folder / "pipe.ini", "w"):
            live.process.terminate()
            assert b"pipe.ini" in caller.communicate(timeout=PATIENCE_S)[1]
        assert caller.returncode == 1 and live.finish() == 0


def test_ctl_finds_songs_in_a_folder_with_a_comma():
    os.mkdir("a, b")
    for name in ("one", "two"):
        Path(f"a, b/{name}.ini").write_text("[preset]\nformat = 1\n[echo]\ntype = delay\n")
    with Live(*CLOCK):
        assert attempt("ctl", "setlist", "one.ini, two.ini", cwd="a, b").returncode == 0
        succeed("ctl", "program", "2")
        assert status()["preset"] == "two"


def test_keys_work_while_a_file_of_a_browser_never_comes():
    os.mkfifo("never.wav")
    with Terminal("live", "--demo", *CLOCK) as screen:
        screen.expect("Nodes")
        screen.press("i")
        screen.expect("never.wav")
        screen.type("/never\r")
        screen.expect("LOADING")
        screen.press("m")
        screen.expect("MUTED")
        screen.press("Escape")
        screen.expect_no("LOADING")


@pytest.mark.parametrize("form", ["ir.file=room", "ir.file = 'room'", "file room"])
def test_ctl_sets_a_file_from_the_callers_folder(form):
    os.mkdir("songs")
    os.rename(save("room.wav", noise(0.01)), "songs/room")
    with Live(*CLOCK, "--preset", "simulated-room"):
        assert attempt("ctl", "set", form, cwd="songs").returncode == 0
        assert status()["nodes"]["ir"]["file"] == str(Path("songs/room").resolve())


def test_the_input_is_resumed_beside_a_device_flag(server):
    with Live("--backend", "jack", "--input", 2, "--resume"):
        pass
    with Live("--backend", "jack", "--name", "tailroom") as live:
        live.tell("resume")
        server.await_connections("tailroom:in_1", "system:capture_2")
