/* Where the engine's slow work runs: on a worker thread, or with all zeros, within the call. */
#ifndef TR_ENGINE_EXECUTOR_H
#define TR_ENGINE_EXECUTOR_H

#include "base/worker.h"

/* It is given one job at a time. */
typedef struct {
    void (*start)(void *context, void (*work)(void *job), void *job);
    /* Whether the job is done, and its results can be read. With `wait`, it waits for that. */
    bool (*collect)(void *context, bool wait);
    void *context;
} tr_executor;

/* Not in the library, which starts no thread. */
tr_executor tr_worker_executor(tr_worker *worker);

#endif
