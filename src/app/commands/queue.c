#include "app/commands/queue.h"

#include "base/monotonic.h"

#include <poll.h>
#include <stdlib.h>

void tr_queue_say(tr_queue *queue, tr_tag kind, const char *text)
{
    ++queue->changes;
    tr_clients_say(&queue->clients, queue->current ? queue->current->sender : (tr_sender){0}, kind,
                   text);
}

void tr_queue_conclude(tr_queue *queue, tr_request *request, tr_status status, const char *why)
{
    const tr_sender sender = request ? request->sender : (tr_sender){0};
    tr_request **place = &queue->requests;

    ++queue->changes;
    if (status != TR_OK && why) {
        tr_clients_say(&queue->clients, sender, TR_SAY_FAILURE, why);
    }
    if (request && status != TR_OK) {
        request->status = status;
    }
    if (request && request->tasks == 0) {
        tr_clients_answer(&queue->clients, sender, request->status);
        while (*place != request) {
            place = &(*place)->next;
        }
        *place = request->next;
        --queue->request_count;
        free(request);
    }
}

tr_task *tr_queue_task(const tr_queue *queue, tr_lane lane)
{
    tr_task *task = queue->tasks;

    while (task && task->lane != lane) {
        task = task->next;
    }
    return task;
}

bool tr_queue_is_loading(const tr_queue *queue)
{
    bool is_loading = false;

    for (const tr_task *task = queue->tasks; task; task = task->next) {
        is_loading |= tr_lane_is_load(task->lane);
    }
    return is_loading;
}

static void unlist(tr_queue *queue, const tr_task *task)
{
    tr_task **place = &queue->tasks;

    while (*place != task) {
        place = &(*place)->next;
    }
    *place = task->next;
    if (task->request) {
        --task->request->tasks;
    }
}

/* Whoever is at a screen or a pedal sees what came of it, and needs no failure. */
void tr_queue_drop(tr_queue *queue, tr_lane lane, const char *why)
{
    tr_task *const task = tr_queue_task(queue, lane);

    if (task) {
        const tr_client *const client = tr_clients_find(&queue->clients, task->client);

        unlist(queue, task);
        tr_queue_conclude(queue, task->request, why ? TR_ERR_INTERRUPTED : TR_OK,
                          client && client->role != TR_ROLE_SCREEN ? why : NULL);
        tr_job_drop(&task->job);
    }
}

bool tr_queue_cancel(tr_queue *queue, const char *why)
{
    const bool was_loading = tr_queue_is_loading(queue);

    for (tr_lane lane = TR_LANE_SOUND; tr_lane_is_load(lane); ++lane) {
        tr_queue_drop(queue, lane, why);
    }
    return was_loading;
}

void *tr_task_new(const tr_task_type *type, tr_lane lane)
{
    tr_task *const task = calloc(1, type->size);

    if (task) {
        task->job.work = type->work;
        task->job.release = type->release;
        task->type = type;
        task->lane = lane;
    }
    return task;
}

static void begin(tr_queue *queue, tr_task *task)
{
    task->started = true;
    if (task->type->begin) {
        task->type->begin(queue->session, task);
    }
    if (queue->is_running) {
        tr_jobs_start(&queue->jobs, &task->job);
    }
}

static tr_status finish(tr_queue *queue, tr_task *task, tr_status status, tr_error *error)
{
    return task->type->finish ? task->type->finish(queue->session, task, status, error) : status;
}

static void say_notice(void *queue, const char *message)
{
    tr_queue_say(queue, TR_SAY_NOTICE, message);
}

tr_status tr_queue_start(tr_queue *queue, tr_task *task, tr_error *error)
{
    tr_task **last = &queue->tasks;

    if (!queue->is_running) {
        begin(queue, task);

        const tr_status worked = task->type->work(task, &(tr_notices){say_notice, queue}, error);
        const tr_status status = finish(queue, task, worked, error);

        tr_job_free(&task->job);
        return status;
    }
    if (tr_lane_is_load(task->lane)) {
        tr_queue_drop(queue, task->lane, "a later command took its place");
    }
    if ((task->request = queue->current)) {
        task->client = task->request->sender.client;
        ++task->request->tasks;
    }
    while (*last) {
        last = &(*last)->next;
    }
    *last = task;
    if (tr_queue_task(queue, task->lane) == task) {
        begin(queue, task);
    }
    return TR_OK;
}

void tr_queue_finish_tasks(tr_queue *queue)
{
    for (tr_job *job = NULL; (job = tr_jobs_take(&queue->jobs));) {
        tr_task *const task = (tr_task *)job;

        unlist(queue, task);
        queue->current = task->request;
        for (size_t i = 0; i < job->notice_count; ++i) {
            tr_queue_say(queue, TR_SAY_NOTICE, job->notices[i]);
        }

        const tr_status status = finish(queue, task, job->error.status, &job->error);
        tr_task *const next = tr_queue_task(queue, task->lane);

        queue->current = NULL;
        tr_queue_conclude(queue, task->request, status, job->error.message);
        tr_job_free(job);
        if (next && !next->started) {
            begin(queue, next);
        }
    }
}

/* An interruption ends the wait for a pipe. A disk that is only slow takes no notice of it. */
bool tr_queue_drain(tr_queue *queue, tr_lane last, double patience_s)
{
    const double start_s = tr_monotonic_s();

    tr_queue_cancel(queue, "the instance has ended");
    for (;;) {
        const double waited_s = tr_monotonic_s() - start_s;
        bool is_busy = false;

        for (tr_task *task = queue->tasks; task; task = task->next) {
            is_busy |= task->lane <= last;
            if (task->lane != TR_LANE_DEVICE && waited_s > TR_STUCK_S) {
                tr_job_interrupt(&task->job);
            }
        }
        if (!is_busy || waited_s > patience_s) {
            return !is_busy;
        }
        poll(&(struct pollfd){queue->jobs.wake_fd, POLLIN, 0}, 1, 100);
        tr_queue_finish_tasks(queue);
    }
}

void tr_queue_close(tr_queue *queue)
{
    while (queue->tasks) {
        tr_task *const task = queue->tasks;

        queue->tasks = task->next;
        if (!task->started) {
            tr_job_free(&task->job);
        }
    }
    while (queue->requests) {
        tr_request *const request = queue->requests;

        queue->requests = request->next;
        free(request);
    }
    tr_jobs_close(&queue->jobs);
}
