#include "host/host.h"

#include "base/maths.h"
#include "base/monotonic.h"
#include "host/backend.h"
#include "host/device_scan.h"
#include "host/realtime.h"

#include <stdlib.h>
#include <string.h>

static const double STALL_S = 3.0;
static const double SECOND_LOOK_S = 0.5;
/* More time than this between polls is not counted: the whole program may have been suspended. */
static const double LONGEST_POLL_GAP_S = 1.25;
/* Between checks of priority and locking. A desktop grants priority a moment after the start. */
static const double UPKEEP_S = 1.0;
/* Players feel a round trip from about 15 ms on. Three default periods, 16 ms, still pass. */
static const double LONG_ROUND_TRIP_S = 0.0165;

struct tr_host {
    tr_host_stream *stream;
    tr_notices notices;
    bool is_watched; /* it has started, on a device */
    bool asked_priority;
    bool realtime;
    size_t cycles_seen;
    double polled_s;
    double idle_s; /* since the last cycle */
    double upkeep_due_s;
    double second_look_s; /* when to tend again, or 0 */
};

/* What a config asks for, checked before any device is touched. */
typedef struct {
    const tr_host_config *config;
    tr_channel_list lists[TR_PORT_KINDS];
    const char *port_flag; /* the first that only JACK and PipeWire can serve, or NULL */
    tr_backend first;      /* the backends to try, in the order of tr_backend, until one is there */
    tr_backend last;
} host_request;

/* A side that is not used counts as "none". */
static tr_status read_lists(host_request *request, tr_error *error)
{
    const tr_host_config *const config = request->config;
    const char *const texts[TR_PORT_KINDS] = {config->inputs, config->outputs, config->midi};
    const bool unused[TR_PORT_KINDS] = {config->no_input, config->no_output};

    for (tr_port_kind kind = 0; kind < TR_PORT_KINDS; ++kind) {
        tr_channel_list *const list = &request->lists[kind];

        if (tr_channel_list_parse(texts[kind], list, error) != TR_OK) {
            tr_error_prefix(error, "%s", tr_port_flags[kind]);
            return TR_ERR_VALUE;
        }
        if (!request->port_flag &&
            (kind == TR_PORT_MIDI_SOURCE ? list->count > 0 : !!tr_channel_list_first_port(list))) {
            request->port_flag = tr_port_flags[kind];
        }
        if (unused[kind]) {
            *list = (tr_channel_list){.kind = TR_LIST_NONE};
        }
    }
    if (tr_channel_list_has_repeat(&request->lists[TR_PORT_DESTINATION])) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--output names a channel twice; name it once to play in mono");
    }
    return TR_OK;
}

/* For TR_BACKEND_AUTO, a named device decides, and a named port leaves JACK and PipeWire. */
static tr_status choose_backends(host_request *request, tr_error *error)
{
    const tr_host_config *const config = request->config;
    const char *const device =
        config->output_device[0] ? config->output_device : config->input_device;
    const char *const flag = request->port_flag;

    if (config->backend == TR_BACKEND_AUTO && !device[0]) {
        request->first = tr_jack_is_redundant() ? TR_BACKEND_PIPEWIRE : TR_BACKEND_JACK;
        request->last = flag                   ? TR_BACKEND_PIPEWIRE
                        : config->needs_device ? TR_BACKEND_PORTAUDIO
                                               : TR_BACKEND_CLOCK;
        return TR_OK;
    }

    const tr_backend backend =
        config->backend == TR_BACKEND_AUTO ? tr_device_backend(device) : config->backend;

    request->first = request->last = backend;
    if (device[0] && backend != TR_BACKEND_PORTAUDIO && backend != TR_BACKEND_PIPEWIRE) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--device is for PortAudio and PipeWire, not for the %s backend; leave out "
                       "--backend, or choose channels with --input and --output",
                       tr_backend_names[backend]);
    }
    if (flag && backend != TR_BACKEND_JACK && backend != TR_BACKEND_PIPEWIRE) {
        return tr_fail(error, TR_ERR_VALUE,
                       "%s names a JACK port, which the %s backend does not have; use --backend "
                       "jack or pipewire%s",
                       flag, tr_backend_names[backend],
                       strcmp(flag, "--midi") == 0 ? "" : ", or give channel numbers");
    }
    return TR_OK;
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

    shape->in_count = buffer_count(&stream->lists[TR_PORT_SOURCE], stream->config.no_input);
    shape->out_count = buffer_count(&stream->lists[TR_PORT_DESTINATION], stream->config.no_output);
    if (shape->in_count == 0) {
        shape->input_device[0] = '\0';
    }
    if (shape->out_count == 0) {
        shape->output_device[0] = '\0';
    }
    stream->config.backend = shape->backend;
    stream->config.pinned = true;

    if (shape->rate_hz < TR_MIN_RATE_HZ || shape->rate_hz > TR_MAX_RATE_HZ) {
        return tr_fail(error, TR_ERR_LIMIT, "%s runs at %.0f Hz; set it to between %d and %d Hz",
                       stream->type->title, shape->rate_hz, TR_MIN_RATE_HZ, TR_MAX_RATE_HZ);
    }
    return TR_OK;
}

