#include "app/session/worker.h"

#include <signal.h>
#include <sys/eventfd.h>

static void *do_work(void *argument)
{
    tr_worker *const worker = argument;

    worker->work(worker->context);
    atomic_store(&worker->done, true);
    if (worker->wake_fd) {
        eventfd_write(*worker->wake_fd, 1);
    }
    return NULL;
}

bool tr_worker_try_start(tr_worker *worker, void (*work)(void *context), void *context)
{
    sigset_t all;
    sigset_t before;

    worker->work = work;
    worker->context = context;
    atomic_store(&worker->done, false);

    /* Signals are for the owner, whose waits they end. */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    worker->threaded = pthread_create(&worker->thread, NULL, do_work, worker) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);

    worker->started = worker->threaded;
    return worker->started;
}

void tr_worker_start(tr_worker *worker, void (*work)(void *context), void *context)
{
    if (!tr_worker_try_start(worker, work, context)) {
        do_work(worker);
        worker->started = true;
    }
}

bool tr_worker_collect(tr_worker *worker, bool wait)
{
    if (!worker->started || !(wait || atomic_load(&worker->done))) {
        return false;
    }
    if (worker->threaded) {
        pthread_join(worker->thread, NULL);
    }
    worker->started = false;
    return true;
}

static void start_job(void *worker, void (*work)(void *job), void *job)
{
    tr_worker_start(worker, work, job);
}

static bool collect_job(void *worker, bool wait)
{
    return tr_worker_collect(worker, wait);
}

tr_executor tr_worker_executor(tr_worker *worker)
{
    return (tr_executor){start_job, collect_job, worker};
}
