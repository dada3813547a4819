"""Playing through PortAudio, whose ALSA devices lead to a real JACK server."""
import re

import numpy
import pytest
from scipy.signal import correlate, fftconvolve

from jack_rig import Live, add_alsa_device, wait_for
from program import refusal, succeed
from sounds import decaying_noise, difference_db, noise, save
from terminal_rig import Terminal

INPUTS = ("player:out_1", "player:out_2")
OUTPUTS = ("recorder:in_1", "recorder:in_2")
STRETCH = 2400


@pytest.fixture(autouse=True)
def devices(deck):
    add_alsa_device("interface", INPUTS, OUTPUTS)
    add_alsa_device("usb microphone", sources=INPUTS[:1])
    add_alsa_device("usb speakers", destinations=OUTPUTS)


def await_exact(deck, take, want):
    """This route delays the sound and can drop some, so the last stretch is sought in `want`."""

    def exact():
        piece = deck.play(take, channels=want.shape[1])[-STRETCH:]
        start = correlate(want, piece, "valid").argmax()
        return difference_db(piece, want[start : start + STRETCH]) < -120

    wait_for(exact, "an exact stretch")


def test_output_is_the_convolution_at_a_period_that_is_no_power_of_two(deck):
    take, room = noise(0.4), decaying_noise(0.05, 0.05, channels=2)
    sound = ("--ir", save("room.wav", room), "--raw", "--mix", 1)

    with Live("--device", "interface", "--block", 441, *sound) as live:
        await_exact(deck, take, fftconvolve(take, room, axes=0))
        status = live.status()

    assert (status["backend"], status["rate"], status["period"]) == ("portaudio", 48000, 441)
    assert all(line.startswith("tailroom: ") for line in live.said().splitlines())


def test_input_2_alone_is_heard_on_both_sides(deck):
    take = noise(0.3, channels=2)
    with Live("--device", "inter", "--input", 2, "--mix", 0):
        await_exact(deck, take, take[:, [1, 1]])


def test_a_mono_microphone_plays_on_one_output_of_another_device(deck):
    take = noise(0.3)
    flags = ("--input-device", "MICROPHONE", "--output-device", "speakers", "--output", 2)
    with Live(*flags, "--mix", 0):
        await_exact(deck, take, take * [0, 1])


def test_a_file_loops_on_a_device_with_no_input(deck):
    loop = noise(0.1, channels=2)
    with Live("--device", "speakers", "--play", save("loop.wav", loop), "--mix", 0):
        await_exact(deck, numpy.zeros((STRETCH, 1)), numpy.vstack([loop, loop]))


def test_devices_lists_channels_and_rates_and_its_numbers_work():
    listing = succeed("devices").stdout
    number = re.search(r"(\d+) +interface.*\n +ALSA, 2 in, 2 out, 48 kHz\n", listing)[1]

    assert re.search(r"usb microphone.*\n +ALSA, 1 in, 0 out", listing)
    with Live("--device", number) as live:
        assert live.status()["output_device"] == "interface"


def test_what_a_device_cannot_do_is_refused_with_what_it_can():
    def refused(*flags, status=1):
        return refusal(status, "live", "--headless", "--device", *flags)

    assert re.search("'nonesuch'.*'interface', 'usb speakers'", refused("nonesuch"))
    assert re.search("no input device 'speakers'.*--input-device", refused("speakers"))
    assert re.search("several.*'interface', 'usb speakers'", refused("e", status=2))
    assert "has no input 3, as it has 2" in refused("interface", "--input", 3)
    assert "takes 48000 Hz" in refused("interface", "--rate", 44100)


def test_a_long_round_trip_is_pointed_out_only_to_a_player():
    with Live("--device", "interface", "--block", 1024) as live:
        assert f"the round trip is {live.status()['latency_ms']:.0f} ms" in live.said()
    with Live("--device", "interface", "--block", 1024, "--demo") as live:
        assert "round trip" not in live.said()


def test_a_device_that_leads_to_a_server_is_not_promised_to_stay():
    add_alsa_device("pulse", destinations=OUTPUTS)
    with Live("--device", "pulse", "--demo") as live:
        assert "moves the sound to another device" in live.said()
    with Live("--device", "speakers", "--demo") as live:
        assert "sound server" not in live.said()


def test_measuring_takes_a_long_period_and_gives_it_back():
    with Terminal("live", "--demo", "--device", "speakers") as screen:
        screen.expect("period 256")
        screen.press("M")
        screen.expect("period 2048")
        screen.press("Escape")
        screen.expect("period 256")
