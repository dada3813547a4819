#include "host/host.h"

#include "base/maths.h"
#include "base/monotonic.h"
#include "host/backend.h"
#include "host/backend_call.h"
#include "host/device_scan.h"
#include "host/library_noise.h"
#include "host/realtime.h"
#include "host/request.h"

#include <stdlib.h>

static const double CLOSING_PATIENCE_S = 2.0;
static const double STALL_S = 3.0;
static const double SECOND_LOOK_S = 0.5;
/* More time than this between polls is not counted: the whole program may have been suspended. */
static const double LONGEST_POLL_GAP_S = 1.25;
/* Between checks of priority and locking. A desktop grants priority a moment after the start. */
static const double UPKEEP_S = 1.0;
/* Players feel a round trip from about 15 ms on. Three default periods, 16 ms, still pass. */
static const double LONG_ROUND_TRIP_S = 0.0165;

struct tr_host {
    tr_backend backend;
    tr_notices notices;
    tr_host_stream stream;

    tr_backend_call opening;
    tr_backend_call starting;
    tr_backend_call tending;
    tr_backend_call closing;
    tr_status status; /* of opening or starting */
    tr_error error;

    bool started;
    bool asked_priority;
    bool realtime;
    size_t cycles_seen;
    double polled_s;
    double idle_s; /* since the last cycle */
    double upkeep_due_s;
    double second_look_s; /* when to tend again, or 0 */
};

static void do_open(void *context)
{
    tr_host *const host = context;

    host->status = tr_backend_types[host->backend]->open(&host->stream, &host->error);
}

static void do_start(void *context)
{
    tr_host *const host = context;

    host->status = tr_backend_types[host->backend]->start(&host->stream, &host->error);
}

static void do_tend(void *context)
{
    tr_host *const host = context;

    tr_backend_types[host->backend]->tend(&host->stream);
}

static void do_close(void *context)
{
    tr_host *const host = context;

    tr_backend_types[host->backend]->close(&host->stream);
    free(host);
}

static tr_status run_step(tr_host *host, tr_backend_call *step, tr_error *error)
{
    if (!tr_backend_call_run(host->backend, step, TR_LONG_PATIENCE_S)) {
        return tr_fail_silent(error, tr_backend_types[host->backend]);
    }
    if (host->status != TR_OK) {
        tr_error_set(error, host->status, "%s", host->error.message);
    }
    return host->status;
}

static size_t buffer_count(const tr_channel_list *list, bool unused)
{
    if (unused) {
        return 0;
    }
    return list->kind == TR_LIST_NONE ? TR_SIDES : tr_max_size(list->count, 1);
}

static tr_status settle_shape(tr_host_stream *stream, tr_error *error)
{
    tr_host_state *const shape = &stream->shape;

    shape->backend = stream->config.backend;
    shape->in_count = buffer_count(&stream->inputs, stream->config.no_input);
    shape->out_count = buffer_count(&stream->outputs, stream->config.no_output);
    if (shape->in_count == 0) {
        shape->input_device[0] = '\0';
    }
    if (shape->out_count == 0) {
        shape->output_device[0] = '\0';
    }
    stream->config.pinned = true;

    if (shape->rate_hz < TR_MIN_RATE_HZ || shape->rate_hz > TR_MAX_RATE_HZ) {
        return tr_fail(error, TR_ERR_LIMIT, "%s runs at %.0f Hz; set it to between %d and %d Hz",
                       tr_backend_types[shape->backend]->title, shape->rate_hz, TR_MIN_RATE_HZ,
                       TR_MAX_RATE_HZ);
    }
    return TR_OK;
}

/* `found_nothing` tells a backend that is simply not there from one that has failed. */
static tr_status open_backend(const tr_host_config *config, tr_backend backend, bool optional,
                              tr_host **opened, bool *found_nothing, tr_error *error)
{
    *found_nothing = false;
    if (!tr_backend_ready(backend, TR_BRIEF_PATIENCE_S) ||
        (backend != TR_BACKEND_CLOCK && tr_jack_has_orphan())) {
        return tr_fail_silent(error, tr_backend_types[backend]);
    }

    tr_host *const host = calloc(1, sizeof *host);

    if (!host) {
        return tr_fail_memory(error);
    }
    host->backend = backend;
    host->stream.optional = optional;
    host->stream.config = *config;
    host->stream.config.backend = backend;
    host->opening = (tr_backend_call){.work = do_open, .job = host};
    host->starting = (tr_backend_call){.work = do_start, .job = host};
    host->tending = (tr_backend_call){.work = do_tend, .job = host};
    host->closing = (tr_backend_call){.work = do_close, .job = host};

    tr_status status = tr_request_lists(&host->stream, error);

    status = status == TR_OK ? run_step(host, &host->opening, error) : status;
    status = status == TR_OK ? settle_shape(&host->stream, error) : status;
    if (status != TR_OK) {
        *found_nothing = atomic_load(&host->stream.found_nothing);
        tr_host_close(host);
        return status;
    }
    *opened = host;
    return TR_OK;
}

