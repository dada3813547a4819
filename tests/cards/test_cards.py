"""The program on Linux's own ALSA drivers, in QEMU. One boot runs every scene of `guest`."""
import json
import re
import subprocess
from pathlib import Path

import numpy
import pytest
from scipy.signal import correlate, fftconvolve

from program import PROGRAM, ROOT
from sounds import RATE, decaying_noise, difference_db, load, noise, save

LOOP = noise(0.1)
TAKE = noise(8, channels=4, seed=3)
ROOM = decaying_noise(0.02, 0.02, channels=2)
STRETCH = 4800
TICKS_A_SECOND = 100


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cards")
    for name, frames in {"pulse": [1.0], "loop": LOOP, "take": TAKE, "room": ROOM}.items():
        save(folder / f"{name}.wav", frames)
    command = [ROOT / "tools" / "alsa-vm", Path(__file__).with_name("guest"), PROGRAM]
    with open(folder / "console.txt", "wb") as console:
        done = subprocess.run(command, cwd=folder, stdout=console, stderr=console)
    assert done.returncode == 0, (folder / "console.txt").read_text(errors="replace")
    return folder


@pytest.fixture(autouse=True)
def among_the_results(outcome, monkeypatch):
    monkeypatch.chdir(outcome)


def text(name):
    return Path(name).read_text()


def statuses(run):
    """Those that the scene noted, of a run that ended well."""
    assert text(f"{run}.exit") == "0\n", text(f"{run}.log")
    return [json.loads(line) for line in text(f"{run}.json").splitlines()]


def recording(name, size, bits=None):
    """A raw file of four channels, whose samples are floats unless `bits` is given."""
    data = numpy.fromfile(name, numpy.uint8)
    data = data[: len(data) // (4 * size) * 4 * size].reshape(-1, 4, size)
    if not bits:
        return data.view("<f4")[..., 0].astype(float)
    words = numpy.zeros((len(data), 4, 4), numpy.uint8)
    words[..., 4 - bits // 8 :] = data[..., : bits // 8]
    return words.view("<i4")[..., 0] / 2**31


def last_stretches(heard, want):
    """Pairs of a stretch and its place in `want`. An xrun may spoil one, but not all four."""
    for piece in numpy.split(heard[-4 * STRETCH :], 4):
        start = correlate(want, piece, "valid").argmax()
        yield piece, want[start : start + STRETCH]


def test_no_scene_gave_up():
    assert "gave up" not in text("console.txt")


def test_cards_are_listed_first_and_plug_ins_on_request():
    listing = text("devices.txt")
    assert re.search(r"HDA Intel: .*\n +hw:CARD=Intel,DEV=0, 2 in, 2 out, .*48", listing)
    assert listing.index("HDA Intel") < listing.index("default")
    assert "surround" not in listing and "--all" in listing
    assert "surround40" in text("all-devices.txt")


def test_alsas_usual_names_open():
    opened = [status["output_device"][-8:] for status in statuses("names")]
    assert opened == ["(hw:1,0)", "(hw:0,1)", "(hw:1,0)", "(hw:0,0)"]
    assert Path("subdevice-plays").exists()
    assert statuses("converted")[0]["rate"] == 8000


def test_the_period_is_the_one_that_the_card_took():
    """dmix has one period for all its programs."""
    assert statuses("clamped")[0]["period"] == 1024
    assert "took a period of 1024 frames rather than 128" in text("clamped.log")


@pytest.mark.parametrize(
    "name, size, bits",
    [("S16_LE", 2, 16), ("S24_3LE", 3, 24), ("S24_LE", 4, 24), ("S32_LE", 4, 32)],
)
def test_output_3_plays_alone_and_true_to_the_last_bits(name, size, bits):
    heard = recording(f"{name}.raw", size, bits)
    pairs = last_stretches(heard[:, 2], numpy.tile(LOOP[:, 0], 2))

    assert not heard[:, [0, 1, 3]].any()
    assert min(abs(got - want).max() for got, want in pairs) < 3 * 2.0 ** (1 - min(bits, 24))


def test_input_3_is_convolved_onto_outputs_1_and_2():
    heard = recording("duplex.raw", 4)
    pairs = last_stretches(heard[:, :2], fftconvolve(TAKE[:, [2]], ROOM, axes=0))

    assert min(difference_db(got, want) for got, want in pairs) < -120
    assert not heard[:, 2:].any()


@pytest.mark.parametrize("name", ["cable", "pipewire-cable"])
def test_a_cable_is_measured_as_flat(name):
    response = load(f"{name}.wav")[:, 0]
    gain_db = 20 * numpy.log10(abs(numpy.fft.rfft(response, RATE)))
    assert abs(gain_db[100:10000]).max() < 0.2, text(f"{name}.log")


def test_pipewire_gives_the_latency_of_a_real_driver():
    [status] = statuses("pipewire")
    assert (status["backend"], status["period"]) == ("pipewire", 512)
    assert status["latency_ms"] >= 2 * 512 / 48 - 0.1


def test_the_lag_of_dmix_is_pointed_out_with_a_command_that_is_faster():
    [shared], [direct] = statuses("dmix"), statuses("advised")

    assert (shared["output_device"], shared["period"]) == ("default", 1024)
    assert f"the round trip is {shared['latency_ms']:.0f} ms" in text("dmix.log")
    assert direct["latency_ms"] < 10 and "round trip" not in text("advised.log")


def test_a_card_that_takes_2_6_or_8_channels_plays_on_its_third():
    assert text("usb.exit") == "0\n", text("usb.log")
    assert "channels: 6" in text("usb-setup.txt")


def test_an_unplugged_card_is_let_go_at_once_and_taken_up_again():
    """The guest's clock counts instructions, so the CPU time does not depend on this machine."""
    assert "the sound card has been unplugged" in text("unplug.log")
    assert int(text("unplug-ticks.txt")) < 0.5 * TICKS_A_SECOND
    _, back = statuses("unplug")
    assert back["connected"] and back["mix"] == 0.25


def test_a_twin_is_not_taken_for_the_card_that_was_unplugged():
    before, away, back = statuses("twins")
    assert not away["connected"]
    assert back["connected"] and back["output_device"] == before["output_device"]


def test_a_card_that_is_plugged_in_while_another_plays_can_be_chosen():
    assert "▸ HDA Intel: " in text("rescan-found.txt")
    assert "▸ Dummy: " in text("rescan.txt")


def test_a_sequencer_pedal_is_awaited_and_heard_again_after_it_was_unplugged():
    waiting, first, second = statuses("pedal")
    assert waiting["connected"] and waiting["midi_ports"] == []
    assert (first["backend"], first["mix"], second["mix"]) == ("portaudio", 0.75, 0.25)
    assert text("pedal.log").count("has gone") == 2


def test_a_midi_2_device_is_connected_once_and_a_cable_that_is_taken_out_stays_out():
    ports = [status["midi_ports"] for status in statuses("midi2")]
    assert ports == [["Board Group 1"], [], ["Board Group 1"]]


def test_a_card_that_is_awaited_plays_when_it_comes_and_no_other_meanwhile():
    waiting, playing = statuses("late")
    assert not waiting["connected"]
    assert playing["connected"] and playing["output_device"].startswith("Dummy")
