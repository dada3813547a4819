/*
 * Making a response ready to play: resampled, trimmed, reshaped and levelled. The slow steps are
 * kept, so that a turn of a knob needs only the quick ones. Nothing here is for the audio thread.
 */
#ifndef TR_ACOUSTICS_PLAYBACK_PLAYABLE_H
#define TR_ACOUSTICS_PLAYBACK_PLAYABLE_H

#include "acoustics/reshape/reshape.h"

typedef struct tr_playable tr_playable;

typedef struct {
    tr_decay_times decay; /* both NAN leave the decay as it is */
    tr_decay_tilt tilt;
    double predelay_s;
    double length_s; /* 0 for all of it */
    bool direct;     /* keep the direct sound */
    bool reverse;    /* after the rest of these, and before the pre-delay */
} tr_playable_shape;

typedef enum {
    TR_PLAYED_GAIN_RAW,   /* whatever the samples give */
    TR_PLAYED_GAIN_OWN,   /* the response's own, at any decay */
    TR_PLAYED_GAIN_UNITY, /* pink noise keeps its level, in any shape */
} tr_played_gain;

typedef struct {
    bool trim; /* cut off the lead-in, and the silence at the end */
    size_t lead_in_frames;
    bool blocks_dc; /* for a room, in which a gain at 0 Hz is a fault of the recording */
    bool rateless;  /* play the samples as they are, at any rate */
    tr_played_gain gain;
} tr_playable_setup;

bool tr_playable_shapes_equal(const tr_playable_shape *a, const tr_playable_shape *b);

/* Shares `response`. */
tr_status tr_playable_new(tr_audio *response, double rate_hz, const tr_playable_setup *setup,
                          tr_playable **playable, tr_error *error);

/* Add and drop an owner, on any thread. The second takes NULL. */
tr_playable *tr_playable_share(tr_playable *playable);
void tr_playable_free(tr_playable *playable);

bool tr_playable_is_of(const tr_playable *playable, const tr_audio *response,
                       const tr_playable_setup *setup);

/* The response's gain for pink noise with TR_PLAYED_GAIN_OWN, and else 1. */
double tr_playable_gain(const tr_playable *playable);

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
