"""The LV2 bundle as hosts meet it. tests/plugin has a host of its own, for state and the worker."""
import os
import re
import subprocess

import pytest

from jack_rig import end_process, wait_for
from program import PROGRAM, ROOT, succeed
from sounds import decaying_noise, difference_db, load, noise, save

BUNDLE = PROGRAM.parent / "lv2/tailroom.lv2"
STEREO = "urn:tailroom:reverb"

# A sanitizer's build of the plug-in does not load in a host that was built without one.
pytestmark = pytest.mark.own_build


@pytest.fixture(autouse=True)
def lv2_path(monkeypatch):
    monkeypatch.setenv("LV2_PATH", f"{BUNDLE.parent}:/usr/lib/lv2")


def output_of(*words):
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def connect(server, source, destination):
    server.tool("jack_connect", source, destination, check=False)
    return destination in server.connections(source)


def test_the_turtle_is_valid():
    assert "Found 0 errors" in output_of("lv2_validate", *BUNDLE.glob("*.ttl"))


@pytest.mark.parametrize("uri, inputs", [(STEREO, 2), (f"{STEREO}-mono", 1)])
def test_a_host_lists_the_ports_and_every_shipped_preset(uri, inputs):
    listing = output_of("lv2info", uri)
    assert re.findall(r"Symbol: +(in_\d)", listing) == ["in_1", "in_2"][:inputs]
    lines = [line.strip() for line in listing.splitlines()]
    for preset in ROOT.glob("presets/*.ini"):
        assert re.search(r"^name = (.*)", preset.read_text(), re.MULTILINE)[1] in lines


def test_it_exports_only_its_descriptor_and_links_no_backend_or_screen():
    binary = BUNDLE / "tailroom.so"
    names = output_of("nm", "-D", "--defined-only", "--format=just-symbols", binary)
    assert names.split() == ["lv2_descriptor"]
    assert not re.search("portaudio|jack|pipewire|asound|curses|cairo", output_of("ldd", binary))


def test_jalv_plays_a_saved_room_as_render_does(server, deck):
    os.mkdir("song")
    save("song/room.wav", decaying_noise(0.2, 0.25, 2))
    with open("song/state.ttl", "w") as state:
        state.write(
            f"""@prefix lv2: <http://lv2plug.in/ns/lv2core#> .
            <> a <http://lv2plug.in/ns/ext/presets#Preset> ; lv2:appliesTo <{STEREO}-mono> ;
            <http://lv2plug.in/ns/ext/state#state> [ <{STEREO}#file> <room.wav> ] ."""
        )
    played = noise(0.5)
    save("in.wav", played)
    succeed("render", "in.wav", "out.wav", "--ir", "song/room.wav", "--mix", 0.5)

    words = ["jalv", "-i", "-n", "plug", "-c", "mix=0.5", "-l", os.path.abspath("song")]
    jalv = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
    try:
        # JACK refuses a connection until the client is active.
        wait_for(lambda: connect(server, "player:out_1", "plug:in_1"), "jalv")
        server.connect("plug:out_1", "recorder:in_1")
        server.connect("plug:out_2", "recorder:in_2")
        deck.listen(0.1)
        heard = deck.play(played)
    finally:
        end_process(jalv)
    assert difference_db(heard, load("out.wav")[: len(heard)]) < -80
