"""Other people's LV2 plug-ins as nodes and as the amplifier."""
import io
import json
import re
import subprocess
from pathlib import Path

import numpy
import pytest

from jack_rig import Live, wait_for
from program import PROGRAM, attempt, refusal, succeed
from sounds import RATE, decaying_noise, difference_db, level_db, load, noise, save
from terminal_rig import Terminal

OVERDRIVE = "http://drobilla.net/plugins/mda/Overdrive"
FIXTURE = "http://github.com/mikeoliphant/neural-amp-modeler-lv2"
CLOCK = ("--backend", "clock")


@pytest.fixture(autouse=True)
def plugins(monkeypatch):
    own = f"{PROGRAM.parent}/tests/lv2host:{PROGRAM.parent}/lv2"
    monkeypatch.setenv("LV2_PATH", f"{own}:/usr/lib/lv2")
    monkeypatch.setenv("ASAN_OPTIONS", "detect_leaks=0:alloc_dealloc_mismatch=0")  # theirs


def render(dry, *flags):
    succeed("render", save("dry.wav", dry), "wet.wav", "--force", *flags)
    return load("wet.wav")


def preset(nodes, head="mix = 1"):
    Path("own.ini").write_text(f"[preset]\nformat = 1\nraw = on\n{head}\n{nodes}")
    return "--preset", "own.ini"


def hosted(plugin, keys=""):
    return f"[node]\ntype = lv2\nplugin = {plugin}\n{keys}\n"


def status():
    return json.loads(succeed("ctl", "status").stdout)


@pytest.mark.parametrize(
    "plugin, channels, key, value",
    [
        (OVERDRIVE, 2, "drive", 0.7),
        ("http://plugin.org.uk/swh-plugins/foverdrive", 1, "drive", 2.5),
        ("http://guitarix.sourceforge.net/plugins/gxts9#ts9sim", 1, "fslider2_", 0.9),
    ],
)
def test_a_node_sounds_as_in_lv2apply(plugin, channels, key, value):
    dry = noise(0.3, 2)
    wet = render(dry, *preset(hosted(plugin, f"{key} = {value}")))[: len(dry)]
    for sides in [[0, 1]] if channels == 2 else [[0], [1]]:
        files = ("-i", save("in.wav", dry[:, sides]), "-o", "out.wav")
        subprocess.run(["lv2apply", *files, "-c", key, str(value), plugin], check=True)
        assert difference_db(wet[:, sides], load("out.wav")) < -90


def test_a_file_has_loaded_before_the_first_frame_and_the_tail_is_kept():
    dry, room = noise(0.2), save("room.wav", decaying_noise(0.4, 0.4, 2))
    want = render(dry, "--ir", room, "--mix", 1)
    got = render(dry, *preset(hosted("urn:tailroom:reverb", "mix = 1\nfile = room.wav")))
    assert len(want) - 1 <= len(got) < len(want) + RATE // 10
    assert difference_db(got[: len(want)], want) < -90


def test_a_model_and_the_tempo_reach_the_plugin_and_its_chatter_stays_out_of_a_pipe():
    dry = noise(0.1)
    Path("half.nam").write_text("0.5")
    flags = ("--amp", "half.nam", *preset("[tone]\ntype = filter", "mix = 0"))
    piped = succeed("render", save("dry.wav", dry), "-", *flags, text=False)
    assert difference_db(load(io.BytesIO(piped.stdout))[: len(dry)], dry / 2) < -120
    assert b"chatter" not in piped.stdout + piped.stderr
    wet = render(dry, *preset(hosted("fixture")), "--tempo", 250)
    assert difference_db(wet[: len(dry)], dry / 4) < -120


def test_a_plugin_first_runs_when_its_threads_have_started(monkeypatch):
    monkeypatch.setenv("FIXTURE_STARTS_A_THREAD", "1")
    dry = noise(0.1)
    assert difference_db(render(dry, *preset(hosted("fixture")))[: len(dry)], dry) < -120


def test_verbose_shows_a_plugins_log():
    with Live(*CLOCK, "--amp", "fixture", "--verbose") as live:
        live.await_message("logged chatter")
    flags = ("render", save("dry.wav", noise(0.1)), "wet.wav", "--amp", "fixture", "--verbose")
    assert "logged chatter" in succeed(*flags).stderr


def test_a_file_that_the_plugin_fails_to_load_is_refused():
    Path("empty.nam").touch()
    flags = ("render", save("dry.wav", noise(0.1)), "wet.wav", "--amp", "empty.nam")
    assert re.search("cannot load .*empty.nam", refusal(1, *flags))


@pytest.mark.parametrize("block", [1, 100, 8192])
def test_parallel_paths_and_the_dry_sound_wait_for_a_late_plugin(block):
    dry = noise(0.1)
    nodes = hosted(FIXTURE, "frames = 333") + "[sum]\ntype = filter\nfrom = node input\n"
    for bypass in ("off", "on"):
        flags = (*preset(nodes, "mix = 0.5"), "--set", f"node.bypass={bypass}", "--block", block)
        said = succeed("render", save("dry.wav", dry), "wet.wav", "--force", *flags).stderr
        assert "'Fixture' has a latency of 6.9 ms" in said
        want = numpy.vstack([numpy.zeros((333, 1)), 3 * 0.5**0.5 * dry])
        assert difference_db(load("wet.wav")[: len(want)], want) < -120


