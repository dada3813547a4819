#include "app/device/demo_phrase.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/monotonic.h"
#include "dsp/resample.h"
#include "engine/outline.h"

#include <stdlib.h>
#include <unistd.h>

static const size_t USUAL_PERIOD_FRAMES = 256;
static const double RETRY_S = 1.0;
static const double LONGEST_FADE_OUT_S = 0.3;
static const useconds_t FADE_CHECK_US = 5000;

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

    tr_link before; /* its device is closed first; it has no player */
    tr_patch *patch;
    tr_rig rig;
    tr_worker *worker;
    tr_wakeup *wakeup;

    tr_link *link;
    tr_error trouble; /* why that has no device */
} device_task;

const char *tr_playback_name(const tr_playback *source)
{
    return source->demo ? "demo" : (source->loop ? source->path : NULL);
}

/* With `fades`, the player has been muted, and the fade is waited for. */
static void close_device(tr_link *link, bool fades)
{
    const double deadline_s = tr_monotonic_s() + LONGEST_FADE_OUT_S;

    while (fades && link->stream && !tr_stream_is_silent(link->stream) &&
           tr_monotonic_s() < deadline_s) {
        usleep(FADE_CHECK_US);
    }
    tr_host_close(link->host);
    tr_stream_free(link->stream);
    link->host = NULL;
    link->stream = NULL;
}

static void free_link(tr_link *link)
{
    if (link) {
        close_device(link, false);
        tr_player_free(link->player);
        tr_audio_free(link->route.source.loop);
        free(link);
    }
}

static void relay(void *link, const char *message)
{
    tr_notify(&((const tr_link *)link)->listener, "%s", message);
}

/* A new player fades in, suits the device's rate and period, and holds no tail from before. */
static tr_status make_player(tr_link *link, const device_task *job, tr_error *error)
{
    const tr_player_setup player = {
        .rate_hz = link->state.rate_hz,
        .block_frames = tr_min_size(link->state.period_frames, TR_MAX_BLOCK),
        .mode = TR_ENGINE_LIVE,
        .executor = tr_worker_executor(job->worker),
        .notices = &link->relay,
    };

    link->is_muted = job->rig.values[TR_RIG_MUTE] != 0.0;
    return tr_player_new(job->patch, &job->rig, &player, &link->player, error);
}

static tr_status start_device(tr_link *link, const device_task *job, tr_error *error)
{
    tr_route *const route = &link->route;
    tr_playback *const source = &route->source;
    tr_audio *loop = NULL;

    if (source->stand_in && route->device.backend != TR_BACKEND_CLOCK) {
        source->demo = source->stand_in = false;
    }
    route->device.no_input = source->demo || source->loop;
    TR_TRY(tr_host_open(&route->device, &link->relay, &link->host, error));
    tr_host_poll(link->host, &link->state);
    if (route->device.backend == TR_BACKEND_AUTO && link->state.backend == TR_BACKEND_CLOCK &&
        !route->device.no_input) {
        source->demo = source->stand_in = true;
    }
    TR_TRY(make_player(link, job, error));
    if (source->loop && source->loop->rate_hz != link->state.rate_hz) {
        TR_TRY(tr_resample(source->loop, link->state.rate_hz, &loop, error));
    } else if (source->demo) {
        TR_TRY(tr_demo_phrase(link->state.rate_hz, &loop, error));
    }
    link->stream =
        tr_stream_new(tr_player_engine(link->player), loop ? loop : source->loop, job->wakeup);
    tr_audio_free(loop);
    if (!link->stream) {
        return tr_fail_memory(error);
    }
    tr_host_set_alert(link->host, &job->wakeup->posts);
    tr_stream_pause(link->stream, true);
    TR_TRY(tr_host_start(link->host, tr_stream_process, link->stream, error));
    route->device = *tr_host_pinned(link->host);
    tr_host_poll(link->host, &link->state);
    return TR_OK;
}

