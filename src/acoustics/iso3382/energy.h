/* A response's energy, integrated backwards, so that any stretch of it can be read at once. */
#ifndef TR_ACOUSTICS_ISO3382_ENERGY_H
#define TR_ACOUSTICS_ISO3382_ENERGY_H

#include "acoustics/iso3382/onset.h"
#include "acoustics/signal/band_filter.h"
#include "acoustics/signal/thresholds.h"

#include <math.h>

/* Decibels for each neper of energy. */
#define TR_DB_PER_NEPER (10.0 / M_LN10)

typedef struct {
    double rate_hz;
    size_t frames;     /* at least 1 */
    double *remaining; /* from each frame to the end; one more entry, the last, is 0 */
    bool is_whole;     /* it has no noise, and nothing is missing from its end */
} tr_energy;

/* Replaces the power of each frame in `remaining` by the integral. */
void tr_energy_integrate(tr_energy *energy);

static inline double tr_energy_between(const tr_energy *energy, size_t from, size_t to)
{
    return energy->remaining[from] - energy->remaining[to];
}

/* The mean power of a stretch that is not empty. */
static inline double tr_energy_mean(const tr_energy *energy, size_t from, size_t to)
{
    return tr_energy_between(energy, from, to) / (double)(to - from);
}

/* One channel or TR_ALL_CHANNELS of some audio, from its onset to its last sound. */
typedef struct {
    const tr_audio *audio;
    tr_audio part; /* the channels that were chosen, up to `end` */
    size_t onset;
    size_t end;
    tr_energy energy; /* goes on past a last echo, so that a filter can ring out */
    size_t banked;    /* names the bands that were last filtered together; 0 for none */
} tr_excerpt;

/* The energy starts unfiltered. Silence fails with TR_ERR_SIGNAL. */
tr_status tr_excerpt_open(tr_excerpt *excerpt, const tr_audio *audio, size_t channel,
                          tr_error *error);
void tr_excerpt_close(tr_excerpt *excerpt);

/* Takes the energy anew through `filter`, or through none for NULL. */
void tr_excerpt_filter(tr_excerpt *excerpt, const tr_band_filter *filter);

/*
 * The energy in a band, in frames of about 1/6 ms. Bands an octave apart are filtered together, and
 * their energies last until one of the others is asked for.
 */
tr_energy tr_excerpt_band(tr_excerpt *excerpt, tr_band_set set, size_t index);

/* The bands of a set in the order that filters each of them once. */
static inline size_t tr_band_in_turn(tr_band_set set, size_t turn)
{
    return turn % TR_OCTAVE_BANDS * (tr_band_count(set) / TR_OCTAVE_BANDS) + turn / TR_OCTAVE_BANDS;
}

#endif
