/* The Butterworth filters through which a decay is measured. */
#ifndef TR_ACOUSTICS_SIGNAL_BAND_FILTER_H
#define TR_ACOUSTICS_SIGNAL_BAND_FILTER_H

#include "acoustics/signal/bands.h"

#include <stdbool.h>

enum {
    TR_FILTER_SECTIONS = 4
};

typedef struct {
    double b0;
    double b1;
    double b2;
    double a1;
    double a2;
} tr_filter_section;

typedef struct {
    tr_filter_section section[TR_FILTER_SECTIONS];
    bool is_band_pass; /* it has only three sections, each with zeros at 0 Hz and half the rate */
    double
        delay_s; /* the group delay in mid-band, less the millisecond that an onset is blurred by */
} tr_band_filter;

/* Sixth order, as class 1 of IEC 61260 needs. The band lies below half the rate. */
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

/* The same, through a band-pass, for the mean squares of `count` blocks, each of `block` samples.
 */
void tr_band_filter_add_blocks(const tr_band_filter *filter, const float *samples, size_t skip,
                               double *power, size_t count, size_t block);

#endif
