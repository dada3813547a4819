#include "app/device/connection.h"

#include "app/device/demo_phrase.h"
#include "base/maths.h"
#include "base/monotonic.h"
#include "dsp/resample.h"
#include "engine/outline.h"

#include <unistd.h>

enum {
    USUAL_PERIOD_FRAMES = 256
};

static const double RETRY_S = 1.0;
static const double LONGEST_FADE_OUT_S = 0.3;
static const useconds_t FADE_CHECK_US = 5000;

tr_recorder *tr_connection_swap_recorder(tr_connection *connection, tr_recorder *recorder)
{
    tr_recorder *const before = connection->recorder;

    if (connection->stream) {
        tr_stream_set_recorder(connection->stream, recorder);
    }
    connection->recorder = recorder;
    connection->first_take.path = NULL;
    return before;
}

static void stop_recording(tr_connection *connection)
{
    tr_recorder *const recorder = tr_connection_swap_recorder(connection, NULL);
    tr_error error;

    if (recorder && tr_recorder_close(recorder, &error) != TR_OK) {
        connection->recording = error;
    }
}

static void disconnect(tr_connection *connection)
{
    if (connection->host) {
        tr_host_close(connection->host);
    }
    tr_stream_free(connection->stream);
    connection->host = NULL;
    connection->stream = NULL;
    connection->earlier_xruns = connection->state.xruns;
}

static void fade_out(tr_connection *connection)
{
    const double deadline_s = tr_monotonic_s() + LONGEST_FADE_OUT_S;

    if (!connection->stream || connection->first_take.path) {
        return;
    }
    tr_player_set(connection->player, (tr_param_id){TR_RIG, TR_RIG_MUTE}, 1.0);
    tr_player_update(connection->player, NULL);
    while (!tr_stream_is_silent(connection->stream) && tr_monotonic_s() < deadline_s) {
        usleep(FADE_CHECK_US);
    }
}

static void poll_host(tr_connection *connection)
{
    tr_host_poll(connection->host, &connection->state);
    connection->state.xruns += connection->earlier_xruns;
}

static tr_status make_loop(const tr_route *route, double rate_hz, tr_audio **loop, tr_error *error)
{
    if (route->take && route->take->rate_hz != rate_hz) {
        return tr_resample(route->take, rate_hz, loop, error);
    }
    *loop = tr_audio_share(route->take);
    return route->demo ? tr_demo_phrase(rate_hz, loop, error) : TR_OK;
}

/* A new player fades in, suits the device's rate and period, and holds no tail from before. */
static tr_status renew_player(tr_connection *connection, const tr_patch *patch, tr_error *error)
{
    const tr_player_setup setup = {
        .rate_hz = connection->state.rate_hz,
        .block_frames = tr_min_size(connection->state.period_frames, TR_MAX_BLOCK),
        .mode = TR_ENGINE_LIVE,
        .executor = tr_worker_executor(&connection->worker),
        .notices = connection->notices,
    };
    tr_player *player = NULL;

    connection->rig.values[TR_RIG_MUTE] = connection->muted || connection->lent;
    TR_TRY(tr_player_new(patch, &connection->rig, &setup, &player, error));
    tr_player_free(connection->player);
    connection->player = player;
    tr_monitor_restart(&connection->monitor);
    return TR_OK;
}

/* All but starting the callback. Disconnect if this fails. */
static tr_status prepare(tr_connection *connection, tr_route *route, const tr_patch *patch,
                         tr_error *error)
{
    const bool may_fall_back = route->device.backend == TR_BACKEND_AUTO;
    tr_audio *loop = NULL;

    if (route->stand_in && route->device.backend != TR_BACKEND_CLOCK) {
        route->demo = route->stand_in = false;
    }
    route->device.no_input = route->demo || route->take;
    TR_TRY(tr_host_open(&route->device, connection->notices, &connection->host, error));
    poll_host(connection);
    if (may_fall_back && connection->state.backend == TR_BACKEND_CLOCK && !route->device.no_input) {
        route->demo = route->stand_in = true;
    }

    TR_TRY(renew_player(connection, patch, error));
    TR_TRY(make_loop(route, connection->state.rate_hz, &loop, error));
    connection->stream = tr_stream_new(tr_player_engine(connection->player), loop);
    tr_audio_free(loop);
    return connection->stream ? TR_OK : tr_fail_memory(error);
}

