"""Help, wrong calls, and text that people type."""
import os
import re
import subprocess
from pathlib import Path

import pytest

from program import PROGRAM, attempt, refusal, succeed
from sounds import noise, save

PRESET = """[preset]
format = 1
description = Église
rt = 1.5
mix = 0.3
[combs]
type = comb-bank
delays_ms = 29.7 37.1
[tone]
type = filter
high_cut_hz = 4000
"""


def subcommands():
    return re.findall(r"^  (\w+)  ", succeed("--help").stdout, re.MULTILINE)


def test_every_command_has_help_with_an_example():
    assert len(subcommands()) == 13
    for name in subcommands():
        text = succeed(name, "--help").stdout
        assert text.startswith(f"Usage: tailroom {name}")
        assert "tailroom" in text.split("Example:")[1]
    assert re.fullmatch(r"tailroom [\d.]+\n", succeed("--version").stdout)


@pytest.mark.parametrize(
    "words, cause",
    [
        ("rendr", "did you mean 'render'"),
        ("volume", "'tailroom --help' lists them"),
        ("impulse o.wav --zebra", "unknown flag '--zebra'; --help lists them"),
        ("impulse o.wav --preset zebra", "'tailroom presets' lists them"),
        ("render in.wav", "needs IN... OUT"),
        ("presets all", "does not expect 'all'"),
        ("impulse o.wav --prest hall", "did you mean '--preset'"),
        ("impulse o.wav --rt", "--rt needs a value"),
        ("impulse o.wav --rt long", "--rt: 'long' is not a number"),
        ("impulse o.wav --mix 30", "percentage"),
        ("impulse o.wav --rate 100", "--rate"),
        ("impulse o.wav --preset hal", "did you mean 'hall'"),
        ("impulse o.wav --preset echo --rt 2", "no RT to turn"),
        ("impulse o.wav --preset schroeder --edt 1", "no EDT to turn"),
        ("impulse o.wav --preset echo --ir simulated", "no convolver"),
        ("impulse o.wav --set hall.size", "NODE.KEY=VALUE"),
        ("impulse o.wav --set hall.sise=1", "did you mean 'size'"),
        ("live --headless --demo --play x.wav", "keep one"),
    ],
)
def test_a_wrong_call_names_its_cause(words, cause):
    assert cause in refusal(2, *words.split())
    assert not Path("o.wav").exists()


def test_escape_codes_in_a_name_are_shown_and_not_obeyed():
    message = refusal(1, "impulse", "o.wav", "--ir", "\x1b[2Jgone.wav")
    assert "\\x1b[2Jgone.wav" in message and "\x1b" not in message


def test_presets_lists_the_users_own_beside_the_shipped_ones():
    folder = Path("elsewhere/tailroom/presets")
    folder.mkdir(parents=True)
    (folder / "mine.ini").write_text(PRESET)
    environment = {**os.environ, "XDG_CONFIG_HOME": str(Path("elsewhere").resolve())}
    listing = succeed("presets", env=environment).stdout
    assert re.search(r"^mine +\(yours\) Église$", listing, re.MULTILINE)
    assert re.search(r"^hall +\w", listing, re.MULTILINE)


def response_to(preset, **options):
    Path("mine.ini").write_bytes(preset)
    return succeed("impulse", "-", "--preset", "mine.ini", text=False, **options).stdout


def test_a_preset_sounds_the_same_however_it_was_saved_or_typed():
    with_units = PRESET.replace("1.5", "1500 ms").replace("0.3", "30%").replace("4000", "4k")
    forms = [
        *(PRESET.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        PRESET.replace("\n", "\r\n").encode(),
        PRESET.replace("\n", "  \n\n\t").encode(),
        PRESET.upper().encode(),
        PRESET.replace(".", ",").encode(),
        with_units.encode(),
    ]
    want = response_to(PRESET.encode())
    assert [response_to(form) == want for form in forms] == [True] * len(forms)


def test_a_locale_with_decimal_commas_changes_nothing():
    subprocess.run("localedef -i de_DE -f UTF-8 ./de_DE.UTF-8".split(), check=True)
    german = {**os.environ, "LOCPATH": os.getcwd(), "LC_ALL": "de_DE.UTF-8"}
    assert subprocess.check_output(["/usr/bin/printf", "%.1f", "1"], env=german) == b"1,0"
    assert response_to(PRESET.encode(), env=german) == response_to(PRESET.encode())


def test_an_existing_output_needs_force():
    before = Path(save("take.wav", noise(0.1))).read_bytes()
    assert "--force" in attempt("render", "take.wav", "take.wav").stderr
    assert Path("take.wav").read_bytes() == before
    succeed("render", "take.wav", "take.wav", "--force")
    assert len(Path("take.wav").read_bytes()) > 2 * len(before)


@pytest.mark.parametrize("crashes", [False, True])
def test_watch_fails_only_if_the_instance_crashes(crashes):
    live = [PROGRAM, "live", "--demo", "--headless", "--backend", "clock"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(live, **pipes) as instance:
        try:
            print("status", file=instance.stdin, flush=True)
            assert instance.stdout.readline()
            watcher = subprocess.Popen([PROGRAM, "ctl", "watch"], stderr=subprocess.PIPE, **pipes)
            assert watcher.stdout.readline()
        finally:
            instance.kill() if crashes else instance.terminate()
    message = watcher.communicate(timeout=60)[1]
    assert (watcher.returncode, "has crashed" in message) == (int(crashes), crashes)
