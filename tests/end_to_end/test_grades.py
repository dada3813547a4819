"""Faulty recordings of known rooms: no wrong figure is graded good, and clean ones stay good."""
import json
import subprocess
from pathlib import Path

import numpy
import pytest
import soundfile
from scipy import ndimage, signal

from known_rooms import metadata
from program import succeed
from reverb_figures import fitted_decay_s
from sounds import decaying_noise, load, noise, save

RATE = 24000
FIGURES = ("edt", "t20", "t30", "c80", "d50", "ts")
BANDS = (250, 500, 1000, 2000, 4000)


def room(rt_s, seed=2):
    return 0.3 * decaying_noise(rt_s, 1.5 * rt_s, seed=seed, rate=RATE)[:, 0]


def hiss(seconds, level_db, seed=1):
    return noise(seconds, level=10 ** (level_db / 20), seed=seed, rate=RATE)[:, 0]


def in_hiss(samples, level_db=-85):
    padded = numpy.pad(samples, RATE)
    return padded + hiss(len(padded) / RATE, level_db)


def peaking(samples, peak=0.9):
    return peak * samples / numpy.abs(samples).max()


def filtered(kind, hz, samples, order=8):
    return signal.sosfilt(signal.butter(order, hz, kind, fs=RATE, output="sos"), samples)


def times(seconds):
    return numpy.arange(round(seconds * RATE)) / RATE


def bands_of(source):
    file = source if isinstance(source, str) else save("analysed.wav", source, RATE)
    channel = json.loads(succeed("analyze", file, "--json").stdout)["channels"][0]
    return {band["hz"]: band for band in channel["bands"]}


def is_good(band, key):
    return band[key] is not None and key not in band["uncertain"]


def differences(key, got, want):
    """In the just-noticeable differences of ISO 3382-1."""
    return abs(got - want) / {"c80": 1, "d50": 0.05, "ts": 0.01}.get(key, 0.05 * want)


