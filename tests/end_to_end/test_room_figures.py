"""STI, IACC, the mid RT and bass ratio, modes, reflections, decay curves, response and distortion."""
import csv
import io
import json
import re
from pathlib import Path

import numpy
import pytest
from closed_forms import (
    SOUND_M_PER_S,
    channel_of,
    ears,
    filtered,
    report_of,
    ringing,
    sti_at_levels,
    sti_of_decay,
    studio,
    with_range,
)
from known_rooms import known_room, recorded
from program import refusal, succeed
from pytest import approx
from scipy import signal
from sounds import RATE, decaying_noise, load, noise, save

MODES = [(41.3, 0.9, 1.0), (47.0, 0.6, 2.0), (88.8, 1.2, 0.5)]


def is_good(figures, key):
    return figures[key] is not None and key not in figures["uncertain"]


def rows(*words):
    return list(csv.DictReader(io.StringIO(succeed(*words, "--csv").stdout), strict=True))


@pytest.mark.parametrize(
    "rt, rating", [(0.3, "excellent"), (0.7, "good"), (1.3, "fair"), (3, "poor")]
)
def test_sti_follows_schroeders_formula(rt, rating):
    channel = channel_of(decaying_noise(rt, 1.2 * rt))
    assert channel["sti"] == approx(sti_of_decay(rt), abs=0.02)
    assert is_good(channel, "sti") and channel["sti_rating"] == rating


@pytest.mark.parametrize("echo_s", [0.05, 0.25, 0.7])
def test_an_echo_lowers_sti_or_puts_it_in_doubt(echo_s):
    first, second = decaying_noise(0.3, 2, 2).T[:, :, None]
    both = first + 0.7 * numpy.roll(second, round(echo_s * RATE))
    channel = channel_of(with_range(both, 50))
    assert is_good(channel, "sti") or echo_s > 0.05
    if is_good(channel, "sti") or echo_s < 0.5:
        assert channel["sti"] == approx(sti_of_decay(0.3, 0.49, echo_s), abs=0.02)


