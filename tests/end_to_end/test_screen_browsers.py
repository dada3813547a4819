"""The screen's browsers, MIDI learn, a lost device and measuring, in a real terminal."""
import os
import re
from pathlib import Path

import pytest

from jack_rig import THROUGH_DECK, wait_for
from sounds import decaying_noise, level_db, noise, save
from terminal_rig import Terminal


def heading(text):
    return text.splitlines()[0]


def shows_rt(rt_s):
    def condition(text):
        found = re.search(r"╰ measured ([\d.]+) s", text)
        return found and float(found[1]) == pytest.approx(rt_s, rel=0.1)

    return condition


def test_a_preset_is_heard_at_once_and_cancelling_brings_the_edits_back():
    with Terminal("live", "--demo", "--preset", "schroeder", "--rt", 3.5) as screen:
        screen.expect("RT 3.50 s")
        screen.type("p/cathed\r")
        screen.expect("▸ cathedral")
        screen.press("Down", "Escape")
        assert "schroeder" in heading(screen.expect("RT 3.50 s"))

        screen.type("p/plate\r\r")
        screen.until(lambda text: "plate" in heading(text) and "Nodes" in text)
        screen.press("u")
        screen.expect("RT 3.50 s")


def test_a_preset_is_renamed_deleted_and_brought_back():
    with Terminal("live", "--demo") as screen:
        screen.expect("Nodes")
        screen.type(":save mine\r")
        screen.expect("saved")
        screen.type("p")
        screen.expect("▸ mine")
        screen.type("r, too\r")
        screen.expect("▸ mine, too")
        screen.press("DC")
        screen.until(lambda text: "is deleted" in text and "Yours" not in text)
        screen.type("u")
        screen.expect("▸ mine, too")


def test_the_stage_view_shows_the_songs_and_the_tempo_in_large_letters():
    with Terminal("live", "--demo", "--tempo", 111) as screen:
        screen.expect("Nodes")
        screen.type(":setlist hall, echo\r")
        screen.expect("next: echo")
        screen.type("S")
        h_and_a = "██  ██    ██"
        e_and_c = "██████    ████"
        song, rest = screen.expect("Song", "Tempo", "BYPASS").split("Next")
        assert h_and_a in song and e_and_c in rest and "████    ████    ████" in rest
        screen.press("Right")
        song, rest = screen.expect("2/2").split("Next")
        assert e_and_c in song and h_and_a in rest


def test_responses_are_walked_and_heard_and_a_bad_one_says_why():
    os.mkdir("rooms")
    save("rooms/1 大聖堂.wav", decaying_noise(0.8, 1, channels=2))
    Path("rooms/2 broken.wav").write_text("not audio")
    os.rename(save("odd.wav", decaying_noise(0.4, 0.5)), b"rooms/3 \033[2J\xe9.wav")
    with Terminal("live", "--demo", size=(100, 40)) as screen:
        screen.expect("Nodes")
        screen.type("igrooms\r")
        screen.expect("3 \\x1b[2J\\xe9.wav")
        screen.until(lambda text: re.search(r"大聖堂.wav +room +1.00 s +stereo +48 kHz", text))
        screen.press("Down")
        screen.until(shows_rt(0.8))
        screen.press("Down")
        screen.expect("2 broken.wav:", "▸ 1 大聖堂")
        screen.press("Down", "Enter")
        screen.until(shows_rt(0.4))
        assert "\\x1b[2J" in heading(screen.expect("Nodes"))


def test_an_input_is_chosen_and_a_lost_server_is_shown(server):
    with Terminal("live", "--demo") as screen:
        assert "No sound device" not in screen.expect("JACK 48 kHz", "period 256")
        screen.type("d/input 2\r\r")
        screen.expect("▸ input 2")
        server.await_connections("tailroom:in_1", "system:capture_2")
        screen.press("Escape")
        screen.expect("Nodes")
        screen.command("set rt 3.5")
        server.end_run()
        screen.expect("NO SOUND", "RT 3.50 s")
        server.start()
        assert "RT 3.50 s" in screen.expect_no("NO SOUND")


