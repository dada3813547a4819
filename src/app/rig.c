#include "app/rig.h"

#include "app/demo_phrase.h"
#include "base/maths.h"
#include "base/monotonic.h"
#include "dsp/resample.h"

#include <unistd.h>

static const double RETRY_S = 1.0;
static const double EDIT_REST_S = 0.25; /* longer than the repeat of a held key */
static const double LONGEST_FADE_OUT_S = 0.3;
static const useconds_t FADE_CHECK_US = 5000;

static void stop_recording(tr_rig *rig)
{
    tr_error error;

    if (rig->stream) {
        tr_stream_set_recorder(rig->stream, NULL);
    }
    if (rig->recorder && tr_recorder_close(rig->recorder, &error) != TR_OK) {
        rig->recording = error;
    }
    rig->recorder = NULL;
}

static void disconnect(tr_rig *rig)
{
    if (rig->host) {
        tr_host_close(rig->host);
    }
    tr_stream_free(rig->stream);
    rig->host = NULL;
    rig->stream = NULL;
    rig->earlier_xruns = rig->state.xruns;
}

static void fade_out(tr_rig *rig)
{
    const double deadline_s = tr_monotonic_s() + LONGEST_FADE_OUT_S;

    if (!rig->stream || rig->awaits_recorder) {
        return;
    }
    tr_player_set_mute(rig->player, true);
    tr_player_update(rig->player, NULL);
    while (!tr_stream_is_silent(rig->stream) && tr_monotonic_s() < deadline_s) {
        usleep(FADE_CHECK_US);
    }
}