def test_nan_goes_no_further_and_the_plugin_comes_back():
    dry = noise(2)
    dry[1000] = 1
    wet = render(dry, *preset(hosted(FIXTURE, "port_type = on")))
    assert numpy.isfinite(wet).all() and not wet[1000 : RATE // 2].any()
    assert difference_db(wet[-RATE // 2 :], dry[-RATE // 2 :]) < -120


def test_what_cannot_be_played_is_refused_by_name_and_the_sound_plays_on(monkeypatch):
    assert OVERDRIVE in succeed("plugins", "OVERDRIVE").stdout
    assert not re.search("DX10|Needy", succeed("plugins").stdout)
    with Live(*CLOCK, "--amp", "mda overdrive"):
        for source, words in (
            ("urn:none:such", "'urn:none:such' is not installed"),
            ("MDA DX10", "an instrument"),
            ("needy", "needs urn:fixture:feature"),
            ("claen", "did you mean 'clean'"),
        ):
            assert words in attempt("ctl", "amp", source).stderr
        assert status()["amp"] == "MDA Overdrive"
    monkeypatch.setenv("LV2_PATH", str(Path.cwd()))
    assert "guitarix-lv2" in refusal(1, "render", "in.wav", "out.wav", "--amp", "driven")
    assert FIXTURE in refusal(1, "render", "in.wav", "out.wav", "--amp", "model.nam")


def test_the_shipped_amplifiers_keep_the_level_and_shut_out_hiss():
    tone = 0.1 * numpy.sin(2 * numpy.pi * 220 * numpy.arange(RATE) / RATE)[:, None]
    for name, least, most in (("clean", 0, 0.02), ("driven", 0.05, 1)):
        wet = render(numpy.vstack([noise(1, level=1e-4), tone]), "--amp", name, "--mix", 0)
        hiss, note = wet[RATE // 2 : RATE], wet[3 * RATE // 2 : 2 * RATE, 0]
        power = abs(numpy.fft.rfft(note)) ** 2
        assert level_db(hiss) < -100 and abs(level_db(note) - level_db(tone)) < 6
        assert least < (power[220::110].sum() / power[110]) ** 0.5 < most


def test_a_plugin_is_added_given_its_own_preset_undone_and_saved():
    with Live(*CLOCK, "--demo", "--preset", "slapback"):
        for line in ("add lv2 pedal", "set pedal.plugin MDA ThruZero", "panic"):
            succeed("ctl", *line.split())
        plain = status()["nodes"]["pedal"]
        succeed("ctl", "set", "pedal.preset", "Mad Modulator")
        chosen = status()["nodes"]["pedal"]
        assert chosen["rate"] == 0.75 != plain["rate"]
        succeed("ctl", "undo")
        assert status()["nodes"]["pedal"] == plain
        for line in ("redo", f"set pedal.rate {plain['rate']}", "save mine", "preset hall"):
            succeed("ctl", *line.split())
        succeed("ctl", "preset", "mine")
        assert status()["nodes"]["pedal"] == {**chosen, "rate": plain["rate"]}
        succeed("ctl", "map", "cc 5 pedal.depth_mod 0.2 0.8")
        assert "pedal.depth_mod from 0.20 to 0.80" in succeed("ctl", "map").stdout
        assert "did you mean" in attempt("ctl", "map", "cc 6 pedal.depth_mud").stderr


def test_resume_leaves_out_a_plugin_that_has_crashed_it(monkeypatch):
    live = ("--headless", *CLOCK, "--resume")
    succeed(*live, "--amp", FIXTURE, "--set", "amp.lv2.frames=7", input="quit\n")
    monkeypatch.setenv("FIXTURE_CRASHES", "1")
    assert attempt(*live).returncode < 0
    for _ in range(2):
        assert "plug-ins loaded" in attempt(*live, input="status\nquit\n").stderr
    monkeypatch.delenv("FIXTURE_CRASHES")
    with Live(*CLOCK, "--resume"):
        succeed("ctl", "resume")
        assert status()["amp"] == "Fixture"
        wait_for(lambda: not list(Path().rglob("resuming-plugins")))


def test_a_next_song_whose_plugin_crashes_does_so_only_once(monkeypatch):
    preset(hosted(FIXTURE))
    live = ("--headless", *CLOCK, "--resume")
    succeed(*live, input="preset echo\nquit\n")
    monkeypatch.setenv("FIXTURE_CRASHES", "1")
    assert attempt(*live, input="setlist echo, own.ini, plate\n").returncode < 0
    with Live(*CLOCK, "--resume") as again:
        assert again.wait_until(lambda status: status["ready"])["ready"] == ["plate"]


def test_the_screen_offers_plugins_and_a_browser_for_their_files():
    Path("quiet.nam").write_text("0.1")
    with Terminal("live", "--demo", size=(120, 50)) as screen:
        screen.expect("Nodes")
        screen.type("n/lv2\r\r")
        screen.expect("Which plug-in?")
        screen.type("/fixture\r\r")
        screen.expect("Where does the plug-in go?")
        screen.press("Enter")
        screen.expect("added lv2", "Lateness", "Fault")
        screen.press("Down", "Down", "Down", "Enter")
        screen.expect("quiet.nam")
        screen.type("/quiet\r\r")
        assert "chatter" not in screen.expect("lv2.model is set")