def true_figures(response, hz):
    """ISO 3382-1 by a plain backward integral of a response that has no noise."""
    onset = numpy.argmax(abs(response) >= abs(response).max() / 10)
    edges_hz = hz * numpy.sqrt([0.5, 2])
    delay = round(RATE * max(2 / (numpy.pi * (edges_hz[1] - edges_hz[0])) - 0.001, 0))
    power = filtered("bandpass", edges_hz, numpy.pad(response, (0, RATE // 4)), 3)[onset:] ** 2
    power = numpy.concatenate([[power[: delay + 1].sum()], power[delay + 1 :]]) / power.sum()
    early_80 = power[: RATE * 80 // 1000].sum()
    spans_db = {"edt": (0, -10), "t20": (-5, -25), "t30": (-5, -35)}
    return {key: fitted_decay_s(power, *span, RATE) for key, span in spans_db.items()} | {
        "c80": 10 * numpy.log10(early_80 / (1 - early_80)),
        "d50": power[: RATE // 20].sum(),
        "ts": power @ numpy.arange(len(power)) / RATE,
    }


def good_share(source, truth, bands=BANDS, may_be_missing=False):
    """The share of figures that are graded good. Each of those must be right."""
    got = bands_of(source)
    given = [(hz, key) for hz in bands for key in FIGURES if got[hz][key] is not None]
    good = [(hz, key) for hz, key in given if is_good(got[hz], key)]
    assert may_be_missing or len(given) >= len(bands) * len(FIGURES) / 2
    want = {hz: true_figures(truth, hz) for hz in {hz for hz, _ in good}}
    for hz, key in good:
        assert differences(key, got[hz][key], want[hz][key]) < 1.5, (hz, key)
    return len(good) / (len(bands) * len(FIGURES))


def own_sweep(*flags):
    succeed("sweep", "sweep.wav", "--rate", RATE, "--seconds", 3, "--wait", 2, *flags)
    return load("sweep.wav")[:, 0]


def bare_sweep():
    played = signal.chirp(times(3), 20, 3, 11800, "log", -90) * signal.windows.tukey(3 * RATE, 0.01)
    return load(save("sweep.wav", played / 4, RATE))[:, 0]


def heard(played, response, level_db=-85):
    return in_hiss(signal.fftconvolve(played, response), level_db)


def deconvolve(take):
    """Leaves room.wav, and returns the warnings."""
    file = take if isinstance(take, str) else save("take.wav", take, RATE)
    return succeed("deconvolve", "sweep.wav", file, "room.wav", "--force").stderr


def automatic_gain(samples, release):
    """Three quarters of the excess over -36 dBFS is taken off, in steps of 1 ms."""
    step = RATE // 1000
    peaks = numpy.abs(samples[: len(samples) // step * step]).reshape(-1, step).max(1)
    gains_db = [0]
    for wanted in numpy.minimum(0, 0.75 * (-36 - 20 * numpy.log10(peaks))):
        speed = 0.1 if wanted < gains_db[-1] else release
        gains_db.append(gains_db[-1] + speed * (wanted - gains_db[-1]))
    at = numpy.arange(len(samples)) / step
    return samples * 10 ** (numpy.interp(at, numpy.arange(len(gains_db)), gains_db) / 20)


def save_measured(name, samples, lines):
    with soundfile.SoundFile(name, "w", RATE, 1, "FLOAT") as file:
        file.comment = f"program=tailroom 0.1.0\ndate=2026-01-01T12:00:00Z\n{lines}\n"
        file.write(samples)


def long_bass():
    response = filtered("lowpass", 700, room(1.5))
    treble = filtered("highpass", 700, room(0.5, seed=3))
    response[: len(treble)] += treble
    return response


@pytest.mark.parametrize("seed", range(0, 6, 2))
def test_clean_rooms_keep_their_grades(seed):
    response = room(0.5 * 1.4**seed, seed)
    assert good_share(in_hiss(peaking(response), -80), response) > 0.9


def with_echoes(delays_s, seed):
    response, burst = room(1.2, seed), room(0.2, seed + 1)
    for delay_s in delays_s:
        response[round(delay_s * RATE) :][: len(burst)] += burst * 0.9 * 0.02**delay_s
    return response


def without_direct_sound(seed):
    response = room(1.4, seed)
    return response * -numpy.expm1(-numpy.arange(len(response)) / RATE / 0.04)


@pytest.mark.parametrize("seed", [2, 4, 6])
@pytest.mark.parametrize(
    "make",
    [
        lambda seed: with_echoes([0.25], seed),
        lambda seed: with_echoes([0.55], seed),
        lambda seed: with_echoes(numpy.arange(1, 9) * 0.11, seed),
        without_direct_sound,
    ],
    ids=["a rear wall", "a far wall", "a flutter", "no direct sound"],
)
def test_an_ordinary_seat_keeps_its_grades(make, seed):
    assert good_share(in_hiss(peaking(make(seed)), -80), make(seed)) > 0.7


def test_the_direct_pulse_is_no_early_decay():
    response, pulse = room(2) / 5, room(0.012, seed=3)
    response[: len(pulse)] += pulse
    for hz in (2000, 4000):
        band = bands_of(response)[hz]
        assert band["edt"] < 0.1 and not is_good(band, "edt") and is_good(band, "t20")


@pytest.mark.parametrize("seed", [2, 3, 4])
def test_a_level_that_is_held_is_in_doubt_though_the_file_ends_before_the_noise(seed):
    response = room(2.5, seed)
    held = response[: 2 * RATE] * 0.001 ** (numpy.maximum(0.5 - times(2), 0) / 2.5)
    assert good_share(held, response) < 0.2
    assert not is_good(bands_of(held)[1000], "edt")


def test_an_upsampled_response_has_no_treble_figures():
    slow = signal.resample_poly(numpy.pad(long_bass(), 600), 1, 12)
    upsampled = signal.resample_poly(slow, 12, 1)
    assert good_share(upsampled, long_bass(), (250, 500)) > 0.9
    assert good_share(upsampled, long_bass(), (1000, 2000, 4000), may_be_missing=True) == 0
    assert "no sound of its own" in bands_of(upsampled)[4000]["reasons"]["t30"]


@pytest.mark.parametrize("flag, swept, unswept", [("--to", 250, 2000), ("--from", 4000, 250)])
def test_a_narrow_sweep_gives_only_its_own_bands(flag, swept, unswept):
    assert deconvolve(heard(own_sweep(flag, 900), long_bass())) == ""
    assert good_share("room.wav", long_bass(), [swept]) > 0.8
    assert good_share("room.wav", long_bass(), [1000]) == 0
    assert bands_of("room.wav")[unswept]["reasons"]["t30"] == "the sweep did not cover this band"


@pytest.mark.parametrize(
    "line, good",
    [("to_hz=1500", [250, 500, 1000]), ("caveat=yet-unknown 0 1413 0", [2000, 4000])],
    ids=["an earlier release", "a later release"],
)
def test_the_comments_of_other_releases_count(line, good):
    save_measured("room.wav", room(1), f"from_hz=20\n{line}")
    assert [hz for hz in BANDS if is_good(bands_of("room.wav")[hz], "t20")] == good


def claps(response, *spec):
    track = numpy.zeros(6 * RATE)
    for start_s, gain in spec:
        track[round(start_s * RATE) :][: len(response)] += peaking(response, gain)
    return in_hiss(track, -80)


@pytest.mark.parametrize("gains", [(0.9, 0.7, 0.8), (0.2, 0.4, 0.9), (0.9, 0.5, 0.2), (8, 0.5, 6)])
def test_of_several_claps_a_clear_one_is_used(gains):
    track = numpy.clip(claps(room(1), *zip((0, 1.5, 3), gains)), -1, 1)
    assert good_share(track, room(1)) > 0.9
    assert "holds 3 impulses" in succeed("analyze", save("claps.wav", track, RATE)).stderr


def test_a_clap_on_the_faint_tail_of_another_keeps_its_grades():
    assert good_share(claps(room(1.5), (0, 0.5), (0.4, 0.5)), room(1.5)) > 0.9


@pytest.mark.parametrize("gap_s", [0.12, 0.2, 0.28])
def test_a_double_clap_is_in_doubt(gap_s):
    track = claps(room(1.5), (0, 0.5), (gap_s, 0.5))
    assert good_share(track, room(1.5)) <= 2 / len(FIGURES)
    assert "another sound" in bands_of(track)[1000]["reasons"]["c80"]


@pytest.mark.parametrize("seed", range(3))
def test_the_decay_of_a_second_clap_is_no_fade_out(seed):
    first, second = (numpy.pad(room(0.8, seed + n), (0, 2 * RATE)) for n in (0, 10))
    track = first + 0.7 * numpy.roll(second, round(0.3 * RATE))
    level_db = 10 * numpy.log10(numpy.mean(first[: RATE // 50] ** 2))
    bands = bands_of(track + hiss(len(track) / RATE, level_db - 74))
    for hz in BANDS:
        assert bands[hz]["range_db"] == pytest.approx(74, abs=6)
        assert bands[hz]["t30"] is not None
        assert not is_good(bands[hz], "t30") or differences("t30", bands[hz]["t30"], 0.8) < 2


@pytest.mark.parametrize(
    "limit",
    [
        lambda x: numpy.clip(x, -1, 1),
        lambda x: 0.3 * numpy.minimum(x, 1),
        lambda x: numpy.tanh(x),
        lambda x: signal.resample_poly(numpy.clip(signal.resample_poly(x, 3, 2), -1, 1), 2, 3),
    ],
    ids=["hard", "on one side and turned down", "soft", "resampled"],
)
def test_a_clipped_balloon_has_no_good_early_figures(limit):
    pop = limit(in_hiss(peaking(room(1), 8), -70))
    assert good_share(pop, room(1)) <= 2 / len(FIGURES)
    assert bands_of(pop)[1000]["reasons"]["edt"] == "the recording clipped"


@pytest.mark.parametrize("release", [0.002, 0.0003])
def test_a_balloon_under_automatic_gain_is_in_doubt(release):
    pop = in_hiss(numpy.pad(peaking(room(1.9), 0.5), (0, 2 * RATE)), -80)
    assert good_share(automatic_gain(pop, release), room(1.9)) == 0


def dull_clap(seed):
    """In a dry room whose noise is mostly rumble, with the treble dying first."""
    response = filtered("lowpass", 3000, room(0.7, seed))
    treble = filtered("highpass", 3000, room(0.35, seed + 1))
    response[: len(treble)] += treble
    rumble = filtered("lowpass", 100, hiss(3, -55, seed + 2), 2)
    padded = numpy.pad(peaking(response, 0.1), (RATE, 2 * RATE - len(response)))
    return padded + rumble + hiss(3, -80, seed + 3), response


@pytest.mark.parametrize("seed", [2, 12, 22])
def test_a_gentle_automatic_gain_shows_in_the_noise_of_the_treble(seed):
    clap, response = dull_clap(seed)
    assert good_share(clap, response, BANDS[1:]) > 0.8
    clap[: RATE // 10] *= 1e-3  # as a phone starts
    reasons = bands_of(automatic_gain(clap, 0.002))[1000]["reasons"]
    assert "automatic gain" in reasons["c80"]


@pytest.mark.parametrize("seed", [2, 12, 22])
def test_a_rustle_that_pauses_for_the_clap_is_no_automatic_gain(seed):
    clap, response = dull_clap(seed)
    swell = (2 + numpy.sin(20 * times(3))) * (abs(times(3) - 1.7) > 0.7)
    assert good_share(clap + swell * hiss(3, -72, seed + 4), response, BANDS[1:]) > 0.8


def test_a_raw_clap_in_a_phones_format_gets_a_notice():
    for name, samples in zip(("clap", "response"), dull_clap(2)):
        assert succeed("analyze", save(f"{name}.wav", samples, RATE)).stderr == ""
        subprocess.run(f"ffmpeg -v error -i {name}.wav {name}.m4a".split(), check=True)
    assert "automatic gain" in succeed("analyze", "clap.m4a").stderr
    assert succeed("analyze", "response.m4a").stderr == ""


def limiter(samples):
    """Holds the peaks at -36 dBFS."""
    peaks = ndimage.maximum_filter1d(numpy.abs(samples), RATE // 50)
    return samples / numpy.maximum(1, peaks * 10 ** (36 / 20))


def noise_gate(samples):
    level = numpy.sqrt(signal.lfilter([0.004], [1, -0.996], samples**2))
    return samples * numpy.minimum(1, level * 10 ** (40 / 20)) ** 2


@pytest.mark.parametrize("seed", [2, 3])
@pytest.mark.parametrize(
    "spoil",
    [
        lambda x: limiter(in_hiss(peaking(x, 0.06), -100)),
        lambda x: noise_gate(in_hiss(peaking(x))),
        lambda x: heard(hiss(0.2, -15, seed=7), x),
        lambda x: claps(x, (0, 0.5), (0.1, 0.5)),
    ],
    ids=["a limiter", "a noise gate", "a short burst", "a flam"],
)
def test_a_raw_recording_that_is_no_plain_decay_keeps_only_its_right_figures(spoil, seed):
    assert good_share(spoil(room(1, seed)), room(1, seed)) < 0.75


def test_clipping_shows_through_a_lossy_codec():
    response = room(0.6)
    response[:: RATE // 200][:12] += 12 * response.max() * 0.8 ** numpy.arange(12)
    for peak in (0.9, 6):
        save("pop.wav", numpy.clip(in_hiss(peaking(response, peak)), -1, 1), RATE)
        subprocess.run("ffmpeg -v error -y -i pop.wav -b:a 96k pop.m4a".split(), check=True)
        reason = bands_of("pop.m4a")[1000]["reasons"].get("c80")
        assert reason == (None if peak < 1 else "the recording clipped")


def test_interrupted_noise_gives_uncertain_decay_times_and_no_more():
    band = bands_of(heard(hiss(2, -15, seed=5), room(1)))[2000]
    assert band["t30"] == pytest.approx(1, rel=0.08) and "t30" in band["uncertain"]
    assert band["edt"] is None and "interrupted noise" in band["reasons"]["c80"]


def test_a_burst_and_a_note_are_in_doubt():
    note = sum(numpy.sin(2 * numpy.pi * 220 * k * times(3)) / k for k in range(1, 30))
    assert good_share(heard(hiss(0.3, -15), room(1)), room(1)) <= 2 / len(FIGURES)
    assert good_share(heard(note * numpy.exp(-3 * times(3)) / 4, room(1)), room(1)) == 0


def test_a_survey_leaves_out_what_is_no_response():
    save_measured("seat-1.wav", room(1), "method=impulse\nrecording=seat-1.recording.wav")
    save_measured("seat-1.recording.wav", in_hiss(room(1)), "method=impulse")
    save_measured("seat-4.sweep.wav", bare_sweep(), "method=sweep")
    save("seat-2.wav", room(1), RATE)
    save("seat-3.wav", heard(bare_sweep(), room(1)), RATE)
    done = succeed("analyze", *sorted(Path().glob("seat-*.wav")), "--json")
    files = [json.loads(line)["file"] for line in done.stdout.splitlines()]
    assert files == ["seat-1.wav", "seat-2.wav"]
    assert done.stderr.count("is left out") == 3
    assert good_share("seat-3.wav", room(1), may_be_missing=True) == 0


def test_a_response_that_is_cut_off_after_its_direct_sound_has_no_good_definition():
    street = room(1.5) / 5
    street[0] = 0.1
    assert good_share(street[: RATE // 25], street, (125, *BANDS), may_be_missing=True) == 0


@pytest.mark.parametrize("seed", range(3))
def test_a_decay_that_steepens_far_down_has_the_range_of_its_noise(seed):
    response = numpy.pad(room(2, seed), (0, 3 * RATE))
    level_db = 10 * numpy.log10(numpy.mean(response[: RATE // 50] ** 2))
    steepened = response * 0.001 ** numpy.maximum(times(6) - 1.8, 0)
    bands = bands_of(steepened + hiss(6, level_db - 100))
    for hz in BANDS:
        assert bands[hz]["range_db"] == pytest.approx(100, abs=4)


@pytest.mark.parametrize("seed", range(3))
def test_faded_rumble_that_fills_the_bass_is_no_good_early_decay(seed):
    response = numpy.pad(filtered("highpass", 200, room(1.2, seed), 2), (0, 6 * RATE // 5))
    level_db = 20 * numpy.log10(response[: RATE // 50].std())
    rumble = filtered("lowpass", 110, hiss(3, level_db - 2, seed + 10), 3)
    faded = response + (rumble + hiss(3, level_db - 52, seed + 20)) * 0.2 ** times(3)
    band = bands_of(faded)[63]
    assert band["edt"] > 2.5 and "faded noise" in band["reasons"]["edt"]
    assert good_share(faded, response, (2000, 4000)) >= 5 / len(FIGURES)


def test_a_straight_decay_keeps_an_edt_that_is_longer_than_its_file():
    assert good_share(room(2)[:RATE], room(2), (1000, 2000, 4000)) >= 4 / len(FIGURES)


def test_faded_rumble_is_not_taken_for_a_long_bass():
    response = numpy.pad(room(1), (0, 3 * RATE // 2))
    rumble = filtered("lowpass", 200, hiss(3, -35), 2) + hiss(3, -70, seed=4)
    faded = response + rumble * 0.1 ** times(3)
    assert good_share(faded, response, (63, 125, 250)) == 0
    assert good_share(faded, response, (2000, 4000)) >= 4 / len(FIGURES)


def test_faded_noise_that_bends_a_band_puts_its_early_figures_in_doubt_too():
    response = numpy.pad(room(1), (0, 3 * RATE // 2))
    rumble = filtered("lowpass", 300, hiss(3, -62), 1)
    faded = response + rumble * 0.3 ** times(3)
    assert good_share(faded, response, (63, 125, 250, 500)) < 0.5
    assert "faded noise" in bands_of(faded)[63]["reasons"]["edt"]


@pytest.mark.parametrize("sweep", [own_sweep, bare_sweep])
def test_a_gain_that_moves_during_a_sweep_shows_in_the_file(sweep):
    take = heard(sweep(), room(1), -75)
    assert deconvolve(take) == ""
    assert good_share("room.wav", room(1)) > 0.9

    turned_down = take * numpy.interp(numpy.arange(len(take)) / RATE, (3.3, 3.4), (1, 0.4))
    for spoiled in (automatic_gain(take, 0.002), turned_down):
        assert "the gain moved" in deconvolve(spoiled)
        assert metadata("room.wav")["caveat"].startswith("gain ")
        assert good_share("room.wav", room(1)) == 0


@pytest.mark.parametrize(
    "spoil",
    [lambda x: automatic_gain(x, 0.002), lambda x: numpy.tanh(peaking(x, 3)) / 2],
    ids=["automatic gain", "overload"],
)
def test_a_take_without_markers_or_room_noise_shows_its_faults_by_smear(spoil):
    take = signal.fftconvolve(bare_sweep(), room(1))
    assert "the gain moved" in deconvolve(in_hiss(spoil(take)))
    assert good_share("room.wav", room(1)) == 0


def looped(played, response, cable):
    take = [heard(played, numpy.pad(one, (0, 2 * RATE - len(one)))) for one in (response, cable)]
    save("take.wav", numpy.stack(take, 1), RATE)
    return succeed("deconvolve", "sweep.wav", "take.wav", "room.wav", "--force", "--loopback")


def test_linear_phase_correction_keeps_the_grades_and_the_flight_time():
    hz = numpy.linspace(0, RATE / 2, 400)
    ripple = 10 ** (0.25 * numpy.cos(2 * numpy.pi * hz * 0.004) + 0.03 * numpy.cos(hz / 5))
    correction = signal.firwin2(2401, hz, ripple, fs=RATE)
    response = signal.fftconvolve(numpy.concatenate([[0.2], room(0.8) / 2]), correction)
    assert deconvolve(heard(own_sweep(), response)) == ""
    assert good_share("room.wav", response) > 0.9
    done = looped(own_sweep("--force"), response, [0.5])
    assert done.stderr == "" and "50.0" in done.stdout


@pytest.mark.parametrize("bleed, is_named", [(0.01, False), (1, True)])
def test_a_loopback_that_holds_the_room_is_named(bleed, is_named):
    response = numpy.concatenate([numpy.zeros(240), [0.2], room(0.5)])
    done = looped(own_sweep(), response, numpy.concatenate([[0.5], bleed * response[1:]]))
    assert ("loopback" in done.stderr) == is_named
    assert (good_share("room.wav", response) == 0) == is_named


def test_distortion_and_crosstalk_are_no_smear():
    played = bare_sweep()
    response = numpy.concatenate([[2e-4], numpy.zeros(RATE // 30), room(0.5)])
    assert deconvolve(heard(played + 0.1 * played**2 - 0.5 * played**3, response)) == ""
    assert good_share("room.wav", room(0.5)) > 0.9


@pytest.mark.parametrize("top_hz", [120, 150, 200, 300])
def test_a_subwoofers_sweep_keeps_its_grades(top_hz):
    assert deconvolve(heard(own_sweep("--to", top_hz), room(1.2))) == ""
    assert good_share("room.wav", room(1.2), [63]) >= 2 / len(FIGURES)


def test_a_long_bass_is_not_taken_for_faded_noise():
    response = filtered("lowpass", 700, room(2))
    treble = filtered("highpass", 700, room(0.7, seed=3))
    response[: len(treble)] += treble
    assert all(is_good(bands_of(response)[hz], "t20") for hz in (125, 250, 500))


def cathedral():
    """The direct sound holds nearly half of the energy."""
    response = room(7)[: 8 * RATE]
    response[0] = numpy.linalg.norm(response) * 0.9
    return response


def test_a_slow_tail_behind_a_strong_direct_sound_is_not_cut_off_as_noise():
    assert "closing marker" in deconvolve(heard(own_sweep("--wait", 1), cathedral(), -95))
    assert good_share("room.wav", cathedral(), [250]) > 0.8


def test_noise_that_hides_such_a_tail_leaves_no_good_figure():
    deconvolve(heard(own_sweep(), cathedral(), -22))
    assert good_share("room.wav", cathedral(), may_be_missing=True) == 0


def repeats_in_moving_air(lag_of):
    """`lag_of` gives a repeat's delay in frames, at each frame of the response."""
    response = filtered("lowpass", 7000, room(1))
    fine, frames = signal.resample_poly(response, 16, 1), numpy.arange(len(response))
    played = own_sweep("--repeats", 3)
    turn = numpy.arange(len(played)) * 3 // len(played)
    rooms = [
        numpy.interp(16 * (frames + lag_of(k, frames)), range(len(fine)), fine) for k in range(3)
    ]
    take = sum(signal.fftconvolve(played * (turn == k), rooms[k]) for k in range(3))
    return deconvolve(in_hiss(take)), response


@pytest.mark.parametrize("kelvin", [0.05, -0.8])
def test_repeats_in_air_that_warms_or_cools_are_brought_to_one_pace(kelvin):
    warnings, response = repeats_in_moving_air(lambda k, frames: frames * k * kelvin / 586)
    assert warnings == ""
    assert good_share("room.wav", response) > 0.9


def test_repeats_that_still_cancel_are_in_doubt():
    warnings, response = repeats_in_moving_air(
        lambda k, frames: 3 * frames / RATE * numpy.sin(frames / 400 + 2 * k)
    )
    assert "the room changed between the repeats" in warnings
    assert good_share("room.wav", response, [4000]) < 0.9
    assert good_share("room.wav", response, [250]) > 0.8


def test_a_voice_is_named_and_an_echo_is_not():
    played, response = own_sweep(), room(0.8)
    take = heard(played, response)
    voice = filtered("bandpass", (300, 1200), hiss(0.3, -28), 2)
    take[5 * RATE :][: len(voice)] += voice
    assert "such as a voice" in deconvolve(take)
    assert good_share("room.wav", response, (500, 1000)) < 0.8
    response[[0, round(0.62 * RATE)]] = 0.1, 0.05
    assert deconvolve(heard(played, response)) == ""


def test_a_voice_that_hides_under_the_decay_shows_ahead_of_it():
    take = heard(own_sweep("--seconds", 6), room(1.5))
    murmur = filtered("bandpass", (700, 1400), hiss(1.2, -24), 4) * signal.windows.hann(28800)
    take[round(5.55 * RATE) :][: len(murmur)] += murmur
    assert "such as a voice" in deconvolve(take)
    assert good_share("room.wav", room(1.5), [1000]) < 0.8


def test_clipping_in_a_sweep_costs_the_bands_that_clipped():
    response = room(0.8) + 6 * filtered("bandpass", (2500, 5000), room(0.8), 2)
    assert "clipped" in deconvolve(numpy.clip(peaking(heard(own_sweep(), response), 2), -1, 1))
    assert good_share("room.wav", response, [4000]) == 0
    assert is_good(bands_of("room.wav")[250], "edt")


@pytest.mark.parametrize("kind, hz, band", [("lowpass", 90, 63), ("highpass", 3000, 4000)])
def test_a_subwoofer_or_a_tweeter_is_found_under_a_full_sweep(kind, hz, band):
    response = filtered(kind, hz, room(0.8))
    deconvolve(in_hiss(peaking(signal.fftconvolve(own_sweep(), response), 0.25)))
    assert bands_of("room.wav")[band]["t20"] == pytest.approx(
        true_figures(response, band)["t20"], 0.05
    )


def test_the_bass_is_taken_past_a_closing_marker():
    marker = signal.chirp(times(0.3), 5000, 0.3, 11000) * signal.windows.hann(round(0.3 * RATE)) / 4
    gap = numpy.zeros(RATE)
    played = numpy.concatenate([marker, gap, bare_sweep(), gap, marker])
    save("sweep.wav", played, RATE)
    assert "closing marker" in deconvolve(heard(played, room(4), -95))
    assert good_share("room.wav", room(4), (250, 500, 1000, 2000)) > 0.9
    assert not is_good(bands_of("room.wav")[8000], "t30")


def test_a_lossy_recording_is_in_doubt_only_at_a_low_bit_rate():
    take = heard(own_sweep(), room(1), -70)
    take[round(3.2 * RATE)] += 0.05  # as some encoders click
    save("take.wav", take, RATE)
    for rate in ("24k", "96k"):
        subprocess.run(f"ffmpeg -v error -i take.wav -b:a {rate} {rate}.m4a".split(), check=True)
    assert deconvolve("96k.m4a") == ""
    assert good_share("room.wav", room(1)) > 0.9
    assert "compressed" in deconvolve("24k.m4a")
    assert good_share("room.wav", room(1)) == 0
    assert "--block" not in deconvolve(numpy.delete(take, range(4 * RATE, 4 * RATE + 64)))