/* Commands need a player even with no device, so make_player alone makes a usual one. */
static tr_status make_link(device_task *job, const tr_route *route,
                           tr_status (*start)(tr_link *, const device_task *, tr_error *),
                           const tr_notices *notices, tr_error *error)
{
    const tr_host_config *const device = &route->device;
    tr_link *const link = job->patch ? malloc(sizeof *link) : NULL;

    if (!link) {
        return tr_fail_memory(error);
    }
    *link = (tr_link){
        .route = *route,
        .state.backend = device->backend,
        .state.rate_hz = device->rate_hz > 0.0 ? device->rate_hz : TR_USUAL_RATE_HZ,
        .state.period_frames =
            device->block_frames > 0 ? device->block_frames : USUAL_PERIOD_FRAMES,
        .listener = *notices,
        .relay = {relay, link},
    };
    tr_audio_share(route->source.loop);

    const tr_status status = start(link, job, error);

    if (status == TR_OK) {
        job->link = link;
    } else {
        free_link(link);
    }
    return status;
}

/* The player stays with the session, which mutes it as it has no device. */
static void hand_over(tr_session *session, void *context)
{
    device_task *const job = context;
    tr_link *const link = session->link;

    job->patch = tr_patch_copy(tr_session_patch(session));
    job->rig = session->rig;
    for (tr_slot slot = 0; slot < TR_RIG_SLOTS; ++slot) {
        job->rig.patches[slot] = tr_patch_copy_or_empty(job->rig.patches[slot]);
    }
    job->worker = &session->connection.worker;
    job->wakeup = &session->connection.wakeup;
    if (!link) {
        return;
    }
    if (link->stream) {
        tr_stream_set_override(link->stream, NULL, NULL);
        tr_stream_set_recorder(link->stream, NULL);
    }
    job->before = (tr_link){link->route, .host = link->host, link->stream};
    tr_audio_share(link->route.source.loop);
    link->host = NULL;
    link->stream = NULL;
    if (job->move.keeps_device) {
        job->move.route.device = link->route.device;
    }
    if (!job->move.has_source) {
        job->move.route.source = link->route.source;
        tr_audio_share(link->route.source.loop);
    }
}

static tr_status reopen(void *context, const tr_notices *notices, tr_error *error)
{
    device_task *const job = context;
    const tr_route *const route = &job->move.route;

    if (job->move.aim) {
        job->move.aim(&job->move);
    }
    close_device(&job->before, job->errand == MOVE);
    if (job->errand == CLOSE_LOST ||
        make_link(job, route, start_device, notices, &job->trouble) == TR_OK) {
        return TR_OK;
    }
    if (job->errand == OPEN_OR_AWAIT && job->trouble.status == TR_ERR_DEVICE) {
        return make_link(job, route, make_player, notices, error);
    }
    *error = job->trouble;
    if (job->errand == MOVE) {
        make_link(job, &job->before.route, start_device, notices, &job->trouble);
    }
    return error->status;
}

/* The new player catches up with what was set while it was made. */
static void adopt(tr_session *session, device_task *job)
{
    tr_connection *const connection = &session->connection;
    tr_link *const link = job->link;

    connection->earlier_xruns += session->link ? session->link->state.xruns : 0;
    free_link(session->link);
    session->link = link;
    ++connection->openings;
    link->listener = session->notices;
    tr_monitor_restart(&session->monitor);
    tr_session_thaw(session);
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        tr_player_edit(link->player, slot, session->history.now[slot].patch, NULL);
    }
    for (tr_param_id id = {TR_RIG, 0}; id.index < TR_RIG_MUTE; ++id.index) {
        tr_player_set(link->player, id, session->rig.values[id.index]);
    }
    tr_connection_update(session);
    tr_recording_connect(session);
}

