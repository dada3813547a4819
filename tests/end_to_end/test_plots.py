"""--plot: the formats, what lands on the page, and responses that are hard to draw."""
import os
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy
import pytest
from program import refusal, succeed
from sounds import decaying_noise, noise, save

SVG = "{http://www.w3.org/2000/svg}"
BLUE = (0, 45, 70)
ORANGE = (84, 37, 0)
DETAILS = ("--decays", "--modes", "--reflections", "--distortion")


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


def spelling(letters):
    """Where each letter first comes, which tells a text although the file has only glyphs."""
    return [letters.index(letter) for letter in letters]


def test_the_single_numbers_stand_on_the_first_page(room):
    table = succeed("analyze", room, "--plot", "a.svg").stdout
    found = re.search(r"(Mid RT) (.*?)    (Bass ratio) (.*?)    (STI) (.*)", table)
    rows = {}
    for glyph in ElementTree.parse("a.svg").iter(SVG + "use"):
        if glyph.get("y"):
            name = glyph.get("{http://www.w3.org/1999/xlink}href")
            rows.setdefault(round(float(glyph.get("y"))), []).append((float(glyph.get("x")), name))
    drawn = [spelling([name for _, name in sorted(row)]) for row in rows.values()]
    assert spelling("".join(found.groups())) in drawn


def test_twice_the_rt_is_drawn_at_half_the_slope(room):
    succeed("reshape", room, "out.wav", "--rt", 1, "--plot", "a.svg")

    def slope(colour):
        decay = curves("a.svg", colour)[1]  # the first is the waveform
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
