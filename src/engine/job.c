#include "engine/job.h"

#include <signal.h>
#include <unistd.h>

static void *do_work(void *argument)
{
    tr_job *const job = argument;

    job->work(job->context);
    atomic_store(&job->done, true);

    /* A write can only fail on a full pipe, which wakes its reader as well. */
    if (job->wake_fd >= 0 && write(job->wake_fd, "", 1) < 0) {
        return NULL;
    }
    return NULL;
}

bool tr_job_try_start(tr_job *job, void (*work)(void *context), void *context, int wake_fd)
{
    sigset_t all;
    sigset_t before;

    job->work = work;
    job->context = context;
    job->wake_fd = wake_fd;
    atomic_store(&job->done, false);

    /* Signals are for the owner, whose waits they end. */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    job->threaded = pthread_create(&job->thread, NULL, do_work, job) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);

    job->started = job->threaded;
    return job->started;
}

void tr_job_start(tr_job *job, void (*work)(void *context), void *context, int wake_fd)
{
    if (!tr_job_try_start(job, work, context, wake_fd)) {
        do_work(job);
        job->started = true;
    }
}

bool tr_job_collect(tr_job *job, bool wait)
{
    if (!job->started || !(wait || atomic_load(&job->done))) {
        return false;
    }
    if (job->threaded) {
        pthread_join(job->thread, NULL);
    }
    job->started = false;
    return true;
}
