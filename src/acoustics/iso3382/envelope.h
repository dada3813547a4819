/* A channel's level in blocks of 10 ms, and the moments at which it steps up for good. */
#ifndef TR_ACOUSTICS_ISO3382_ENVELOPE_H
#define TR_ACOUSTICS_ISO3382_ENVELOPE_H

#include "base/audio.h"

#include <stdbool.h>

#define TR_ENVELOPE_BLOCK_S 0.01

typedef struct {
    size_t block; /* in frames */
    size_t count;
    double noise;   /* the power of the quiet blocks */
    double *power;  /* of each block, about its own mean */
    double *median; /* of the five blocks from each one on, which an echo does not move */
    double *treble; /* the power of each block's first difference */
    bool is_bass;   /* the sound holds little else, so its level wavers widely */
} tr_envelope;

tr_status tr_envelope_open(tr_envelope *envelope, const tr_audio *audio, size_t channel,
                           tr_error *error);
void tr_envelope_close(tr_envelope *envelope);

/* The mean of `values`, one of its arrays, over those blocks from `from` to `to` that exist. */
double tr_envelope_mean(const tr_envelope *envelope, const double *values, size_t from, size_t to);

/* The start of a sound that has a tail, as a clap in a room has and a lone echo has not. */
typedef struct {
    size_t block;
    double before; /* the median power just before it */
    double power;  /* the highest median soon after it */
} tr_attack;

/* Fills `attacks` in order of time, and returns their number, which is at most `most`. */
size_t tr_envelope_attacks(const tr_envelope *envelope, tr_attack *attacks, size_t most);

#endif
