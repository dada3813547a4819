/*
 * A shimmer reverb: a feedback delay network with a pitch shifter and a low-pass in a loop around
 * it. Each pass moves the sound on in frequency, until it leaves the shifter's band, so nothing
 * comes back to where it was and the loop cannot run away.
 */
#ifndef TR_DSP_EFFECTS_SHIMMER_H
#define TR_DSP_EFFECTS_SHIMMER_H

#include "dsp/effects/fdn.h"
#include "dsp/effects/pitch_shifter.h"

typedef struct {
    tr_fdn_settings network; /* with no EDT; its RT is that of the whole */
    tr_pitch_shift shift;
    double amount; /* 0 to 1 */
} tr_shimmer_settings;

typedef struct tr_shimmer tr_shimmer;

/* Run as a shell. A `still` one shifts nothing, whatever the amount. NULL when memory is short. */
tr_shimmer *tr_shimmer_new(const tr_fdn_layout *layout, const tr_shimmer_settings *settings,
                           bool still);
void tr_shimmer_free(void *effect);

TR_REALTIME void tr_shimmer_set(tr_shimmer *shimmer, const tr_shimmer_settings *settings,
                                bool at_once);
TR_REALTIME bool tr_shimmer_clear(void *effect);

/* Moves on as that much silence would, once it is silent. */
TR_REALTIME void tr_shimmer_skip(void *effect, size_t frames);

/* The power gain in each of the TR_POWER_BANDS for pink noise, as if it were not frozen. */
TR_REALTIME const double *tr_shimmer_power(const tr_shimmer *shimmer);

/* How long a sound takes to fall by 60 dB, through all its shifts. */
double tr_shimmer_ring_s(const tr_fdn_layout *layout, const tr_shimmer_settings *settings);

#endif
