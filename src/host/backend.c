#include "host/backend.h"

#include "base/monotonic.h"
#include "base/worker.h"
#include "host/library_noise.h"

#include <math.h>
#include <stdlib.h>

enum {
    STACK_BYTES = 1 << 20, /* less than the default, as it may be locked */
    MOST_CALLS = 16,       /* a few for each stream, and a backend that hangs gets no new stream */
};

static const double BRIEF_PATIENCE_S = 0.1; /* for steps that should be over by now */
static const double CLOSING_PATIENCE_S = 2.0;

static const tr_backend_type *const TYPES[] = {
    [TR_BACKEND_JACK] = &tr_jack_backend,
    [TR_BACKEND_PIPEWIRE] = &tr_pipewire_backend,
    [TR_BACKEND_PORTAUDIO] = &tr_portaudio_backend,
    [TR_BACKEND_CLOCK] = &tr_clock_backend,
};

typedef struct {
    tr_backend_step *step;
    tr_host_stream *stream;
    tr_error *outcome; /* NULL once the caller has given up */
} backend_call;

typedef struct {
    tr_worker worker; /* the libraries' threads inherit its mask, and so take no signal either */
    backend_call calls[MOST_CALLS];
    size_t given;
    size_t done;
} call_queue;

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static call_queue queues[TR_BACKEND_CLOCK + 1];

struct timespec tr_timespec(double time_s)
{
    return (struct timespec){.tv_sec = (time_t)time_s, .tv_nsec = (long)(1e9 * fmod(time_s, 1.0))};
}

static void serve(void *context)
{
    call_queue *const queue = context;

    tr_library_noise_mark_thread();
    pthread_mutex_lock(&mutex);
    for (;;) {
        const backend_call *const call = &queue->calls[queue->done % MOST_CALLS];
        tr_error outcome = {0};

        while (queue->done == queue->given) {
            pthread_cond_wait(&changed, &mutex);
        }
        pthread_mutex_unlock(&mutex);
        outcome.status = call->step(call->stream, &outcome);
        pthread_mutex_lock(&mutex);
        if (call->outcome) {
            *call->outcome = outcome;
        }
        ++queue->done;
        pthread_cond_broadcast(&changed);
    }
}

/* With the mutex held. */
static bool await_given(call_queue *queue, double patience_s)
{
    const size_t wanted = queue->given;
    const struct timespec deadline = tr_timespec(tr_monotonic_s() + patience_s);
    int late = 0;

    if (!queue->worker.started) {
        queue->worker.stack_bytes = STACK_BYTES;
        tr_worker_try_start(&queue->worker, serve, queue);
    }
    while (queue->done < wanted && !late) {
        late = pthread_cond_clockwait(&changed, &mutex, CLOCK_MONOTONIC, &deadline);
    }
    return queue->worker.started && queue->done >= wanted;
}

bool tr_backend_is_ready(tr_backend backend, double patience_s)
{
    pthread_mutex_lock(&mutex);

    const bool ready = await_given(&queues[backend], patience_s);

    pthread_mutex_unlock(&mutex);
    return ready;
}

static tr_status fail_silent(tr_backend backend, tr_error *error)
{
    return tr_fail(error, TR_ERR_DEVICE, "%s does not answer; restart it or plug it in again",
                   TYPES[backend]->title);
}

tr_status tr_backend_call(tr_host_stream *stream, tr_backend_step *step, double patience_s,
                          tr_error *error)
{
    call_queue *const queue = &queues[stream->shape.backend];
    tr_error outcome;

    fail_silent(stream->shape.backend, &outcome);
    pthread_mutex_lock(&mutex);
    if (queue->given - queue->done < MOST_CALLS) {
        backend_call *const call = &queue->calls[queue->given++ % MOST_CALLS];

        *call = (backend_call){step, stream, &outcome};
        pthread_cond_broadcast(&changed);
        if (!await_given(queue, patience_s)) {
            call->outcome = NULL;
        }
    }
    pthread_mutex_unlock(&mutex);
    return outcome.status == TR_OK ? TR_OK : tr_fail(error, outcome.status, "%s", outcome.message);
}

tr_status tr_backend_new_stream(tr_backend backend, tr_host_stream **stream, tr_error *error)
{
    if (!tr_backend_is_ready(backend, BRIEF_PATIENCE_S) ||
        (backend != TR_BACKEND_CLOCK && tr_jack_has_orphan())) {
        return fail_silent(backend, error);
    }
    *stream = calloc(1, sizeof **stream + TYPES[backend]->driver_bytes);
    if (!*stream) {
        return tr_fail_memory(error);
    }
    (*stream)->type = TYPES[backend];
    (*stream)->shape.backend = backend;
    (*stream)->driver = *stream + 1;
    return TR_OK;
}

static tr_status close_and_free(tr_host_stream *stream, tr_error *error)
{
    (void)error;
    if (stream->type->close) {
        stream->type->close(stream);
    }
    tr_device_list_free(&stream->found);
    free(stream);
    return TR_OK;
}

void tr_backend_close_stream(tr_host_stream *stream)
{
    tr_host_stream_bar(stream);
    tr_backend_call(stream, close_and_free, CLOSING_PATIENCE_S, NULL);
}