/* Tries the next backend only while one is simply not there, and not when one has failed. */
static tr_status open_first_found(const host_request *request, tr_host_stream **opened,
                                  tr_error *error)
{
    bool found_nothing = true;
    tr_status status = TR_OK;

    for (tr_backend backend = request->first; found_nothing && backend <= request->last;
         ++backend) {
        TR_TRY(tr_backend_new_stream(backend, opened, error));

        tr_host_stream *const stream = *opened;

        stream->optional = backend < request->last;
        stream->config = *request->config;
        memcpy(stream->lists, request->lists, sizeof stream->lists);
        status = tr_backend_call(stream, stream->type->open, TR_LONG_PATIENCE_S, error);
        if (status == TR_OK && (status = settle_shape(stream, error)) == TR_OK) {
            return TR_OK;
        }
        found_nothing = atomic_load(&stream->found_nothing);
        tr_backend_close_stream(stream);
    }
    if (status == TR_ERR_DEVICE && request->config->backend == TR_BACKEND_AUTO &&
        request->first == TR_BACKEND_PORTAUDIO) {
        tr_device_offer_pipewire(error);
    }
    if (found_nothing && request->first == TR_BACKEND_JACK &&
        request->last == TR_BACKEND_PIPEWIRE) {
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
    host_request request = {.config = config};
    tr_host_stream *stream = NULL;

    *host = NULL;
    TR_TRY(read_lists(&request, error));
    TR_TRY(choose_backends(&request, error));
    TR_TRY(open_first_found(&request, &stream, error));
    *host = malloc(sizeof **host);
    if (!*host) {
        tr_backend_close_stream(stream);
        return tr_fail_memory(error);
    }
    **host = (tr_host){.stream = stream, .notices = notices ? *notices : (tr_notices){0}};
    if (stream->shape.backend != TR_BACKEND_CLOCK) {
        tr_memory_lock();
    }
    /* A pinned config has been open before, and its remarks have been heard. */
    if (!config->pinned) {
        tell_remarks(stream, notices);
    }
    return TR_OK;
}

void tr_host_set_alert(tr_host *host, sem_t *news)
{
    atomic_store(&host->stream->news, news);
}

tr_status tr_host_start(tr_host *host, tr_host_process process, void *context, tr_error *error)
{
    tr_host_stream *const stream = host->stream;

    stream->process = process;
    stream->context = context;
    atomic_store(&stream->admitted, true);
    TR_TRY(tr_backend_call(stream, stream->type->start, TR_LONG_PATIENCE_S, error));

    host->is_watched = stream->shape.backend != TR_BACKEND_CLOCK;
    host->polled_s = tr_monotonic_s();
    host->upkeep_due_s = host->polled_s + UPKEEP_S;
    return TR_OK;
}

static void watch_for_stall(tr_host *host, double now_s)
{
    const size_t cycles = atomic_load(&host->stream->cycles);

    host->idle_s += fmin(now_s - host->polled_s, LONGEST_POLL_GAP_S);
    host->polled_s = now_s;
    if (cycles != host->cycles_seen) {
        host->cycles_seen = cycles;
        host->idle_s = 0.0;
    }
    if (host->idle_s > STALL_S) {
        tr_host_stream_lose(host->stream, host->stream->type->stalled);
    }
}

static void keep_realtime(tr_host *host, double now_s)
{
    const int thread_id = atomic_load(&host->stream->audio_thread_id);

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
    const bool is_news = atomic_load(&host->stream->needs_tending);
    const bool is_due = host->second_look_s > 0.0 && now_s >= host->second_look_s;

    if ((is_news || is_due) && tr_backend_is_ready(host->stream->shape.backend, 0.0)) {
        atomic_store(&host->stream->needs_tending, false);
        host->second_look_s = is_news ? now_s + SECOND_LOOK_S : 0.0;
        tr_backend_call(host->stream, host->stream->type->tend, 0.0, NULL);
    }
}

void tr_host_poll(tr_host *host, tr_host_state *state)
{
    const tr_host_stream *const stream = host->stream;
    const double now_s = tr_monotonic_s();

    if (host->is_watched && !atomic_load(&stream->lost)) {
        watch_for_stall(host, now_s);
        keep_realtime(host, now_s);
        tend(host, now_s);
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
    return &host->stream->config;
}

void tr_host_close(tr_host *host)
{
    if (host) {
        tr_backend_close_stream(host->stream);
        free(host);
    }
}
