/*
 * Making a response ready to play: resampled, trimmed, reshaped and levelled. The slow steps are
 * kept, so that a turn of a knob needs only the quick ones. Nothing here is for the audio thread.
 */
#ifndef TR_ACOUSTICS_PLAYABLE_H
#define TR_ACOUSTICS_PLAYABLE_H

#include "acoustics/decay/reshape.h"

typedef struct tr_playable tr_playable;

typedef struct {
    tr_decay_times decay; /* both NAN leave the decay as it is */
    tr_decay_tilt tilt;
    double predelay_s;
    double length_s; /* 0 for all of it */
    bool direct;     /* keep the direct sound */
} tr_playable_shape;

bool tr_playable_shapes_equal(const tr_playable_shape *a, const tr_playable_shape *b);

/* Shares `response`. If `raw`, it is neither trimmed nor levelled. */
tr_status tr_playable_new(tr_audio *response, double rate_hz, bool raw, tr_playable **playable,
                          tr_error *error);

/* Add and drop an owner, on any thread. The second takes NULL. */
tr_playable *tr_playable_share(tr_playable *playable);
void tr_playable_free(tr_playable *playable);

bool tr_playable_is_of(const tr_playable *playable, const tr_audio *response, bool raw);

/* The most frames that any decay can lead to, before pre-delay. Any thread. */
tr_status tr_playable_longest(const tr_playable *playable, bool reshaped, size_t *frames,
                              tr_error *error);

/* The rest are for one thread at a time. */

/* Does now what the first reshaping would have to wait for. */
tr_status tr_playable_warm_up(tr_playable *playable, tr_error *error);

/* The times in `result` are NAN unless it was reshaped. The caller frees its audio. */
tr_status tr_playable_make(tr_playable *playable, const tr_playable_shape *shape,
                           tr_reshaped *result, tr_error *error);

#endif
