/*
 * Keeps an engine in step with a patch and a rig as they change. Numbers are staged, and each
 * update sends them as one batch. Slow work goes to the executor, for the latest patch only.
 * Control thread.
 */
#ifndef TR_ENGINE_PLAYER_H
#define TR_ENGINE_PLAYER_H

#include "base/notices.h"
#include "base/worker.h"
#include "engine/engine.h"

/* Where slow work runs, one job at a time. With all zeros, it runs within the call. */
typedef struct {
    void (*start)(void *context, void (*work)(void *job), void *job);
    /* Whether the job is done, and its results can be read. With `wait`, it waits for that. */
    bool (*collect)(void *context, bool wait);
    void *context;
} tr_executor;

/* Not in the library, which starts no thread. */
tr_executor tr_worker_executor(tr_worker *worker);

typedef struct {
    double rate_hz;
    size_t block_frames; /* the usual length of a call; 0 when offline */
    tr_engine_mode mode;
    tr_executor executor;
    const tr_notices *notices; /* may be NULL */
} tr_player_setup;

typedef enum {
    TR_PLAYER_READY,
    TR_PLAYER_BUSY,   /* a change waits for a job */
    TR_PLAYER_FAILED, /* the last change could not be made */
} tr_player_state;

typedef struct tr_player tr_player;

/* Patches have passed tr_patch_check and have their files read. The player copies them. */

/* Returns when it is ready to play. `rig` may be NULL. */
tr_status tr_player_new(const tr_patch *patch, const tr_rig *rig, const tr_player_setup *setup,
                        tr_player **player, tr_error *error);

/* Once the audio thread has stopped. Cancels the job that is running. */
void tr_player_free(tr_player *player);

/* For the audio thread and the meters. */
tr_engine *tr_player_engine(const tr_player *player);

/* The effect's, until the next edit or load. Whoever keeps them longer shares them. */
tr_controls *tr_player_controls(const tr_player *player);

/*
 * Stages a parameter that needs no new graph, or with TR_RIG any of the rig's values, which is
 * within its range. It neither allocates nor waits.
 */
void tr_player_set(tr_player *player, tr_param_id id, double value);

/* Stages a fade-out of every tail. Playing goes on. */
void tr_player_panic(tr_player *player);

/* Moves to an edit of a slot's patch, by staging its numbers where that is enough. */
tr_status tr_player_edit(tr_player *player, tr_slot which, const tr_patch *patch, tr_error *error);

/* Moves to another patch, while the one before rings out. One of the rig's may be NULL. */
tr_status tr_player_load(tr_player *player, tr_slot slot, const tr_patch *patch, tr_error *error);

/* A graph that is built before it is needed. Any thread. It is NULL if that fails. */
typedef struct tr_prebuilt tr_prebuilt;
tr_prebuilt *tr_prebuilt_new(const tr_patch *patch, double rate_hz, size_t block_frames);
void tr_prebuilt_free(tr_prebuilt *prebuilt);

/*
 * Straight after a load: plays that graph from the next block, and so needs no job. One that is
 * NULL, or differs in more than values that glide, is passed over. The caller still frees it.
 */
void tr_player_adopt(tr_player *player, tr_slot which, tr_prebuilt *prebuilt);

/* Stages a slow correction of the level, by what a probe of the present sound gave. */
void tr_player_calibrate(tr_player *player, double calibration);

/* The length of call that later graphs are tuned for. */
void tr_player_set_block(tr_player *player, size_t block_frames);

/* A run of edits rests for some frames before its last graph is built. Call this while none run. */
void tr_player_skip_rest(tr_player *player);

/*
 * Sends all that is staged, to arrive in one block. Then it starts and collects jobs, and frees
 * what has rung out. Call it after a change, when a job is done, and a few times a second. Fails
 * once for a change that could not be made; the sound before it plays on.
 */
tr_status tr_player_update(tr_player *player, tr_error *error);

tr_player_state tr_player_get_state(const tr_player *player);

/* The effect as it is wanted. While the player is ready, it is prepared and being played. */
const tr_build *tr_player_build(tr_player *player);

/* How long the output goes on after the input stops: until 120 dB down, or ten minutes. */
size_t tr_player_tail_frames(tr_player *player);

#endif
