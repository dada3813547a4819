/*
 * One of tailroom's stereo effects, inside another program. It adds no latency. The library never
 * prints or exits.
 */
#ifndef TAILROOM_REVERB_H
#define TAILROOM_REVERB_H

#include <tailroom/status.h>

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tr_reverb tr_reverb;

/* One thread at a time, and not the audio thread. */

/*
 * From a preset's name or file, or from an impulse response. `block_frames` is the usual length of
 * a call to tr_reverb_run, which is tuned for it; 0 suits offline work in long blocks.
 */
TR_API tr_status tr_reverb_from_preset(const char *preset, double rate_hz, size_t block_frames,
                                       tr_reverb **reverb, tr_error *error);
TR_API tr_status tr_reverb_from_response(const char *path, double rate_hz, size_t block_frames,
                                         tr_reverb **reverb, tr_error *error);

/* Once the audio thread is done with it. Takes NULL. */
TR_API void tr_reverb_free(tr_reverb *reverb);

/*
 * As the `set` command: ("rt", "2.5"), ("mix", "30%"), ("NODE.KEY", "VALUE"). It returns when the
 * change is prepared, and the audio thread then glides there. A failure changes nothing.
 */
TR_API tr_status tr_reverb_set(tr_reverb *reverb, const char *key, const char *value,
                               tr_error *error);

/*
 * Frees what the audio thread is done with, and passes on changes that had to wait for it. A
 * program that sets keys while it plays calls this a few times a second.
 */
TR_API tr_status tr_reverb_update(tr_reverb *reverb, tr_error *error);

/* For how long the output goes on after the input stops. */
TR_API size_t tr_reverb_tail_frames(const tr_reverb *reverb);

/* The audio thread. */

/* Any number of frames. Any of the buffers may be the same, except the two outputs. */
TR_API TR_REALTIME void tr_reverb_run(tr_reverb *reverb, const float *in_left,
                                      const float *in_right, float *out_left, float *out_right,
                                      size_t frames);

#ifdef __cplusplus
}
#endif

#endif
