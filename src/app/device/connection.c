#include "app/device/connection.h"

#include "app/device/recording.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/monotonic.h"

static const double RETRY_S = 1.0;

typedef enum {
    OPEN_FIRST,
    OPEN_OR_AWAIT,
    MOVE,
    RETRY,
    CLOSE_LOST,
} errand;

typedef struct {
    tr_task task;
    errand errand;
    tr_move move;

    tr_host *host; /* to close first */
    tr_stream *stream;
    tr_route before;
    tr_patch *patch;
    tr_rig rig;
    tr_link_setup setup;

    tr_link *link;
    tr_error trouble; /* why that has no device */
} device_task;

/* The player stays with the session, which mutes it as it has no device. */
static void hand_over(tr_session *session, void *context)
{
    device_task *const job = context;
    tr_connection *const connection = &session->connection;
    tr_link *const link = connection->link;

    job->patch = tr_patch_copy(tr_session_patch(session));
    job->rig = connection->rig;
    for (tr_slot slot = 0; slot < TR_RIG_SLOTS; ++slot) {
        job->rig.patches[slot] = tr_patch_copy_or_empty(job->rig.patches[slot]);
    }
    job->setup = (tr_link_setup){job->patch, &job->rig, tr_worker_executor(&connection->worker),
                                 .wakeup = &connection->wakeup};
    if (link && link->stream) {
        tr_stream_set_override(link->stream, NULL, NULL);
        tr_stream_set_recorder(link->stream, NULL);
    }
    if (link) {
        job->host = link->host;
        job->stream = link->stream;
        job->before = link->route;
        tr_audio_share(job->before.loop);
        link->host = NULL;
        link->stream = NULL;
    }
    if (link && job->move.keeps == TR_KEEPS_DEVICE) {
        job->move.route.device = link->route.device;
    } else if (link && job->move.keeps == TR_KEEPS_SOURCE) {
        const tr_host_config device = job->move.route.device;

        job->move.route = link->route;
        job->move.route.device = device;
        tr_audio_share(link->route.loop);
    }
}

static tr_status reopen(void *context, const tr_notices *notices, tr_error *error)
{
    device_task *const job = context;

    job->setup.notices = notices;
    if (job->move.aim) {
        job->move.aim(&job->move.route, job->move.words);
    }
    tr_link_close_device(job->host, job->stream, job->errand == MOVE);
    if (job->errand == CLOSE_LOST) {
        return TR_OK;
    }
    if (!job->patch) {
        return tr_fail_memory(error);
    }
    if (tr_link_open(&job->move.route, &job->setup, &job->link, &job->trouble) == TR_OK) {
        return TR_OK;
    }
    if (job->errand == OPEN_OR_AWAIT && job->trouble.status == TR_ERR_DEVICE) {
        return tr_link_await(&job->move.route, &job->setup, &job->link, error);
    }

    const tr_status status = tr_fail(error, job->trouble.status, "%s", job->trouble.message);

    if (job->errand == MOVE) {
        tr_link_open(&job->before, &job->setup, &job->link, &job->trouble);
    }
    return status;
}

/* The new player catches up with what was set while it was made. */
static void adopt(tr_session *session, device_task *job)
{
    tr_connection *const connection = &session->connection;
    tr_link *const link = job->link;

    connection->earlier_xruns += connection->link ? connection->link->state.xruns : 0;
    tr_link_free(connection->link);
    connection->link = link;
    ++connection->openings;
    link->listener = session->notices;
    tr_monitor_restart(&connection->monitor);
    tr_session_thaw(session);
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        tr_player_edit(link->player, slot, tr_session_sound_in(session, slot)->patch, NULL);
    }
    for (tr_param_id id = {TR_RIG, 0}; id.index < TR_RIG_MUTE; ++id.index) {
        tr_player_set(link->player, id, connection->rig.values[id.index]);
    }
    job->link = NULL;
    tr_connection_update(session);
    tr_recording_connect(session);
}

static tr_status arrive(tr_session *session, void *context, tr_status status, tr_error *error)
{
    device_task *const job = context;
    tr_connection *const connection = &session->connection;

    (void)error;
    if (job->link) {
        adopt(session, job);
    }
    connection->retry_s = tr_monotonic_s() + RETRY_S;
    if (!connection->link || job->errand == CLOSE_LOST) {
        return status;
    }

    const tr_host_state *const state = &connection->link->state;

    connection->trouble.status = TR_OK;
    if (!connection->link->host) {
        tr_error_set(&connection->trouble, TR_ERR_DEVICE, "%s%s%s", state->lost ? state->lost : "",
                     state->lost ? ". On the last try: " : "", job->trouble.message);
    }
    if (status != TR_OK) {
        return job->errand == RETRY ? TR_OK : status;
    }
    if (!connection->link->host) {
        tr_session_say(session, TR_SAY_CONDITION, "waiting for the sound device: %s",
                       job->trouble.message);
    } else if (job->errand == RETRY) {
        tr_session_say(session, TR_SAY_NOTICE, "the sound device is %s",
                       job->before.device.pinned ? "back" : "there");
    } else if (job->move.route.device.backend == TR_BACKEND_AUTO &&
               state->backend == TR_BACKEND_CLOCK) {
        tr_session_say(session, TR_SAY_CONDITION,
                       "no sound device was found, so nothing will be heard; plug one in or start "
                       "JACK, and look at 'tailroom devices'");
    } else if (job->task.request) {
        tr_session_say(session, TR_SAY_DONE, "playing on %s at %.0f Hz",
                       tr_backend_names[state->backend], state->rate_hz);
    }
    if (job->move.arrive) {
        job->move.arrive(session, job->move.words);
    }
    return TR_OK;
}

