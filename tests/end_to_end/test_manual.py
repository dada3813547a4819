"""The examples and links of the README, the docs and --help."""
import re
import shlex
from pathlib import Path

import pytest
from scipy.signal import fftconvolve

from jack_rig import Live
from program import ROOT, refusal, succeed
from sounds import decaying_noise, load, noise, save

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
OUTPUT_AT = {"render": 2, "impulse": 1, "reshape": 2, "sweep": 1, "deconvolve": 3, "analyze": None}
HARDWARE_FLAGS = [
    *("--backend", "--device", "--input-device", "--output-device"),
    *("--input", "--output", "--midi"),
]


def calls_in(text):
    """The words after the program's name, in each line that runs it."""
    found = re.findall(r"(?:^|\| )\s*(?:tailroom|tools/run)\b([^#>\n]*)", text, re.MULTILINE)
    return [shlex.split(words.replace("*", "1")) for words in found]


def make_inputs(words):
    if words[0] == "deconvolve":
        if not Path(words[1]).exists():
            succeed("sweep", words[1], "--seconds", 2)
        save(words[2], fftconvolve(load(words[1]), decaying_noise(0.5, 0.6) / 4, axes=0))
    for index, word in enumerate(words):
        if Path(word).exists() or index == OUTPUT_AT[words[0]] and "wet/" not in words:
            continue
        if word.endswith(".txt") and words[index - 1] != "--response":
            Path(word).write_text("20 -1\n1000 0\n20000 2\n")
        elif word.endswith(".wav"):
            channels = 4 if "ir.layout=bformat" in words else 2
            save(word, noise(0.2) if "dry" in word else decaying_noise(1.5, 2, channels))


def on_the_clock(words):
    """Without the flags that name hardware. Channel numbers stay."""
    kept = []
    rest = iter(words)
    for word in rest:
        value = next(rest) if word in HARDWARE_FLAGS else ""
        if word not in HARDWARE_FLAGS:
            kept.append(word)
        elif re.fullmatch(r"[\d,]+", value):
            kept += [word, value]
    return [*kept, "--backend", "clock", "--headless"]


def try_call(words):
    name = words[0] if words and not words[0].startswith("-") else "live"
    if name in OUTPUT_AT and "-" not in words:
        make_inputs(words)
        succeed(*words)
    elif name == "live":
        for word in words:
            if word.endswith(".wav") and not Path(word).exists():
                save(word, decaying_noise(1.5, 2))
        succeed(*on_the_clock(words), input="quit\n")
    elif name == "measure":
        # A calibration is read after all flags and the device, and before anything sounds.
        assert "absent.txt" in refusal(1, *on_the_clock(words), "--calibration", "absent.txt")
    elif name == "ctl" and "watch" not in words:
        instance = words[1:3] if words[1] == "--name" else []
        with Live(*instance, "--backend", "clock"):
            succeed(*words)
    else:
        succeed(*words, "--help")


def test_an_example_with_a_wrong_value_fails():
    for words in (["--preset", "nonsense"], ["--rt", "banana"], ["measure", "a.wav", "--to", "x"]):
        with pytest.raises(AssertionError):
            try_call(words)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_has_examples_that_run_and_links_that_lead_somewhere(page, monkeypatch):
    text = page.read_text()
    for number, block in enumerate(re.findall(r"```sh\n(.*?)```", text, re.DOTALL)):
        Path(Path.home(), str(number)).mkdir()
        monkeypatch.chdir(Path.home() / str(number))
        for words in calls_in(block):
            try_call(words)

    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("name", ["live", "measure", "ctl", *OUTPUT_AT])
def test_the_examples_of_the_help_run(name):
    calls = calls_in(succeed(name, "--help").stdout.split("Example:")[1])
    assert calls
    for words in calls:
        try_call(words)


def test_every_live_command_is_in_the_manual():
    listing = succeed("--headless", "--backend", "clock", input="help\nquit\n").stdout
    manual = (ROOT / "docs/commands.md").read_text()
    assert [line for line in listing.splitlines() if f"`{line.split()[0]}" not in manual] == []
