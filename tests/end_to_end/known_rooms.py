"""Rooms with a known response, and the error of what is measured in them."""
import numpy
import soundfile
from scipy import optimize, signal

from sounds import RATE, decaying_noise, noise


def known_room(rt_s=0.3, seed=2, delay=0):
    """One channel: a direct sound after `delay` frames, and a tail that falls by 96 dB."""
    tail = decaying_noise(rt_s, 1.6 * rt_s, seed=seed)[:, 0]
    tail[0] = 0.5
    return numpy.pad(tail, (delay, 0)) / 4


def recorded(played, room, lead=12345, noise_db=-90, seed=1):
    """What a microphone in that room would get."""
    heard = numpy.pad(signal.fftconvolve(played, room), (lead, RATE))
    return heard + noise(len(heard) / RATE, level=10 ** (noise_db / 20), seed=seed)[:, 0]


def response_error_db(got, want):
    """From 100 Hz to 10 kHz, after the best delay, but with no change of gain."""
    size = 2 * max(len(got), len(want))
    turns = numpy.fft.rfftfreq(size)
    inside = (100 <= turns * RATE) & (turns * RATE <= 10000)
    measured, known = (numpy.fft.rfft(samples, size)[inside] for samples in (got, want))
    rough = numpy.abs(got).argmax() - numpy.abs(want).argmax()

    def miss(fraction):
        aligned = measured * numpy.exp(2j * numpy.pi * turns[inside] * (rough + fraction))
        return numpy.linalg.norm(aligned - known) ** 2 / numpy.linalg.norm(known) ** 2

    best = optimize.minimize_scalar(miss, bounds=(-1, 1), method="bounded", options={"xatol": 1e-8})
    return 10 * numpy.log10(best.fun)


def metadata(path):
    with soundfile.SoundFile(path) as audio:
        return dict(line.split("=", 1) for line in audio.comment.splitlines())
