#include "base/job.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    INTERRUPTION = SIGURG, /* which is ignored by default, and which nothing else here uses */
    CLOSING_TRIES = 100,
    CLOSING_NAP_US = 5000,
};

static void interrupt(int number)
{
    (void)number;
}

tr_status tr_jobs_open(tr_jobs *jobs, tr_error *error)
{
    *jobs = (tr_jobs){.wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    if (jobs->wake_fd < 0) {
        return tr_fail(error, TR_ERR_MEMORY, "cannot make an eventfd: %s", strerror(errno));
    }
    sigaction(INTERRUPTION, &(const struct sigaction){.sa_handler = interrupt}, NULL);
    return TR_OK;
}

void tr_jobs_close(tr_jobs *jobs)
{
    for (tr_job *job = jobs->first; job; job = job->next) {
        tr_job_drop(job);
    }
    for (size_t i = 0; jobs->first && i < CLOSING_TRIES; ++i) {
        usleep(CLOSING_NAP_US);
        tr_jobs_take(jobs);
    }
    for (const tr_job *job = jobs->first; job; job = job->next) {
        pthread_detach(job->worker.thread);
    }
    if (!jobs->first && jobs->wake_fd >= 0) {
        close(jobs->wake_fd);
    }
}

static void keep_notice(void *context, const char *message)
{
    tr_job *const job = context;

    if (job->notice_count < TR_JOB_NOTICES) {
        snprintf(job->notices[job->notice_count++], TR_MESSAGE_SIZE, "%s", message);
    }
}

static void work(void *context)
{
    tr_job *const job = context;
    sigset_t interruption;

    sigemptyset(&interruption);
    sigaddset(&interruption, INTERRUPTION);
    pthread_sigmask(SIG_UNBLOCK, &interruption, NULL);
    job->error.status = job->work(job, &(tr_notices){keep_notice, job}, &job->error);
}

void tr_jobs_start(tr_jobs *jobs, tr_job *job)
{
    job->next = jobs->first;
    jobs->first = job;
    job->wake_fd = jobs->wake_fd;
    job->worker.wake_fd = &job->wake_fd;
    tr_worker_start(&job->worker, work, job);
}

/* A dropped job is interrupted again at each look, as it may only now have begun to wait. */
tr_job *tr_jobs_take(tr_jobs *jobs)
{
    eventfd_read(jobs->wake_fd, &(eventfd_t){0});
    for (tr_job **place = &jobs->first; *place;) {
        tr_job *const job = *place;

        if (!tr_worker_collect(&job->worker, false)) {
            if (job->dropped) {
                tr_job_drop(job);
            }
            place = &job->next;
            continue;
        }
        *place = job->next;
        if (!job->dropped) {
            return job;
        }
        tr_job_free(job);
    }
    return NULL;
}

void tr_job_interrupt(const tr_job *job)
{
    if (job->worker.threaded) {
        pthread_kill(job->worker.thread, INTERRUPTION);
    }
}

void tr_job_drop(tr_job *job)
{
    job->dropped = true;
    tr_job_interrupt(job);
}

void tr_job_free(tr_job *job)
{
    if (job->release) {
        job->release(job);
    }
    free(job);
}
