"""The LV2 bundle as hosts meet it. tests/plugin has a host of its own, for state and the worker."""
import os
import re
import subprocess

import numpy
import pytest
from scipy import signal

from jack_rig import end_process, wait_for
from program import PROGRAM, ROOT, succeed
from sounds import RATE, decaying_noise, difference_db, load, noise, save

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


def sound_numbers():
    port = output_of("lv2info", STEREO).split("Symbol:      in_2")[1]
    return {name: int(number) for number, name in re.findall(r'(\d+) = "(.*)"', port)}


@pytest.mark.parametrize("uri, inputs", [(STEREO, 2), (f"{STEREO}-mono", 1)])
def test_a_host_lists_the_ports_in_their_released_order_and_then_the_later_ones(uri, inputs):
    released = """rt edt mix level predelay bass_decay treble_decay freeze enabled freewheel
        rt_reached edt_reached control notify out_1 out_2""".split()
    released += ["in_1", "in_2"][:inputs]
    listing = output_of("lv2info", uri)
    assert re.findall(r"Symbol: +(\w+)", listing) == released + ["sound", "low_cut", "high_cut"]
    assert "Required Features" not in listing


def test_the_controls_at_rest_survive_a_host_that_shows_them_with_one_decimal():
    """Audacity reads its text fields back, and refuses a value that is then out of range."""
    ranges = r"Minimum: +(\S+)\s+Maximum: +(\S+)\s+Default: +(\S+)"
    found = [[*map(float, port)] for port in re.findall(ranges, output_of("lv2info", STEREO))]
    assert len(found) == 13
    for least, most, default in found:
        assert least <= round(default, 1) == default <= most


def test_every_shipped_preset_that_hosts_no_plugin_is_listed_and_keeps_its_number():
    """A new preset goes at the end of src/plugin/sound_list.h."""
    texts = [preset.read_text() for preset in ROOT.glob("presets/*.ini")]
    texts = [text for text in texts if not re.search(r"^type = lv2", text, re.MULTILINE)]
    names = {re.search(r"^name = (.*)", text, re.MULTILINE)[1] for text in texts}
    numbers = sound_numbers()
    assert set(numbers) == names | {"Chosen file"}
    assert names <= {line.strip() for line in output_of("lv2info", STEREO).splitlines()}
    assert [numbers[name] for name in ("Hall", "Slapback", "Vocal plate")] == [17, 32, 38]


def in_ffmpeg(controls):
    settings = "|".join(f"{symbol}={value}" for symbol, value in controls.items())
    effect = "lv2=p=" + STEREO.replace(":", r"\\:") + f":c={settings}"
    output_of("ffmpeg", "-y", "-i", "in.wav", "-af", effect, "-c:a", "pcm_f32le", "hosted.wav")
    return load("hosted.wav")


def in_lv2apply(controls):
    settings = [str(word) for pair in controls.items() for word in ("-c", *pair)]
    output_of("lv2apply", "-i", "in.wav", "-o", "hosted.wav", *settings, STEREO)
    return load("hosted.wav")


@pytest.mark.parametrize("host", [in_ffmpeg, in_lv2apply])
@pytest.mark.parametrize("name, rt", [("Slapback", 0), ("Simulated room", 0.5)])
def test_a_host_with_no_worker_plays_the_ports_values_from_the_first_sample(host, name, rt):
    save("in.wav", noise(0.3, 2))
    heard = host({"sound": sound_numbers()[name], "mix": 0.5, "rt": rt})
    flags = ["--preset", name.lower().replace(" ", "-"), "--mix", 0.5] + ["--rt", rt] * (rt > 0)
    succeed("render", "in.wav", "out.wav", *flags)
    assert difference_db(heard, load("out.wav")[: len(heard)]) < -80


def test_the_cuts_are_butterworth_filters_on_the_wet_sound_alone():
    dry = noise(0.3, 2)
    save("in.wav", dry)
    wet = in_ffmpeg({"mix": 1})
    for corner_hz, kind in ((300, "highpass"), (2000, "lowpass")):
        wet = signal.lfilter(*signal.butter(2, corner_hz, kind, fs=RATE), wet, axis=0)
    heard = in_ffmpeg({"mix": 0.5, "low_cut": 300, "high_cut": 2000})
    assert difference_db(heard - dry * numpy.sqrt(0.5), wet * numpy.sqrt(0.5)) < -80


def test_it_exports_only_its_descriptor_and_links_no_backend_or_screen():
    binary = BUNDLE / "tailroom.so"
    names = output_of("nm", "-D", "--defined-only", "--format=just-symbols", binary)
    assert names.split() == ["lv2_descriptor"]
    libraries = output_of("ldd", binary)
    assert not re.search("portaudio|jack|pipewire|asound|curses|cairo|lilv", libraries)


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
