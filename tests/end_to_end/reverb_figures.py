"""Measures reverbs. Run as a program, it prints the tables of docs/accuracy.md."""
import tempfile
from pathlib import Path

import numpy
from scipy import signal, special

from program import succeed
from sounds import RATE, decaying_noise, load

RATES = (44100, 48000, 96000)
MID_OCTAVES_HZ = (500, 1000)
CURVE_STEP = 8  # frames between the points that a line is fitted to


def response(preset, *flags, rate=RATE):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "response.wav"
        succeed("impulse", path, "--preset", preset, "--rate", rate, *flags)
        return load(path)


def from_onset(frames):
    power = numpy.sum(frames**2, axis=1)
    return frames[numpy.flatnonzero(power > power.max() / 100)[0] :]


def fitted_decay_s(power, top_db, bottom_db, rate):
    left = numpy.cumsum(power[::-1])[::-CURVE_STEP]
    curve_db = 10 * numpy.log10(left / left[0] + 1e-30)
    points = numpy.flatnonzero((bottom_db <= curve_db) & (curve_db <= top_db))
    return -60 * CURVE_STEP / rate / numpy.polyfit(points, curve_db[points], 1)[0]


def mid_times_s(frames, rate=RATE):
    """T30 and EDT, each for left and right, as means of the 500 Hz and 1 kHz octaves."""
    times = []
    for hz in MID_OCTAVES_HZ:
        edges_hz = hz * numpy.sqrt([0.5, 2])
        octave = signal.butter(3, edges_hz, "bandpass", fs=rate, output="sos")
        sides = signal.sosfilt(octave, from_onset(frames).T) ** 2
        spans_db = ((-5, -35), (0, -10))
        times.append([[fitted_decay_s(side, *span, rate) for side in sides] for span in spans_db])
    return numpy.mean(times, axis=0)


def ringing_db(side, rt_s, rate=RATE):
    """The deviation of the tail's spectrum about its local mean, from 200 Hz to 4 kHz."""
    second = side[round(0.15 * rate) :][:rate]
    levelled = second * 1000 ** (numpy.arange(rate) / (rate * rt_s))
    _, power = signal.periodogram(levelled, window="hann", detrend=False)
    local_mean = numpy.convolve(power[:5000], numpy.ones(201) / 201, "same")
    return numpy.std(10 * numpy.log10(power[200:4000] / local_mean[200:4000]))


def mixing_time_ms(side, rate=RATE):
    """The middle of the first 20 ms with 90% as many outlying samples as Gaussian noise has."""
    windows = numpy.lib.stride_tricks.sliding_window_view(side[:rate], rate // 50)[:: rate // 200]
    outlying = numpy.mean(abs(windows) > windows.std(axis=1, keepdims=True), axis=1)
    mixed = numpy.flatnonzero(outlying >= 0.9 * special.erfc(numpy.sqrt(0.5)))
    return 10 + 5 * mixed[0] if len(mixed) else numpy.inf


def late_correlation(frames, rate=RATE):
    return abs(numpy.corrcoef(frames[round(0.08 * rate) :].T)[0, 1])


def smoothness_of(frames, rate=RATE):
    """Ringing, mixing time and correlation of a response with an RT of 2 s, on the worse side."""
    frames = from_onset(frames)
    return (
        max(ringing_db(side, 2, rate) for side in frames.T),
        max(mixing_time_ms(side, rate) for side in frames.T),
        late_correlation(frames, rate),
    )


def smoothness(preset, rate):
    return smoothness_of(response(preset, "--rt", 2, rate=rate), rate)


def halls(seeds, rt_s, edt_s):
    flags = ("--rt", rt_s, "--edt", edt_s)
    return (response("hall", *flags, "--set", f"hall.seed={seed}") for seed in seeds)


def noises(seeds, rt_s):
    """Ideal diffuse decays. What they scatter by is the limit for any reverb with random echoes."""
    return (decaying_noise(rt_s, 1.2 * rt_s, 2, seed) for seed in seeds)


def bias_and_scatter(responses, rt_s, edt_s):
    """The mean and the standard deviation of one side's relative error, each for RT and EDT."""
    errors = numpy.array([mid_times_s(frames) / [[rt_s], [edt_s]] - 1 for frames in responses])
    return errors.mean(axis=(0, 2)), errors.std(axis=(0, 2), ddof=1)


def noise_bias_and_scatter(seeds, rt_s, edt_s):
    """The same for noise. Its RT is taken from a decay of `rt_s`, and its EDT from one of `edt_s`."""
    by_time = {s: bias_and_scatter(noises(seeds, s), s, s) for s in {rt_s, edt_s}}
    return numpy.where([True, False], by_time[rt_s], by_time[edt_s])


def misses(preset, rt_s, rate, edt_s=None):
    """How far RT and EDT are from those asked for, as fractions, on the worse side."""
    flags = ("--rt", rt_s) + (("--edt", edt_s) if edt_s else ())
    times_s = mid_times_s(response(preset, *flags, rate=rate), rate)
    return abs(times_s / [[rt_s], [edt_s or rt_s]] - 1).max(axis=1)


def print_row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def print_seed_tables(seeds=range(1, 101)):
    for rt_s, edt_s in ((0.5, 0.5), (0.5, 0.25), (1, 1), (1, 0.5), (2, 2), (2, 1), (5, 5)):
        hall = 100 * numpy.array(bias_and_scatter(halls(seeds, rt_s, edt_s), rt_s, edt_s))
        noise = 100 * noise_bias_and_scatter(seeds, rt_s, edt_s)
        cells = [f"{of[0, i]:+.1f} ± {of[1, i]:.1f}" for i in (0, 1) for of in (hall, noise)]
        print_row(str(rt_s), str(edt_s), *(cell.replace("-", "−") for cell in cells))
    for name, responses in (("`hall`", halls(seeds, 2, 2)), ("Noise", noises(seeds, 2))):
        figures = numpy.array([smoothness_of(frames) for frames in responses]).T
        spans = (f"{min(row):.{n}f} to {max(row):.{n}f}" for row, n in zip(figures, (1, 0, 2)))
        print_row(name, *spans)


def print_tables():
    rts_s = (0.5, 0.7, 1, 2, 5, 10, 20)
    for preset in ("hall", "plate", "dense-plate", "hybrid", "moorer", "schroeder"):
        ringing, mixing, correlation = numpy.max([smoothness(preset, r) for r in RATES], axis=0)
        worst = [max(misses(preset, rt_s, rate)[0] for rate in RATES) for rt_s in rts_s]
        figures = (f"{ringing:.1f}", f"{mixing:.0f}", f"{correlation:.2f}")
        print_row(f"`{preset}`", *figures, *(f"{100 * miss:.1f}" for miss in worst))
    for preset in ("spring", "drip-spring", "shimmer"):
        worst = [max(misses(preset, rt_s, rate)[0] for rate in RATES) for rt_s in rts_s[2:]]
        print_row(f"`{preset}`", *(f"{100 * miss:.1f}" for miss in worst))
    for share in (0.5, 0.75, 1):
        worst = [
            numpy.max([misses("hall", rt_s, rate, share * rt_s) for rate in RATES], axis=0)
            for rt_s in rts_s
        ]
        print_row(f"{share} RT", *(f"{100 * edt:.1f} ({100 * rt:.1f})" for rt, edt in worst))


if __name__ == "__main__":
    print_tables()
    print_seed_tables()
