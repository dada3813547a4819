"""Playing on the screen, in a real terminal."""
import re
import signal
import time
from pathlib import Path

import pytest

from program import refusal
from terminal_rig import DRAG, LEFT_BUTTON, WHEEL_DOWN, WHEEL_UP, Terminal

PRESET = """
[preset]
format = 1
rt = 2
mix = 0.3
[combs]
type = comb-bank
delays_ms = 29.7 37.1 41.1 43.7
"""
OWN_PRESETS = Path(".config/tailroom/presets")


def playing(*flags, **options):
    Path("four.ini").write_text(PRESET)
    return Terminal("live", "--demo", *(flags or ("--preset", "four.ini")), **options)


@pytest.fixture
def screen(request):
    with playing(TERM=getattr(request, "param", "tmux-256color")) as terminal:
        terminal.expect("RT 2.00 s")
        yield terminal


def figure(text, name):
    found = re.search(rf"{name} +([\d.]+)", text)
    return float(found[1]) if found else 0


def test_everything_is_there_at_80_by_24(screen):
    parts = ("EDT", "Mix 30%", "combs", "Delays", "In ", "Out ", "clip", "48 kHz", "period")
    text = screen.expect(*parts, "latency", "load", "xruns", "? keys", "No sound device", "■")
    assert "ALSA" not in text
    screen.until(lambda text: figure(text, "measured") == pytest.approx(2, rel=0.1))


def test_keys_turn_type_reset_and_undo(screen):
    screen.press("Right")
    fine = figure(screen.expect_no("RT 2.00 s"), "RT")
    screen.press("r")
    screen.expect("RT 2.00 s")
    screen.press("PPage")
    coarse = figure(screen.expect_no("RT 2.00 s"), "RT")
    assert 2 < fine < coarse

    screen.press("Down", "Down")
    screen.type("45\r")
    screen.expect("Mix 45%", "four *")
    screen.press("u")
    screen.expect("Mix 30%")
    screen.press("U")
    screen.expect("Mix 45%")


def test_a_list_is_edited_as_text(screen):
    screen.press("Tab", "Tab", "Tab", "Enter")
    screen.expect("combs.delays_ms: 29.7 37.1 41.1 43.7")
    screen.press("C-u")
    screen.type("11 13\r")
    screen.until(lambda text: re.search("Delays +11 13 ", text))


def test_a_dial_that_is_not_offered_says_why():
    with playing("--preset", "vibrato") as screen:
        reason = refusal(2, "impulse", "out.wav", "--preset", "vibrato", "--rt", 2)
        assert not figure(screen.expect("Mix"), "RT")
        screen.press("Home")
        screen.until(
            lambda text: len(line := text.splitlines()[-2].strip()) > 20 and line in reason
        )


def test_switches_light_their_lamps(screen):
    for key, lamp in (("b", "BYPASSED"), ("m", "MUTED"), ("a", "a/B")):
        screen.press(key)
        screen.expect(lamp)
        screen.press(key)
        screen.expect_no(lamp)


def test_freeze_and_panic_have_keys():
    with playing("--preset", "ambient-wash") as screen:
        screen.expect("RT 12")
        screen.press("f")
        screen.expect("FROZEN")
        screen.press("x")
        screen.expect("every tail is silenced")
        screen.expect_no("FROZEN")


def test_taps_set_the_delay():
    with playing("--preset", "echo") as screen:
        screen.until(lambda text: figure(text, "Delay") == 200)
        screen.press("t")
        screen.expect("tap again")

        def tap_until_there_is_a_tempo(text):
            if "beats a minute" in text:
                return True
            screen.press("t")
            time.sleep(0.4)
            return False

        text = screen.until(tap_until_there_is_a_tempo)
        beats = float(re.search(r"([\d.]+) beats a minute", text)[1])
        shown, unit = re.search(r"Delay +([\d.]+) (m?s)", text).groups()
        assert float(shown) / (1000 if unit == "ms" else 1) == pytest.approx(60 / beats, rel=0.03)


def test_brackets_step_through_the_set_list(screen):
    screen.command("setlist plate, slapback, chorus")
    for key, name in (("]", "plate"), ("]", "slapback"), ("[", "plate"), ("[", "chorus")):
        screen.press(key)
        screen.until(lambda text: name in text.splitlines()[0], name)


def test_the_plot_follows_the_knobs_in_every_view(screen):
    screen.expect("-60 dB", "⠢")
    screen.command("set rt 4")
    screen.expect("original")
    for label in ("-100%", "20 Hz", "125"):
        screen.press("v")
        screen.expect(label)
    screen.until(lambda text: len(re.findall(r" (3\.[89]|4\.[01])\d? ", text)) >= 6)


@pytest.mark.parametrize("screen", ["tmux-256color", "xterm-256color"], indirect=True)
def test_the_mouse_clicks_drags_and_turns(screen):
    screen.expect("No sound device")
    left, row = screen.place_of("Mix 30%")
    slider = screen.text().splitlines()[row + 4]
    screen.mouse(LEFT_BUTTON, slider.rindex("●") + 5, row + 4)
    screen.until(lambda text: 45 < figure(text, "Mix") < 65)
    screen.mouse(DRAG, 79, row)
    screen.expect("Mix 100%")
    screen.mouse(LEFT_BUTTON, 79, row, release=True)
    screen.mouse(WHEEL_DOWN, left, row + 1)
    screen.expect("Mix 99%")
    screen.mouse(WHEEL_UP, 5, row + 1)
    screen.until(lambda text: figure(text, "RT") > 2)
    screen.click(*screen.place_of("Spectrum"))
    screen.expect("20 Hz")
    screen.click(*screen.place_of("m mute"))
    screen.expect("MUTED")


