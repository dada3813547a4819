"""A box with no screen: ctl, named instances, resuming and the systemd unit."""
import json
import os
import random
import re
import shlex
import shutil
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

from jack_rig import Live, end_process, wait_for
from program import PATIENCE_S, PROGRAM, attempt, refusal, succeed
from sounds import load, noise, save
from terminal_rig import Terminal

CLOCK = ("--backend", "clock")
STATE = Path(".local/state/tailroom")


def status(*flags):
    return json.loads(succeed("ctl", *flags, "status").stdout)


def answers(*flags):
    return attempt("ctl", *flags, "status").returncode == 0


def call():
    client = socket.socket(socket.AF_UNIX)
    client.settimeout(PATIENCE_S)
    client.connect("tailroom/tailroom.sock")
    return client


def is_stored(words):
    return any(words in path.read_text() for path in STATE.rglob("last-*[a-z].ini"))


def test_ctl_brings_back_the_answer_and_the_exit_status():
    assert "no instance named 'tailroom'" in refusal(1, "ctl", "status")
    with Live(*CLOCK) as live:
        succeed("ctl", "set", "volume_db", "-6")
        assert status()["volume_db"] == -6
        assert "did you mean 'plate'" in attempt("ctl", "preset", "plat").stderr
        assert attempt("ctl", "preset", "plat").returncode != 0
        assert Path("tailroom").stat().st_mode & 0o077 == 0
        succeed("ctl", "quit")
        assert live.finish() == 0


def test_ctl_names_files_from_the_callers_folder():
    Path("songs").mkdir()
    save("songs/my cab.wav", noise(0.01))
    with Live(*CLOCK, "--demo"):
        succeed("ctl", "cab", "my cab.wav", cwd="songs")
        succeed("ctl", "record", "take.wav", cwd="songs")
        wait_for(lambda: status()["recorded_s"] > 0)
        succeed("ctl", "record", "off")
        assert status()["cab"] == str(Path("songs/my cab.wav").resolve())
        assert abs(load("songs/take.wav")).max() > 0
        assert "never replaces" in refusal(1, "ctl", "record", "songs/take.wav")


def test_callers_that_stall_or_send_rubbish_hold_nobody_up():
    chance = random.Random(1)
    with Live(*CLOCK) as live, ExitStack() as clients:
        for _ in range(200):
            clients.enter_context(call()).sendall(b"set mix")
        for size in (1, 100, 40000):
            clients.enter_context(call()).sendall(chance.randbytes(size))
        clients.enter_context(call()).sendall(b"help\n")
        with ThreadPoolExecutor(10) as pool:
            list(pool.map(lambda _: succeed("ctl", "step", "mix", 1), range(10)))
        assert live.status()["mix"] == pytest.approx(0.4)


def test_mute_and_panic_overtake_a_load_and_other_commands_keep_their_order():
    """The preset comes through a FIFO, so it loads for just as long as the test wishes."""
    os.mkfifo("slow.ini")
    with Live(*CLOCK) as live:
        live.send("preset slow.ini")
        live.send("set mix 0.75")
        with open("slow.ini", "w") as file:
            succeed("ctl", "mute", "on")
            succeed("ctl", "panic")
            meanwhile = status()
            file.write("[preset]\nformat = 1\n[echo]\ntype = delay\n")
        after = live.status()
    assert (meanwhile["preset"], meanwhile["mute"], meanwhile["mix"]) == ("hall", True, 0.3)
    assert (after["preset"], after["mute"], after["mix"]) == ("slow", True, 0.75)


def test_a_stop_signal_ends_a_load_that_never_would():
    os.mkfifo("slow.ini")
    with Live(*CLOCK) as live:
        live.send("preset slow.ini")
        with open("slow.ini", "w"):
            live.process.terminate()
            assert live.finish() == 0


def test_every_writer_to_a_fifo_is_heard():
    os.mkfifo("commands")
    line = f"exec {shlex.quote(str(PROGRAM))} --headless --backend clock < commands"
    process = subprocess.Popen(line, shell=True)
    try:
        for rt in (1, 2, 3):
            Path("commands").write_text(f"set rt {rt}")
            wait_for(lambda: answers() and status()["rt"] == rt)
    finally:
        end_process(process)


def test_a_run_that_is_killed_is_resumed_past_its_stale_socket():
    flags = ("--name", "amp", "--resume")
    with Live(*flags, *CLOCK, "--midi-channel", 3, "--cab", save("cab.wav", noise(0.01))) as live:
        for line in ("setlist echo, plate, echo", "program 3", "tempo 90", "set mix 0.125"):
            before = live.tell(line)
        wait_for(lambda: all(map(is_stored, ("0.125", "tempo = 90", "program = 3"))))
        live.process.kill()
        live.finish()
    assert Path("tailroom/amp.sock").exists()

    with Live(*flags, "--volume", -3):
        after = status("--name", "amp")
    for key in ("preset", "program", "mix", "tempo", "cab", "midi_channel", "nodes", "edited"):
        assert after[key] == before[key]
    assert after["volume_db"] == -3


