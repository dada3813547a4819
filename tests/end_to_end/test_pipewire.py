"""Playing through a real PipeWire, by way of its JACK library."""
import itertools
import os
from pathlib import Path

import numpy
import pytest
from scipy.signal import fftconvolve

from jack_rig import THROUGH_DECK, Deck, Live, wait_for
from pipewire_rig import CARD, PipeWire
from sounds import RATE, decaying_noise, difference_db, noise, save


@pytest.fixture
def pipewire(monkeypatch):
    # PipeWire 0.3.65 does not free a client's ports when it closes.
    Path("leaks").write_text("leak:pipewire-0.3/jack/libjack\nleak:libpipewire\n")
    options = f"suppressions={Path('leaks').resolve()}:print_suppressions=0"
    monkeypatch.setenv("LSAN_OPTIONS", f"{os.environ.get('LSAN_OPTIONS', '')}:{options}")

    daemon = PipeWire(monkeypatch)
    try:
        daemon.start()
        yield daemon
    finally:
        daemon.stop()


def test_the_tail_goes_on_through_a_change_of_quantum(pipewire):
    room = decaying_noise(2, 0.6, channels=2)
    burst = numpy.vstack([noise(0.1), numpy.zeros((RATE * 7 // 10, 1))])
    want = fftconvolve(burst, room, axes=0)[: len(burst)]
    quanta = itertools.cycle([2048, 1024])
    sound = ("--ir", save("room.wav", room), "--raw", "--mix", 1)

    # PipeWire drops a cycle that is late, so a busy machine may need several takes.
    def take_is_exact():
        quantum = next(quanta)
        heard = deck.play(burst, [(0.1, lambda: pipewire.set_period(quantum))])
        live.wait_until(lambda status: status["period"] == quantum)
        return difference_db(heard, want) < -120

    with Deck() as deck, Live(*THROUGH_DECK, *sound) as live:
        deck.await_fade_in()
        wait_for(take_is_exact, "an exact take")
        assert live.status()["output_device"] == "PipeWire"

    assert all(line.startswith("tailroom: ") for line in live.said().splitlines())


def test_it_follows_an_unplugged_card_and_a_change_of_rate(pipewire):
    def is_connected():
        return pipewire.connections("tailroom:out_2") == [f"{CARD}:playback_FR"]

    with Live("--demo") as live:
        live.tell("set rt 3.5")
        wait_for(is_connected)

        pipewire.unplug_card()
        live.await_message("the output's port has gone")
        assert not live.status()["connected"]
        pipewire.plug_card_in()
        wait_for(is_connected)

        pipewire.set_rate(44100)
        status = live.wait_until(lambda status: status["connected"] and status["rate"] == 44100)
        wait_for(is_connected)

    assert status["rt"] == 3.5