static tr_status start(tr_connection *connection, const tr_route *route, tr_error *error)
{
    const bool rate_changed = connection->recorder && tr_recorder_rate_hz(connection->recorder) !=
                                                          connection->state.rate_hz;
    tr_audio *const take_before = connection->route.take;

    tr_host_set_alert(connection->host, &connection->wakeup.posts);
    tr_stream_set_wakeup(connection->stream, &connection->wakeup);
    tr_stream_pause(connection->stream, connection->first_take.path != NULL);
    tr_stream_set_recorder(connection->stream, rate_changed ? NULL : connection->recorder);
    TR_TRY(tr_host_start(connection->host, tr_stream_process, connection->stream, error));
    if (rate_changed) {
        stop_recording(connection);
        tr_notify(connection->notices, "the recording has ended, as the device now runs at %.0f Hz",
                  connection->state.rate_hz);
    }

    connection->route = *route;
    connection->route.device = *tr_host_pinned(connection->host);
    tr_audio_share(connection->route.take);
    tr_audio_free(take_before);
    poll_host(connection);
    return TR_OK;
}

/* The file is made last, so that a device that will not start leaves none behind. */
static void start_first_take(tr_connection *connection)
{
    const tr_first_take take = connection->first_take;
    tr_recorder *recorder = NULL;

    tr_recorder_open(take.path, take.force, connection->state.rate_hz, &recorder,
                     &connection->recording);
    tr_connection_swap_recorder(connection, recorder);
    tr_stream_pause(connection->stream, false);
}

static tr_status connect_to(tr_connection *connection, const tr_route *wanted,
                            const tr_patch *patch, tr_error *error)
{
    const tr_host_state before = connection->state;
    tr_route route = *wanted;
    tr_status status = prepare(connection, &route, patch, error);

    if (status == TR_OK) {
        status = start(connection, &route, error);
    }
    if (status != TR_OK) {
        connection->state = before;
        disconnect(connection);
    } else if (connection->first_take.path) {
        start_first_take(connection);
    }
    return status;
}

/* Commands and the screen need a player meanwhile, so it is made for a usual device. */
static tr_status await_device(tr_connection *connection, const tr_route *route,
                              const tr_patch *patch, tr_error *error)
{
    const tr_host_config *const device = &route->device;

    connection->route = *route;
    tr_audio_share(route->take);
    connection->state = (tr_host_state){
        .backend = device->backend,
        .rate_hz = device->rate_hz > 0.0 ? device->rate_hz : TR_USUAL_RATE_HZ,
        .period_frames = device->block_frames > 0 ? device->block_frames : USUAL_PERIOD_FRAMES,
    };
    connection->retry_s = tr_monotonic_s() + RETRY_S;
    tr_notify(connection->notices, "waiting for the sound device: %s", connection->trouble.message);
    return renew_player(connection, patch, error);
}

tr_status tr_connection_open(tr_connection *connection, const tr_route *route,
                             const tr_patch *patch, tr_first_take take, bool wait, tr_error *error)
{
    connection->worker.wake_fd = &connection->wakeup.fd;
    tr_monitor_init(&connection->monitor, &connection->wakeup.fd);
    TR_TRY(tr_wakeup_open(&connection->wakeup, error));
    TR_TRY(take.path ? tr_recorder_check(take.path, take.force, error) : TR_OK);
    connection->first_take = take;

    const tr_status status = connect_to(connection, route, patch, &connection->trouble);
    const tr_error *const fault = status == TR_OK ? &connection->recording : &connection->trouble;

    if (status == TR_ERR_DEVICE && wait) {
        return await_device(connection, route, patch, error);
    }
    return fault->status == TR_OK ? TR_OK : tr_fail(error, fault->status, "%s", fault->message);
}

