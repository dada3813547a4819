"""What defines each of the players' reverbs: a chirp, a pitch or an envelope."""
from pathlib import Path

import numpy
import pytest
from scipy import signal

from program import succeed
from reverb_figures import RATES, mid_times_s, response, smoothness
from sounds import RATE, difference_db, level_db, load, noise, save


def settings(**keys):
    """`spring_tension=1` gives `--set spring.tension=1`."""
    pairs = (("--set", f"{key.replace('_', '.', 1)}={value}") for key, value in keys.items())
    return [word for pair in pairs for word in pair]


def wet(frames, preset, *flags):
    save("dry.wav", frames)
    succeed("render", "dry.wav", "wet.wav", "--force", "--preset", preset, "--mix", 1, *flags)
    return load("wet.wav")


def between(frames, from_s, to_s):
    return frames[round(from_s * RATE) : round(to_s * RATE)]


def times(seconds):
    return numpy.arange(round(seconds * RATE)) / RATE


def tones(seconds, *pitches_hz):
    return 0.05 * sum(numpy.sin(2 * numpy.pi * hz * times(seconds)) for hz in pitches_hz)


def arrival_ms(side, hz, rate):
    """When a narrow band peaks. The filter has no delay."""
    band = signal.butter(2, (hz - 150, hz + 150), "bandpass", fs=rate, output="sos")
    return 1000 * abs(signal.hilbert(signal.sosfiltfilt(band, side))).argmax() / rate


def chirp_ms(rate=RATE, **keys):
    side = response("spring", "--rt", 0.5, *settings(spring_springs=1, **keys), rate=rate)[:, 0]
    return arrival_ms(side, 3300, rate) - arrival_ms(side, 600, rate)


@pytest.mark.parametrize("rate", [22050, 44100, 48000, 96000, 192000])
def test_a_springs_echo_is_the_same_chirp_at_any_rate(rate):
    assert chirp_ms(rate) == pytest.approx(5.8, abs=0.6)


def test_tension_shortens_the_chirp():
    assert chirp_ms(spring_tension=0) == pytest.approx(11.6, rel=0.1)
    assert chirp_ms(spring_tension=1) == pytest.approx(2.9, rel=0.1)


@pytest.mark.parametrize("springs", [1, 2, 3, 4])
def test_each_spring_has_a_first_echo_of_its_own(springs):
    frames = response("spring", "--rt", 0.5, *settings(spring_springs=springs, spring_width=0))
    band = signal.butter(2, (500, 1500), "bandpass", fs=RATE, output="sos")
    envelope = abs(signal.hilbert(signal.sosfiltfilt(band, between(frames[:, 0], 0, 0.04))))
    assert len(signal.find_peaks(envelope, height=envelope.max() / 2)[0]) == springs


@pytest.mark.parametrize("preset", ["spring", "drip-spring", "dense-plate", "shimmer"])
@pytest.mark.parametrize("rt_s, rate", [(1.5, 96000), (3, 48000), (8, 44100)])
def test_rt_is_in_seconds(preset, rt_s, rate):
    measured_s = mid_times_s(response(preset, "--rt", rt_s, rate=rate), rate)[0]
    assert measured_s == pytest.approx(rt_s, rel=0.08)


@pytest.mark.parametrize("semitones, amount, rt_s", [(-12, 0.6, 6), (-12, 1, 12), (-7, 0.6, 4)])
def test_shimmer_keeps_its_rt_on_the_way_down(semitones, amount, rt_s):
    flags = settings(shimmer_interval=semitones, shimmer_amount=amount)
    measured_s = mid_times_s(response("shimmer", "--rt", rt_s, *flags))[0]
    assert measured_s == pytest.approx(rt_s, rel=0.15)


@pytest.mark.parametrize("rate", RATES)
def test_the_dense_plate_is_dense_at_once_and_does_not_ring(rate):
    ringing_db, mixing_ms, correlation = smoothness("dense-plate", rate)
    assert mixing_ms <= 25 and ringing_db < 7.5 and correlation < 0.1


def test_the_drip_spring_chirps_for_longer_than_the_usual_one():
    side = response("drip-spring", "--rt", 0.5, *settings(spring_springs=1))[:, 0]
    assert arrival_ms(side, 3300, RATE) - arrival_ms(side, 600, RATE) > 1.5 * chirp_ms()


def spectrum_of(frames):
    hz, power = signal.periodogram(frames, RATE, "blackmanharris", 1 << 19, axis=0)
    return hz, power.sum(axis=1) / power.sum()


