"""Each preset from the literature against its difference equation, in double precision."""
import itertools

import numpy
import pytest
from scipy import signal

from program import succeed
from reverb_figures import RATES
from sounds import difference_db, load, noise, save

SCHROEDER_MS = (29.7, 37.1, 41.1, 43.7)
MOORER_TAPS_MS = """4.3 21.5 22.5 26.8 27.0 29.8 45.8 48.5 57.2 58.7 59.5 61.2 70.7 70.8 72.6 74.1
    75.3 79.7"""
MOORER_GAINS = """.841 .504 .491 .379 .380 .346 .289 .272 .192 .193 .217 .181 .180 .181 .176 .142
    .167 .134"""
MOORER_COMBS_MS = (50, 56, 61, 68, 72, 78)
MOORER_CORNERS_HZ = 6336 * numpy.array([1, 0.943, 0.888, 0.836, 0.811, 0.762])


def delayed(x, frames):
    return numpy.concatenate([numpy.zeros(frames), x])[: len(x)]


def recirculate(x, frames, gain, pole=0.0):
    """w[n] = x[n] + gain * lowpass(w)[n - frames], a delay's length at a time."""
    w, state = x.copy(), [0.0]
    for start in range(frames, len(x), frames):
        back = w[start - frames : start]
        if pole:
            back, state = signal.lfilter([1 - pole], [1, -pole], back, zi=state)
        w[start : start + frames] += gain * back[: len(x) - start]
    return w


def comb(x, frames, gain, pole=0.0):
    return delayed(recirculate(x, frames, gain, pole), frames)


def universal(x, frames, blend, feedforward, feedback):
    w = recirculate(x, frames, feedback)
    return blend * w + feedforward * delayed(w, frames)


def damping_pole(corner_hz, rate):
    return min(numpy.roots([1, -2 - (2 * numpy.pi * corner_hz / rate) ** 2, 1]))


def nearest_prime(number):
    nearby = (number + sign * away for away in itertools.count() for sign in (1, -1))
    return next(n for n in nearby if all(n % factor for factor in range(2, n)))


def drawn_ms(count, shortest_ms, longest_ms):
    """The draws of seed 1 by SplitMix64, which saved presets rely on."""
    bits = 1 + numpy.arange(1, count + 1, dtype=numpy.uint64) * numpy.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        bits = (bits ^ (bits >> shift)) * numpy.uint64(factor)
    places = (numpy.arange(count) + (bits >> 11) / 2**53) / count
    return shortest_ms + places * (longest_ms - shortest_ms)


