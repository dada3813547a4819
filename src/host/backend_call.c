#include "host/backend_call.h"

#include "base/monotonic.h"
#include "base/worker.h"
#include "host/library_noise.h"
#include "host/timespec.h"

#include <pthread.h>
#include <time.h>

enum {
    STACK_BYTES = 1 << 20 /* less than the default, as it may be locked */
};

typedef struct {
    tr_worker worker; /* the libraries' threads inherit its mask, and so take no signal either */
    tr_backend_call *waiting;
    size_t given;
    size_t done;
} call_queue;

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static call_queue queues[TR_BACKEND_CLOCK + 1];

static void serve(void *context)
{
    call_queue *const queue = context;

    tr_library_noise_mark_thread();
    pthread_mutex_lock(&mutex);
    for (;;) {
        while (!queue->waiting) {
            pthread_cond_wait(&changed, &mutex);
        }

        const tr_backend_call call = *queue->waiting;

        queue->waiting = call.next;
        pthread_mutex_unlock(&mutex);
        call.work(call.job);
        pthread_mutex_lock(&mutex);
        ++queue->done;
        pthread_cond_broadcast(&changed);
    }
}

/* With the mutex held. */
static bool await_given(const call_queue *queue, double patience_s)
{
    const size_t wanted = queue->given;
    const struct timespec deadline = tr_timespec(tr_monotonic_s() + patience_s);
    int late = 0;

    while (queue->done < wanted && !late) {
        late = pthread_cond_clockwait(&changed, &mutex, CLOCK_MONOTONIC, &deadline);
    }
    return queue->done >= wanted;
}

bool tr_backend_ready(tr_backend backend, double patience_s)
{
    call_queue *const queue = &queues[backend];

    pthread_mutex_lock(&mutex);
    if (!queue->worker.started) {
        queue->worker.stack_bytes = STACK_BYTES;
        tr_worker_try_start(&queue->worker, serve, queue);
    }

    const bool ready = queue->worker.started && await_given(queue, patience_s);

    pthread_mutex_unlock(&mutex);
    return ready;
}

bool tr_backend_call_run(tr_backend backend, tr_backend_call *call, double patience_s)
{
    call_queue *const queue = &queues[backend];
    tr_backend_call **last = &queue->waiting;

    pthread_mutex_lock(&mutex);
    while (*last) {
        last = &(*last)->next;
    }
    call->next = NULL;
    *last = call;
    ++queue->given;
    pthread_cond_broadcast(&changed);

    const bool done = await_given(queue, patience_s);

    pthread_mutex_unlock(&mutex);
    return done;
}