@pytest.mark.parametrize("semitones", [12, 7, -12])
@pytest.mark.parametrize("chord_hz", [(130.8, 164.8, 196.0), (440.0, 523.3, 659.3)])
def test_shimmer_shifts_every_note_of_a_chord_in_tune(chord_hz, semitones):
    flags = settings(shimmer_interval=semitones, shimmer_modulation=0, tone_low_cut_hz=10)
    hz, power = spectrum_of(between(wet(tones(6, *chord_hz), "shimmer", "--rt", 2, *flags), 3, 6))
    in_tune = numpy.zeros(len(hz), bool)
    for note_hz in chord_hz:
        for shifts in range(8):
            in_tune |= abs(hz - note_hz * 2 ** (shifts * semitones / 12)) < 2
        shifted_hz = note_hz * 2 ** (semitones / 12)
        near = abs(hz - shifted_hz) < 0.8
        assert power[near].sum() > 1e-4
        assert hz[near][power[near].argmax()] == pytest.approx(shifted_hz, rel=0.001)
    # Flutter would show as sidebands.
    assert power[~in_tune].sum() < 1e-3


def test_without_an_amount_shimmer_adds_no_pitch():
    frames = wet(tones(3, 300), "shimmer", "--rt", 2, *settings(shimmer_amount=0))
    hz, power = spectrum_of(between(frames, 1, 3))
    assert power[hz > 450].sum() < 1e-5


@pytest.mark.parametrize("semitones", [-12, 0, 1, 24])
@pytest.mark.parametrize("rt_s", [1, 60])
def test_shimmer_never_runs_away(rt_s, semitones):
    flags = settings(shimmer_interval=semitones, shimmer_amount=1, shimmer_high_ratio=1)
    save("dry.wav", noise(0.5, rate=8000), 8000)
    succeed("render", "dry.wav", "wet.wav", "--preset", "shimmer", "--mix", 1, "--rt", rt_s, *flags)
    frames = load("wet.wav")
    # The tail may end in digital silence, where the graph sleeps.
    fifths = numpy.array_split(frames, 5)
    fifths_db = [level_db(part) for part in fifths]
    assert all((numpy.diff(fifths_db) < -6) | [not part.any() for part in fifths[1:]])
    assert fifths_db[0] < level_db(noise(0.5))


def gain_through(node, dry):
    """The node's gain as it follows `dry`, read from a steady signal that it is given to pass."""
    # The left side plays. The right carries an offset far too small to count as playing.
    carrier = 1e-9
    Path("node.ini").write_text(f"[preset]\nformat = 1\nraw = on\n[node]\n{node}\n")
    frames = wet(numpy.c_[dry, numpy.full(len(dry), carrier)], "node.ini")
    return frames[: len(dry), 1] / carrier


def pluck(seconds, hz=110, fall_db_s=20):
    """A decaying note on two strings that beat, with a click at its start."""
    t = times(seconds)
    note = numpy.sin(2 * numpy.pi * hz * t) + 0.4 * numpy.sin(2 * numpy.pi * (hz + 3) * t)
    click = noise(seconds, level=0.3)[:, 0] * numpy.exp(-t / 0.003)
    return 0.2 * (note * 10 ** (-fall_db_s * t / 20) + click)


def rest(seconds):
    return numpy.zeros(round(seconds * RATE))


@pytest.mark.parametrize("preset", ["ducked-plate", "gated", "swell"])
def test_dynamics_work_the_same_at_any_input_level(preset):
    phrase = numpy.r_[pluck(0.6), rest(0.6), pluck(0.3, 330) / 3, pluck(1, 196)]
    assert difference_db(100 * wet(phrase / 100, preset), wet(phrase, preset)) < -50


def test_a_ducker_is_down_by_its_depth_and_returns_in_its_release():
    dry = numpy.r_[tones(1, 82), rest(1)]
    gain = gain_through("type = duck\ndepth_db = 20\nrelease_ms = 400", dry)
    assert between(gain, 0.08, 1) == pytest.approx(0.1, rel=0.01)
    assert gain[round(1.236 * RATE)] == pytest.approx(0.316, rel=0.05)
    assert between(gain, 1.48, 2) == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize("node, idle_gain", [("duck", 1), ("gate", 0)])
