#!/usr/bin/python3
"""Prints a table of docs/accuracy.md: the worst of several seeded rooms for each condition."""
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy
from scipy import signal

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "end_to_end"))

from known_rooms import known_room, recorded, response_error_db
from program import succeed
from sounds import load, save

SEEDS = range(1, 6)


def sox(words):
    subprocess.run(["sox", "-V1", "-R", *words.split()], check=True)


def distorted(played):
    """With 5% of second and 2% of third harmonic, by Chebyshev's polynomials, and no aliasing."""
    peak = numpy.abs(played).max()
    fine = signal.resample(played / peak, 4 * len(played))
    bent = fine + 0.05 * 2 * fine**2 + 0.02 * 4 * fine**3 - 0.06 * fine
    return peak * signal.resample(bent, len(played))


def measure(condition, sweep_file, played, speed=1, flags=(), noise_db=-90):
    errors = []
    for seed in SEEDS:
        room = known_room(1.0, seed)
        save("take.wav", recorded(played, room, 1000 * seed, noise_db, seed))
        sox(f"take.wav heard.wav speed {speed} rate -v 48000")
        done = succeed("deconvolve", sweep_file, "heard.wav", "room.wav", "--force", *flags)
        errors.append(response_error_db(load("room.wav")[:, 0], room))
    found = re.findall(r"[-+][\d.]+ ppm|2nd .*%", done.stdout)
    row = (condition, f"{max(errors):.0f} dB", "; ".join(found))
    print("|", " | ".join(row), "|", flush=True)


def main():
    succeed("sweep", "own.wav")
    succeed("sweep", "four.wav", "--repeats", 4)
    sox("-n -r 48000 -b 24 sox.wav synth 10 sine 20/20000 vol 0.25 fade h 0.05 10 0.01")
    own, four, theirs = (load(f"{name}.wav")[:, 0] for name in ("own", "four", "sox"))

    print("| Condition | Error | Reported |\n|---|---|---|")
    measure("No noise", "own.wav", own, noise_db=-300)
    measure("Noise at -90 dBFS", "own.wav", own)
    measure("The same with a sweep from sox", "sox.wav", theirs)
    measure("The same with 5% second and 2% third harmonic", "own.wav", distorted(own))
    measure("The same with a recorder 80 ppm slow", "own.wav", own, 1 / (1 - 80e-6))
    measure("That with `--drift 0`", "own.wav", own, 1 / (1 - 80e-6), ("--drift", 0))
    measure("Noise at -60 dBFS", "own.wav", own, noise_db=-60)
    measure("The same with four repeats", "four.wav", four, noise_db=-60)


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    main()
