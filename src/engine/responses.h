/* Makes each convolver's room ready to play: resampled, trimmed, reshaped and levelled. */
#ifndef TR_ENGINE_RESPONSES_H
#define TR_ENGINE_RESPONSES_H

#include "engine/patch.h"

/* By node. Start with zeros. */
typedef struct {
    tr_audio *audio[TR_MAX_NODES]; /* NULL for other nodes */
    size_t longest[TR_MAX_NODES];  /* the most frames that turning a knob can lead to */
    bool reshaped;
    tr_decay_times reached; /* if one was reshaped: measured on the result */
    bool missed;            /* what was asked cannot be had, and that is the nearest */
} tr_responses;

/* Drops what `responses` holds, and then shares what `source` holds, if that is not NULL. */
void tr_responses_replace(tr_responses *responses, const tr_responses *source);

/* Keeps the slow steps of each room, so that a turn of a knob needs only the quick ones. */
typedef struct tr_shaper tr_shaper;

/* `adjustable`: knobs will be turned, so `longest` is wanted. NULL when memory is short. */
tr_shaper *tr_shaper_new(double rate_hz, bool adjustable);
void tr_shaper_free(tr_shaper *shaper);

/* One thread at a time. `responses` must hold nothing, and needs dropping even on failure. */
tr_status tr_shaper_prepare(tr_shaper *shaper, const tr_patch *patch, tr_responses *responses,
                            tr_error *error);

/* After tr_shaper_prepare: does now what the first turn of RT or EDT would have to wait for. */
void tr_shaper_warm_up(tr_shaper *shaper, const tr_patch *patch);

#endif
