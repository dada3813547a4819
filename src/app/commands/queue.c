#include "app/commands/queue.h"

#include "app/session/stop_signals.h"
#include "base/monotonic.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>

tr_status tr_queue_open(tr_queue *queue, tr_session *session, tr_error *error)
{
    queue->session = session;
    TAILQ_INIT(&queue->requests);
    return tr_jobs_open(&queue->jobs, error);
}

void tr_queue_conclude(tr_queue *queue, tr_request *request, tr_status status, const char *why)
{
    const tr_sender sender = request ? request->sender : (tr_sender){0};

    ++queue->changes;
    if (status != TR_OK && why) {
        tr_clients_say(&queue->clients, sender, TR_SAY_FAILURE, why);
    }
    if (request && status != TR_OK) {
        request->status = status;
    }
    if (request && request->tasks == 0) {
        tr_clients_answer(&queue->clients, sender, request->status);
        TAILQ_REMOVE(&queue->requests, request, entry);
        --queue->request_count;
        free(request);
    }
}

bool tr_queue_is_busy(const tr_queue *queue, tr_lane first, tr_lane last)
{
    while (first < last && !queue->lanes[first]) {
        ++first;
    }
    return queue->lanes[first] != NULL;
}

/* The task is the first of its lane. */
static void unlist(tr_queue *queue, const tr_task *task)
{
    queue->lanes[task->lane] = task->next;
    if (task->request) {
        --task->request->tasks;
    }
}

/* Whoever is at a screen or a pedal sees what came of it, and needs no failure. */
void tr_queue_drop(tr_queue *queue, tr_lane lane, const char *why)
{
    tr_task *const task = queue->lanes[lane];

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

static void begin_next(tr_queue *queue, tr_lane lane)
{
    tr_task *const task = queue->lanes[lane];

    if (task && !task->started) {
        task->started = true;
        if (task->type->begin) {
            task->type->begin(queue->session, task);
        }
        tr_jobs_start(&queue->jobs, &task->job);
    }
}

tr_status tr_queue_start(tr_queue *queue, const tr_task_type *type, tr_lane lane, void *plan,
                         tr_error *error)
{
    tr_task *const task = malloc(type->size);
    tr_task **last = &queue->lanes[lane];

    if (!task) {
        if (type->release) {
            type->release(plan);
        }
        return tr_fail_memory(error);
    }
    memcpy(task, plan, type->size);
    *task = (tr_task){{.work = type->work, .release = type->release}, type, .lane = lane};
    if ((task->request = queue->current)) {
        task->client = task->request->sender.client;
        ++task->request->tasks;
    }
    if (tr_lane_is_load(lane)) {
        tr_queue_drop(queue, lane, "a later command took its place");
    }
    while (*last) {
        last = &(*last)->next;
    }
    *last = task;
    begin_next(queue, lane);
    return TR_OK;
}

void tr_queue_finish_tasks(tr_queue *queue)
{
    for (tr_job *job = NULL; (job = tr_jobs_take(&queue->jobs));) {
        tr_task *const task = (tr_task *)job;
        const tr_sender sender = task->request ? task->request->sender : (tr_sender){0};
        tr_status status = job->error.status;

        unlist(queue, task);
        queue->current = task->request;
        for (size_t i = 0; i < job->notice_count; ++i) {
            tr_clients_say(&queue->clients, sender, TR_SAY_NOTICE, job->notices[i]);
        }
        if (task->type->finish) {
            status = task->type->finish(queue->session, task, status, &job->error);
        } else if (task->type->adopt && status == TR_OK) {
            task->type->adopt(queue->session, task);
        }
        queue->current = NULL;
        tr_queue_conclude(queue, task->request, status, job->error.message);
        begin_next(queue, task->lane);
        tr_job_free(job);
    }
}

/* An interruption ends the wait for a pipe. A disk that is only slow takes no notice of it. */
bool tr_queue_await(tr_queue *queue, tr_lane first, tr_lane last, double patience_s)
{
    const double start_s = tr_monotonic_s();

    while (tr_queue_is_busy(queue, first, last) && tr_monotonic_s() - start_s < patience_s) {
        const bool interrupts = queue->phase == TR_CLOSING ? tr_monotonic_s() - start_s > TR_STUCK_S
                                                           : tr_stop_requested();

        for (tr_lane lane = TR_LANE_SOUND; interrupts && lane < TR_LANES; ++lane) {
            if (lane != TR_LANE_DEVICE && queue->lanes[lane]) {
                tr_job_interrupt(&queue->lanes[lane]->job);
            }
        }
        poll(&(struct pollfd){queue->jobs.wake_fd, POLLIN, 0}, 1, 100);
        tr_queue_finish_tasks(queue);
    }
    return !tr_queue_is_busy(queue, first, last);
}

void tr_queue_close(tr_queue *queue)
{
    for (tr_task **lane = queue->lanes; lane < queue->lanes + TR_LANES; ++lane) {
        for (tr_task *task = NULL; (task = *lane);) {
            *lane = task->next;
            if (!task->started) {
                tr_job_free(&task->job);
            }
        }
    }
    for (tr_request *request = TAILQ_FIRST(&queue->requests), *next = NULL; request;
         request = next) {
        next = TAILQ_NEXT(request, entry);
        free(request);
    }
    tr_jobs_close(&queue->jobs);
}
