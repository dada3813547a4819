"""Test signals, as arrays of frames by channels, and the files that hold them."""
import numpy
import soundfile

RATE = 48000


def save(path, frames, rate=RATE, subtype="FLOAT", **options):
    soundfile.write(path, frames, rate, subtype=subtype, **options)
    return path


def load(path):
    return soundfile.read(path, always_2d=True)[0]


def noise(seconds, channels=1, level=0.05, seed=1, rate=RATE):
    """Gaussian noise that a float file holds exactly."""
    frames = numpy.random.default_rng(seed).normal(0, level, (round(seconds * rate), channels))
    return frames.astype(numpy.float32).astype(float)


def decaying_noise(rt_s, seconds, channels=1, seed=2, rate=RATE):
    """A response of unit energy that falls by exactly 60 dB in `rt_s`."""
    frames = noise(seconds, channels, 1, seed, rate)
    frames *= 0.001 ** (numpy.arange(len(frames))[:, None] / (rate * rt_s))
    frames /= numpy.linalg.norm(frames, axis=0)
    return frames.astype(numpy.float32).astype(float)


def level_db(frames):
    return 10 * numpy.log10(numpy.mean(numpy.square(frames)) + 1e-300)


def difference_db(got, want):
    """The level of the difference over that of `want`. Both have the same length."""
    return level_db(got - want) - level_db(want)
