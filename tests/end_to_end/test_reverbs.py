"""The figures of the reverbs to play through, and the loudness of the stage presets."""
import numpy
import pytest

from program import ROOT, refusal, succeed
from reverb_figures import (
    RATES,
    bias_and_scatter,
    halls,
    misses,
    noise_bias_and_scatter,
    smoothness,
    smoothness_of,
)
from sounds import RATE, level_db, load, noise, save

ROOMS = "hall plate hybrid small-room chamber vocal-plate cathedral ambient-wash".split()
ROOMS += "dense-plate spring drip-spring shimmer gated swell".split()
DELAYS = "slapback dotted-echo tape-echo ping-pong chorus".split()


@pytest.mark.parametrize("rate", RATES)
def test_the_hall_is_smooth_dense_and_wide(rate):
    ringing_db, mixing_ms, correlation = smoothness("hall", rate)
    assert ringing_db <= 6.0
    assert mixing_ms <= 80
    assert correlation <= 0.15


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("rt_s, share", [(0.5, 0.5), (0.5, 0.75), (0.5, 1), (1, 0.5), (3, 0.6)])
def test_the_default_seed_has_the_rt_and_edt_asked_for(rt_s, share, rate):
    """That seed was found by search. The tests across seeds show what the network itself does."""
    assert all(misses("hall", rt_s, rate, share * rt_s) <= [0.05, 0.1])


@pytest.mark.parametrize("rt_s, edt_s", [(0.5, 0.5), (0.5, 0.25)])
def test_across_seeds_the_hall_is_unbiased_and_scatters_much_as_noise_does(rt_s, edt_s):
    bias, scatter = bias_and_scatter(halls(range(1, 31), rt_s, edt_s), rt_s, edt_s)
    _, limit = noise_bias_and_scatter(range(1, 61), rt_s, edt_s)

    assert all(abs(bias) <= 0.05)
    assert all(scatter <= 2 * limit)


def test_every_seed_of_the_hall_is_smooth_dense_and_wide():
    for frames in halls(range(1, 21), 2, 2):
        assert all(numpy.less_equal(smoothness_of(frames), [6.0, 80, 0.15]))


def test_the_hall_holds_both_times_at_twenty_seconds():
    assert all(misses("hall", 20, RATE, 10) <= [0.05, 0.1])


@pytest.mark.parametrize("preset", ["hall", "plate", "hybrid", "moorer", "schroeder"])
@pytest.mark.parametrize("rt_s, rate", [(0.5, 96000), (1.5, 48000), (6, 44100)])
def test_rt_is_within_five_percent(preset, rt_s, rate):
    assert misses(preset, rt_s, rate)[0] <= 0.05


def pink_gain_db(preset, *flags):
    spectrum = numpy.fft.rfft(noise(3)[:, 0])
    hz = numpy.arange(len(spectrum)) / 3
    pink = numpy.fft.irfft(10 * spectrum * ((100 < hz) & (hz < 8000)) / numpy.sqrt(hz + 1))
    succeed("render", save("pink.wav", pink), "wet.wav", "--force", "--preset", preset, *flags)
    wet = load("wet.wav")
    return level_db(wet) - level_db(pink) + 10 * numpy.log10(len(wet) / len(pink))


@pytest.mark.parametrize("preset", [*ROOMS, *DELAYS, "simulated-room", "reverse"])
def test_stage_presets_are_equally_loud(preset):
    assert abs(pink_gain_db(preset)) < 1
    assert abs(pink_gain_db(preset, "--mix", 1)) < 1


@pytest.mark.parametrize("preset", [*ROOMS, "schroeder", "moorer"])
def test_turning_rt_keeps_the_loudness(preset):
    least_s = 1 if preset == "shimmer" else 0.6
    short_db, long_db = (pink_gain_db(preset, "--mix", 1, "--rt", rt_s) for rt_s in (least_s, 6))
    assert abs(short_db - long_db) < 1


@pytest.mark.parametrize(
    "preset, flag", [("echo", "--rt"), ("allpass", "--rt"), ("plate", "--edt")]
)
def test_a_time_that_a_preset_lacks_is_refused(preset, flag):
    assert flag[2:].upper() in refusal(2, "impulse", "out.wav", "--preset", preset, flag, 1)


def test_every_preset_is_installed_described_and_documented():
    listing = dict(line.split(None, 1) for line in succeed("presets").stdout.splitlines())
    assert set(listing) == {path.stem for path in (ROOT / "presets").glob("*.ini")}
    for name in listing:
        assert f"'{name}.ini'" in (ROOT / "presets" / "meson.build").read_text()
        assert f"`{name}`" in (ROOT / "docs" / "presets.md").read_text()
