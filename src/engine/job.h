/* One piece of work at a time on a thread of its own. All calls are for the thread that owns it. */
#ifndef TR_ENGINE_JOB_H
#define TR_ENGINE_JOB_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

/* Start with zeros. */
typedef struct {
    void (*work)(void *context);
    void *context;
    int wake_fd;
    bool started; /* and not yet collected */
    bool threaded;
    pthread_t thread;
    atomic_bool done;
} tr_job;

/*
 * `context` is the job's until it is collected. When it is done, a byte is written to `wake_fd`,
 * unless that is -1. If no thread can be had, the work is done before this returns.
 */
void tr_job_start(tr_job *job, void (*work)(void *context), void *context, int wake_fd);

/* For work that needs its own thread: false, with nothing done, if none can be had. */
bool tr_job_try_start(tr_job *job, void (*work)(void *context), void *context, int wake_fd);

/* True once for each start, when the work is done. With `wait`, it waits for that. */
bool tr_job_collect(tr_job *job, bool wait);

#endif