static tr_status open_first_found(const tr_host_config *config, tr_backend_range range,
                                  tr_host **host, tr_error *error)
{
    bool found_nothing = true;
    tr_backend backend = range.first;
    tr_status status = TR_OK;

    do {
        status = open_backend(config, backend, backend < range.last, host, &found_nothing, error);
    } while (found_nothing && backend++ < range.last);
    if (status == TR_ERR_DEVICE && config->backend == TR_BACKEND_AUTO &&
        range.first == TR_BACKEND_PORTAUDIO) {
        tr_device_offer_pipewire(error);
    }
    if (found_nothing && range.first == TR_BACKEND_JACK && range.last == TR_BACKEND_PIPEWIRE) {
        return tr_fail(error, status,
                       "a port is named, but no JACK server is running, nor PipeWire; start one, "
                       "or give channel numbers");
    }
    return status;
}

static void tell_remarks(const tr_host_stream *stream, const tr_notices *notices)
{
    const double round_trip_s =
        (double)atomic_load(&stream->latency_frames) / stream->shape.rate_hz;
    const bool is_played =
        stream->shape.in_count > 0 && stream->shape.out_count > 0 && !stream->config.ample_buffers;

    for (size_t i = 0; i < stream->remark_count; ++i) {
        tr_notify(notices, "%s", stream->remarks[i]);
    }
    if (is_played && round_trip_s > LONG_ROUND_TRIP_S) {
        tr_notify(notices, "the round trip is %.0f ms, which a player feels as lag%s%s",
                  1e3 * round_trip_s, stream->faster[0] ? "; for less, " : "", stream->faster);
    }
}

tr_status tr_host_open(const tr_host_config *config, const tr_notices *notices, tr_host **host,
                       tr_error *error)
{
    tr_backend_range range;

    *host = NULL;
    tr_library_noise_show(config->verbose);
    TR_TRY(tr_request_backends(config, &range, error));
    TR_TRY(open_first_found(config, range, host, error));
    if (notices) {
        (*host)->notices = *notices;
    }
    if ((*host)->backend != TR_BACKEND_CLOCK) {
        tr_memory_lock();
    }
    /* A pinned config has been open before, and its remarks have been heard. */
    if (!config->pinned) {
        tell_remarks(&(*host)->stream, notices);
    }
    return TR_OK;
}

void tr_host_set_alert(tr_host *host, sem_t *news)
{
    atomic_store(&host->stream.news, news);
}

tr_status tr_host_start(tr_host *host, tr_host_process process, void *context, tr_error *error)
{
    tr_host_stream_admit(&host->stream, process, context);
    TR_TRY(run_step(host, &host->starting, error));

    host->started = true;
    host->polled_s = tr_monotonic_s();
    host->upkeep_due_s = host->polled_s + UPKEEP_S;
    return TR_OK;
}

static void watch_for_stall(tr_host *host, double now_s)
{
    const size_t cycles = atomic_load(&host->stream.cycles);

    host->idle_s += fmin(now_s - host->polled_s, LONGEST_POLL_GAP_S);
    host->polled_s = now_s;
    if (cycles != host->cycles_seen) {
        host->cycles_seen = cycles;
        host->idle_s = 0.0;
    }
    if (host->idle_s > STALL_S) {
        tr_host_stream_lose(&host->stream, tr_backend_types[host->backend]->stalled);
    }
}

static void keep_realtime(tr_host *host, double now_s)
{
    const int thread_id = atomic_load(&host->stream.audio_thread_id);

    if (thread_id == 0) {
        return;
    }
    if (!host->asked_priority) {
        host->asked_priority = true;
        tr_thread_ask_realtime(thread_id);
        host->realtime = tr_thread_is_realtime(thread_id);
    }
    if (now_s >= host->upkeep_due_s) {
        const bool locked = tr_memory_lock();

        host->upkeep_due_s = now_s + UPKEEP_S;
        host->realtime = tr_thread_is_realtime(thread_id);
        if (host->notices.hear) {
            tr_realtime_advise(host->realtime, locked, &host->notices);
        }
    }
}

/* JACK can tell of a port before its client is active, so each change is looked at twice. */
static void tend(tr_host *host, double now_s)
{
    const bool is_news = atomic_load(&host->stream.needs_tending);
    const bool is_due = host->second_look_s > 0.0 && now_s >= host->second_look_s;

    if ((is_news || is_due) && tr_backend_ready(host->backend, 0.0)) {
        atomic_store(&host->stream.needs_tending, false);
        host->second_look_s = is_news ? now_s + SECOND_LOOK_S : 0.0;
        tr_backend_call_run(host->backend, &host->tending, 0.0);
    }
}

static void look_after(tr_host *host)
{
    const double now_s = tr_monotonic_s();

    watch_for_stall(host, now_s);
    keep_realtime(host, now_s);
    tend(host, now_s);
}

void tr_host_poll(tr_host *host, tr_host_state *state)
{
    const tr_host_stream *const stream = &host->stream;

    if (host->started && host->backend != TR_BACKEND_CLOCK && !atomic_load(&stream->lost)) {
        look_after(host);
    }
    tr_host_stream_get_shape(stream, state);
    state->tempo_bpm = atomic_load(&stream->tempo_bpm);
    state->period_frames = atomic_load(&stream->period_frames);
    state->latency_s = (double)atomic_load(&stream->latency_frames) / state->rate_hz;
    state->xruns = atomic_load(&stream->xruns);
    state->realtime = host->realtime;
    state->lost = atomic_load(&stream->lost);
}

const tr_host_config *tr_host_pinned(const tr_host *host)
{
    return &host->stream.config;
}

void tr_host_close(tr_host *host)
{
    if (host) {
        tr_host_stream_bar(&host->stream);
        tr_backend_call_run(host->backend, &host->closing, CLOSING_PATIENCE_S);
    }
}
