"""Playing through a real JACK server."""
import re
import signal

import numpy
import pytest
from scipy.signal import fftconvolve

from jack_rig import THROUGH_DECK, Live, wait_for
from program import refusal, succeed
from sounds import RATE, decaying_noise, difference_db, level_db, noise, save

DRY = ("--mix", 0)


def test_output_is_the_convolution_with_no_latency_through_changes_of_period(server, deck):
    room = decaying_noise(2, 1.2, channels=2)
    burst = numpy.vstack([noise(0.2), numpy.zeros((RATE, 1))])
    changes = [(0.2, 48), (0.4, 441), (0.6, 4096), (0.8, 104)]

    with Live(*THROUGH_DECK, "--ir", save("room.wav", room), "--raw", "--mix", 1) as live:
        deck.await_fade_in()
        heard = deck.play(burst, [(at, lambda n=n: server.set_period(n)) for at, n in changes])
        live.wait_until(lambda status: status["period"] == 104)

    assert difference_db(heard, fftconvolve(burst, room, axes=0)[: len(burst)]) < -120


def test_it_connects_to_the_hardware_and_passes_on_its_latency(server):
    def latency(port, direction):
        report = server.tool("jack_lsp", "-l", port)
        return int(re.search(rf"{direction} latency = \[ \d+ (\d+) \]", report)[1])

    with Live() as live:
        server.await_connections("tailroom:in_1", "system:capture_1")  # the last to be made
        ours = {port for port in wait_for(server.ports) if port.startswith("tailroom:")}
        assert {port.split(":")[1]: server.connections(port) for port in ours} == {
            "in_1": ["system:capture_1"],
            "in_2": [],
            "out_1": ["system:playback_1"],
            "out_2": ["system:playback_2"],
            "midi_in": [],
        }

        for period in (256, 1024):
            server.set_period(period)
            wait_for(lambda: latency("system:capture_1", "capture") == period)
            playback = latency("system:playback_1", "playback")
            wait_for(lambda: latency("tailroom:out_2", "capture") == period)
            wait_for(lambda: latency("tailroom:in_1", "playback") == playback)
            round_trip_ms = 1000 * (period + playback) / RATE
            live.wait_until(lambda status: abs(status["latency_ms"] - round_trip_ms) < 0.1)
        assert live.status()["backend"] == "jack"


def test_numbers_choose_hardware_ports(server):
    server.start(inputs=4, outputs=4)
    with Live("--input", "2,1,4", "--output", "4,3"):
        server.await_connections("tailroom:in_1", "system:capture_2")
        server.await_connections("tailroom:in_3", "system:capture_4")
        server.await_connections("tailroom:out_1", "system:playback_4")
        server.await_connections("tailroom:out_2", "system:playback_3")


def test_inputs_can_be_patched_by_hand(server, deck):
    take = noise(0.1, channels=2)

    with Live("--input", "none", *THROUGH_DECK[2:], *DRY):
        assert server.connections("tailroom:in_1") == []
        server.connect("player:out_2", "tailroom:in_2")
        wait_for(lambda: numpy.array_equal(deck.play(take), take[:, [1, 1]]), "one cable")
        server.connect("player:out_1", "tailroom:in_1")
        wait_for(lambda: numpy.array_equal(deck.play(take), take), "two cables")


def test_a_single_output_carries_both_sides(deck):
    take = noise(0.1, channels=2)

    with Live("--input", "player:out_1,player:out_2", "--output", "recorder:in_2", *DRY):
        deck.await_fade_in()
        heard = deck.play(take)

    assert not heard[:, 0].any()
    assert difference_db(heard[:, 1], take.mean(axis=1)) < -120


def test_the_demo_is_heard_and_takes_no_input(server, deck):
    with Live("--demo", *THROUGH_DECK[2:]):
        assert server.connections("tailroom:in_1") == []
        wait_for(lambda: level_db(deck.listen(0.2)) > -40, "the demo")


def test_a_server_with_one_output_and_no_input_is_used_as_it_is(server):
    server.start(inputs=0, outputs=1)
    with Live("--rate", 96000) as live:
        server.await_connections("tailroom:out_1", "system:playback_1")
        assert "no hardware input" in live.said()
        assert "JACK runs at 48000 Hz" in live.said()


def test_missing_ports_are_refused_with_those_that_there_are(deck):
    def refused(*flags):
        return refusal(1, "live", "--headless", *flags)

    assert re.search("no input 3.*has 2.*'system:capture_2'", refused("--input", 3))
    assert re.search("'amp:out'.*'player:out_1'", refused("--input", "amp:out"))
    assert re.search("--output.*'recorder:in_1'", refused("--output", "player:out_1"))
    assert re.search("--midi.*'player:midi_out'", refused("--midi", "pedal:out"))


def test_devices_lists_the_server_and_its_ports(deck):
    done = succeed("devices")

    assert "48 kHz, 256 frames" in done.stdout
    assert re.search(r"--input\n +1 +system:capture_1\n +2 +system:capture_2\n", done.stdout)
    assert re.search(r"--midi\n +player:midi_out\n", done.stdout)
    assert done.stderr == ""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_closes_the_client_after_the_end_of_input(server, number):
    with Live() as live:
        live.process.stdin.close()
        assert "tailroom:out_1" in server.ports()
        live.process.send_signal(number)
        assert live.finish() == 0

    assert "tailroom:out_1" not in server.ports()
    assert "Cannot write socket" not in server.said()
