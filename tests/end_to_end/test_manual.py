"""The examples and links of the README, the docs and --help."""
import re
import shlex
from pathlib import Path

import pytest
from scipy.signal import fftconvolve

from program import ROOT, succeed
from sounds import decaying_noise, load, noise, save

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
OUTPUT_AT = {"render": 2, "impulse": 1, "reshape": 2, "sweep": 1, "deconvolve": 3, "analyze": None}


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


def try_call(words):
    """One that needs a device or a pipe has only its flags checked."""
    if words and words[0] in OUTPUT_AT and "-" not in words:
        make_inputs(words)
        succeed(*words)
    else:
        succeed(*words, "--help")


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


@pytest.mark.parametrize("name", ["live", "measure", *OUTPUT_AT])
def test_the_examples_of_the_help_run(name):
    calls = calls_in(succeed(name, "--help").stdout.split("Example:")[1])
    assert calls
    for words in calls:
        try_call(words)


def test_every_live_command_is_in_the_manual():
    listing = succeed("--headless", "--backend", "clock", input="help\nquit\n").stdout
    manual = (ROOT / "docs/commands.md").read_text()
    assert [line for line in listing.splitlines() if f"`{line.split()[0]}" not in manual] == []
