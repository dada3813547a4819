/* The Butterworth filters through which a decay is measured. */
#ifndef TR_ACOUSTICS_SIGNAL_BAND_FILTER_H
#define TR_ACOUSTICS_SIGNAL_BAND_FILTER_H

#include "acoustics/signal/bands.h"

enum {
    TR_BAND_SECTIONS = 3,
    TR_MOST_SECTIONS = 4
};

/* (1 + b1 z^-1 + b2 z^-2) / (1 + a1 z^-1 + a2 z^-2). */
typedef struct {
    double b1;
    double b2;
    double a1;
    double a2;
} tr_filter_section;

typedef struct {
    double gain;
    size_t sections;
    tr_filter_section section[TR_MOST_SECTIONS];
    double delay_s; /* the group delay in mid-band, less the rise of a pulse */
} tr_band_filter;

/* Sixth order, as class 1 of IEC 61260 needs. A band is cut short just under half the rate. */
tr_band_filter tr_band_filter_for(tr_band band, double rate_hz);

/* From 20 Hz to 20 kHz. */
tr_band_filter tr_band_filter_audible(double rate_hz);

/* In place, from rest. */
void tr_band_filter_run(const tr_band_filter *filter, float *samples, size_t frames);

/*
 * Filters `frames` samples and the silence after them, skips some, and adds the squares of the next
 * `count` to `power`. A constant offset is taken off first, because its start would ring like a
 * decay.
 */
void tr_band_filter_add_power(const tr_band_filter *filter, const float *samples, size_t frames,
                              size_t skip, double *power, size_t count);

/* The same for the mean squares of `count` blocks, each of `block` samples. */
void tr_band_filter_add_blocks(const tr_band_filter *filter, const float *samples, size_t skip,
                               double *power, size_t count, size_t block);

#endif
