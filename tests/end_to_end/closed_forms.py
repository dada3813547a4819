"""Responses whose further figures have a closed form, and those forms."""
import json

import numpy
from program import succeed
from scipy import signal
from sounds import RATE, decaying_noise, noise, save

MODULATIONS_HZ = numpy.array([0.63, 0.8, 1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8, 10, 12.5])
SOUND_M_PER_S = 343


def report_of(frames, *flags, rate=RATE):
    return json.loads(succeed("analyze", save("in.wav", frames, rate), "--json", *flags).stdout)


def channel_of(frames, *flags, rate=RATE):
    return report_of(frames, *flags, rate=rate)["channels"][0]


def filtered(frames, kind, hz, order=8):
    return signal.sosfilt(signal.butter(order, hz, kind, fs=RATE, output="sos"), frames, axis=0)


def with_range(frames, range_db, seed=99):
    """With white noise that far under the first 5 ms."""
    level = frames[: RATE // 200].std() * 10 ** (-range_db / 20)
    return frames + noise(len(frames) / RATE, frames.shape[1], level, seed)


def sti_of_decay(rt_s, echo=0.0, echo_s=0.0):
    """Schroeder's m(F) for an exponential decay, which may be repeated with the power `echo`."""
    m = 1 / numpy.hypot(1, 2 * numpy.pi * MODULATIONS_HZ * rt_s / numpy.log(1e6))
    m *= abs(1 + echo * numpy.exp(-2j * numpy.pi * MODULATIONS_HZ * echo_s)) / (1 + echo)
    return numpy.mean(numpy.clip(10 * numpy.log10(m / (1 - m)), -15, 15) / 30 + 0.5)


def sti_at_levels(rt_s, speech_db, noise_db):
    """The same decay with IEC 60268-16's noise, masking and reception threshold."""
    speech = 10 ** (numpy.array(speech_db) / 10)
    total = speech + 10 ** (numpy.array(noise_db) / 10)
    slope_db = numpy.interp(10 * numpy.log10(total), [-100, 63, 67, 100], [-115, -33.5, -26.3, -10])
    masking = numpy.r_[0, (total * 10 ** (slope_db / 10))[:-1]]
    threshold = 10 ** (numpy.array([46, 27, 12, 6.5, 7.5, 8, 12]) / 10)
    m = 1 / numpy.hypot(1, 2 * numpy.pi * MODULATIONS_HZ * rt_s / numpy.log(1e6))
    m = numpy.outer(speech / (total + masking + threshold), m)
    index = (numpy.clip(10 * numpy.log10(m / (1 - m)), -15, 15) / 30 + 0.5).mean(1)
    alpha = [0.085, 0.127, 0.230, 0.233, 0.309, 0.224, 0.173]
    beta = [0.085, 0.078, 0.065, 0.011, 0.047, 0.095]
    return index @ alpha - numpy.sqrt(index[:-1] * index[1:]) @ beta


def ears(likeness_early, likeness_late, lag, seed):
    """Two decays of 1.2 s with these correlations. The second comes `lag` frames later."""
    left, other = decaying_noise(1.2, 1.6, 2, seed).T
    likeness = numpy.where(numpy.arange(len(left)) < 0.08 * RATE, likeness_early, likeness_late)
    right = likeness * left + numpy.sqrt(1 - likeness**2) * other
    return numpy.stack([numpy.pad(left, (0, lag)), numpy.pad(right, (lag, 0))], 1)


def ringing(modes, seconds=2.0):
    """The sum of damped cosines, each given as its hertz, its T60 and its gain at resonance."""
    time = numpy.arange(round(seconds * RATE))[:, None] / RATE
    hz, t60, gain = numpy.transpose(modes)
    damping = numpy.log(1e3) / t60
    waves = 2 * gain * damping / RATE * numpy.cos(2 * numpy.pi * hz * time)
    return (waves * numpy.exp(-damping * time)).sum(1, keepdims=True)


def studio(modes, seed, noise_db=-110):
    """Those modes under a diffuse decay of 0.3 s that starts at 200 Hz."""
    treble = filtered(decaying_noise(0.3, 2, seed=seed), "highpass", 200)
    return treble + ringing(modes) + noise(2, level=10 ** (noise_db / 20), seed=seed + 100)
