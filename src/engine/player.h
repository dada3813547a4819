/*
 * Plays a patch, and keeps the audio thread in step with it as it changes. Slow work runs in the
 * background and coalesces: only the latest patch matters, and no value is lost to a full ring.
 */
#ifndef TR_ENGINE_PLAYER_H
#define TR_ENGINE_PLAYER_H

#include "base/notices.h"
#include "engine/meters.h"
#include "engine/patch.h"

typedef struct {
    double rate_hz;
    size_t block_frames; /* the usual length of a call; 0 when offline */
    double rest_s; /* a run of edits that need a new graph gets one when it has rested this long */
    bool adjustable; /* the patch may change while it plays */
    bool live;       /* fade in, limit the output, and meter */
    bool bypassed;
    bool muted;
    const tr_notices *notices; /* may be NULL; hears on the control thread */
} tr_player_setup;

/* The pointers hold until the next call on the control thread. */
typedef struct {
    tr_audio *response;      /* the wet response as last probed, if adjustable */
    tr_audio *original;      /* as it was when it was loaded, or as its room was */
    tr_decay_times measured; /* NAN until it is known, and where there is no decay */
    bool preparing;          /* not all of the last change can be heard or seen yet */
    bool bypassed;
    bool muted;
} tr_player_state;

typedef struct tr_player tr_player;

/* The control thread. */

/* Copies the patch, which has passed tr_patch_check, and returns when it is ready to play. */
tr_status tr_player_new(const tr_patch *patch, const tr_player_setup *setup, tr_player **player,
                        tr_error *error);

/* Once the audio thread has stopped. */
void tr_player_free(tr_player *player);

/* The next update acts on these. */

/* Moves to an edit of the patch, in place where it can. */
tr_status tr_player_edit(tr_player *player, const tr_patch *patch, tr_error *error);

/* Moves to another sound, while the one before rings out. */
tr_status tr_player_load(tr_player *player, const tr_patch *patch, tr_error *error);

void tr_player_set_bypass(tr_player *player, bool bypassed);
void tr_player_set_mute(tr_player *player, bool muted);

/* Silences every tail. */
void tr_player_panic(tr_player *player);

/* The length of call that later graphs are tuned for. */
void tr_player_set_block(tr_player *player, size_t block_frames);

/*
 * Never waits. Call it when tr_player_wake_fd can be read, and a few times a second. Fails once for
 * a change that could not be prepared; the sound before it plays on.
 */
tr_status tr_player_update(tr_player *player, tr_error *error);
int tr_player_wake_fd(const tr_player *player);

/* Updates until no background work is left, or none can go on until the audio thread has run. */
tr_status tr_player_settle(tr_player *player, tr_error *error);

tr_player_state tr_player_get_state(const tr_player *player);

/* Everything since the call before. */
tr_meters tr_player_take_meters(tr_player *player);

/* How long the output goes on after the input stops: until 120 dB down, or ten minutes. */
size_t tr_player_tail_frames(const tr_player *player);

/* The audio thread. */

/* Any number of frames. Any of the buffers may be the same, except the two outputs. */
TR_REALTIME void tr_player_run(tr_player *player, const float *const in[TR_SIDES],
                               float *const out[TR_SIDES], size_t frames);

/* Muted, and done fading. */
TR_REALTIME bool tr_player_is_silent(const tr_player *player);

#endif
