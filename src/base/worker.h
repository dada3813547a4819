/* One piece of work at a time on a thread of its own. All calls are for the thread that owns it. */
#ifndef TR_BASE_WORKER_H
#define TR_BASE_WORKER_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

/* Initialise to zero. */
typedef struct {
    void (*work)(void *context);
    void *context;
    const int *wake_fd; /* an eventfd that is raised when the work is done, or NULL */
    size_t stack_bytes; /* or 0 for enough to do any work */
    pthread_t thread;
    bool started; /* and not yet collected */
    bool threaded;
    atomic_bool done;
} tr_worker;

/* `context` is the worker's until it is collected. With no thread to be had, it works at once. */
void tr_worker_start(tr_worker *worker, void (*work)(void *context), void *context);

/* For work that needs its own thread: false, with nothing done, if none can be had. */
bool tr_worker_try_start(tr_worker *worker, void (*work)(void *context), void *context);

/* True once for each start, when the work is done. With `wait`, it waits for that. */
bool tr_worker_collect(tr_worker *worker, bool wait);

#endif
