#include "base/worker.h"

#include "base/maths.h"

#include <signal.h>
#include <sys/eventfd.h>

enum {
    STACK_BYTES = 8 << 20 /* musl's default is 128 KiB, which reshaping a room overruns */
};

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

/* Signals are for the owner, whose waits they end. Only a fault is the thread's own. */
static void block_signals(sigset_t *before)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};
    sigset_t blocked;

    sigfillset(&blocked);
    for (size_t i = 0; i < TR_COUNT(faults); ++i) {
        sigdelset(&blocked, faults[i]);
    }
    pthread_sigmask(SIG_BLOCK, &blocked, before);
}

bool tr_worker_try_start(tr_worker *worker, void (*work)(void *context), void *context)
{
    pthread_attr_t attributes;
    sigset_t before;

    worker->work = work;
    worker->context = context;
    atomic_store(&worker->done, false);

    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, worker->stack_bytes ? worker->stack_bytes : STACK_BYTES);
    block_signals(&before);
    worker->threaded = pthread_create(&worker->thread, &attributes, do_work, worker) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);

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
