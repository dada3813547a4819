"""Cabinets, filters, swells and sets of channels play as they were made."""
import re
from pathlib import Path

import numpy
import pytest
from scipy import signal

from program import refusal, succeed
from reverb_figures import fitted_decay_s
from sounds import RATE, decaying_noise, difference_db, level_db, load, noise, save

PULSE = numpy.eye(1, 4096)[0]


def play(response, *flags, rate=RATE):
    """What a pulse becomes, and what was said."""
    file = save("ir.wav", response, rate)
    done = succeed("render", save("pulse.wav", [1.0]), "out.wav", "--force", "--ir", file, *flags)
    return load("out.wav"), done.stderr


def with_trace(rt_s, seconds, trace_db, seed=2):
    """A pulse, and a room that much below it."""
    response = decaying_noise(rt_s, seconds, seed=seed)[:, 0] * 10 ** (trace_db / 20)
    response[0] = 1
    return response


def through(response, order, hz, kind):
    return signal.sosfilt(signal.butter(order, hz, kind, fs=RATE, output="sos"), response)


def cabinet(seconds, trace_db, top_hz=5000):
    return through(with_trace(0.4, seconds, trace_db), 4, [80, top_hz], "band")


def linear_phase(hz, gain_db, octaves, taps=16384):
    """A bell."""
    away = numpy.log2(numpy.maximum(numpy.fft.rfftfreq(taps, 1 / RATE), 1) / hz) / octaves
    bell = numpy.fft.irfft(10 ** (gain_db / 20 * numpy.exp(-(away**2))))
    return numpy.roll(bell, taps // 2) * numpy.hanning(taps + 1)[:-1]


def bass_boom():
    """A resonance at 50 Hz that holds a twentieth of the energy."""
    time = numpy.arange(RATE) / RATE
    return numpy.eye(1, RATE)[0] + 0.009 * numpy.cos(100 * numpy.pi * time) * 0.001 ** (time / 0.35)


def gains_db(response, rate=RATE):
    """Third octaves from 31 Hz to 16 kHz."""
    power = abs(numpy.fft.rfft(response, 4 * rate)) ** 2
    edges = numpy.round(4000 * 2 ** ((numpy.arange(-15, 14) - 0.5) / 3)).astype(int)
    return 10 * numpy.log10([power[a:b].mean() for a, b in zip(edges, edges[1:])])


KINDS = {
    "a cabinet in a long file": ("cabinet", lambda: cabinet(2.5, -12)),
    "a bright cabinet": ("cabinet", lambda: cabinet(0.5, -15, 7500)),
    "a late cabinet in noise": ("cabinet", lambda: numpy.pad(cabinet(0.3, -20), 9000) + HISS),
    "a long equaliser": ("filter", lambda: linear_phase(60, 9, 0.2, 65536)),
    "an equaliser in noise": ("filter", lambda: numpy.pad(PULSE, (0, 91904)) + FLOOR),
    "a gated reverb": ("room", lambda: numpy.r_[1, FLOOR[:30000] * 1.5]),
    "a ringing equaliser": ("filter", bass_boom),
    "a dry room in noise": ("room", lambda: with_trace(0.25, 2, -13) + FLOOR / 2),
    "an echo in noise": (
        "room",
        lambda: numpy.pad(PULSE, (0, 91904)) + 0.5 * numpy.eye(1, 96000, 24000)[0] + FLOOR / 9,
    ),
    "a small bright room": ("room", lambda: with_trace(0.25, 0.3, -10)),
    "a dull booth": ("room", lambda: through(with_trace(0.17, 0.1, 10), 2, 3000, "low")),
    "a dull hall": ("room", lambda: through(with_trace(2, 1, 0), 4, 3000, "low")),
    "a swell": ("room", lambda: decaying_noise(1, 1)[::-1]),
    "a slapback": ("room", lambda: PULSE + 0.4 * numpy.roll(PULSE, 4000)),
}
FLOOR = noise(2, level=1e-3)[:, 0]
HISS = noise(0.3 + 18000 / RATE, level=1e-4)[:, 0]


@pytest.mark.parametrize("name", KINDS)
def test_a_response_is_judged_by_its_energy_and_spectrum(name):
    kind, make = KINDS[name]
    got, said = play(make())
    assert f"taken for a {kind}," in said
    assert numpy.array_equal(got, play(make(), "--mix", 0.3 if kind == "room" else 1)[0])


@pytest.mark.parametrize("seed", range(8))
def test_trimming_keeps_the_tone_of_a_linear_phase_filter_and_states_its_delay(seed):
    draw = numpy.random.default_rng(seed).uniform
    made = linear_phase(2 ** draw(5.3, 9), (-1) ** seed * draw(4, 15), draw(0.1, 0.6))
    got, said = play(numpy.pad(made, seed * 1000))
    assert numpy.ptp(gains_db(got[:, 0]) - gains_db(made)) < 0.5
    stated_ms = float(re.search(r"delay of its own, ([\d.]+) ms", said)[1])
    assert stated_ms == pytest.approx(1000 * abs(got[:, 0]).argmax() / RATE, 0.01)


@pytest.mark.parametrize("window", ["hamming", "boxcar", ("kaiser", 8)])
@pytest.mark.parametrize("high_pass", [False, True])
def test_trimming_fills_no_stop_band(window, high_pass):
    made = signal.firwin(4097, 150, window=window, pass_zero=not high_pass, fs=RATE)
    got, want = gains_db(play(made)[0][:, 0]), gains_db(made)
    assert (got - got.max() < numpy.maximum(want - want.max(), -100) + 2.5).all()


@pytest.mark.parametrize("rt_s, floor", [(0.3, 0), (2, 0), (2, 3e-5), (8, 0)])
def test_a_swell_is_kept(rt_s, floor):
    made = with_trace(rt_s, 2, 10)[::-1] + noise(2, level=floor)[:, 0]
    assert len(play(made)[0]) >= min(0.75 * rt_s, 2) * RATE


def test_a_swell_that_dips_is_kept():
    made = decaying_noise(2, 1.4)[::-1, 0]
    made[RATE // 3 : RATE // 3 + 4800] *= 0.01
    made[: RATE // 3] = noise(1 / 3, level=made[RATE // 2 : RATE // 2 + 960].std())[:, 0]
    assert len(play(made)[0]) >= 0.99 * len(made)


@pytest.mark.parametrize("gap", [9000, 15000, 34000])
def test_echoes_that_grow_are_kept(gap):
    made = numpy.zeros(3 * gap + 1)
    made[::gap] = 0.3 ** numpy.arange(4)[::-1]
    got = play(numpy.pad(made, 20000), "--mix", 1)[0][:, 0]
    assert difference_db(got / got.max(), made) < -100


@pytest.mark.parametrize("seed", range(3))
def test_a_noise_floor_does_not_hide_pre_ringing(seed):
    made = linear_phase(70, -3, 0.15, 65536) + noise(65536 / RATE, level=3e-5, seed=seed)[:, 0]
    assert numpy.ptp(gains_db(play(made)[0][:, 0]) - gains_db(made)) < 0.5


@pytest.mark.parametrize("seed", range(3))
def test_noise_does_not_hide_the_ringing_of_a_maximum_phase_filter(seed):
    notch = signal.lfilter(*signal.iirnotch(50, 8, RATE), numpy.eye(1, 2 * RATE)[0])
    made = notch[::-1] + noise(2, level=3e-5, seed=seed)[:, 0]
    assert numpy.ptp(gains_db(play(made)[0][:, 0]) - gains_db(made)) < 0.5


def test_rumble_that_grows_does_not_delay_a_room():
    room = through(with_trace(0.8, 1, 3), 4, 150, "high")
    rumble = 1e-3 * numpy.linspace(0, 1, RATE) ** 2 * numpy.sin(numpy.arange(RATE) / 150)
    assert abs(play(numpy.r_[rumble, room], "--mix", 1)[0][:, 0]).argmax() <= 48


@pytest.mark.parametrize("seed", range(4))
def test_noise_and_rumble_before_a_room_are_cut_off(seed):
    made = numpy.pad(through(with_trace(0.8, 1, 3, seed), 2, 100, "high"), (RATE * seed + 5000, 0))
    hiss = noise(len(made) / RATE, level=1e-4, seed=seed + 9)[:, 0]
    got, said = play(made + hiss + 30 * through(hiss, 2, 60, "low"), "--mix", 1)
    assert abs(got[:, 0]).argmax() <= 48
    assert "ir.trim=off" in said


@pytest.mark.parametrize("sign", [1, -1])
def test_a_rooms_direct_sound_is_heard_once(sign):
    made = sign * with_trace(0.6, 1, 0)
    made[1:150] = 0
    mixed, said = play(made)
    assert "direct sound off" in said
    assert numpy.allclose(mixed[:100], play(-made)[0][:100], atol=1e-6)
    for flags in (("--mix", 1), ("--raw",), ("--set", "ir.direct=on")):
        assert abs(play(made, *flags)[0][0, 0] - play(-made, *flags)[0][0, 0]) > 0.3


def test_a_stored_preset_keeps_its_direct_sound():
    save("ir.wav", with_trace(0.6, 1, 0))
    Path("own.ini").write_text("[preset]\nformat = 1\n[ir]\ntype = convolver\nfile = ir.wav\n")
    succeed("impulse", "out.wav", "--preset", "own.ini")
    assert abs(load("out.wav")[:, 0]).argmax() == 0


@pytest.mark.parametrize("lead_s, rt_s", [(0.012, 2), (0.047, 1), (0.25, 0.08), (0.6, 1)])
def test_a_wet_response_keeps_its_predelay_and_the_dry_sound(lead_s, rt_s):
    wet = decaying_noise(rt_s, rt_s)[:, 0]
    wet *= numpy.minimum(numpy.arange(1, len(wet) + 1) / 960, 1) ** 2
    made = numpy.pad(wet, (round(lead_s * RATE), 0))
    assert "taken for a room" in play(made)[1]
    late_s = (abs(play(made, "--mix", 1)[0][:, 0]).argmax() - abs(wet).argmax()) / RATE
    assert late_s == pytest.approx(lead_s if lead_s < 0.3 else 0, abs=0.003)


def test_a_stored_preset_keeps_its_timing_and_a_saved_one_its_predelay():
    wet = decaying_noise(1, 1)[:, 0]
    wet *= numpy.minimum(numpy.arange(1, len(wet) + 1) / 960, 1) ** 2
    save("wet.wav", numpy.pad(wet, (RATE // 10, 0)))
    Path("old.ini").write_text("[preset]\nformat = 1\n[ir]\ntype = convolver\nfile = wet.wav\n")
    succeed("--headless", "--backend", "clock", "--ir", "wet.wav", input="save new\nquit\n")
    for preset, lead_s in (("old.ini", 0), ("new", 0.1)):
        succeed("impulse", "out.wav", "--force", "--preset", preset, "--mix", 1)
        late_s = (abs(load("out.wav")[:, 0]).argmax() - abs(wet).argmax()) / RATE
        assert late_s == pytest.approx(lead_s, abs=0.003)


@pytest.mark.parametrize("first_gain", [0.8, 0.2])
def test_a_rhythm_keeps_its_first_beat(first_gain):
    made = noise(4, level=1e-6)[:, 0]
    for seed, (at_s, gain) in enumerate([(0.4, first_gain), (1.9, 0.7), (2.6, 1)]):
        made[round(at_s * RATE) :][:RATE] += gain * decaying_noise(0.2, 1, seed=seed)[:, 0]
    assert len(play(made, "--mix", 1)[0]) >= 3.6 * RATE


@pytest.mark.parametrize("direct", [0.3, 1, 3])
def test_noise_above_hearing_hides_no_room(direct):
    made = through(decaying_noise(2, 3)[:, 0], 2, 4000, "low")
    made += through(noise(3, level=0.02, seed=5)[:, 0], 8, 22500, "high")
    made[48] += direct
    got = play(made, "--mix", 1, "--rt", 1)[0][:, 0]
    middle = through(got, 3, [707, 1414], "band")[RATE // 20 :] ** 2
    assert fitted_decay_s(middle, -5, -25, RATE) == pytest.approx(1, 0.25)


def test_a_room_has_no_gain_for_an_offset_unless_it_is_raw():
    made = with_trace(1, 1.5, 5) + 0.001
    assert abs(play(made, "--mix", 1)[0][:, 0].sum()) < 0.01
    assert play(made, "--mix", 1, "--raw")[0][:, 0].sum() == pytest.approx(made.sum(), 0.001)


def test_an_rt_far_from_that_of_the_middle_octaves_is_said():
    plain = decaying_noise(2, 3)[:, 0]
    bright = through(plain, 4, 1500, "low") + 9 * through(
        decaying_noise(0.7, 3, seed=3)[:, 0], 4, 3000, "high"
    )
    assert "500 Hz and 1 kHz it rings" in play(bright, "--rt", 1.5)[1]
    assert "it rings" not in play(bright)[1] + play(plain, "--rt", 1.5)[1]


@pytest.mark.parametrize(
    "letters, layout", [("WXYZ", "bformat"), ("wyzx", "ambix"), ("1234", None)]
)
def test_files_named_like_bformat_get_the_remedy(letters, layout):
    files = [save(f"hall {name}.wav", decaying_noise(0.3, 0.3, seed=ord(name))) for name in letters]
    call = ("impulse", "out.wav", "--force", "--ir", ",".join(files))
    assert re.findall(r"ir.layout=(\w+)", succeed(*call).stderr) == ([layout] if layout else [])
    assert "layout" not in succeed(*call, "--set", "ir.layout=bformat").stderr


def test_another_rate_adds_no_delay_after_trimming():
    got = play(numpy.roll(PULSE, 500), rate=44100)[0][:, 0]
    assert abs(got).argmax() == 0
    assert numpy.ptp(gains_db(got)) < 0.1


def test_each_channel_loses_its_own_direct_sound():
    near = with_trace(0.5, 0.5, -3)
    made = numpy.c_[numpy.pad(near, (0, 960)), numpy.pad(near, (960, 0))]
    got = play(made, "--raw", "--mix", 1, "--set", "ir.direct=off")[0]
    assert abs(got).max() < 0.1
    assert difference_db(got[960:, 1], got[:-960, 0]) < -100
    assert difference_db(got[200:, 0], made[200:, 0]) < -100


def test_a_key_that_leaves_nothing_or_does_nothing_says_so():
    assert "nothing is left" in play(PULSE, "--set", "ir.direct=off")[1]
    call = ("impulse", "room.wav", "--ir", "simulated", "--set", "ir.channels=2")
    assert "simulated room as it is" in succeed(*call).stderr


@pytest.mark.parametrize("flags", [(), ("--rt", 0.9)])
def test_two_microphones_keep_their_level_and_distance_in_a_levelled_preset(flags):
    room = 8 * with_trace(0.3, 0.4, 3)
    save("near.wav", numpy.outer(numpy.pad(room, (480, 0)), [1, 0]))
    save("far.wav", numpy.outer(numpy.pad(room, (960, 0)), [0, 0.5]))
    node = "[{0}]\ntype = convolver\nfrom = input\ntrim = off\nnormalize = off\nfile = {0}.wav\n"
    mixer = "[sum]\ntype = filter\nfrom = near far\n"
    nodes = node.format("near") + node.format("far") + mixer
    Path("pair.ini").write_text("[preset]\nformat = 1\n" + nodes)
    succeed("impulse", "out.wav", "--preset", "pair.ini", *flags)
    got = load("out.wav")
    assert abs(got).argmax(0).tolist() == [480, 960]
    assert level_db(got[:, 0]) - level_db(got[:, 1]) == pytest.approx(6.02, abs=0.1)
    assert 10 * numpy.log10((got**2).sum() / 2) == pytest.approx(0, abs=1.5)


def test_a_response_too_faint_to_level_names_the_remedy():
    said = play(PULSE / 100, "--set", "ir.normalize=off")[1]
    assert "22 dB too quiet" in said
    got, said = play(PULSE / 100, "--set", "ir.normalize=off", "--set", "ir.gain_db=22")
    assert got[0, 0] == pytest.approx(1, 0.01) and "quiet" not in said


def test_reverse_turns_the_response_round_behind_its_predelay():
    made = decaying_noise(0.2, 0.5, 2)
    flags = ("--mix", 1, "--set", "ir.reverse=on", "--set", "ir.predelay_ms=10")
    want = numpy.pad(made[::-1], ((480, 0), (0, 0)))
    assert difference_db(play(made, *flags, "--raw")[0], want) < -120
    assert 0.23 < len(play(made, *flags)[0]) / RATE < 0.3


@pytest.mark.parametrize(
    "count, key, paths, words",
    [
        (14, "layout=auto", [1, 2, 9, 8], "HeSuVi"),
        (7, "layout=auto", [1, 2, 2, 1], "HeSuVi"),
        (14, "layout=hesuvi", [1, 2, 9, 8], ""),
        (4, "channels=1,3,2,4", [1, 3, 2, 4], ""),
        (6, "channels=5,2", [5, 0, 0, 2], ""),
        (2, "channels=2", [2, 0, 0, 2], ""),
        (6, "layout=auto", [1, 0, 0, 2], "ir.channels="),
    ],
)
def test_channels_are_picked_and_a_guess_is_said(count, key, paths, words):
    made, dry = decaying_noise(0.01, 0.01, count), noise(0.02, 2)
    flags = ("--ir", save("ir.wav", made), "--raw", "--mix", 1, "--set", f"ir.{key}")
    said = succeed("render", save("dry.wav", dry), "out.wav", *flags).stderr
    ways = numpy.pad(made, ((0, 0), (1, 0)))[:, paths]
    want = sum(signal.fftconvolve(dry[:, [n]], ways[:, 2 * n : 2 * n + 2], axes=0) for n in (0, 1))
    assert difference_db(load("out.wav"), want) < -120
    assert words in said and bool(words) == bool(said)


def test_seven_channels_of_a_hall_are_no_headphone_filters():
    assert "the first two" in play(decaying_noise(1, 0.5, 7))[1]


def test_channels_that_cannot_be_played_are_refused():
    call = ("impulse", "out.wav", "--ir", save("ir.wav", decaying_noise(0.01, 0.01, 4)), "--set")
    assert "only 4" in refusal(2, *call, "ir.channels=1 5")
    assert "not 3" in refusal(2, *call, "ir.channels=1 2 3")


def test_unlike_files_and_a_room_as_the_cabinet_get_a_remedy():
    save("cab.wav", cabinet(1, -15))
    for name, seed in (("left.wav", 1), ("right.wav", 2)):
        save(name, decaying_noise(1, 1, seed=seed))
    call = ("render", save("dry.wav", noise(0.01)), "out.wav", "--force", "--mix", 0.5)
    assert "--cab" in succeed(*call, "--ir", "cab.wav", "--ir", "left.wav").stderr
    assert succeed(*call, "--ir", "left.wav,right.wav", "--cab", "cab.wav").stderr == ""
    assert "seems to be a room" in succeed(*call, "--ir", "cab.wav", "--cab", "left.wav").stderr