def test_hiss_and_hum_in_a_long_pause_are_not_taken_for_playing(node, idle_gain):
    floor = noise(20, level=5e-4)[:, 0] + tones(20, 50) / 50
    gain = gain_through(f"type = {node}", numpy.r_[pluck(0.5), rest(19.5)] + floor)
    assert between(gain, 1.2, 20) == pytest.approx(idle_gain, abs=1e-3)


def test_a_gate_holds_for_its_time_and_each_note_restarts_it():
    hit = tones(0.05, 440)
    dry = numpy.r_[rest(0.1), hit, rest(0.15), hit / 2, rest(1)]
    gain = gain_through("type = gate\nhold_ms = 200\nrelease_ms = 50", dry)
    assert max(between(gain, 0, 0.1)) == 0
    assert between(gain, 0.12, 0.56) == pytest.approx(1, abs=1e-3)
    assert max(between(gain, 0.65, 2)) < 1e-4
    assert max(abs(numpy.diff(gain))) < 1 / (0.003 * RATE)


@pytest.mark.parametrize("fall_db_s", [5, 12, 30])
@pytest.mark.parametrize("hold_ms", [20, 280])
def test_a_gate_shuts_once_on_a_decaying_note(hold_ms, fall_db_s):
    gain = gain_through(f"type = gate\nhold_ms = {hold_ms}", pluck(5, fall_db_s=fall_db_s))
    assert numpy.count_nonzero(numpy.diff(gain > 0.5)) == 2


@pytest.mark.parametrize("first_hz, second_hz", [(440, 622), (196, 294), (1320, 880)])
def test_gated_does_not_bring_back_the_note_that_it_cut_off(first_hz, second_hz):
    fall = numpy.exp(-times(0.15) / 0.03)
    first, second = (fall * tones(0.15, hz) for hz in (first_hz, second_hz))
    both, alone = (wet(numpy.r_[k * first, rest(0.35), second], "gated") for k in (1, 0))
    assert difference_db(between(both, 0.5, 0.8), between(alone, 0.5, 0.8)) < -22


def test_a_gate_follows_a_player_who_gets_much_softer():
    soft = numpy.r_[pluck(0.1) / 30, rest(0.7)]
    gain = gain_through("type = gate", numpy.r_[pluck(0.1), rest(0.7), numpy.tile(soft, 5)])
    assert max(between(gain, 4, 4.2)) > 0.99


def test_a_swell_takes_off_the_pick_and_then_passes_the_note():
    note = pluck(1.5, fall_db_s=3)
    gain = gain_through("type = swell\nrise_ms = 400", numpy.r_[rest(0.1), note, note])
    late_s = 0.012
    assert max(between(gain, 0.1 + late_s, 0.13)) < 0.1
    assert numpy.mean(between(gain, 0.7, 1.5)) > 0.8
    # The second pick comes while the first note rings.
    assert max(between(gain, 1.6 + late_s, 1.61 + late_s)) < 0.1


@pytest.mark.parametrize("length_s, rate", [(0.3, 96000), (0.7, 48000), (1.5, 44100)])
def test_reverse_swells_for_its_length_and_stops(length_s, rate):
    frames = response("reverse", *settings(ir_length_ms=1000 * length_s), rate=rate)
    end = round((length_s + 0.005) * rate)
    quarters_db = [level_db(part) for part in numpy.array_split(frames[:end], 4)]
    assert all(numpy.diff(quarters_db) > 2)
    assert level_db(frames[end:]) < quarters_db[-1] - 30


@pytest.mark.parametrize("preset", ["comb", "dense-64", "moorer"])
def test_an_offset_and_rumble_stay_out_of_the_wet_sound_unless_it_is_raw(preset):
    offset = numpy.full(4 * RATE, 0.01)
    assert level_db(between(wet(offset, preset), 3.5, 4)) < level_db(offset) - 60
    assert level_db(between(wet(offset, preset, "--raw"), 3.5, 4)) > level_db(offset) - 6

    def over_raw_db(hz):
        plain, raw = (between(wet(tones(4, hz), preset, *f), 3, 4) for f in ([], ["--raw"]))
        return level_db(plain) - level_db(raw)

    middle_db = over_raw_db(1000)
    assert over_raw_db(41) == pytest.approx(middle_db, abs=0.2)
    assert over_raw_db(5) < middle_db - 18


def test_the_dry_path_of_an_echo_is_not_filtered():
    dry = noise(0.15, 2) + 0.01
    got = wet(dry, "echo")[: len(dry)]
    assert difference_db(got * numpy.std(dry) / numpy.std(got), dry) < -100
