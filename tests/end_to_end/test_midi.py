"""Foot control through a real JACK server."""
import numpy
import pytest

from jack_rig import THROUGH_DECK, Deck, Live
from sounds import RATE, difference_db, load, noise, save

PEDALS = (*THROUGH_DECK, "--midi", "player:midi_out")
NOTE_ON, CONTROL, PROGRAM_CHANGE = 0x90, 0xB0, 0xC0


def test_program_change_selects_from_the_set_list_on_any_channel(deck):
    with Live(*PEDALS) as live:
        live.tell("setlist echo, plate")
        deck.send_midi(PROGRAM_CHANGE + 9, 1)
        live.wait_until(lambda status: status["preset"] == "plate")
        deck.send_midi(PROGRAM_CHANGE, 7)
        live.await_message("no program 8")
        deck.send_midi(PROGRAM_CHANGE, 0)
        live.wait_until(lambda status: status["preset"] == "echo")


def test_a_learnt_controller_is_heard_and_is_still_mapped_in_the_next_run(deck):
    with Live(*PEDALS) as live:
        assert live.tell("learn mix")["learning"] == "mix"
        deck.send_midi(CONTROL, 0, 0)  # a bank select is not a pedal
        deck.send_midi(CONTROL, 11, 50)
        deck.send_midi(CONTROL, 11, 60)
        live.wait_until(lambda status: status["learning"] is None)
        deck.send_midi(CONTROL, 11, 127)
        live.wait_until(lambda status: status["mix"] == 1)

    with Live(*PEDALS) as live:
        deck.send_midi(CONTROL, 11, 0)
        live.wait_until(lambda status: status["mix"] == 0)
        deck.await_fade_in()
        dry = noise(0.3)
        assert difference_db(deck.play(dry), dry) < -120


def test_controllers_drive_node_keys_and_switches(deck):
    with Live(*PEDALS) as live:
        for line in ("map 1 hall.width", "map 2 bypass", "map 3 toggle-freeze"):
            live.tell(line)
        for number, value in ((1, 0), (2, 127), (3, 127), (3, 0)):
            deck.send_midi(CONTROL, number, value)
        status = live.wait_until(lambda status: status["freeze"])
        assert status["bypass"] and status["nodes"]["hall"]["width"] == 0

        deck.send_midi(CONTROL, 2, 0)
        assert live.wait_until(lambda status: not status["bypass"])["freeze"]


def test_a_tapped_delay_is_the_one_that_is_heard(deck):
    flags = ("--preset", "dotted-echo", "--mix", 1, "--set", "echo.modulation_ms=0")
    with Live(*PEDALS, *flags) as live:
        live.tell("map 4 tap")
        while not live.status()["tempo"]:
            deck.send_midi(CONTROL, 4, 127)
            deck.listen(0.2)
        deck.listen(1)
        delay_ms = live.status()["nodes"]["echo"]["delay_ms"]
        heard = deck.play(numpy.eye(round((0.1 + delay_ms / 1000) * RATE), 1) / 2)
    assert numpy.argmax(abs(heard[:, 0])) / RATE * 1000 == pytest.approx(delay_ms, abs=0.2)


def test_pedals_drive_the_rig_and_status_reports_it(deck):
    with Live(*PEDALS, "--cab", save("cab.wav", noise(0.01)), "--input-gain", 3) as live:
        for line in ("map 7 volume_db", "map 8 toggle-kill-dry", "preset plate"):
            live.tell(line)
        deck.send_midi(CONTROL, 7, 0)
        deck.send_midi(CONTROL, 8, 127)
        status = live.wait_until(lambda status: status["kill_dry"])
        assert (status["input_db"], status["volume_db"], status["sum_inputs"]) == (3, -60, False)
        assert status["cab"].endswith("/cab.wav")
        assert live.tell("cab none")["cab"] is None


def test_one_pedal_moves_several_ranges_on_its_channel_in_any_preset(deck):
    with Live(*PEDALS, "--midi-channel", 2) as live:
        for line in ("map CC11 predelay_ms 10 90", "map 11 mix 80% 20%", "learn toggle-record"):
            live.tell(line)
        for velocity in (90, 0):
            deck.send_midi(NOTE_ON + 1, 60, velocity)
        live.wait_until(lambda status: status["learning"] is None)
        live.tell("preset plate")

        deck.send_midi(PROGRAM_CHANGE, 3)
        deck.send_midi(CONTROL + 1, 11, 127)
        for velocity in (0, 30):
            deck.send_midi(NOTE_ON + 1, 60, velocity)
        status = live.wait_until(lambda status: status["recording"])

    predelays = [node["predelay_ms"] for node in status["nodes"].values() if "predelay_ms" in node]
    assert (status["preset"], status["mix"], predelays) == ("plate", 0.2, [90])
    assert load(status["recording"]).shape[1] == 2


def test_midi_clock_sets_the_tempo(deck):
    with Live(*PEDALS, "--preset", "dotted-echo") as live:
        deck.ask("run_clock", 150)
        status = live.wait_until(lambda status: status["tempo"] == 150)
    assert status["nodes"]["echo"]["delay_ms"] == 300 and not status["edited"]


def test_a_rolling_transport_sets_the_tempo(deck):
    with Live(*PEDALS, "--preset", "dotted-echo") as live:
        for bpm in (150, 100):
            deck.ask("roll_transport", bpm)
            status = live.wait_until(lambda status: status["tempo"] == bpm)
            assert status["nodes"]["echo"]["delay_ms"] == 45000 / bpm


def test_a_pedal_that_is_awaited_is_connected_when_it_comes(server):
    with Live("--midi", "player:midi_out", "--wait-for-devices") as live, Deck():
        server.await_connections("tailroom:midi_in", "player:midi_out")
        assert live.wait_until(lambda status: status["midi_ports"] == ["player:midi_out"])[
            "connected"
        ]