def test_a_part_of_the_last_run_that_is_broken_costs_only_itself():
    with Live(*CLOCK, "--resume", "--preset", "plate", "--volume", -9):
        pass
    (STATE / "last-sound.ini").write_bytes(bytes(300))
    with Live(*CLOCK, "--resume") as live:
        assert (live.status()["preset"], live.status()["volume_db"]) == ("hall", -9)
        assert "last-sound.ini" in live.said()


@pytest.mark.parametrize("names", [(), ("voice", "guitar")])
def test_two_instances_lose_nothing_that_the_other_stored(names):
    flags = [("--name", name) for name in names] or [(), ()]
    with Live(*CLOCK, *flags[0]) as first, Live(*CLOCK, *flags[1]) as second:
        second.send("setlist plate, echo")
        for number in range(1, 9):
            first.send(f"map {number} mix")
            second.send(f"map {number + 10} rt")

    def stored(*words):
        return succeed("--headless", *CLOCK, *words, input="map\nsetlist\nquit\n").stdout

    assert stored(*flags[0]).count(": mix") == stored(*flags[1]).count(": rt") == 8
    assert "program 2: echo" in stored(*flags[1])
    assert ("program 2: echo" in stored(*flags[0])) == (not names)


def test_a_name_is_a_jack_client_that_waits_for_its_server_and_is_not_shared(server):
    server.end_run()
    with Live("--backend", "jack", "--name", "amp", "--wait-for-devices") as live:
        assert "running already" in refusal(1, "--headless", *CLOCK, "--name", "amp")
        assert not live.tell("set rt 3")["connected"]
        server.start()
        assert live.wait_until(lambda status: status["connected"])["rt"] == 3
        assert "amp:out_1" in server.ports()


def test_edits_that_need_new_graphs_are_finished_without_a_device(server):
    server.end_run()
    with Live("--backend", "jack", "--wait-for-devices", "--preset", "reverse") as live:
        for length_ms in (300, 400, 500):
            assert not live.tell(f"set ir.length_ms {length_ms}")["connected"]
        live.wait_until(lambda status: not status["preparing"])


def test_the_screen_shows_what_ctl_and_its_keys_do():
    with Terminal("live", "--demo", *CLOCK) as screen:
        screen.expect("Nodes")
        for line in ("setlist echo, plate, spring", "program 2", "tempo 96"):
            succeed("ctl", line)
        screen.expect("96 BPM", "2/3 plate", "next: spring")
        screen.press("R")
        screen.expect("REC")
        screen.press("R")
        screen.expect("recorded")
        assert len(list(Path(".local/share/tailroom/takes").glob("*.wav"))) == 1

        succeed("ctl", "map 11 rt 1 4")
        screen.press("c")
        screen.expect("CC 11 from 1.00 s")
        screen.press("r")
        screen.expect("range: 1.00 s to 4.00 s")
        screen.press("C-u")
        screen.type("3 2\r")
        screen.expect("CC 11 from 3.00 s to 2.00 s")


def unit_and_command(flags):
    """The unit for the name voice, and its command, both for the program under test."""
    unit = (PROGRAM.parent / "systemd/tailroom@.service").read_text().replace("%i", "voice")
    line = next(line for line in unit.splitlines() if line.startswith("ExecStart="))
    installed, *words = shlex.split(line.split("=", 1)[1].replace("$FLAGS", flags))
    return unit.replace(installed, str(PROGRAM)), [PROGRAM, *words]


@pytest.mark.own_build
@pytest.mark.parametrize("mistake", ["--blok 128", "--ir missing.wav", "--record missing/take.wav"])
def test_the_unit_is_not_restarted_after_a_mistake_in_its_flags(mistake):
    unit, command = unit_and_command(f"--backend clock {mistake}")
    status = subprocess.run(command, stdin=subprocess.DEVNULL, timeout=PATIENCE_S).returncode
    assert str(status) in re.search("^RestartPreventExitStatus=(.*)", unit, re.MULTILINE)[1].split()


@pytest.mark.own_build
def test_the_units_command_plays_and_stops_cleanly():
    process = subprocess.Popen(unit_and_command("--backend clock")[1], stdin=subprocess.DEVNULL)
    try:
        wait_for(lambda: answers("--name", "voice"))
    finally:
        end_process(process, PATIENCE_S)
    assert process.returncode == 0


@pytest.mark.own_build
@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd")
def test_systemd_accepts_the_unit():
    Path("voice.service").write_text(unit_and_command("")[0])
    verify = ["systemd-analyze", "--user", "--man=no", "verify", "./voice.service"]
    done = subprocess.run(verify, capture_output=True, text=True)
    assert done.returncode == 0 and "voice.service" not in done.stderr, done.stderr
