"""--plot: the formats, what lands on the page, and responses that are hard to draw."""
import json
import os
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy
import pytest
from program import refusal, succeed
from sounds import RATE, decaying_noise, noise, save

SVG = "{http://www.w3.org/2000/svg}"
BLUE = (0, 45, 70)
ORANGE = (84, 37, 0)
DETAILS = ("--decays", "--modes", "--reflections", "--distortion")
DETAIL_TITLES = ("Decay curves", "Room modes", "Early reflections", "Harmonic distortion")


@pytest.fixture
def room():
    return save("room.wav", decaying_noise(0.5, 0.7))


def curves(path, colour):
    """The points of the long, opaque lines of one colour, given in percent, in drawing order."""
    found = []
    for element in ElementTree.parse(path).iter(SVG + "path"):
        look = " ".join(f"{key}:{value};" for key, value in element.attrib.items() if key != "d")
        stroke = re.search(r"stroke:rgb\((.*?)\)", look)
        points = numpy.array(re.findall(r"[ML] (\S+) (\S+)", element.get("d")), float)
        if stroke and "stroke-opacity:1;" in look and len(points) > 20:
            if tuple(round(float(part.strip(" %"))) for part in stroke[1].split(",")) == colour:
                found.append(points)
    return found


@pytest.mark.parametrize(
    "name, start", [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")]
)
def test_the_extension_picks_the_format(room, name, start):
    assert "Broadband" in succeed("analyze", room, "--plot", name).stdout
    assert Path(name).read_bytes().startswith(start)


def test_an_existing_plot_needs_force(room):
    Path("a.svg").write_text("mine")
    assert "--force" in refusal(1, "analyze", room, "--plot", "a.svg")
    assert "--force" in refusal(1, "reshape", room, "out.wav", "--rt", 1, "--plot", "a.svg")
    assert Path("a.svg").read_text() == "mine" and not Path("out.wav").exists()
    succeed("analyze", room, "--plot", "a.svg", "--force")
    assert curves("a.svg", BLUE)


def pages(*words):
    """The text of each page of the PDF."""
    succeed("analyze", *words, "--plot", "a.pdf", "--force")
    text = subprocess.check_output(["pdftotext", "-layout", "a.pdf", "-"], text=True)
    return text.replace("\u2212", "-").split("\f")[:-1]


def test_the_first_page_has_the_title_and_the_figures(room):
    first, *others = pages(room, "--title", "Hall <B> & stage")
    channel = json.loads(succeed("analyze", room, "--json").stdout)["channels"][0]
    version = succeed("--version").stdout.split()[:2]

    assert b"595.276 x 841.89 pts (A4)" in subprocess.check_output(["pdfinfo", "a.pdf"])
    assert first.startswith("Hall <B> & stage") and " ".join(version) in first
    assert re.search(r"\d\.\d\d", first.split("Mid RT")[1])[0] == f"{channel['t_mid']:.2f}"
    for band in channel["bands"][1:4]:
        cells = re.search(rf"{band['hz']} Hz (.*)", first)[1].replace("?", "").split()
        assert (cells[2], cells[4]) == (f"{band['t30']:.2f}", f"{band['c80']:.1f}")
    assert f"Page 1 of {1 + len(others)}" in first and "Method" in others[-1]


def test_a_survey_lists_every_position():
    names = [save(f"seat{i}.wav", decaying_noise(0.2, 0.2, 2, i, 16000), 16000) for i in range(30)]
    text = "".join(pages(*names))
    assert all(re.search(rf"{name}, ch\. 2 +0\.\d", text) for name in names)
    assert "Standard deviation" in text and "mean of 60 positions" in text


def test_a_comparison_shows_the_change_the_echo_and_the_details(room):
    before = decaying_noise(1, 1.3)
    before[[0, RATE // 5]] += 20 * before[:100].std()
    text = "".join(pages(room, "--against", save("before.wav", before), *DETAILS))

    assert re.search(r"Change +-0\.\d\d\*", text) and re.search(r"JND +0\.0[45]", text)
    assert "Echo: 200 ms" in text and "After: No echo" in text
    assert all(f"{title} After" in re.sub(" +", " ", text) for title in DETAIL_TITLES)


def test_interrupted_noise_is_not_declared_free_of_echoes():
    stopped = noise(3)
    stopped[2 * RATE :] *= 1e-6 ** (numpy.arange(RATE) / RATE)[:, None]
    first = pages(save("noise.wav", stopped))[0]
    assert "interrupted noise" in first and "not looked for" in first and "No echo" not in first


def test_twice_the_rt_is_drawn_at_half_the_slope(room):
    succeed("reshape", room, "out.wav", "--rt", 1, "--plot", "a.svg")

    def slope(colour):
        decay = curves("a.svg", colour)[0]
        upper_half = decay[decay[:, 1] < decay[:, 1].mean()]
        return numpy.polyfit(*upper_half.T, 1)[0]

    assert slope(BLUE) / slope(ORANGE) == pytest.approx(2, rel=0.05)


AWKWARD = {
    "one sample": (numpy.ones((1, 1)), 48000),
    "a lone echo": (numpy.eye(1, 8000, 0).T + 0.5 * numpy.eye(1, 8000, 7999).T, 8000),
    "steady noise": (noise(0.3), 48000),
    "a constant": (numpy.full((2000, 1), 1e30), 384000),
    "a silent channel": (decaying_noise(0.2, 0.2, 2) * [0, 1e-30], 44100),
    "ten channels": (decaying_noise(0.1, 0.1, 10), 16000),
}


@pytest.mark.parametrize("kind", AWKWARD)
def test_any_sound_can_be_drawn(kind):
    succeed("analyze", save("in.wav", *AWKWARD[kind]), "--plot", "a.svg", *DETAILS)
    assert "nan" not in re.sub('base64,[^"]*', "", Path("a.svg").read_text())
    assert len(list(ElementTree.parse("a.svg").iter(SVG + "use"))) > 300


def test_many_files_with_odd_names_can_be_drawn(room):
    names = [
        '<b>&"',
        "\x1b[31m",
        "\ufffe\ufdd0\U0001ffff",
        os.fsdecode(b"\xff"),
        "w" * 250,
        *"abcde",
    ]
    for name in names:
        os.link(room, name)
    succeed("analyze", *names, "--plot", "a.svg", "--reflections")
    assert curves("a.svg", BLUE) and curves("a.svg", ORANGE)
