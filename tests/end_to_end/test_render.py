"""`render` and `impulse`, against convolution in double precision."""
import io
import os
import pty
import select
import signal
import subprocess
from pathlib import Path

import numpy
import pytest
import soundfile
from scipy.signal import fftconvolve

from program import PATIENCE_S, PROGRAM, attempt, refusal, succeed
from sounds import RATE, decaying_noise, difference_db, level_db, load, noise, save

EXACTLY_WET = ("--raw", "--mix", 1)


def render(frames, *flags, rate=RATE):
    succeed("render", save("in.wav", frames, rate), "out.wav", "--force", *flags)
    return load("out.wav")


def test_a_song_brings_its_rig_unless_a_flag_overrules_it():
    dry, cabinet = noise(0.2), decaying_noise(0.01, 0.02)
    os.mkdir("set")
    save("set/cab.wav", cabinet)
    Path("set/song.ini").write_text(
        "[preset]\nformat = 1\ntempo = 300\ncab = cab.wav\namp = half\n"
        "[echo]\ntype = delay\nbeats = 1\nblend = 0\nfeedforward = 1\nfeedback = 0\n"
        "[amp.preset]\n[amp.gain]\ntype = taps\ngain_db = -6.0206\n"
    )
    late = numpy.r_[numpy.zeros((RATE // 5, 1)), dry] / 2
    for flags, wanted in ((), fftconvolve(late, cabinet, axes=0)), (("--cab", "none"), late):
        wet = render(dry, "--preset", "set/song.ini", *EXACTLY_WET, *flags)
        assert difference_db(wet[: len(wanted), :1], wanted) < -90


@pytest.mark.parametrize("block", [(), *(("--block", size) for size in (1, 48, 104, 441, 8192))])
def test_any_block_gives_the_whole_convolution(block):
    dry, room = noise(0.4, 2), decaying_noise(0.6, 0.7, 2)
    wet = render(dry, "--ir", save("room.wav", room), *EXACTLY_WET, *block)
    assert difference_db(wet, fftconvolve(dry, room, axes=0)) < -125


@pytest.mark.parametrize("joined", [False, True])
def test_true_stereo_in_four_files(joined):
    dry, paths = noise(0.2, 2), decaying_noise(0.1, 0.1, 4)
    files = [save(f"{name}.wav", paths[:, n]) for n, name in enumerate(["ll", "lr", "rl", "rr"])]
    flags = ["--ir", ",".join(files)] if joined else [f"--ir={file}" for file in files]
    want = sum(fftconvolve(dry[:, [n]], paths[:, 2 * n : 2 * n + 2], axes=0) for n in (0, 1))
    assert difference_db(render(dry, *flags, *EXACTLY_WET), want) < -125


def test_a_comma_may_be_part_of_one_name():
    dry = noise(0.1, 2)
    assert difference_db(render(dry, "--ir", save("a, b.wav", [0.5]), "--raw"), dry / 2) < -125


def test_a_cabinet_starts_wet_and_a_room_at_three_tenths():
    dry, cabinet = noise(0.1), numpy.r_[0.0, 0.0, 1.0]
    assert render(dry, "--ir", save("cab.wav", cabinet), "--raw")[0, 0] == pytest.approx(
        0, abs=1e-7
    )
    room = numpy.vstack([[0.0], decaying_noise(1, 1)])
    first = render(dry, "--ir", save("room.wav", room), "--raw")[0, 0]
    assert first == pytest.approx(dry[0, 0] * numpy.cos(0.3 * numpy.pi / 2), abs=1e-7)


def test_loudness_does_not_depend_on_the_response_its_padding_or_its_rate():
    white = numpy.fft.rfft(noise(6)[:, 0])
    hz = numpy.fft.rfftfreq(6 * RATE, 1 / RATE)
    pink = numpy.fft.irfft(white * ((hz > 100) & (hz < 8000)) * numpy.sqrt(100 / (hz + 1)))
    responses = [
        (decaying_noise(3, 3, 2) * 9, RATE),
        (decaying_noise(0.01, 0.02) / 50, RATE),
        (numpy.pad(decaying_noise(1, 1, rate=96000), ((50000, 99999), (0, 0))), 96000),
    ]
    for frames, rate in responses:
        wet = render(pink, "--ir", save("ir.wav", frames, rate), "--mix", 1)
        gain_db = level_db(wet) - level_db(pink) + 10 * numpy.log10(len(wet) / len(pink))
        assert abs(gain_db) < 1


def test_the_tail_of_a_network_is_kept_until_it_has_died_away():
    for preset in ("hall", "plate", "iir-delay", "schroeder-logan", "hybrid"):
        wet = render(noise(0.2), "--preset", preset, "--mix", 1)
        assert level_db(wet[-RATE // 2 :]) < level_db(wet[: RATE // 2]) - 95, preset


def test_rate_and_sample_format_follow_the_input():
    save("in.wav", noise(0.1), 44100, "PCM_24")
    for flags, subtype in (((), "PCM_24"), (("--bits", 16), "PCM_16")):
        succeed("render", "in.wav", "out.wav", "--force", "--preset", "echo", *flags)
        info = soundfile.info("out.wav")
        assert (info.samplerate, info.channels, info.subtype) == (44100, 2, subtype)


def test_pipes_carry_the_same_samples_and_equal_renders_the_same_bytes():
    want = render(noise(0.5), "--preset", "plate")
    first = Path("out.wav").read_bytes()
    piped = succeed(
        "render", "-", "-", "--preset", "plate", input=Path("in.wav").read_bytes(), text=False
    )
    assert numpy.array_equal(load(io.BytesIO(piped.stdout)), want)
    render(noise(0.5), "--preset", "plate")
    assert Path("out.wav").read_bytes() == first


def test_memory_does_not_grow_with_the_input():
    def peak_mib(seconds):
        save("in.wav", numpy.zeros((seconds * RATE, 2)), subtype="PCM_16")
        process = subprocess.Popen(
            [PROGRAM, "render", "in.wav", "-", "--preset", "echo"], stdout=-1
        )
        process.stdout.read(seconds * RATE * 4 - 200000)
        status = Path(f"/proc/{process.pid}/status").read_text()
        process.communicate()
        return int(status.split("VmHWM:")[1].split()[0]) / 1024

    assert peak_mib(120) < peak_mib(4) + 4


def test_a_terminal_gets_a_progress_bar_and_a_pipe_none():
    save("in.wav", noise(0.5))
    screen, terminal = pty.openpty()
    subprocess.run([PROGRAM, "render", "in.wav", "out.wav"], stderr=terminal, check=True)
    assert b"%" in os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert succeed("render", "in.wav", "out.wav", "--force").stderr == ""


def test_a_stopped_render_leaves_the_old_file_and_nothing_else():
    source = Path(save("in.wav", noise(4))).read_bytes()
    Path("out.wav").write_text("precious")
    process = subprocess.Popen(
        [PROGRAM, "render", "-", "out.wav", "--force"], stdin=subprocess.PIPE
    )
    process.stdin.write(source[: len(source) // 2])
    process.stdin.flush()
    process.send_signal(signal.SIGINT)
    process.communicate()
    assert process.returncode == 1
    assert Path("out.wav").read_text() == "precious"
    assert sorted(os.listdir()) == ["in.wav", "out.wav"]


def test_impulse_is_the_wet_response_at_any_rate():
    succeed("impulse", "out.wav", "--preset", "comb", "--raw", "--rate", "96k")
    response, rate = soundfile.read("out.wav")
    assert rate == 96000
    assert numpy.flatnonzero(response[:, 0])[:2].tolist() == [4320, 8640]


def test_a_cabinet_plays_as_it_is_and_says_why_it_has_no_rt():
    cabinet = save("cab.wav", decaying_noise(0.005, 0.02))
    want = render(noise(0.1), "--ir", cabinet)
    done = succeed("render", "in.wav", "turned.wav", "--ir", cabinet, "--rt", 2)
    assert "no RT to turn" in done.stderr
    assert numpy.array_equal(load("turned.wav"), want)


def test_a_room_gets_the_rt_that_is_asked_for_and_refuses_one_out_of_reach():
    room = save("room.wav", decaying_noise(0.5, 0.8, 2))
    succeed("impulse", "out.wav", "--ir", room, "--rt", 1.5)
    wet = load("out.wav")
    fall_db = level_db(wet[RATE // 4 : RATE // 2]) - level_db(wet[3 * RATE // 4 : RATE])
    assert fall_db == pytest.approx(20, abs=1)
    assert "takes an RT from 0.1" in refusal(2, "impulse", "no.wav", "--ir", room, "--rt", 9)
    assert attempt("impulse", "out.wav", "--ir", room).returncode in (1, 2)


def test_the_rig_stands_around_the_effect():
    dry, cabinet = noise(0.2, channels=3), decaying_noise(0.01, 0.01)
    flags = ("--cab", save("cab.wav", cabinet), "--input-gain", 6, "--volume", -12, "--sum-inputs")
    succeed("render", save("dry.wav", dry), "rig.wav", *flags, "--raw", "--preset", "echo")

    amplified = fftconvolve(dry.sum(1), cabinet[:, 0]) * 10**-0.3
    want = numpy.pad(amplified, (0, 9600)) + 0.6 * numpy.pad(amplified, (9600, 0))
    assert numpy.allclose(load("rig.wav"), want[:, None], atol=1e-5)


def test_clipping_names_the_flag_that_cures_it():
    flags = ("--bits", 16, "--input-gain", 36)
    assert "--volume" in succeed("render", save("dry.wav", noise(0.1)), "out.wav", *flags).stderr


def test_a_pipe_is_answered_block_by_block():
    source = Path(save("in.wav", noise(0.1, 2))).read_bytes()
    sent = source.index(b"data") + 8 + 4 * 64 * 8
    with subprocess.Popen(
        [PROGRAM, "render", "-", "-", "--block", "64"], stdin=-1, stdout=-1, bufsize=0
    ) as process:
        process.stdin.write(source[:sent])
        got = b""
        while len(got.partition(b"data")[2]) < 4 + 4 * 64 * 8:
            assert select.select([process.stdout], [], [], PATIENCE_S)[0]
            got += process.stdout.read(4096) or pytest.fail("the output ended")
        process.kill()


def test_many_files_come_out_as_each_does_alone():
    room = save("room.wav", decaying_noise(0.2, 0.2, 2))
    names = [save(f"{n}.wav", noise(0.2, seed=n), 44100 if n % 2 else RATE) for n in range(5)]
    names.append(save("take.flac", noise(0.1), subtype="PCM_16"))
    succeed("render", *names, "wet", "--ir", room, "--jobs", 3)
    for name in names:
        succeed("render", name, f"alone-{name}", "--ir", room)
        assert Path("wet", name).read_bytes() == Path(f"alone-{name}").read_bytes()


def test_a_bad_file_among_many_is_named_and_no_file_is_lost():
    for name in ("a.wav", "b.wav"):
        save(name, noise(0.05))
    message = refusal(1, "render", "a.wav", "missing.wav", "b.wav", "wet/", "--preset", "echo")
    assert "missing.wav" in message and "2 of 3" in message
    assert sorted(os.listdir("wet")) == ["a.wav", "b.wav"]

    assert "--force" in refusal(1, "render", "a.wav", "wet")
    assert "its own result" in refusal(2, "render", "a.wav", "b.wav", ".", "--force")
    assert "both become" in refusal(2, "render", "a.wav", "wet/a.wav", "other")
    assert "folder" in refusal(2, "render", "a.wav", "wet/a.wav", "b.wav", "--force")


def test_a_flag_given_twice_says_which_counts():
    want = render(noise(0.05), "--preset", "echo")
    flags = ("--preset", "plate", "--preset", "echo", "--set", "mix=1", "--set", "level_db=0")
    [line] = succeed("render", "in.wav", "twice.wav", *flags).stderr.splitlines()
    assert "--preset" in line and "'echo', counts" in line
    assert numpy.array_equal(load("twice.wav"), want)
