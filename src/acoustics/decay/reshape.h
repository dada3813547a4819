/*
 * Giving a response another RT and EDT. Here these are the broadband T20 and EDT of the energy of
 * all channels together. Nothing here is for the audio thread.
 */
#ifndef TR_ACOUSTICS_DECAY_RESHAPE_H
#define TR_ACOUSTICS_DECAY_RESHAPE_H

#include "acoustics/decay/times.h"
#include "base/audio.h"

#include <stdbool.h>

/* What can be made of a response. */
typedef struct {
    tr_decay_times own;
    double min_rt_s;   /* a quarter of its own */
    double max_rt_s;   /* four times its own, or what fits into TR_MAX_RESPONSE_S */
    size_t max_frames; /* no result is longer, and neither is the response itself */
} tr_reshape_range;

/*
 * Takes a few milliseconds. Fails with TR_ERR_SIGNAL, and the reason, for a response that has no
 * decay to reshape, and with TR_ERR_LIMIT for one that is longer than TR_MAX_RESPONSE_S.
 */
tr_status tr_reshape_range_of(const tr_audio *response, tr_reshape_range *offer, tr_error *error);

typedef struct tr_reshaper tr_reshaper;

/* Becomes an owner of `response`, and leaves it as it is. Fails like tr_reshape_range_of. */
tr_status tr_reshaper_new(tr_audio *response, tr_reshaper **reshaper, tr_error *error);
void tr_reshaper_free(tr_reshaper *reshaper);

const tr_reshape_range *tr_reshaper_range(const tr_reshaper *reshaper);

typedef struct {
    tr_audio *audio;      /* the caller frees it, and does not write to it: it may be shared */
    tr_decay_times aimed; /* what was asked, with each NAN filled in */
    tr_decay_times
        reached; /* measured on `audio`; 0 where the direct sound leaves no slope to fit */
    bool missed; /* a time that was asked for cannot be had: this is the nearest */
} tr_reshaped;

/*
 * The result has the rate, channels and timing of the response, and the same level at its onset.
 * NAN means not asked: with RT alone, EDT keeps its ratio to it; with EDT alone, RT stays; with
 * neither, the result is the response itself. Any positive time is taken, and one out of reach
 * gives the nearest. Equal calls give equal samples. Several threads may call this at once.
 */
tr_status tr_reshaper_apply(const tr_reshaper *reshaper, tr_decay_times asked,
                            tr_reshaped *reshaped, tr_error *error);

#endif