static void release(void *context)
{
    device_task *const job = context;

    tr_audio_free(job->move.route.loop);
    tr_audio_free(job->before.loop);
    tr_patch_free(job->patch);
    tr_rig_clear(&job->rig);
}

static tr_status start(tr_session *session, errand kind, const tr_move *move, tr_error *error)
{
    static const tr_task_type type = {sizeof(device_task), hand_over, reopen, arrive, release};
    device_task *const job = tr_task_new(&type, TR_LANE_DEVICE);

    if (job) {
        job->errand = kind;
        job->move = *move;
        tr_audio_share(move->route.loop);
    }
    return tr_session_start(session, job, error);
}

tr_status tr_connection_open(tr_session *session, const tr_route *route, bool wait, tr_error *error)
{
    tr_connection *const connection = &session->connection;

    connection->worker.wake_fd = &connection->wakeup.fd;
    tr_monitor_init(&connection->monitor, &connection->wakeup.fd);
    TR_TRY(tr_wakeup_open(&connection->wakeup, error));
    return start(session, wait ? OPEN_OR_AWAIT : OPEN_FIRST,
                 &(tr_move){*route, .keeps = TR_KEEPS_NOTHING}, error);
}

tr_status tr_connection_move(tr_session *session, const tr_move *move, tr_error *error)
{
    if (tr_measuring_is_under_way(&session->measuring)) {
        return tr_fail(error, TR_ERR_DEVICE, "the device is measuring; finish that first");
    }
    tr_session_thaw(session);
    return start(session, MOVE, move, error);
}

void tr_connection_watch(tr_session *session)
{
    tr_connection *const connection = &session->connection;
    tr_link *const link = connection->link;

    if (link->host) {
        tr_host_poll(link->host, &link->state);
        tr_player_set_block(link->player, tr_min_size(link->state.period_frames, TR_MAX_BLOCK));
    } else {
        tr_session_thaw(session);
    }
    if (tr_queue_task(&session->queue, TR_LANE_DEVICE)) {
        return;
    }
    if (link->host && link->state.lost) {
        tr_error_set(&connection->trouble, TR_ERR_DEVICE, "%s", link->state.lost);
        tr_session_say(session, TR_SAY_CONDITION,
                       "%s; your edits are kept, and the sound returns with the device",
                       link->state.lost);
        start(session, CLOSE_LOST, &(tr_move){.route.device = link->route.device}, NULL);
    } else if (!link->host && tr_monotonic_s() >= connection->retry_s) {
        start(session, RETRY, &(tr_move){.route.device = link->route.device}, NULL);
    }
}

static void send_changes(tr_session *session, bool is_silenced)
{
    tr_link *const link = session->connection.link;
    const bool is_muted =
        is_silenced || session->tuner.on || session->connection.rig.values[TR_RIG_MUTE] != 0.0;
    tr_error error;

    if (link->is_muted != is_muted) {
        link->is_muted = is_muted;
        tr_player_set(link->player, (tr_param_id){TR_RIG, TR_RIG_MUTE}, is_muted);
    }
    if (is_silenced) {
        tr_player_skip_rest(link->player);
    }
    if (tr_player_update(link->player, &error) != TR_OK) {
        tr_session_say(session, TR_SAY_FAILURE, "%s; the sound before plays on", error.message);
    }
}

bool tr_connection_update(tr_session *session)
{
    const tr_link *const link = session->connection.link;
    const tr_player_state before = tr_player_get_state(link->player);

    send_changes(session, !link->host || session->measuring.client != TR_NO_CLIENT);
    session->queue.changes += tr_player_get_state(link->player) != before;
    if (tr_monitor_update(&session->connection.monitor, link->player)) {
        ++session->queue.changes;
        session->idle_s = 0.0; /* for the level that a probe has found */
    }
    return tr_player_get_state(link->player) == TR_PLAYER_BUSY;
}

void tr_connection_close(tr_session *session)
{
    tr_link *const link = session->connection.link;

    send_changes(session, true);
    tr_link_close_device(link->host, link->stream, true);
    link->host = NULL;
    link->stream = NULL;
}

void tr_connection_free(tr_session *session)
{
    tr_connection *const connection = &session->connection;

    tr_link_free(connection->link);
    tr_monitor_release(&connection->monitor);
    tr_wakeup_close(&connection->wakeup);
}
