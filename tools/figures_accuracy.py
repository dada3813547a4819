#!/usr/bin/python3
"""Prints the table of further room figures in docs/accuracy.md."""
import os
import sys
import tempfile
from pathlib import Path

import numpy

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "end_to_end"))

from closed_forms import channel_of, ears, report_of, ringing, sti_of_decay, studio, with_range
from sounds import RATE, decaying_noise

CASES = 30


def sti(seed, spoil):
    rt = numpy.random.default_rng(seed).uniform(0.3, 4)
    channel = channel_of(spoil(decaying_noise(rt, 1.3 * rt, seed=seed), rt, 10 + seed))
    if channel["sti"] is not None:
        yield abs(channel["sti"] - sti_of_decay(rt)), "sti" in channel["uncertain"]


def iacc(seed):
    early, late = numpy.random.default_rng(seed).uniform(0.1, 0.95, 2)
    found = report_of(with_range(ears(early, late, seed, seed), 20 + seed))["iacc"]
    for key, want in ("early", early), ("late", late):
        if found[key] is not None:
            yield abs(found[key] - want), key in found["uncertain"]


def mode_errors(frames, modes, below_hz=300):
    """Each against the strongest true mode within its bandwidth, or else the nearest."""
    for mode in channel_of(frames, "--modes")["modes"]:
        hz, t60s, gains = numpy.transpose(modes)
        apart = abs(hz - mode["hz"])
        t60 = t60s[numpy.argmax(numpy.where(apart < 1.1 / mode["t60"], abs(gains), -apart))]
        if mode["hz"] <= below_hz:
            yield abs(mode["t60"] / t60 - 1), bool(mode["uncertain"])


def three_modes(seed):
    random = numpy.random.default_rng(seed)
    modes = [(hz + random.uniform(-6, 6), random.uniform(0.4, 1.4), 1) for hz in (40, 58, 77)]
    return mode_errors(studio(modes, seed, -110 + seed), modes, below_hz=150)


def box_room(seed):
    """Every mode up to 450 Hz of a small rectangular room, between two random points."""
    random = numpy.random.default_rng(seed)
    orders = numpy.mgrid[:16, :13, :9].reshape(3, -1).T[1:]
    hz = 171.5 * numpy.linalg.norm(orders / random.uniform(0.85, 1.2, 3) / (5, 3.9, 2.6), axis=1)
    shapes = numpy.cos(numpy.pi * orders * random.random((2, 1, 3))).prod(0)
    t60 = random.uniform(0.4, 1) * random.uniform(0.7, 1.3, len(hz)) * (hz / 60) ** -0.3
    gain = (shapes * numpy.where(orders, 2, 1)).prod(1) * t60
    modes = numpy.transpose([hz, t60, gain])[hz < 450]
    return mode_errors(with_range(ringing(modes, 1.2), 30 + seed), modes)


def echo(seed):
    """A discrete echo, 8 to 15 dB over the 10 ms of decay that it falls into."""
    random = numpy.random.default_rng(seed)
    rt, delay_ms = random.uniform(0.8, 3), int(random.integers(60, 350))
    room = decaying_noise(rt, 1.2 * rt, seed=seed)
    at = delay_ms * RATE // 1000
    direct = numpy.linalg.norm(room[: RATE // 100]) * numpy.hypot(1, 5)
    size = numpy.linalg.norm(room[at:][: RATE // 100]) * 10 ** (random.uniform(8, 15) / 20)
    room[0], room[at] = 5 * numpy.linalg.norm(room[: RATE // 100]), size
    for found in channel_of(with_range(room, 70))["echoes"]:
        error_db = abs(found["level_db"] - 20 * numpy.log10(size / direct))
        yield error_db if abs(found["delay_ms"] - delay_ms) < 1 else numpy.inf, False


def diffuse(seed, detail):
    rt = numpy.random.default_rng(seed).uniform(0.3, 2)
    room = with_range(decaying_noise(rt, 1.5 * rt, seed=seed), 40 + seed)
    rows = channel_of(room, "--" + detail)[detail]
    return [(numpy.nan, bool(row.get("uncertain"))) for row in rows]


ROWS = [
    ("STI", ".3f", lambda seed: sti(seed, lambda room, rt, db: room)),
    ("STI, with 10 to 39 dB of range", ".3f", lambda s: sti(s, lambda r, _, db: with_range(r, db))),
    (
        "STI, cut off after 10 to 39 dB",
        ".3f",
        lambda seed: sti(seed, lambda room, rt, db: room[: round(RATE * rt * db / 60)]),
    ),
    ("Early and late IACC, with 20 to 49 dB of range", ".3f", iacc),
    ("T60 of three separate modes", ".1%", three_modes),
    ("T60 of the modes and peaks of a rectangular room", ".1%", box_room),
    (
        "Modes and peaks in decaying noise, which has only peaks",
        "",
        lambda seed: diffuse(seed, "modes"),
    ),
    ("Reflections in the same", "", lambda seed: diffuse(seed, "reflections")),
    ("Echoes in the same", "", lambda seed: diffuse(seed, "echoes")),
    ("Level of one echo, 8 to 15 dB over the decay, in dB", ".1f", echo),
]

with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    for name, form, measure in ROWS:
        results = [result for seed in range(CASES) for result in measure(seed)]
        cells = []
        for uncertain in False, True:
            errors = [error for error, marked in results if marked == uncertain]
            cells += [str(len(errors)), format(max(errors), form) if errors and form else ""]
        print("|", " | ".join([name, *cells]), "|", flush=True)
