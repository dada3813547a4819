"""Servers that die, devices that stall, ports that vanish, and limits on real time."""
import ctypes
import os
import resource
from pathlib import Path

import numpy
import pytest

from jack_rig import THROUGH_DECK, Deck, Live, add_alsa_device, wait_for
from sounds import noise

HARDWARE = (["system:capture_1", "system:capture_2"], ["system:playback_1", "system:playback_2"])


def await_trouble(live):
    return live.wait_until(lambda status: not status["connected"])["trouble"]


def await_return(live):
    return live.wait_until(lambda status: status["connected"])


def test_sound_and_edits_return_after_the_server_is_killed(server):
    take = noise(0.1)
    with Deck() as deck, Live(*THROUGH_DECK, "--mix", 1) as live:
        live.tell("set rt 3.5")
        server.kill()
        assert await_trouble(live)
        live.await_message("the JACK server has stopped")
        live.tell("set mix 0")
        deck.process.kill()

        server.start(rate=44100)
        with Deck() as deck:
            status = await_return(live)
            wait_for(lambda: numpy.array_equal(deck.play(take), take[:, [0, 0]]), "the dry sound")
            live.send("quit")
            assert live.finish() == 0

    assert (status["backend"], status["rate"], status["rt"]) == ("jack", 44100, 3.5)
    assert all(line.startswith("tailroom: ") for line in live.said().splitlines())


def test_a_stalled_device_is_reported_and_taken_up_again(server):
    add_alsa_device("interface", *HARDWARE)
    # Output only: libjack can deadlock when the two clients of a duplex stream close together.
    with Live("--device", "interface", "--demo") as live:
        live.tell("set rt 3.5")
        server.freeze()
        assert await_trouble(live)
        live.await_message("the sound device has stalled")

        server.thaw()
        status = await_return(live)

    assert (status["output_device"], status["rt"]) == ("interface", 3.5)
    assert all(line.startswith("tailroom: ") for line in live.said().splitlines())


def test_quitting_does_not_hang_on_a_frozen_server(server):
    with Live() as live:
        server.freeze()
        live.send("quit")
        assert live.finish() == 0
    server.kill()


def test_a_midi_port_may_come_and_go(server):
    with Deck() as pedal, Live("--midi", "player:midi_out") as live:
        server.await_connections("tailroom:midi_in", "player:midi_out")
        pedal.close()
        with Deck():
            server.await_connections("tailroom:midi_in", "player:midi_out")
        assert live.status()["connected"]
        assert "has gone" not in live.said()


def forbid_real_time():
    """In the child. Root also has to give up its right to pass the limits."""
    drop_from_bounding_set, lock_memory, raise_priority, raise_limits = 24, 14, 23, 24
    resource.setrlimit(resource.RLIMIT_RTPRIO, (0, 0))
    resource.setrlimit(resource.RLIMIT_MEMLOCK, (65536, 65536))
    for capability in (lock_memory, raise_priority, raise_limits):
        ctypes.CDLL(None).prctl(drop_from_bounding_set, capability, 0, 0, 0)


def test_without_real_time_it_plays_and_gives_the_remedy(server):
    with Live(preexec_fn=forbid_real_time) as live:
        live.await_message("'@audio - rtprio 95'")
        status = live.tell("preset cathedral")

    assert status["connected"] and not status["realtime"]


def test_priority_and_locked_memory_are_taken_where_allowed(server):
    if server.tool("sh", "-c", "chrt --fifo 5 echo allowed", check=False) != "allowed\n":
        pytest.skip("this user may not have real-time priority")
    add_alsa_device("interface", *HARDWARE)

    with Live("--device", "interface") as live:
        live.wait_until(lambda status: status["realtime"])
        assert os.sched_getscheduler(live.process.pid) == os.SCHED_OTHER
        mappings = Path(f"/proc/{live.process.pid}/smaps").read_text()

    # The sanitizers turn locking off.
    if os.geteuid() == 0 and "[heap]" in mappings and "san.so" not in mappings:
        assert " lo " in mappings.split("[heap]")[1].split("VmFlags:")[1].splitlines()[0]
