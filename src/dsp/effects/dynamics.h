/*
 * A ducker, a gate and an automatic swell: gains that follow a side-chain signal. They judge the
 * playing against its own recent notes, so they do not depend on the input's gain.
 */
#ifndef TR_DSP_EFFECTS_DYNAMICS_H
#define TR_DSP_EFFECTS_DYNAMICS_H

#include "base/bounds.h"
#include "dsp/glide.h"

/* A swell delays its signal by this, so that its gain is down before the pick arrives. */
#define TR_SWELL_LOOKAHEAD_S 0.012

typedef enum {
    TR_DYNAMICS_DUCK,
    TR_DYNAMICS_GATE,
    TR_DYNAMICS_SWELL,
} tr_dynamics_kind;

typedef struct {
    double threshold_db; /* against the peak of the latest notes */
    double depth_db;     /* of a ducker */
    double hold_s;       /* of a gate */
    double fade_s;       /* the release, or a swell's rise */
} tr_dynamics_settings;

typedef struct tr_dynamics tr_dynamics;

/*
 * A `still` one keeps a gain of 1. It is set before it runs, and released as an arena. NULL when
 * memory is short.
 */
tr_dynamics *tr_dynamics_new(tr_dynamics_kind kind, bool still, double rate_hz);

TR_REALTIME void tr_dynamics_set(tr_dynamics *dynamics, const tr_dynamics_settings *settings);
TR_REALTIME bool tr_dynamics_clear(void *effect);

/* Takes over what another of its kind and rate knows of the playing, and its gain. */
TR_REALTIME void tr_dynamics_inherit(void *effect, const void *before);

/* Keeps its ticks in step over frames that are not run. */
TR_REALTIME void tr_dynamics_skip(void *effect, size_t frames);

/* Finds the gains for the next run, which has as many frames: at most TR_MAX_BLOCK. */
TR_REALTIME void tr_dynamics_listen(void *effect, const float *const side_chain[TR_SIDES],
                                    size_t frames);
TR_REALTIME void tr_dynamics_run(void *effect, const float *const in[TR_SIDES],
                                 float *const out[TR_SIDES], size_t frames);

#endif
