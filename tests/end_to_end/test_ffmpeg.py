"""Formats that are decoded through ffmpeg."""
import json
import os
import subprocess
from pathlib import Path

import pytest

from program import refusal, succeed
from sounds import decaying_noise, save

PICTURE = "-f lavfi -i color=s=16x16:d=1:r=2"


def encode(words, name):
    save("room.wav", 4 * decaying_noise(0.5, 1))
    subprocess.run(["ffmpeg", "-v", "error", *words.split(), f"file:{name}"], check=True)
    return name


def t20(file, **options):
    report = json.loads(succeed("analyze", file, "--json", **options).stdout)
    return report["channels"][0]["broadband"]["t20"]


@pytest.mark.parametrize(
    "words, name",
    [
        ("-i room.wav", "-it's $HOME; a: memo.m4a"),
        ("-i room.wav", "memo.aac"),
        (f"{PICTURE} -i room.wav -c:v mpeg4", "clip.mov"),
        (f"{PICTURE} -i room.wav -c:v mpeg4 -c:a flac", "clip.mkv"),
        ("-i room.wav -c:a ac3", "camcorder.m2ts"),
    ],
)
def test_a_phone_or_a_camera_is_read_whatever_the_name(words, name):
    assert t20("./" + encode(words, name)) == pytest.approx(0.5, rel=0.05)


def test_a_pipe_works_although_the_index_comes_last():
    memo = Path(encode("-i room.wav", "memo.m4a")).read_bytes()
    assert t20("-", input=memo, text=False) == t20("memo.m4a")


@pytest.mark.parametrize(
    "words, name",
    [
        ("-i room.wav -movflags faststart", "memo.m4a"),
        ("-i room.wav", "memo.aac"),
        (f"{PICTURE} -i room.wav -c:v mpeg4 -movflags faststart", "clip.mp4"),
        (f"{PICTURE} -i room.wav -c:v mpeg4 -c:a flac", "clip.mkv"),
    ],
)
def test_only_a_file_that_was_cut_off_gets_a_warning(words, name):
    whole = Path(encode(words, name)).read_bytes()
    assert "cut off" not in succeed("render", name, "whole.wav").stderr
    Path(name).write_bytes(whole[: len(whole) * 2 // 3])
    assert f"{name} is cut off or damaged" in succeed("render", name, "cut.wav").stderr


def test_a_tag_in_front_of_aac_is_skipped():
    tagged = encode("-i room.wav -write_id3v2 1 -metadata title=Stairwell", "tagged.aac")
    assert Path(tagged).read_bytes().startswith(b"ID3")
    assert t20(tagged) == t20(encode("-i room.wav", "plain.aac"))


def test_refusals_name_the_cause():
    memo = Path(encode("-i room.wav", "memo.m4a"))
    assert "install it" in refusal(1, "analyze", memo, env={**os.environ, "PATH": os.getcwd()})
    memo.write_bytes(memo.read_bytes()[:2000])
    assert "ffmpeg cannot decode it (moov atom not found)" in refusal(1, "analyze", memo)
    assert "no sound track" in refusal(1, "analyze", encode(f"{PICTURE} -c:v mpeg4", "mute.mp4"))