class Formulas:
    """One method for each preset, at one rate."""

    def __init__(self, rate):
        self.rate = rate

    def frames(self, delay_ms):
        return int(delay_ms * self.rate / 1000 + 0.5)

    def fall(self, frames, rt_s):
        return 0.001 ** (frames / self.rate / rt_s)

    def combs(self, x, delays_ms, gains):
        gains = numpy.broadcast_to(gains, len(delays_ms))
        return sum(comb(x, self.frames(ms), gain) for ms, gain in zip(delays_ms, gains))

    def allpasses(self, x, delays_ms, gains):
        for ms, gain in zip(delays_ms, numpy.broadcast_to(gains, len(delays_ms))):
            x = universal(x, self.frames(ms), -gain, 1, gain)
        return x

    def comb(self, x):
        return self.combs(x, [45], 0.7)

    def allpass(self, x):
        return self.allpasses(x, [45], 0.7)

    def schroeder(self, x, gain=None):
        primes = [nearest_prime(self.frames(ms)) for ms in SCHROEDER_MS]
        tail = sum(comb(x, frames, gain or self.fall(frames, 2)) for frames in primes)
        return self.allpasses(tail, [5, 1.7], 0.7)

    def schroeder_fixed(self, x):
        return self.schroeder(x, 0.7)

    def schroeder_logan(self, x):
        return self.allpasses(x, [100, 68, 60, 19.7, 5.85], [0.7, -0.7, 0.7, 0.7, 0.7])

    def schroeder_series(self, x):
        delays_ms = [*SCHROEDER_MS, 5]
        return self.allpasses(x, delays_ms, [self.fall(self.frames(ms), 0.3) for ms in delays_ms])

    def schroeder_3ap(self, x):
        tail = self.combs(x, [39.85, 36.10, 33.27, 30.15], [0.871, 0.883, 0.891, 0.901])
        return self.allpasses(tail, [21.1, 5.02, 1.72], 0.7)

    def dense_32(self, x):
        return self.allpasses(self.combs(x, drawn_ms(32, 35, 50), 0.8), drawn_ms(8, 1.7, 5), 0.3)

    def dense_64(self, x):
        tail = self.combs(x, drawn_ms(64, 35, 50), 0.8)
        dulled = signal.lfilter(*signal.butter(1, 4000, fs=self.rate), tail)
        return self.allpasses(dulled, drawn_ms(16, 1.7, 5), 0.8)

    def damped_comb(self, x, delay_ms, corner_hz, rt_s):
        frames, pole = self.frames(delay_ms), damping_pole(corner_hz, self.rate)
        _, passed = signal.freqz([1 - pole], [1, -pole], [480.0, 930.0], fs=self.rate)
        losses, wanted = numpy.log(abs(passed)), numpy.log(self.fall(frames, rt_s))
        spread = numpy.ptp(losses) / 2 / wanted
        return comb(x, frames, numpy.exp(wanted * (1 + 1.2 * spread**2) - losses.mean()), pole)

    def moorer(self, x):
        taps = zip(MOORER_TAPS_MS.split(), MOORER_GAINS.split())
        early = sum(float(gain) * delayed(x, self.frames(float(ms))) for ms, gain in taps)
        combs = zip(MOORER_COMBS_MS, MOORER_CORNERS_HZ)
        tail = self.allpasses(sum(self.damped_comb(early, *each, 2) for each in combs), [6], 0.7)
        return early + 10 ** (-10 / 20) * delayed(tail, self.frames(25.4))

    def moorer_simple(self, x):
        def tap(samples, ms):
            return self.fall(self.frames(ms), 0.3) * delayed(samples, self.frames(ms))

        early = x + tap(x, 29.7) + tap(x, 37.1)
        delays_ms = [50, 53.3, 64.1, 75, 77.5, 80]
        tail = self.combs(early, delays_ms, [self.fall(self.frames(ms), 0.3) for ms in delays_ms])
        return early + 10 ** (-12 / 20) * tap(self.allpasses(tail, [6], 0.7), 85)

    def fir_delay(self, x):
        return universal(x, self.frames(500), 1, 0.6, 0)

    def iir_delay(self, x):
        return universal(x, self.frames(500), 1, 0, 0.6)

    def echo(self, x):
        return universal(x, self.frames(200), 1, 0.6, 0)


def left_of(preset, x, rate):
    save("dry.wav", x, rate)
    succeed("render", "dry.wav", "wet.wav", "--preset", preset, "--raw", "--mix", 1)
    return load("wet.wav")[: len(x), 0]


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize(
    "preset",
    """comb allpass schroeder schroeder-fixed schroeder-logan schroeder-series schroeder-3ap
    dense-32 dense-64 moorer moorer-simple fir-delay iir-delay echo""".split(),
)
def test_a_classic_is_its_difference_equation(preset, rate):
    x = noise(1.2, rate=rate, level=0.005)[:, 0]
    want = getattr(Formulas(rate), preset.replace("-", "_"))(x)
    assert difference_db(left_of(preset, x, rate), want) < -115


@pytest.mark.parametrize("rate", RATES)
def test_vibrato_swings_the_pitch_smoothly_five_times_a_second(rate):
    tone_hz, times_s = 1000, numpy.arange(round(1.4 * rate)) / rate
    fade = signal.windows.tukey(len(times_s), 0.2)
    wet = left_of("vibrato", 0.5 * fade * numpy.sin(2 * numpy.pi * tone_hz * times_s), rate)

    hz = numpy.diff(numpy.unwrap(numpy.angle(signal.hilbert(wet)))) * rate / (2 * numpy.pi)
    cents = 1200 * numpy.log2(hz[rate // 5 :][:rate] / tone_hz)
    swing_cents = abs(numpy.fft.rfft(cents)) * 2 / rate
    assert swing_cents.argmax() == 5
    assert swing_cents[5] == pytest.approx(19.0, abs=0.1)
    assert swing_cents[20:].max() < 0.05  # zipper noise would show here


@pytest.mark.parametrize("rate", RATES)
def test_the_flangers_first_notch_follows_its_sweep(rate):
    spacing = rate // 4
    clicks = numpy.zeros(9 * spacing)
    clicks[::spacing] = 0.25
    responses = left_of("flanger", clicks, rate).reshape(-1, spacing)

    delays_ms = 7 + 6.5 * numpy.sin(numpy.pi * numpy.arange(len(responses)) / 4)
    for response, delay_ms in zip(responses, delays_ms):
        gains = abs(numpy.fft.rfft(response, rate)) / 0.25
        notch_hz = signal.find_peaks(-gains, prominence=0.5)[0][0]
        assert notch_hz == pytest.approx(500 / delay_ms, rel=0.05)
        assert gains[notch_hz] == pytest.approx(0.4 / 1.6, abs=0.02)