def test_the_command_line_completes_recalls_and_shows_long_results(screen):
    screen.type(":set mi\t20%\r")
    screen.expect("Mix 20%")
    screen.press(":", "Up", "Left", "BSpace", "5", "Enter")
    screen.expect("Mix 25%")
    screen.command("help")
    screen.expect("set KEY VALUE", "scroll")
    screen.press("End")
    screen.expect("quit")
    screen.command("status")
    screen.expect('"mix"')


def test_a_long_error_can_be_read_to_its_end(screen):
    screen.command("ir " + "/".join(["very-long-folder"] * 40))
    screen.expect("w shows all")
    screen.press("w")
    screen.until(lambda text: "very-long-folder" * 40 in re.sub(r"[\s│/]", "", text))


def test_every_mode_survives_every_size(screen):
    modes = {
        "z": "Decay",
        "?": "On stage",
        "p": "Presets",
        "n": "Remove",
        "i": "../",
        "d": "demo phrase",
    }
    for key, sign in {**modes, "c": "Set list", "M": "Settings", ":": "complete"}.items():
        screen.type(key)
        screen.expect(sign)
        for columns, rows in ((12, 3), (1, 1), (200, 2), (3, 60), (64, 14), (200, 60)):
            screen.resize(columns, rows)
            screen.press("Home")
            screen.until(lambda text: columns < 12 or text.strip())
        screen.expect(sign, "Out L" if key in "zpnidc:" else "tailroom")
        screen.press("Escape")
        screen.expect("Nodes", "p presets")
    screen.command("set rt 3.75")
    screen.expect("RT 3.75 s")


def test_a_tiny_terminal_still_shows_the_dials():
    with playing(size=(12, 3)) as screen:
        screen.press("Home")
        screen.expect("2.00 s", "EDT", "30%")


# For the Linux console, curses would load libgpm, which leaks a few bytes.
@pytest.mark.parametrize(
    "setting", [{"LC_ALL": "C"}, {"TERM": "linux", "NCURSES_GPM_TERMS": "none"}]
)
def test_ascii_stands_in_for_lines_and_dots(setting):
    with playing(**setting) as screen:
        text = screen.expect("RT 2.00 s", "|_|", "**", "+--")
        assert text.isascii() and text.count("?") == 1


@pytest.mark.parametrize("setting", [{}, {"NO_COLOR": "1"}, {"TERM": "vt100"}])
def test_colour_is_optional_and_never_the_background(setting):
    with playing(**setting) as screen:
        screen.expect("RT 2.00 s")
        styles = re.findall("\033\\[([\\d;]*)m", screen.text("-e"))
        codes = {int(code) for style in styles for code in re.sub(r";5;\d+", "", style).split(";")}
        assert 7 in codes
        assert not codes & set(range(40, 49))
        assert bool(codes & set(range(30, 39))) == (not setting)


def test_quitting_asks_only_about_a_preset_of_ones_own():
    with playing("--preset", "schroeder") as screen:
        screen.command("set rt 3")
        screen.expect("schroeder *")
        screen.press("q")
        assert screen.finish() == 0 and screen.is_restored()

    with playing("--preset", "schroeder") as screen:
        screen.expect("schroeder")
        screen.type("sÉglise\r")
        screen.command("set rt 3.5")
        screen.press("q")
        screen.expect("Église has unsaved edits")
        screen.press("Escape")
        screen.expect_no("unsaved")
        screen.press("q", "s")
        assert screen.finish() == 0
    assert re.search(r"rt *= 3.5\b", (OWN_PRESETS / "Église.ini").read_text())


def test_the_last_sound_is_offered_at_the_next_start():
    with playing("--preset", "schroeder") as screen:
        screen.command("set rt 3.25")
        screen.expect("RT 3.25 s")
    with Terminal("live", "--demo") as screen:
        screen.expect("Press y to resume")
        screen.press("y")
        screen.expect("RT 3.25 s")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_restores_the_terminal(screen, number):
    screen.signal(number)
    assert screen.finish() == 0 and screen.is_restored()


def test_a_closed_terminal_ends_it_with_no_signal(screen):
    screen.hang_up()
    assert screen.finish() == 0


def test_it_is_not_suspended_and_unknown_keys_do_nothing(screen):
    screen.signal(signal.SIGTSTP)
    screen.type("\033[99;9m")
    screen.press("C-s", "C-z")
    assert "MUTED" not in screen.expect("not suspended")


def test_without_a_usable_terminal_it_names_the_remedy():
    assert "--headless" in refusal(2, "live", "--demo")
    with playing(TERM="dumb") as screen:
        assert screen.finish() == 2
        screen.expect("'dumb'")


@pytest.mark.parametrize("by_key", [False, True])
def test_a_resize_to_the_same_size_or_ctrl_l_repaints_everything(screen, by_key):
    screen.expect("q quit")
    with open(screen.state("pane_tty"), "w") as terminal:
        terminal.write("\033[2J")
    screen.expect_no("q quit")
    screen.press("C-l") if by_key else screen.signal(signal.SIGWINCH)
    screen.expect("q quit")