static tr_status arrive(tr_session *session, void *context, tr_status status, tr_error *error)
{
    device_task *const job = context;
    tr_connection *const connection = &session->connection;

    if (job->link) {
        adopt(session, job);
    } else if (!session->link) {
        connection->trouble = *error;
        return TR_OK;
    }
    connection->retry_s = tr_monotonic_s() + RETRY_S;
    if (job->errand == CLOSE_LOST) {
        return status;
    }

    const tr_host_state *const state = &session->link->state;

    connection->trouble.status = TR_OK;
    if (!session->link->host) {
        tr_error_set(&connection->trouble, TR_ERR_DEVICE, "%s%s%s", state->lost ? state->lost : "",
                     state->lost ? ". On the last try: " : "", job->trouble.message);
    }
    if (status != TR_OK) {
        return job->errand == RETRY ? TR_OK : status;
    }
    if (!session->link->host) {
        tr_session_say(session, TR_SAY_CONDITION, "waiting for the sound device: %s",
                       job->trouble.message);
    } else if (job->errand == RETRY) {
        tr_session_say(session, TR_SAY_NOTICE, "the sound device is %s",
                       job->before.route.device.pinned ? "back" : "there");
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

    tr_audio_free(job->move.route.source.loop);
    tr_audio_free(job->before.route.source.loop);
    tr_patch_free(job->patch);
    tr_rig_clear(&job->rig);
}

static tr_status start(tr_session *session, errand kind, const tr_move *move, tr_error *error)
{
    static const tr_task_type type = {sizeof(device_task), reopen, release, hand_over,
                                      .finish = arrive};

    tr_audio_share(move->route.source.loop);
    return tr_queue_start(&session->queue, &type, TR_LANE_DEVICE,
                          &(device_task){.errand = kind, *move}, error);
}

tr_status tr_connection_open(tr_session *session, const tr_route *route, bool wait, tr_error *error)
{
    tr_connection *const connection = &session->connection;
    const tr_move move = {*route, .has_source = true};

    connection->worker.wake_fd = &connection->wakeup.fd;
    session->monitor.probing.worker.wake_fd = &connection->wakeup.fd;
    session->monitor.timing.worker.wake_fd = &connection->wakeup.fd;
    TR_TRY(tr_wakeup_open(&connection->wakeup, error));
    TR_TRY(start(session, wait ? OPEN_OR_AWAIT : OPEN_FIRST, &move, error));
    tr_queue_await(&session->queue, TR_LANE_DEVICE, TR_LANE_DEVICE, HUGE_VAL);
    return session->link
               ? TR_OK
               : tr_fail(error, connection->trouble.status, "%s", connection->trouble.message);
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
    tr_link *const link = session->link;

    if (link->host) {
        tr_host_poll(link->host, &link->state);
        tr_player_set_block(link->player, tr_min_size(link->state.period_frames, TR_MAX_BLOCK));
    } else {
        tr_session_thaw(session);
    }
    if (session->queue.lanes[TR_LANE_DEVICE]) {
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

bool tr_connection_update(tr_session *session)
{
    tr_link *const link = session->link;
    const tr_player_state before = tr_player_get_state(link->player);
    const bool is_closing = session->queue.phase == TR_CLOSING;
    const bool is_silenced = !link->host || is_closing || session->measuring.client != TR_NO_CLIENT;
    const bool is_muted =
        is_silenced || session->tuner.on || session->rig.values[TR_RIG_MUTE] != 0.0;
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
    session->queue.changes += tr_player_get_state(link->player) != before;
    if (!is_closing && tr_monitor_update(&session->monitor, link->player)) {
        ++session->queue.changes;
        session->idle_s = 0.0; /* for the level that a probe has found */
    }
    return tr_player_get_state(link->player) == TR_PLAYER_BUSY;
}

void tr_connection_close(tr_session *session)
{
    tr_connection_update(session);
    close_device(session->link, true);
}

void tr_connection_free(tr_session *session)
{
    free_link(session->link);
    tr_monitor_release(&session->monitor);
    tr_wakeup_close(&session->connection.wakeup);
}