static void poll_host(tr_rig *rig)
{
    tr_host_poll(rig->host, &rig->state);
    rig->state.xruns += rig->earlier_xruns;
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
static tr_status renew_player(tr_rig *rig, const tr_patch *patch, tr_error *error)
{
    const tr_player_setup setup = {
        .rate_hz = rig->state.rate_hz,
        .block_frames = tr_min_size(rig->state.period_frames, TR_MAX_BLOCK),
        .rest_s = EDIT_REST_S,
        .adjustable = true,
        .live = true,
        .bypassed = rig->player && tr_player_get_state(rig->player).bypassed,
        .muted = rig->muted || rig->lent,
        .notices = rig->notices,
    };
    tr_player *player = NULL;

    TR_TRY(tr_player_new(patch, &setup, &player, error));
    tr_player_free(rig->player);
    rig->player = player;
    return TR_OK;
}

/* All but starting the callback. Disconnect if this fails. */
static tr_status prepare(tr_rig *rig, tr_route *route, const tr_patch *patch, tr_error *error)
{
    const bool may_fall_back = route->device.backend == TR_BACKEND_AUTO;
    tr_audio *loop = NULL;

    if (route->stand_in && route->device.backend != TR_BACKEND_CLOCK) {
        route->demo = route->stand_in = false;
    }
    route->device.no_input = route->demo || route->take;
    TR_TRY(tr_host_open(&route->device, rig->notices, &rig->host, error));
    poll_host(rig);
    if (may_fall_back && rig->state.backend == TR_BACKEND_CLOCK && !route->device.no_input) {
        route->demo = route->stand_in = true;
    }

    TR_TRY(renew_player(rig, patch, error));
    TR_TRY(make_loop(route, rig->state.rate_hz, &loop, error));
    rig->stream = tr_stream_new(rig->player, loop);
    tr_audio_free(loop);
    return rig->stream ? TR_OK : tr_fail_memory(error);
}

static tr_status start(tr_rig *rig, const tr_route *route, tr_error *error)
{
    const bool rate_changed =
        rig->recorder && tr_recorder_rate_hz(rig->recorder) != rig->state.rate_hz;
    tr_audio *const take_before = rig->route.take;

    tr_stream_pause(rig->stream, rig->awaits_recorder);
    tr_stream_set_recorder(rig->stream, rate_changed ? NULL : rig->recorder);
    TR_TRY(tr_host_start(rig->host, tr_stream_process, rig->stream, error));
    if (rate_changed) {
        stop_recording(rig);
        tr_notify(rig->notices, "the recording has ended, as the device now runs at %.0f Hz",
                  rig->state.rate_hz);
    }

    rig->route = *route;
    rig->route.device = *tr_host_pinned(rig->host);
    tr_audio_share(rig->route.take);
    tr_audio_free(take_before);
    poll_host(rig);
    return TR_OK;
}

static tr_status connect_to(tr_rig *rig, const tr_route *wanted, const tr_patch *patch,
                            tr_error *error)
{
    const tr_host_state before = rig->state;
    tr_route route = *wanted;
    tr_status status = prepare(rig, &route, patch, error);

    if (status == TR_OK) {
        status = start(rig, &route, error);
    }
    if (status != TR_OK) {
        rig->state = before;
        disconnect(rig);
    }
    return status;
}

tr_status tr_rig_open(tr_rig *rig, const tr_route *route, const tr_patch *patch,
                      const char *record_path, bool force, tr_error *error)
{
    if (record_path) {
        TR_TRY(tr_recorder_check(record_path, force, error));
    }

    /* The file is made last, so that a device that will not start leaves none behind. */
    rig->awaits_recorder = record_path != NULL;
    TR_TRY(connect_to(rig, route, patch, error));
    if (record_path) {
        TR_TRY(tr_recorder_open(record_path, force, rig->state.rate_hz, &rig->recorder, error));
        tr_stream_set_recorder(rig->stream, rig->recorder);
        tr_stream_pause(rig->stream, false);
        rig->awaits_recorder = false;
    }
    return TR_OK;
}

tr_status tr_rig_close(tr_rig *rig, tr_error *error)
{
    fade_out(rig);
    disconnect(rig);
    stop_recording(rig);
    tr_player_free(rig->player);
    tr_audio_free(rig->route.take);

    if (rig->recording.status != TR_OK) {
        return tr_fail(error, rig->recording.status, "%s", rig->recording.message);
    }
    return TR_OK;
}

tr_status tr_rig_reroute(tr_rig *rig, const tr_route *route, const tr_patch *patch, tr_error *error)
{
    fade_out(rig);
    disconnect(rig);

    const tr_status status = connect_to(rig, route, patch, error);

    if (status != TR_OK) {
        connect_to(rig, &rig->route, patch, &rig->trouble);
    }
    return status;
}

static bool reconnect(tr_rig *rig, const tr_patch *patch)
{
    tr_error error;

    if (connect_to(rig, &rig->route, patch, &error) != TR_OK) {
        tr_error_set(&rig->trouble, TR_ERR_DEVICE, "%s%s%s", rig->state.lost ? rig->state.lost : "",
                     rig->state.lost ? ". On the last try: " : "", error.message);
        rig->retry_s = tr_monotonic_s() + RETRY_S;
        return false;
    }
    tr_notify(rig->notices, "the sound device is back");
    return true;
}

bool tr_rig_watch(tr_rig *rig, const tr_patch *patch)
{
    if (rig->recorder && tr_recorder_fault(rig->recorder)) {
        stop_recording(rig);
        tr_notify(rig->faults, "%s", rig->recording.message);
    }

    if (!rig->host) {
        return tr_monotonic_s() >= rig->retry_s && reconnect(rig, patch);
    }

    poll_host(rig);
    tr_player_set_block(rig->player, tr_min_size(rig->state.period_frames, TR_MAX_BLOCK));
    if (!rig->state.lost) {
        return false;
    }
    tr_error_set(&rig->trouble, TR_ERR_DEVICE, "%s", rig->state.lost);
    tr_notify(rig->faults, "%s; your edits are kept, and the sound returns with the device",
              rig->state.lost);
    disconnect(rig);
    rig->retry_s = tr_monotonic_s() + RETRY_S;
    return true;
}

void tr_rig_set_mute(tr_rig *rig, bool muted)
{
    rig->muted = muted;
    tr_player_set_mute(rig->player, muted || rig->lent);
}

void tr_rig_lend(tr_rig *rig, tr_host_process process, void *context)
{
    if (process && !rig->lent) {
        tr_player_panic(rig->player);
        fade_out(rig);
    }
    rig->lent = process != NULL;
    tr_rig_set_mute(rig, rig->muted);
    if (rig->stream) {
        tr_stream_set_guest(rig->stream, process, context);
    }
}
