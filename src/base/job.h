/*
 * Work that may wait for a disk or a device, each piece on a thread of its own, so that one that
 * never ends can be left behind. All calls are for the thread that owns the jobs.
 */
#ifndef TR_BASE_JOB_H
#define TR_BASE_JOB_H

#include "base/notices.h"
#include "base/worker.h"

#include <stddef.h>

enum {
    TR_JOB_NOTICES = 8
};

/* A job is an allocated struct that starts with this. The caller sets the first two fields. */
typedef struct tr_job {
    tr_status (*work)(void *job, const tr_notices *notices, tr_error *error);
    void (*release)(void *job); /* optional: frees what the struct points to */

    tr_error error; /* its status says how the work went */
    char notices[TR_JOB_NOTICES][TR_MESSAGE_SIZE];
    size_t notice_count;

    bool dropped;
    int wake_fd;
    tr_worker worker;
    struct tr_job *next;
} tr_job;

typedef struct {
    int wake_fd; /* an eventfd, which is readable when a job may be done */
    tr_job *first;
} tr_jobs;

tr_status tr_jobs_open(tr_jobs *jobs, tr_error *error);

/* Drops the jobs that are left. One that does not end within a moment keeps its memory. */
void tr_jobs_close(tr_jobs *jobs);

void tr_jobs_start(tr_jobs *jobs, tr_job *job);

/* A job that is done, for the caller to free; or NULL. */
tr_job *tr_jobs_take(tr_jobs *jobs);

/* For a job that was started. It is interrupted where it waits, and freed once it has ended. */
void tr_job_drop(tr_job *job);

/* Makes a system call in which its work waits fail. */
void tr_job_interrupt(const tr_job *job);

void tr_job_free(tr_job *job);

#endif
