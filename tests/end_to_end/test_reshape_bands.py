"""A response's decay by octave under reshape, held against plain filters and integrals."""
import re

import numpy
import pytest
from program import refusal, succeed
from reverb_figures import fitted_decay_s
from scipy import signal
from sounds import RATE, decaying_noise, load, save

OCTAVES_HZ = 1000 * 10 ** (0.3 * numpy.arange(-4, 4))


def octave_times_s(frames, rate=RATE):
    times_s = []
    for hz in OCTAVES_HZ:
        octave = signal.butter(3, hz * numpy.sqrt([0.5, 2]), "bandpass", fs=rate, output="sos")
        power = numpy.sum(signal.sosfilt(octave, frames.T) ** 2, axis=0)
        times_s.append(fitted_decay_s(power, -5, -25, rate))
    return numpy.array(times_s)


def reshaped(frames, *flags, rate=RATE):
    done = succeed("reshape", save("in.wav", frames, rate), "out.wav", "--force", *flags)
    return load("out.wav"), done


def tilt_factors(bass, treble):
    return numpy.array([bass, bass, bass**0.5, 1, 1, treble**0.5, treble, treble])


def small_room(seed):
    """Faint modes that ring nearly three times as long as the rest."""
    high_pass = signal.butter(6, 130, "highpass", fs=RATE, output="sos")
    frames = signal.sosfilt(high_pass, decaying_noise(0.32, 2, seed=seed), axis=0)
    time_s = numpy.arange(len(frames))[:, None] / RATE
    modes = sum(numpy.sin(2 * numpy.pi * hz * time_s) for hz in (47, 58, 71))
    return frames / numpy.linalg.norm(frames) + 3e-4 * modes * 1000 ** (-time_s / 0.85)


@pytest.mark.parametrize("seed, rate", enumerate([44100, 48000, 96000, 192000]))
@pytest.mark.parametrize("bass, treble", [(2, 0.4), (0.6, 1.7)])
def test_bass_and_treble_decay_multiply_their_octaves(bass, treble, seed, rate):
    room = decaying_noise(1.4, 2, 2, rate=rate, seed=seed)
    result, done = reshaped(room, "--bass-decay", bass, "--treble-decay", treble, rate=rate)
    times_s = octave_times_s(result, rate)
    printed_s = [float(text) for text in re.findall(r"Hz .* is now (\S+) s", done.stdout)]

    assert times_s / octave_times_s(room, rate) == pytest.approx(tilt_factors(bass, treble), 0.15)
    assert printed_s == pytest.approx(times_s, rel=0.05)
    assert not done.stderr


@pytest.mark.parametrize("flags", [("--rt", 2.5), ("--rt", 2, "--edt", 1.2)])
def test_bass_and_treble_decay_apply_after_rt(flags):
    room = decaying_noise(1, 1.5, 2)
    plain, _ = reshaped(room, *flags)
    tilted, _ = reshaped(room, *flags, "--bass-decay", "150%", "--treble-decay", "0,5")

    ratios = octave_times_s(tilted) / octave_times_s(plain)
    assert ratios == pytest.approx(tilt_factors(1.5, 0.5), rel=0.15)


@pytest.mark.parametrize("seed", range(4))
def test_rt_alone_lengthens_the_modes_of_a_small_room(seed):
    room = small_room(seed)
    result, done = reshaped(room, "--rt", 0.96)
    ratio = 0.96 / fitted_decay_s(room[:, 0] ** 2, -5, -25, RATE)

    assert octave_times_s(result) / octave_times_s(room) == pytest.approx([ratio] * 8, rel=0.2)
    assert not done.stderr


def test_an_octave_that_cannot_follow_is_named():
    # The longest result is eight times the room's RT, which is too short for this bass.
    _, done = reshaped(small_room(0), "--rt", 1.25, "--bass-decay", 4)
    assert re.search(r"in.wav: the decay at 63 Hz is \d+% too short", done.stderr)
    assert "1000 Hz" not in done.stderr


@pytest.mark.parametrize("sweep_s, rt_s", [(3, 0.8), (1.5, 0.5), (3, 2)])
def test_bands_that_end_before_the_file_leave_no_hole(sweep_s, rt_s):
    room = decaying_noise(rt_s, 1.6 * rt_s)[:, 0]
    hz, time_s, spectra = signal.stft(room, RATE, nperseg=256)
    # A take that stops with the sweep holds of each frequency only what came after it.
    left_s = 0.01 + sweep_s * numpy.log(22000 / (hz + 1)) / numpy.log(22000 / 20)
    _, cut = signal.istft(spectra * (time_s < left_s[:, None]), RATE, nperseg=256)
    result, _ = reshaped(cut, "--rt", 2.5 * rt_s)

    hz, _, power = signal.spectrogram(result[: round(2 * rt_s * RATE), 0], RATE, "hann", 2048)
    for low_hz in (4000, 5000, 6300, 8000, 10000, 12500):
        level_db = 10 * numpy.log10(power[(low_hz < hz) & (hz < 1.26 * low_hz)].sum(0))
        assert max(level_db - numpy.minimum.accumulate(level_db)) < 6


@pytest.mark.parametrize("flag, text", [("--bass-decay", 5), ("--treble-decay", "0")])
def test_a_factor_out_of_range_is_refused(flag, text):
    room = save("in.wav", decaying_noise(0.5, 0.8))
    assert flag in refusal(2, "reshape", room, "out.wav", flag, text)


def played(frames, *settings):
    flags = [f"--set=ir.{setting}" for setting in settings]
    done = succeed("impulse", "out.wav", "--force", "--ir", save("in.wav", frames), *flags)
    return load("out.wav"), done.stderr


def test_a_convolver_has_bass_and_treble_decay():
    room = decaying_noise(1.2, 1.8, 2)
    result, said = played(room, "bass_decay=1.8", "treble_decay=0.5")

    ratios = octave_times_s(result) / octave_times_s(room)
    assert ratios == pytest.approx(tilt_factors(1.8, 0.5), rel=0.15)
    assert not said


def test_a_convolver_says_when_it_cannot_follow():
    cabinet, room = decaying_noise(0.03, 0.05), small_room(0)
    assert "has no decay" in played(cabinet, "treble_decay=2")[1]
    assert "reshape is off" in played(room, "bass_decay=2", "reshape=off")[1]

    flags = ("--ir", save("in.wav", room), "--rt", 1.25, "--set=ir.bass_decay=4", "--force")
    assert succeed("impulse", "out.wav", *flags).stderr.count("the decay at 63 Hz") == 1
