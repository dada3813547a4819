/* Responses with a known decay, and the plain textbook sums to hold results against. */
#ifndef TR_TESTS_MADE_ROOM_H
#define TR_TESTS_MADE_ROOM_H

#include "acoustics/iso3382/figures.h"
#include "base/audio.h"

#include <stdint.h>

/* Exponentially decaying white noise that starts at a power of 1. Fields left out are not used. */
typedef struct {
    double rt_s;
    double seconds;
    double rate_hz;  /* 48 kHz if left out */
    size_t channels; /* 1 if left out */
    double lead_s;   /* silence in front, on top of `seconds` */
    double direct;   /* the size of the first sample */
    uint64_t seed;
} room_spec;

tr_audio *make_room(room_spec spec);

/* These change every channel. */
void add_noise(tr_audio *audio, double level_db, uint64_t seed);
void add_tone(tr_audio *audio, double hz, double level_db, double rt_s);
void fade_end(tr_audio *audio, double seconds);

/* Frees `audio`, and returns it with silence at its end. */
tr_audio *pad_end(tr_audio *audio, double seconds);

/* The mean product of two channels over a stretch of time. */
double mean_product(const tr_audio *audio, size_t a, size_t b, double from_s, double to_s);

/* The mean power of the first channel. */
double level_db(const tr_audio *audio, double from_s, double to_s);

/* From the backward integral of all channels, frame by frame, with no regard for noise. */
double plain_decay_time_s(const tr_audio *audio, size_t onset, double top_db, double bottom_db);

/* The value of a figure that must not be missing. */
double value_of(const tr_band_figures *figures, tr_figure_id id);

#endif