def test_a_pedal_is_learnt_and_a_clip_lights_the_meter(server, deck):
    with Terminal("live", *THROUGH_DECK) as screen:
        screen.expect("JACK")
        server.connect("player:midi_out", "tailroom:midi_in")
        screen.press("Down", "Down", "c", "Enter")
        screen.expect("Learning mix")
        deck.send_midi(0xB0, 21, 20)
        deck.send_midi(0xB0, 21, 0)
        screen.expect("CC 21 ch 1")
        screen.press("End")
        screen.expect("▸ player:midi_out")
        screen.press("Escape")
        deck.send_midi(0xB0, 21, 127)
        screen.expect("Mix 100%", "CC 21")
        screen.until(lambda _: deck.play(noise(0.1, level=1)).any() and "CLIP" in screen.text())


def test_the_simulated_room_is_measured_and_then_played():
    with Terminal("live", "--demo") as screen:
        screen.expect("Nodes")
        screen.press("M")
        screen.expect("no input", "simulated")
        screen.press("d")
        screen.expect("the demo phrase", "MUTED")
        screen.press("Escape")
        screen.expect("Settings")
        screen.press("Right", "Enter")
        screen.expect("saved as ~/.local/share/tailroom/rooms/", "T30", "8000", "-60 dB")
        (room,) = Path(".local/share/tailroom/rooms").glob("room-*[0-9].wav")
        screen.press("Enter")
        title = heading(screen.expect("Nodes", "convolver"))
        assert room.stem in title and "MUTED" not in title


def test_measuring_passes_no_input_and_any_key_stops_the_sweep(deck):
    with Terminal("live", *THROUGH_DECK) as screen:
        screen.expect("JACK")
        screen.press("M")
        screen.expect("Enter start")
        deck.listen(0.1)  # the sound fades out
        turns = [(0.1, lambda: screen.press("Down", "Down", "Left", "Right", "Left"))]
        assert not deck.play(noise(0.6), cues=turns).any()

        screen.press("Enter")
        screen.expect("Enter measure")
        screen.press("Enter")
        wait_for(lambda: deck.listen(0.1).any(), "the sweep")
        screen.press("g")
        screen.expect("set up again")
        assert not deck.listen(0.3)[-4800:].any()

        screen.press("Escape")
        screen.expect("Nodes")
        assert level_db(deck.play(noise(0.6))) > -40


def test_a_cabinet_is_browsed_outlasts_presets_and_is_resumed():
    os.mkdir("cabs")
    save("cabs/greenback.wav", decaying_noise(0.01, 0.02))
    with Terminal("live", "--demo") as screen:
        screen.expect("Nodes")
        screen.type("Cgcabs\r")
        screen.expect("greenback.wav")
        screen.press("Down")
        screen.expect("CAB")
        screen.press("Escape")
        screen.expect_no("CAB")

        screen.type("C")
        screen.expect("greenback.wav")
        screen.press("Down", "Enter")
        screen.expect("CAB", "Nodes")
        screen.command("set volume_db -7")
        screen.command("preset plate")
        screen.press("u", "End")
        screen.expect("CAB", "greenback.wav", "-7.0 dB")
        screen.press("q")
        screen.finish()

    with Terminal("live", "--demo") as screen:
        screen.expect("Press y to resume", "greenback.wav")
        screen.press("y", "End")
        screen.expect("CAB", "-7.0 dB")


def test_raw_asks_before_it_is_turned_on():
    with Terminal("live", "--demo") as screen:
        screen.expect("Nodes")
        screen.press("End", *["Up"] * 8, "Right")
        screen.expect("20 dB louder")
        screen.press("Right", "Enter")
        assert re.search(r"Raw +off", screen.expect_no("20 dB louder"))
        screen.press("Enter")
        screen.type("yes\r")
        screen.until(lambda text: re.search(r"Raw +on\b", text))
