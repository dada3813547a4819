#include "app/session/ready_songs.h"

#include "app/midi/set_list.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/maths.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    tr_task task;
    tr_song song;
} building;

/* With "", a free place. */
static tr_song *find(tr_session *session, const char *name)
{
    for (size_t i = 0; i < TR_READY_SONGS; ++i) {
        if (strcmp(session->ready[i].name, name) == 0) {
            return &session->ready[i];
        }
    }
    return NULL;
}

static tr_status build(void *context, const tr_notices *notices, tr_error *error)
{
    (void)notices;
    (void)error;
    tr_song_build_ahead(&((building *)context)->song);
    return TR_OK;
}

/* One that could not be built keeps its place too, so that it is not tried again and again. */
static tr_status keep(tr_session *session, void *context, tr_status status, tr_error *error)
{
    building *const job = context;
    tr_song *const place = find(session, "");

    (void)error;
    if (place) {
        *place = job->song;
        job->song = (tr_song){0};
    }
    return status;
}

static void release(void *context)
{
    tr_song_clear(&((building *)context)->song);
}

void tr_ready_songs_serve(tr_session *session)
{
    static const tr_task_type type = {sizeof(building), NULL, build, keep, release};
    const tr_link *const link = session->connection.link;
    const size_t block_frames = tr_min_size(link->state.period_frames, TR_MAX_BLOCK);
    const char *wanted[TR_READY_SONGS];

    if (tr_queue_is_loading(&session->queue) || tr_queue_task(&session->queue, TR_LANE_READY) ||
        session->history.before_preview[TR_SLOT_EFFECT].patch ||
        tr_player_get_state(link->player) == TR_PLAYER_BUSY) {
        return;
    }
    for (size_t i = 0; i < TR_READY_SONGS; ++i) {
        wanted[i] = tr_set_list_neighbour(&session->foot, tr_session_place(session), i ? -1 : 1);
    }
    for (tr_song *song = session->ready; song < session->ready + TR_READY_SONGS; ++song) {
        if (*song->name &&
            (!wanted[0] || song->rate_hz != link->state.rate_hz ||
             song->block_frames != block_frames ||
             (strcmp(song->name, wanted[0]) != 0 && strcmp(song->name, wanted[1]) != 0))) {
            tr_song_clear(song);
        }
    }

    const char *const name = wanted[0] && find(session, wanted[0]) ? wanted[1] : wanted[0];
    building *const job = name && !find(session, name) ? tr_task_new(&type, TR_LANE_READY) : NULL;

    if (job) {
        snprintf(job->song.name, sizeof job->song.name, "%s", name);
        job->song.raw = session->raw;
        job->song.rate_hz = link->state.rate_hz;
        job->song.block_frames = block_frames;
        tr_session_start(session, job, NULL);
    }
}

void tr_ready_songs_take(tr_session *session, tr_song *song)
{
    tr_song *const ready = *song->name ? find(session, song->name) : NULL;

    if (ready) {
        *song = *ready;
        *ready = (tr_song){0};
    }
}

void tr_ready_songs_clear(tr_session *session)
{
    tr_queue_drop(&session->queue, TR_LANE_READY, NULL);
    for (size_t i = 0; i < TR_READY_SONGS; ++i) {
        tr_song_clear(&session->ready[i]);
    }
}