def test_sti_is_freed_of_noise_and_of_an_early_end():
    room = decaying_noise(1, 3)
    for spoilt in with_range(room, 28), room[: RATE // 2]:
        channel = channel_of(spoilt)
        assert is_good(channel, "sti") and channel["sti"] == approx(sti_of_decay(1), abs=0.02)


NC_35 = [52, 45, 40, 36, 34, 33, 32]
SPEECH = numpy.array([-2.5, 0.5, 0, -6, -12, -18, -24])


@pytest.mark.parametrize(
    "flags, speech_db, noise_db",
    [
        (("--noise", "NC-35"), 60 + SPEECH, NC_35),
        (("--speech", "52,5 dB(A)", "--noise", "nc35"), 52.5 + SPEECH, NC_35),
        (("--noise", "NR-40"), 60 + SPEECH, [57, 49, 44, 40, 37, 35, 33]),
        (("--speech", 25), 25 + SPEECH, [-99] * 7),
        (("--speech", 105), 105 + SPEECH, [-99] * 7),
        (("--speech", "70,66,64,50,40,30,20"), [70, 66, 64, 50, 40, 30, 20], [-99] * 7),
    ],
)
def test_sti_has_noise_masking_and_the_threshold(flags, speech_db, noise_db):
    found = channel_of(decaying_noise(0.4, 0.6), *flags)["sti"]
    assert found == approx(sti_at_levels(0.4, speech_db, noise_db), abs=0.015)


def test_sti_is_not_good_without_range_or_bands():
    room = decaying_noise(1, 2)
    for channel in (
        channel_of(with_range(room, 12)),
        channel_of(room[: RATE // 5]),
        channel_of(with_range(filtered(room, "lowpass", 1000, 16), 70)),
        channel_of(decaying_noise(1, 2, rate=16000), rate=16000),
    ):
        assert not is_good(channel, "sti") and " Hz" in channel["reasons"]["sti"]


@pytest.mark.parametrize("bands", ["octave", "third"])
def test_mid_rt_and_bass_ratio_come_from_their_bands(bands):
    bass = filtered(decaying_noise(3, 4, seed=3), "lowpass", 300, 24)
    treble = filtered(decaying_noise(2, 4, seed=4), "highpass", 360, 24)
    channel = channel_of(bass + treble, "--bands", bands)
    assert channel["t_mid"] == approx(2, rel=0.05)
    assert channel["bass_ratio"] == approx(1.5, rel=0.08)


def test_the_report_says_when_t20_stands_in():
    room = decaying_noise(1, 2)
    assert channel_of(room)["t20_for_t30"] == []
    assert {500, 1000} <= set(channel_of(with_range(room, 30))["t20_for_t30"])
    assert "T20 stands in for T30 at" in succeed("analyze", "in.wav").stdout


def test_mid_rt_shares_the_doubts_of_its_bands():
    channel = channel_of(with_range(decaying_noise(1, 2), 30))
    assert channel["uncertain"] == ["t_mid", "bass_ratio"]
    assert channel["reasons"]["t_mid"].startswith("at 500 Hz, needs")


@pytest.mark.parametrize("early, late, lag", [(0.8, 0.3, 0), (-0.4, 0.9, 40)])
def test_iacc_is_the_correlation_of_each_part(early, late, lag):
    iacc = report_of(ears(early, late, lag, seed=5))["iacc"]
    assert (iacc["early"], iacc["late"]) == approx((abs(early), late), abs=0.04)
    assert iacc["uncertain"] == []


def test_each_octave_has_its_own_iacc():
    room = filtered(ears(1, 1, 0, seed=5), "lowpass", 700, 16)
    room += filtered(ears(0.5, 0.5, 0, seed=6), "highpass", 1400, 16)
    iacc = report_of(room)["iacc"]
    late = {band["hz"]: band["late"] for band in iacc["bands"]}

    assert list(late) == [125, 250, 500, 1000, 2000, 4000]
    assert [late[hz] for hz in (125, 500, 2000, 4000)] == approx([1, 1, 0.5, 0.5], abs=0.06)
    assert iacc["mid"]["late"] == approx((late[500] + late[1000] + late[2000]) / 3, abs=1e-5)
    in_csv = {row["band"]: row["iacc_late"] for row in rows("analyze", "in.wav")}
    assert float(in_csv["2000"]) == late[2000] and in_csv["63"] == in_csv["8000"] == ""


def test_iacc_needs_two_ears_and_sound_above_the_noise():
    assert "iacc" not in report_of(decaying_noise(0.3, 0.4))
    assert report_of(decaying_noise(0.3, 0.4, 2) * [1, 0])["iacc"]["early"] is None
    assert "ms apart" in report_of(ears(1, 1, 200, seed=5))["iacc"]["reasons"]["early"]
    assert not is_good(report_of(with_range(ears(1, 1, 0, seed=5), 20))["iacc"], "late")


@pytest.mark.parametrize("seed", [1, 2])
def test_modes_have_their_frequency_decay_and_gain(seed):
    found = channel_of(studio(MODES, seed), "--modes")["modes"]
    good = [mode for mode in found if not mode["uncertain"]]
    for mode, (hz, t60, gain) in zip(good, MODES, strict=True):
        assert mode["hz"] == approx(hz, abs=0.1)
        assert mode["t60"] == approx(t60, rel=0.03)
        assert mode["level_db"] == approx(20 * numpy.log10(gain), abs=0.5)


def test_a_subwoofer_gives_good_modes():
    low = filtered(studio(MODES, 1) + 3 * numpy.eye(2 * RATE, 1), "lowpass", 120, 4)
    found = channel_of(low, "--modes")["modes"]
    assert [mode["hz"] for mode in found if not mode["uncertain"]] == approx(
        [hz for hz, _, _ in MODES], abs=0.1
    )


def test_clipping_puts_every_further_figure_in_doubt():
    pop = numpy.clip(300 * (decaying_noise(0.6, 2, 2) + 10 * ringing(MODES)), -1, 1)
    report = report_of(pop, "--modes")
    assert not is_good(report["iacc"], "early") and not is_good(report["channels"][0], "sti")
    assert all(mode["uncertain"] for mode in report["channels"][0]["modes"])


def test_noise_hum_and_a_roll_off_are_no_modes():
    diffuse = report_of(decaying_noise(0.6, 1, 8), "--modes")["channels"]
    assert all(mode["uncertain"] for channel in diffuse for mode in channel["modes"])

    hum = 1e-4 * numpy.sin(2 * numpy.pi * 50 * numpy.arange(RATE) / RATE)[:, None]
    for channel in report_of(decaying_noise(0.6, 1, 8) + hum, "--modes")["channels"]:
        assert all(abs(mode["hz"] - 50) > 2 for mode in channel["modes"])
    assert channel_of(filtered(numpy.eye(RATE, 1), "highpass", 40), "--modes")["modes"] == []


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_peak_of_many_modes_is_listed_and_uncertain(seed):
    crowd = filtered(decaying_noise(0.4, 1, seed=seed), "bandpass", (165, 195), 2)
    room = numpy.eye(RATE, 1) + crowd * 4 / abs(numpy.fft.rfft(crowd, axis=0)).max()
    power = abs(numpy.fft.rfft(room[:, 0])) ** 2
    peak = max(channel_of(room, "--modes")["modes"], key=lambda mode: mode["prominence_db"])
    level_db = {
        hz: 10 * numpy.log10(power[round(hz / 1.03) : round(hz * 1.03) + 1].mean())
        for hz in range(130, 250)
    }

    assert level_db[round(peak["hz"])] == approx(max(level_db.values()), abs=1)
    assert peak["prominence_db"] == approx(max(level_db.values()), abs=1.5)
    assert peak["uncertain"] == ["t60"]


@pytest.mark.parametrize("seed", range(4))
def test_echoes_have_their_delay_and_level(seed):
    random = numpy.random.default_rng(seed)
    room = decaying_noise(random.uniform(0.6, 2), 2, seed=seed)
    room *= 1 / numpy.linalg.norm(room)
    room[0] = 1
    assert channel_of(room)["echoes"] == []

    period_ms = int(random.integers(60, 200))
    for count in 1, 2, 3:
        room[count * period_ms * RATE // 1000] += 0.8**count
    found = channel_of(room)["echoes"]
    assert [echo["delay_ms"] for echo in found] == approx(period_ms * numpy.arange(1, 4), abs=0.5)
    assert [echo["level_db"] for echo in found] == approx(-1.94 * numpy.arange(1, 4), abs=1.5)


@pytest.mark.parametrize("seed", range(3))
def test_a_click_after_the_decay_is_no_echo_but_a_copy_of_the_sound_is(seed):
    room = decaying_noise(0.5, 2.5, seed=seed)
    clicked = with_range(room, 60)
    clicked[RATE * 3 // 2] = abs(room).max() / 2
    assert channel_of(clicked)["echoes"] == []

    dry = decaying_noise(0.1, 2.5, seed=seed)
    found = channel_of(with_range(dry + numpy.roll(dry, RATE * 3 // 10) / 3, 60))["echoes"]
    assert [echo["delay_ms"] for echo in found] == approx([300], abs=10)


def test_a_pre_delay_and_a_gate_are_no_echoes():
    late = numpy.pad(decaying_noise(2, 2, 4), ((RATE // 10, 0), (0, 0)))
    gated = numpy.pad(noise(0.3, 4, level=0.01), ((0, RATE), (0, 0)))
    for room in late, gated:
        room[0] = 1
        assert all(channel["echoes"] == [] for channel in report_of(room)["channels"])


def test_a_mode_that_soon_meets_the_noise_is_not_good_and_wrong():
    for noise_db in (-75, -65, -55):
        for mode in channel_of(studio(MODES[:1], 3, noise_db), "--modes")["modes"]:
            assert mode["uncertain"] or mode["t60"] == approx(MODES[0][1], rel=0.1)


@pytest.mark.parametrize("rate", [44100, 96000])
def test_reflections_have_their_delay_level_and_detour(rate):
    echoes = {0.0023: -0.5, 0.0031: 0.25, 0.0174: 0.1}
    hz = numpy.fft.rfftfreq(rate // 2, 1 / rate)
    paths = 1 + sum(gain * numpy.exp(-2j * numpy.pi * hz * s) for s, gain in echoes.items())
    room = numpy.fft.irfft(paths * numpy.exp(-2j * numpy.pi * hz * 0.03))[:, None]
    room += 0.1 * numpy.roll(decaying_noise(0.3, 0.5, rate=rate), round(0.03 * rate))
    found = channel_of(room, "--reflections", rate=rate)["reflections"]

    for echo, (delay, gain) in zip(found, echoes.items(), strict=True):
        assert echo["delay"] == approx(delay, abs=2e-5)
        assert echo["level_db"] == approx(20 * numpy.log10(abs(gain)), abs=0.6)
        assert echo["path_m"] == approx(SOUND_M_PER_S * delay, abs=0.01)


def test_diffuse_sound_has_no_good_reflection():
    for channel in report_of(decaying_noise(0.3, 0.4, 8), "--reflections")["channels"]:
        assert all(echo["uncertain"] for echo in channel["reflections"])


def test_each_band_has_its_own_decay_curve():
    curves = channel_of(ringing([(500, 2, 1), (8000, 0.5, 1)], 3), "--decays")["decays"]
    for band, rt in ("500", 2), ("8000", 0.5):
        shown = [point for point in curves if point["time"] < rt / 2]
        assert len(shown) > 20
        assert [point[band] for point in shown] == approx(
            [-60 * point["time"] / rt for point in shown], abs=0.2
        )


def test_the_response_is_the_transfer_function():
    sections = signal.butter(2, 100, "highpass", fs=RATE, output="sos")
    save("filter.wav", 0.5 * signal.sosfilt(sections, numpy.eye(1, RATE, 777)[0]))
    succeed("analyze", "filter.wav", "--response", "out.txt")
    hz, level_db, degrees = numpy.loadtxt("out.txt", comments="*").T
    want = 0.5 * signal.sosfreqz(sections, hz, fs=RATE)[1]

    assert hz[0] == 10 and 23800 < hz[-1] <= 24000
    assert level_db == approx(20 * numpy.log10(abs(want)), abs=0.2)
    assert degrees == approx(numpy.degrees(numpy.angle(want)), abs=0.5)
    assert "--force" in refusal(1, "analyze", "filter.wav", "--response", "out.txt")
    assert succeed("analyze", "filter.wav", "--response", "-").stdout == Path("out.txt").read_text()


def test_the_response_of_several_positions_is_their_mean_power():
    pulse = numpy.eye(2000, 1, -100)
    names = save("a.wav", pulse * [1, 0, -0.5]), save("b.wav", 0.25 * pulse, 44100)
    succeed("analyze", *names, "--response", "out.txt")
    hz, level_db, degrees = numpy.loadtxt("out.txt", comments="*").T

    assert level_db == approx(10 * numpy.log10((1 + 0.25 + 0.0625) / 3), abs=0.01)
    assert hz[-1] <= 22050 and not degrees.any() and "3 positions" in Path("out.txt").read_text()


def distortion_of(change):
    """Of a sweep that `change` turns into what the microphone gets."""
    succeed("sweep", "sweep.wav", "--seconds", 4, "--wait", 1, "--to", 7000, "--force")
    heard = recorded(change(load("sweep.wav")[:, 0]), known_room(0.1), lead=0)
    told = succeed("deconvolve", "sweep.wav", save("take.wav", heard), "ir.wav", "--force").stdout
    report = json.loads(succeed("analyze", "ir.wav", "--distortion", "--json").stdout)
    return told, report["distortion"]


def test_distortion_is_given_against_frequency():
    def loudspeaker(played):
        """2% of third harmonic everywhere, and a second that falls from 5% above 500 Hz."""
        peak = abs(played).max()
        x, bass = played / peak, filtered(played / peak, "lowpass", 500, 1)
        return played + peak * (0.1 * bass**2 + 0.02 * (4 * x**3 - 3 * x))

    points = [point for point in distortion_of(loudspeaker)[1] if 300 < point["hz"] < 2000]
    errors_db = [
        20 * numpy.log10([p["second"] * (1 + (p["hz"] / 500) ** 2) / 0.05, p["third"] / 0.02])
        for p in points
    ]
    assert len(points) >= 8

    # A harmonic meets the room at another frequency than its fundamental does.
    assert abs(numpy.mean(errors_db, 0)).max() < 1.5 and numpy.abs(errors_db).max() < 6


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_voice_during_the_sweep_is_not_distortion(seed):
    def with_voice(played):
        time = numpy.arange(len(played)) / RATE
        pitch = 120 + 25 * numpy.sin(2 * numpy.pi * 0.9 * time + seed)
        buzz = filtered(signal.sawtooth(2 * numpy.pi * pitch.cumsum() / RATE), "lowpass", 3000)
        syllables = numpy.maximum(numpy.sin(2 * numpy.pi * 3.5 * time + seed), 0)
        return played + 0.05 * buzz * syllables * (abs(time - 1.5 - 0.7 * seed) < 0.7)

    told, points = distortion_of(with_voice)
    assert "harmonic distortion: under" in told
    assert points and all(point["total"] is None for point in points)


def test_table_and_csv_agree_with_json():
    room = studio(MODES, 1)
    name = save("room.wav", numpy.hstack([room, studio(MODES, 2)]))
    report = json.loads(succeed("analyze", name, "--json", "--modes").stdout)
    channel, table = report["channels"][0], succeed("analyze", name, "--modes").stdout
    first, second = rows("analyze", name)[:2]

    for key in "sti", "t_mid", "bass_ratio":
        assert float(first[key]) == channel[key] and second[key] == ""
    assert float(first["iacc_late"]) == report["iacc"]["late"]
    assert first["sti_rating"] == channel["sti_rating"]
    mark = "?" * ("sti" in channel["uncertain"])
    assert f"STI {channel['sti']:.2f}{mark} ({channel['sti_rating']})" in table
    assert re.search(rf"Broadband +{report['iacc']['early']:.2f}\?? +\S+\n", table)
    assert re.search(r"\n +41\.3 +0\.90 +-?0\.\d +\S+\n", table)
    assert [float(row["t60"]) for row in rows("analyze", name, "--modes")] == [
        mode["t60"] for each in report["channels"] for mode in each["modes"]
    ]
    assert "one" in refusal(2, "analyze", name, "--csv", "--modes", "--decays")


def test_a_survey_has_the_mean_sti():
    names = [save(f"{rt}.wav", decaying_noise(rt, 1.2)) for rt in (0.5, 1)]
    last = json.loads(succeed("analyze", *names, "--json").stdout.splitlines()[-1])
    want = approx((sti_of_decay(0.5) + sti_of_decay(1)) / 2, abs=0.02)

    assert last["survey"]["sti"]["mean"] == want
    assert [float(row["sti"]) for row in rows("analyze", *names) if row["sti"]][2] == want
