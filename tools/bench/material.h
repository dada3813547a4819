/* The audio that the benchmark works on: seeded, stereo, and at one rate. */
#ifndef TR_BENCH_MATERIAL_H
#define TR_BENCH_MATERIAL_H

#include "base/audio.h"

enum {
    RATE_HZ = 48000
};

tr_audio *new_noise(double seconds);

/* Noise of unit energy that falls by 60 dB over its length, behind a direct sound. */
tr_audio *new_room(double seconds);

/* Float WAV files. Noise is written as it is made, so that this process stays small. */
void write_noise(const char *path, unsigned seconds);
void write_room(const char *path, double seconds);

#endif
