/*
 * A spring reverb, after Välimäki, Parker and Abel's parametric model (2010): each spring is a
 * delay loop around a long cascade of first-order all-passes, which turns every echo into a chirp.
 * The tank runs at a fraction of the sample rate, which does the work of their stretched
 * all-passes and their low-pass. Its input is mono, like a real one's.
 */
#ifndef TR_DSP_EFFECTS_SPRING_H
#define TR_DSP_EFFECTS_SPRING_H

#include "base/bounds.h"
#include "dsp/effects/band_power.h"
#include "dsp/effects/loss.h"

enum {
    TR_SPRINGS = 4 /* at most */
};

/* Fixed for a tank's life. Lengths are in frames at the tank's rate. */
typedef struct {
    double rate_hz;
    size_t decimation;
    double tank_hz;
    size_t springs;
    size_t stages; /* all-passes in each spring */
    double coefficients[TR_SPRINGS];
    size_t lines[TR_SPRINGS];
    size_t pickups[TR_SPRINGS];   /* how far down the line it is heard */
    size_t junctions[TR_SPRINGS]; /* the delay of the all-pass that scatters each echo */
} tr_spring_layout;

typedef struct {
    double rt_s;
    double damping_hz;
    double modulation; /* 0 to 1 */
    double predelay_ms;
    double width;
} tr_spring_settings;

/* `tension` is from 0 to 1. */
tr_spring_layout tr_spring_layout_for(size_t springs, double tension, double rate_hz);

/* The power gain by band, for a mono input. */
TR_REALTIME void tr_spring_power(const tr_spring_layout *layout, const tr_spring_settings *settings,
                                 double power[TR_POWER_BANDS]);

/* When the first echo has ended, without the pre-delay; and the slowest frequency's decay time. */
double tr_spring_delay_s(const tr_spring_layout *layout);
double tr_spring_ring_s(const tr_spring_layout *layout, const tr_spring_settings *settings);

typedef struct tr_spring tr_spring;

/* Run as a shell, and released as an arena. NULL when memory is short. */
tr_spring *tr_spring_new(const tr_spring_layout *layout, const tr_spring_settings *settings);

TR_REALTIME void tr_spring_set(tr_spring *tank, const tr_spring_settings *settings, bool at_once);
TR_REALTIME bool tr_spring_clear(void *effect);

/* Moves on as that much silence would, once it is silent. */
TR_REALTIME void tr_spring_skip(void *effect, size_t frames);

TR_REALTIME const tr_spring_layout *tr_spring_layout_of(const tr_spring *tank);

#endif
