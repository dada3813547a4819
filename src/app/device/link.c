#include "app/device/link.h"

#include "app/device/demo_phrase.h"
#include "base/monotonic.h"
#include "dsp/resample.h"
#include "engine/outline.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    USUAL_PERIOD_FRAMES = 256
};

static const double LONGEST_FADE_OUT_S = 0.3;
static const useconds_t FADE_CHECK_US = 5000;

const char *tr_route_source(const tr_route *route)
{
    if (route->demo) {
        return "demo";
    }
    return route->loop ? route->loop_path : NULL;
}

void tr_link_close_device(tr_host *host, tr_stream *stream, bool fades)
{
    const double deadline_s = tr_monotonic_s() + LONGEST_FADE_OUT_S;

    while (fades && stream && !tr_stream_is_silent(stream) && tr_monotonic_s() < deadline_s) {
        usleep(FADE_CHECK_US);
    }
    tr_host_close(host);
    tr_stream_free(stream);
}

void tr_link_free(tr_link *link)
{
    if (link) {
        tr_link_close_device(link->host, link->stream, false);
        tr_player_free(link->player);
        tr_audio_free(link->route.loop);
        free(link);
    }
}

static void relay(void *link, const char *message)
{
    tr_notify(&((const tr_link *)link)->listener, "%s", message);
}

/* A new player fades in, suits the device's rate and period, and holds no tail from before. */
static tr_status make_player(tr_link *link, const tr_link_setup *setup, tr_error *error)
{
    const tr_player_setup player = {
        .rate_hz = link->state.rate_hz,
        .block_frames = tr_min_size(link->state.period_frames, TR_MAX_BLOCK),
        .mode = TR_ENGINE_LIVE,
        .executor = setup->executor,
        .notices = &link->relay,
    };

    link->is_muted = setup->rig->values[TR_RIG_MUTE] != 0.0;
    return tr_player_new(setup->patch, setup->rig, &player, &link->player, error);
}

static tr_status make_loop(const tr_route *route, double rate_hz, tr_audio **loop, tr_error *error)
{
    if (route->loop && route->loop->rate_hz != rate_hz) {
        return tr_resample(route->loop, rate_hz, loop, error);
    }
    *loop = tr_audio_share(route->loop);
    return route->demo ? tr_demo_phrase(rate_hz, loop, error) : TR_OK;
}

static tr_status start_device(tr_link *link, const tr_link_setup *setup, tr_error *error)
{
    tr_route *const route = &link->route;
    tr_audio *loop = NULL;

    if (route->stand_in && route->device.backend != TR_BACKEND_CLOCK) {
        route->demo = route->stand_in = false;
    }
    route->device.no_input = route->demo || route->loop;
    TR_TRY(tr_host_open(&route->device, &link->relay, &link->host, error));
    tr_host_poll(link->host, &link->state);
    if (route->device.backend == TR_BACKEND_AUTO && link->state.backend == TR_BACKEND_CLOCK &&
        !route->device.no_input) {
        route->demo = route->stand_in = true;
    }
    TR_TRY(make_player(link, setup, error));
    TR_TRY(make_loop(route, link->state.rate_hz, &loop, error));
    link->stream = tr_stream_new(tr_player_engine(link->player), loop);
    tr_audio_free(loop);
    if (!link->stream) {
        return tr_fail_memory(error);
    }
    tr_host_set_alert(link->host, &setup->wakeup->posts);
    tr_stream_set_wakeup(link->stream, setup->wakeup);
    tr_stream_pause(link->stream, true);
    TR_TRY(tr_host_start(link->host, tr_stream_process, link->stream, error));
    route->device = *tr_host_pinned(link->host);
    tr_host_poll(link->host, &link->state);
    return TR_OK;
}

static tr_status make_link(const tr_route *route, const tr_link_setup *setup,
                           tr_status (*start)(tr_link *, const tr_link_setup *, tr_error *),
                           tr_link **link, tr_error *error)
{
    const tr_host_config *const device = &route->device;

    if (!(*link = calloc(1, sizeof **link))) {
        return tr_fail_memory(error);
    }
    **link = (tr_link){
        .route = *route,
        .state.backend = device->backend,
        .state.rate_hz = device->rate_hz > 0.0 ? device->rate_hz : TR_USUAL_RATE_HZ,
        .state.period_frames =
            device->block_frames > 0 ? device->block_frames : USUAL_PERIOD_FRAMES,
        .listener = *setup->notices,
        .relay = {relay, *link},
    };
    tr_audio_share(route->loop);

    const tr_status status = start(*link, setup, error);

    if (status != TR_OK) {
        tr_link_free(*link);
        *link = NULL;
    }
    return status;
}

tr_status tr_link_open(const tr_route *route, const tr_link_setup *setup, tr_link **link,
                       tr_error *error)
{
    return make_link(route, setup, start_device, link, error);
}

tr_status tr_link_await(const tr_route *route, const tr_link_setup *setup, tr_link **link,
                        tr_error *error)
{
    return make_link(route, setup, make_player, link, error);
}