tr_status tr_connection_close(tr_connection *connection, tr_error *error)
{
    fade_out(connection);
    disconnect(connection);
    stop_recording(connection);
    tr_player_free(connection->player);
    tr_monitor_release(&connection->monitor);
    tr_patch_free(connection->rig.cabinet);
    tr_audio_free(connection->route.take);
    tr_wakeup_close(&connection->wakeup);

    if (connection->recording.status != TR_OK) {
        return tr_fail(error, connection->recording.status, "%s", connection->recording.message);
    }
    return TR_OK;
}

tr_status tr_connection_reroute(tr_connection *connection, const tr_route *route,
                                const tr_patch *patch, tr_error *error)
{
    fade_out(connection);
    disconnect(connection);

    const tr_status status = connect_to(connection, route, patch, error);

    if (status != TR_OK) {
        connect_to(connection, &connection->route, patch, &connection->trouble);
    }
    return status;
}

static bool reconnect(tr_connection *connection, const tr_patch *patch)
{
    const bool was_there = connection->route.device.pinned;
    tr_error error;

    if (connect_to(connection, &connection->route, patch, &error) != TR_OK) {
        tr_error_set(&connection->trouble, TR_ERR_DEVICE, "%s%s%s",
                     connection->state.lost ? connection->state.lost : "",
                     connection->state.lost ? ". On the last try: " : "", error.message);
        connection->retry_s = tr_monotonic_s() + RETRY_S;
        return false;
    }
    tr_notify(connection->notices, "the sound device is %s", was_there ? "back" : "there");
    if (!was_there && connection->recording.status != TR_OK) {
        tr_notify(connection->faults, "%s", connection->recording.message);
    }
    return true;
}

bool tr_connection_watch(tr_connection *connection, const tr_patch *patch)
{
    if (connection->recorder && tr_recorder_fault(connection->recorder)) {
        stop_recording(connection);
        tr_notify(connection->faults, "%s", connection->recording.message);
    }

    if (!connection->host) {
        return tr_monotonic_s() >= connection->retry_s && reconnect(connection, patch);
    }

    poll_host(connection);
    tr_player_set_block(connection->player,
                        tr_min_size(connection->state.period_frames, TR_MAX_BLOCK));
    if (!connection->state.lost) {
        return false;
    }
    tr_error_set(&connection->trouble, TR_ERR_DEVICE, "%s", connection->state.lost);
    tr_notify(connection->faults, "%s; your edits are kept, and the sound returns with the device",
              connection->state.lost);
    disconnect(connection);
    connection->retry_s = tr_monotonic_s() + RETRY_S;
    return true;
}

tr_status tr_connection_set_cabinet(tr_connection *connection, tr_patch *cabinet, tr_error *error)
{
    const tr_status status =
        connection->player ? tr_player_load(connection->player, TR_SLOT_CABINET, cabinet, error)
                           : TR_OK;

    tr_patch_free(status == TR_OK ? connection->rig.cabinet : cabinet);
    if (status == TR_OK) {
        connection->rig.cabinet = cabinet;
    }
    return status;
}

void tr_connection_set_rig(tr_connection *connection, tr_rig_param param, double value)
{
    connection->rig.values[param] = value;
    if (connection->player) {
        tr_player_set(connection->player, (tr_param_id){TR_RIG, param}, value);
    }
}

void tr_connection_set_mute(tr_connection *connection, bool muted)
{
    connection->muted = muted;
    tr_connection_set_rig(connection, TR_RIG_MUTE, muted || connection->lent);
}

void tr_connection_lend(tr_connection *connection, tr_host_process process, void *context)
{
    if (process && !connection->lent) {
        tr_player_panic(connection->player);
        fade_out(connection);
    }
    connection->lent = process != NULL;
    tr_connection_set_mute(connection, connection->muted);
    if (connection->stream) {
        tr_stream_set_override(connection->stream, process, context);
    }
}
