/*
 * Dattorro's figure-of-eight plate. Where he puts a decay gain at two points of each half, every
 * line here loses in step with its length, so that RT holds even when it is shorter than one trip.
 */
#ifndef TR_DSP_EFFECTS_PLATE_H
#define TR_DSP_EFFECTS_PLATE_H

#include "base/bounds.h"
#include "dsp/effects/band_power.h"

#include <tailroom/status.h>

#include <stdbool.h>
#include <stddef.h>

#define TR_PLATE_MOST_MODULATION_MS 2.0

typedef struct tr_plate tr_plate;

typedef struct {
    double rt_s;
    double damping_hz;
    double modulation_ms;
    double modulation_hz;
    double predelay_ms;
    double width;
    bool frozen;
} tr_plate_settings;

/*
 * Run as a shell, and released as an arena. The middle of the spectrum comes out about as loud as
 * it went in. `size` scales every delay, and is at least 0.5. NULL when memory is short.
 */
tr_plate *tr_plate_new(double size, const tr_plate_settings *settings, double rate_hz);

/* Once round the whole figure of eight. */
double tr_plate_trip_s(double size);
double tr_plate_ring_s(double size, const tr_plate_settings *settings, double rate_hz);

TR_REALTIME void tr_plate_set(tr_plate *plate, const tr_plate_settings *settings, bool at_once);
TR_REALTIME bool tr_plate_clear(void *effect);

/* The power gain in each of the TR_POWER_BANDS, as if it were not frozen. */
TR_REALTIME const double *tr_plate_power(const tr_plate *plate);

/* Moves the modulation on, as that much silence would. */
TR_REALTIME void tr_plate_skip(void *effect, size_t frames);

#endif
