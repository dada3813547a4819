"""Playing through a real PipeWire with WirePlumber: directly, and by way of its JACK library."""
import itertools
import os
import re
import signal
from pathlib import Path

import numpy
import pytest
from scipy.signal import correlate, fftconvolve

from jack_rig import THROUGH_DECK, Live, wait_for
from pipewire_rig import CARD, PipeWire
from program import PROGRAM, ROOT, refusal, succeed
from sounds import RATE, decaying_noise, difference_db, load, noise, save
from terminal_rig import Terminal

EARLY, LATE = slice(0, RATE // 10), slice(RATE * 4 // 10, RATE // 2)
QUAD = "FL FR RL RR"
ON_CARD = {"out_1": ["card:playback_FL"], "out_2": ["card:playback_FR"]}
both_ways = pytest.mark.parametrize("backend", ["pipewire", "jack"])


@pytest.fixture
def pipewire(monkeypatch):
    """A laptop's own loudspeakers, and a card that the desktop prefers."""
    # PipeWire 0.3.65 does not free a client's ports when it closes.
    Path("leaks").write_text("leak:pipewire-0.3/jack/libjack\nleak:libpipewire\n")
    options = f"suppressions={Path('leaks').resolve()}:print_suppressions=0"
    monkeypatch.setenv("LSAN_OPTIONS", f"{os.environ.get('LSAN_OPTIONS', '')}:{options}")

    daemon = PipeWire(monkeypatch)
    try:
        daemon.start()
        daemon.plug_in("speakers", priority=100)
        daemon.plug_in("card", title=CARD)
        daemon.await_default("card")
        yield daemon
    finally:
        daemon.stop()


def live_on(backend, pipewire, *flags):
    """No flag chooses the backend: it is JACK under pw-jack, and else PipeWire."""
    if backend == "jack" and "--output" not in flags and not pipewire.has_physical_ports():
        pytest.skip("this PipeWire shows JACK no made-up card as hardware")
    return Live(*flags, env=pipewire.pw_jack if backend == "jack" else None)


def await_cables(pipewire, cables):
    wait_for(lambda: pipewire.cables() == cables, cables)


@both_ways
def test_the_tail_goes_on_through_a_change_of_quantum(pipewire, backend):
    room = decaying_noise(2, 0.6, channels=2)
    burst = numpy.vstack([noise(0.1), numpy.zeros((RATE * 7 // 10, 1))])
    want = fftconvolve(burst, room, axes=0)[: len(burst)]
    quanta = itertools.cycle([4096, 2048])
    sound = ("--ir", save("room.wav", room), "--raw", "--mix", 1)
    pipewire.set_period(2048)

    # PipeWire drops a cycle that is late, so a busy machine may need several takes. The deck, as
    # a JACK client, also sits out the cycle in which the quantum changes, and misses its sound.
    def take_is_exact():
        quantum = next(quanta)
        heard = deck.play(burst, [(0.1, lambda: pipewire.set_period(quantum))])
        live.wait_until(lambda status: status["period"] == quantum)
        late = heard[LATE]
        start = correlate(want, late, "valid").argmax()
        return (
            0 <= start - LATE.start <= 4096
            and difference_db(heard[EARLY], want[EARLY]) < -120
            and difference_db(late, want[start : start + len(late)]) < -120
        )

    with pipewire.deck() as deck, live_on(backend, pipewire, *THROUGH_DECK, *sound) as live:
        deck.await_fade_in()
        wait_for(take_is_exact, "an exact take")
        status = live.status()

    assert (status["backend"], status["output_device"]) == (backend, "PipeWire")
    assert all(line.startswith("tailroom: ") for line in live.said().splitlines())


@both_ways
def test_it_waits_for_an_unplugged_card_and_follows_a_change_of_rate(pipewire, backend):
    with live_on(backend, pipewire, "--demo") as live:
        live.tell("set rt 3.5")
        await_cables(pipewire, ON_CARD)

        pipewire.unplug("card")
        pipewire.await_default("speakers")
        live.await_message("the output's port has gone")
        status = live.wait_until(lambda status: "last try" in status["trouble"])
        assert not status["connected"] and pipewire.cables() == {}
        pipewire.plug_in("card", title=CARD)
        await_cables(pipewire, ON_CARD)

        pipewire.set_rate(44100)
        status = live.wait_until(lambda status: status["connected"] and status["rate"] == 44100)
        await_cables(pipewire, ON_CARD)

    assert status["rt"] == 3.5


@both_ways
def test_a_mono_headset_plays_alone(pipewire, backend):
    pipewire.plug_in("headset", "MONO", priority=2000)
    pipewire.await_default("headset")
    with live_on(backend, pipewire, "--demo"):
        await_cables(pipewire, {"out_1": ["headset:playback_MONO"]})


def test_numbers_are_the_channels_of_one_device_and_nothing_is_remixed(pipewire):
    pipewire.plug_in("desk.out", QUAD, priority=10, title="Mixing Desk")
    pipewire.plug_in("desk.in", QUAD, priority=10, title="Mixing Desk", source=True)
    pipewire.set_period(1024)
    take = numpy.tile([0.01, 0.02, 0.04, 0.08], (RATE // 4, 1))

    with pipewire.deck() as deck:
        for number, position in enumerate(QUAD.split(), 1):
            pipewire.connect(f"player:out_{number}", f"desk.in:input_{position}")
            pipewire.connect(f"desk.out:monitor_{position}", f"recorder:in_{number}")
        with Live("--device", "mixing", "--input", 2, "--output", 3, "--mix", 0) as live:
            wait_for(lambda: numpy.allclose(deck.play(take, channels=4)[-1], [0, 0, 0.02, 0]))
            assert live.status()["input_device"] == "Mixing Desk"

    assert "has no output 5, as it has 4" in refusal(
        1, "live", "--headless", "--device", "desk", "--output", 5
    )


def test_the_flags_set_the_quantum_and_the_rate(pipewire):
    for flags, want in [((), (256, 48000)), (("--block", 2048, "--rate", 44100), (2048, 44100))]:
        with Live("--demo", *flags) as live:
            status = live.status()
        assert (status["period"], status["rate"]) == want


def test_a_microphone_that_is_unplugged_is_not_replaced_by_the_laptops(pipewire):
    pipewire.plug_in("laptop", priority=100, source=True)
    pipewire.plug_in("microphone", "MONO", priority=2000, source=True)
    pipewire.await_default("microphone")

    with Live() as live:
        await_cables(pipewire, {"in_1": ["microphone:capture_MONO"], **ON_CARD})
        pipewire.unplug("microphone")
        live.await_message("the input's port has gone")
        live.wait_until(lambda status: "no input device 'microphone'" in status["trouble"])
        assert pipewire.cables() == {}

        live.tell("input-device laptop")
        await_cables(pipewire, {"in_1": ["laptop:capture_FL"], **ON_CARD})


def test_inputs_can_be_patched_by_hand(pipewire):
    take = noise(0.1, channels=2)
    flags = ("--input", "none", *THROUGH_DECK[2:], "--mix", 0, "--block", 2048)

    with pipewire.deck() as deck, Live(*flags):
        pipewire.connect("player:out_2", "tailroom:in_2")
        wait_for(lambda: numpy.array_equal(deck.play(take), take[:, [1, 1]]), "one cable")
        pipewire.connect("player:out_1", "tailroom:in_1")
        wait_for(lambda: numpy.array_equal(deck.play(take), take), "two cables")


def test_a_name_that_fits_nothing_is_refused_with_pipewires_devices(pipewire):
    message = refusal(1, "live", "--headless", "--device", "nonesuch")
    assert f"PipeWire has 'speakers', '{CARD}'" in message


def test_a_monitor_is_never_the_default_input(pipewire):
    with Live() as live:
        await_cables(pipewire, ON_CARD)
        assert "PipeWire has no input device" in live.said()


def test_a_pedal_is_heard_and_may_come_and_go(pipewire):
    def pedal_sets_mix(deck, value):
        deck.send_midi(0xB0, 11, value)
        return live.status()["mix"] == value / 127

    with pipewire.deck() as deck, Live("--demo", "--midi", "player:midi_out") as live:
        live.tell("map 11 mix")
        wait_for(lambda: pedal_sets_mix(deck, 127), "the pedal")
        deck.ask("roll_transport", 90)
        assert live.wait_until(lambda status: status["tempo"] == 90)["midi_ports"] == [
            "player:midi_out"
        ]
        deck.close()
        with pipewire.deck() as again:
            wait_for(lambda: pedal_sets_mix(again, 0), "the pedal again")
        assert "has gone" not in live.said()


def test_sound_returns_after_a_restart_and_a_frozen_server_does_not_hold_up_quitting(pipewire):
    with Live("--demo") as live:
        pipewire.processes[0].kill()
        live.await_message("PipeWire has stopped")
        pipewire.end_run()
        pipewire.start()
        pipewire.plug_in("card", title=CARD)
        live.wait_until(lambda status: status["connected"])
        await_cables(pipewire, ON_CARD)
        pipewire.processes[0].send_signal(signal.SIGSTOP)
    pipewire.processes[0].kill()


def test_devices_are_listed_and_chosen_on_the_screen(pipewire):
    listing = succeed("devices").stdout
    assert re.search(rf"{re.escape(CARD)}  \(default output\)\n +card, 0 in, 2 out\n", listing)
    assert re.search(r"for --input\n +speakers:monitor_FL\n", listing)

    with Terminal("live", "--demo") as screen:
        screen.expect("PipeWire 48 kHz")
        screen.press("d")
        screen.expect(f"▸ {CARD}")
        screen.press("Enter")
        screen.expect("▸ speakers")
        wait_for(lambda: pipewire.cables().get("out_1") == ["speakers:playback_FL"])


def test_a_pipewire_with_no_device_is_passed_over(pipewire, monkeypatch):
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(Path("alsa.conf").resolve()))
    Path("alsa.conf").write_text("pcm.absent { type absent }\n")
    pipewire.unplug("card")
    pipewire.unplug("speakers")
    with Live() as live:
        assert live.status()["backend"] == "clock"


@pytest.mark.own_build
def test_the_manuals_filter_chain_puts_the_plugin_on_a_microphone(pipewire, monkeypatch):
    monkeypatch.setenv("LV2_PATH", f"{PROGRAM.parent}/lv2:/usr/lib/lv2")
    pipewire.plug_in("mic", "MONO", priority=2000, source=True)
    pipewire.await_default("mic")
    manual = (ROOT / "docs/plugin.md").read_text()
    pipewire.add_modules(re.search(r"context.modules = \[(.*?)]\n```", manual, re.DOTALL)[1])
    on_mic = {"input_MONO": ["mic:capture_MONO"]}
    wait_for(lambda: pipewire.cables("reverb-input") == on_mic, "the microphone")

    played = noise(1)
    save("in.wav", played)
    succeed("render", "in.wav", "out.wav", "--preset", "vocal-plate", "--mix", 0.25)
    with pipewire.deck() as deck:
        pipewire.connect("player:out_1", "mic:input_MONO")
        pipewire.connect("reverb-mic:capture_FL", "recorder:in_1")
        pipewire.connect("reverb-mic:capture_FR", "recorder:in_2")
        deck.listen(0.5)
        heard = deck.play(played)

    # The plate's modulation has another phase here, so only its level can be compared. The sides'
    # difference has no dry sound, even if a period was lost.
    start = numpy.flatnonzero(heard[:, 0])[0]
    both = heard[start:], load("out.wav")[: len(heard) - start]
    wet_power = [numpy.var(sides[:, 0] - sides[:, 1]) for sides in both]
    assert abs(10 * numpy.log10(wet_power[0] / wet_power[1])) < 1
