"""Responses written as text, and formats that are refused by name."""
import json
import shlex
import shutil
import struct
import subprocess
from pathlib import Path

import numpy
import pytest

from program import refusal, succeed
from sounds import decaying_noise, difference_db, load, save

TAPS = decaying_noise(0.002, 0.002, 2)
LEFT = TAPS[:, 0].tolist()
FULL_WIDTH = {code: code + 0xFEE0 for code in range(ord("!"), ord("~") + 1)}
REW_HEADER = """* Impulse Response data saved by REW V5.31
* IR is not normalised
* Response measured over: 20.1 to 19,999.9 Hz
0.5 // Peak value before normalisation
0 // Peak index
{} // Response length
2.2675736961451248E-5 // Sample interval (seconds)
-1.0 // Start time (seconds)
* Data start
"""


def lines(form, rows=TAPS):
    return "".join(form.format(*row, n=n, s=n / 44100) + "\n" for n, row in enumerate(rows))


def play(name, rate):
    done = succeed("impulse", "out.wav", "--force", "--ir", name, "--raw", "--rate", rate)
    return load("out.wav"), done.stderr


WITHOUT_RATE = {
    "one a line": lines("{0}"),
    "exponents, comments, CRLF": "# generated with 65536 taps\r\n" + lines(" {0:+.9E}\r"),
    "decimal commas": lines("{0}").replace(".", ","),
    "comments in capitals": "#FIR\n" + lines("{0}") + "#END\n",
    "a comment that starts like a video": "# A wide band\n" + lines("{0}"),
    "one line": ",".join(map(str, LEFT)),
    "a title and an index": "tap,value\n" + lines("{n},{0}"),
    "its length first": f"{len(TAPS)}\n" + lines("{0}"),
    "miniDSP": lines("b{n} = {0},"),
    "C": "float taps[96] = {\n" + lines("{0}f, {1}f,", numpy.reshape(LEFT, (-1, 2))) + "};\n",
    "minus signs": lines("{0:.10f}").replace("-", "\u2212"),
    "a first row in full width": f"{LEFT[0]:+.9e}\n".translate(FULL_WIDTH) + lines("{0}", TAPS[1:]),
}
WITH_RATE = {
    "rew.txt": REW_HEADER.format(len(TAPS)) + lines("{0}"),
    "rew-comma.txt": (REW_HEADER.format(len(TAPS)) + lines("{0}")).replace(".", ","),
    "comment.txt": "// Sample rate: 44.1 kHz\n" + lines("{0}"),
    "times.csv": "Time[s];Amplitude\n" + lines("{s:.8f};{0}").replace(".", ","),
    "times-last.csv": lines("{0},{s:.8f}"),
    "left_44100.txt": lines("{0}"),
}


@pytest.mark.parametrize("form", WITHOUT_RATE)
def test_a_list_with_no_rate_plays_tap_for_tap(form):
    Path("taps.txt").write_text(WITHOUT_RATE[form])
    got, said = play("taps.txt", 96000)
    assert difference_db(got, TAPS[:, [0, 0]]) < -120
    assert "no sample rate" in said


@pytest.mark.parametrize("name", WITH_RATE)
def test_a_list_with_a_rate_plays_like_the_audio_file(name):
    Path(name).write_text(WITH_RATE[name])
    got, said = play(name, 48000)
    assert difference_db(got, play(save("same.wav", LEFT, 44100), 48000)[0]) < -120
    assert "no sample rate" not in said


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_columns_are_channels_in_any_encoding(encoding):
    Path("taps.txt").write_text(lines("{0}\t{1}"), encoding)
    assert difference_db(play("taps.txt", 48000)[0], TAPS) < -120


def test_an_export_is_analysed_and_one_that_is_cut_off_says_so():
    room = decaying_noise(0.5, 0.6, rate=44100)
    Path("room.txt").write_text(REW_HEADER.format(2 * len(room)) + lines("{0}", room))
    done = succeed("analyze", "room.txt", "--json")
    assert json.loads(done.stdout)["channels"][0]["broadband"]["t20"] == pytest.approx(0.5, 0.05)
    assert "cut off" in done.stderr


UNREAD = {
    "hrtf": (b"\x89HDF\r\n\x1a\n" + bytes(500), "SOFA"),
    "speaker.pir": (b"PIR\0" + bytes(500), "ARTA"),
    "filter.pcm": (TAPS.astype("<f4").tobytes(), "-f f32le"),
    "like-mp3.raw": (b"\xff\xfb\x90\x00" + bytes(5000), "raw samples"),
    "filter.dbl": (TAPS.tobytes(), "-f f64le"),
    "hall.conf": (b"/convolver/new 2 2 256 1000\n/impulse/read 1 1 1 0 0 0 1 a.wav", "jconvolver"),
    "eq.txt": (b"Filter 1: ON PK Fc 100 Hz Gain -3 dB Q 1\n", "equaliser settings"),
    "mic.txt": ("".join(f"{20 * 1.3**n} 0.1\n" for n in range(25)).encode(), "frequency response"),
    "typo.txt": (lines("{0}").encode() + b"O.5\n", "line 97: 'O.5'"),
    "first.csv": (b"left,right\nn/a,0.123456\n" + lines("{0},{1}").encode(), "line 2: 'n/a"),
    "sheet.txt": (lines("{0}").encode() + b"#DIV/0!\n0.5\n", "line 97: '#DIV/0!'"),
    "blatt.txt": (lines("{0}").encode() + b"#WERT!\n0.5\n", "line 97: '#WERT!'"),
    "top.txt": (b"taps\n#N/A\n" + lines("{0}").encode(), "line 2: '#N/A'"),
    "ragged.txt": (lines("{0} {1}").encode() + b"0.5\n", "line 97 has 1 value"),
    "notes.txt": (b"Takes:\n1\nthe second is better\n", "not audio"),
}


@pytest.mark.parametrize("name", UNREAD)
def test_what_is_not_read_is_named(name):
    Path(name).write_bytes(UNREAD[name][0])
    message = refusal(1, "impulse", "out.wav", "--ir", name)
    assert name in message and UNREAD[name][1] in message


def test_a_list_past_the_limit_is_told_so():
    Path("long.txt").write_bytes(b"0.12345\n" * (2**23 + 1))
    assert "over 64 MiB" in refusal(1, "analyze", "long.txt")


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_the_command_that_is_offered_converts_a_wir_file():
    header = b"wvIR" + bytes(4) + b"ver1fmt " + struct.pack("<IHHI8x", 16, 3, 2, 44100) + b"data"
    Path("FILE").write_bytes(header + TAPS.astype("<f4").tobytes())
    command = refusal(1, "impulse", "out.wav", "--ir", "FILE").split("with: ")[1]
    subprocess.run(shlex.split(command), check=True, capture_output=True, stdin=subprocess.DEVNULL)
    assert difference_db(play("response.wav", 44100)[0], TAPS) < -120
