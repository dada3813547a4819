"""Building a sound on the screen, and finding one."""
import re

from program import ROOT, succeed
from terminal_rig import Terminal


def test_a_delay_is_added_in_line_before_a_reverb_saved_and_removed():
    with Terminal("live", "--demo", "--preset", "spring") as screen:
        screen.expect("Tension")
        screen.type("n\r")
        screen.expect("Where does the delay go?")
        screen.press("Enter")
        screen.expect("added delay", "delay in line", "Feedback")
        screen.type("450\r")
        screen.until(lambda text: re.search("Delay +450", text))
        screen.command("save mine")
        screen.expect("saved")

        screen.type("n/remove delay\r\r")
        screen.expect("removed delay")
        screen.expect_no("Feedback")
        screen.press("u")
        screen.expect("Feedback")
    succeed("impulse", "out.wav", "--preset", "mine", "--set", "delay.feedback=0.5")


def test_the_main_keys_come_first_and_e_shows_the_others():
    with Terminal("live", "--demo", size=(100, 50)) as screen:
        assert "Seed" not in screen.expect("Pre-delay", "Treble decay", "Low cut")
        screen.press("Tab", "Tab", "Tab", "Down", "e")
        text = screen.expect("Seed", "size: scales every delay")
        assert text.index("Treble decay") < text.index("Bass below") < text.index("Seed")


def test_a_key_is_found_although_it_is_not_a_main_one():
    with Terminal("live", "--demo") as screen:
        screen.expect("Nodes")
        screen.type("/seed\r")
        screen.expect("Seed", "seed: ")


def test_the_browser_groups_presets_as_the_manual_does():
    manual = (ROOT / "docs" / "presets.md").read_text()
    for_stage = re.findall(r"(?m)^\| `([a-z-]+)`", manual.partition("## From the literature")[0])
    with Terminal("live", "--demo", size=(100, 70)) as screen:
        screen.expect("Nodes")
        screen.press("p")
        by_use, _, textbook = screen.expect("Textbook", "schroeder").partition("Textbook")
    assert "spring" in for_stage and " schroeder " in textbook
    assert all(f" {name} " in by_use for name in for_stage)
