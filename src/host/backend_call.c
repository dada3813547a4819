#include "host/backend_call.h"

#include "base/maths.h"
#include "base/monotonic.h"
#include "host/library_noise.h"
#include "host/timespec.h"

#include <pthread.h>
#include <signal.h>
#include <time.h>

enum {
    STACK_BYTES = 1 << 20 /* less than the default, as it may be locked */
};

typedef struct {
    bool has_thread;
    tr_backend_call *waiting;
    size_t given;
    size_t done;
} call_queue;

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static call_queue queues[TR_BACKEND_CLOCK + 1];

static void *serve(void *context)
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
    return NULL;
}

/* The libraries' threads inherit its mask, so a signal always wakes one of the program's own. */
static bool start_thread(call_queue *queue)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};
    pthread_attr_t attributes;
    pthread_t thread;
    sigset_t blocked;
    sigset_t before;

    sigfillset(&blocked);
    for (size_t i = 0; i < TR_COUNT(faults); ++i) {
        sigdelset(&blocked, faults[i]);
    }
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);

    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    const bool started = pthread_create(&thread, &attributes, serve, queue) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);

    pthread_attr_destroy(&attributes);
    return started;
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
    queue->has_thread = queue->has_thread || start_thread(queue);

    const bool ready = queue->has_thread && await_given(queue, patience_s);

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
