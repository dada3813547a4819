#include "app/commands/dispatch.h"

#include "app/commands/commands.h"
#include "base/monotonic.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_REQUESTS = 16384
};

static tr_lane lane_of(const tr_request *request)
{
    return request->command ? request->command->lane : TR_LANE_NONE;
}

static bool has_free_lane(const tr_queue *queue, const tr_request *request)
{
    return tr_lane_is_load(lane_of(request)) || !tr_queue_task(queue, lane_of(request));
}

static void run(tr_queue *queue, tr_request *request)
{
    tr_error error = {0};

    request->started = true;
    queue->current = request;

    const tr_status status =
        tr_command_run(queue->session, request->command, request->line, &error);

    queue->current = NULL;
    tr_queue_conclude(queue, request, status, error.message);
}

void tr_queue_submit(tr_queue *queue, tr_sender sender, const char *line, double time_s)
{
    const tr_client *const client = tr_clients_find(&queue->clients, sender.client);
    const bool for_screen = client && client->role == TR_ROLE_SCREEN;
    const bool fits = line && strlen(line) <= TR_LONGEST_COMMAND;
    tr_request *const request = fits && queue->request_count < MOST_REQUESTS
                                    ? calloc(1, sizeof *request + strlen(line) + 1)
                                    : NULL;
    tr_request **last = &queue->requests;
    char *rest = NULL;

    if (!request) {
        tr_clients_say(&queue->clients, sender, TR_SAY_FAILURE,
                       fits ? "too many commands are waiting"
                            : "a command has at most 32768 bytes");
        tr_clients_answer(&queue->clients, sender, TR_ERR_VALUE);
        return;
    }
    if (for_screen && *line == '@') {
        request->sound = (unsigned)strtoul(line + 1, &rest, 10);
        line = rest;
    }
    request->sender = sender;
    request->time_s = time_s;
    request->command = tr_command_find(line, for_screen);
    request->in_script = client && client->role == TR_ROLE_SCRIPT;
    memcpy(request->line, line, strlen(line) + 1);
    while (*last) {
        last = &(*last)->next;
    }
    *last = request;
    ++queue->request_count;
    if (!request->in_script && has_free_lane(queue, request)) {
        run(queue, request);
    }
}

/*
 * The script's request that may run while `first` waits, or NULL. An immediate one passes only
 * loads, which it has nothing to do with, unless the script is stuck.
 */
static tr_request *overtaker(const tr_request *first, bool is_stuck)
{
    bool may_replace = is_stuck && tr_lane_is_load(lane_of(first));

    for (tr_request *request = first->next; request; request = request->next) {
        if (!request->in_script || request->started) {
            continue;
        }

        const bool quits = request->command && request->command->run_plain == tr_do_quit;

        if (lane_of(request) == TR_LANE_IMMEDIATE ||
            (may_replace && (quits || lane_of(request) == lane_of(first)))) {
            return request;
        }
        if (!is_stuck && !tr_lane_is_load(lane_of(request))) {
            return NULL;
        }
        may_replace = false;
    }
    return NULL;
}

/* One line at a time, so that each has reached the sound before the next. */
static double serve_script(tr_queue *queue)
{
    const tr_client *const console = tr_clients_find(&queue->clients, TR_CONSOLE);
    const double now_s = tr_monotonic_s();
    tr_request *first = queue->requests;

    while (first && !first->in_script) {
        first = first->next;
    }
    if (!first || (console && tr_client_is_behind(console))) {
        return HUGE_VAL;
    }
    first->due_s = first->due_s > 0.0 ? first->due_s : now_s;

    const double left_s = first->due_s + TR_STUCK_S - now_s;
    tr_request *const next =
        !first->started && has_free_lane(queue, first) ? first : overtaker(first, left_s <= 0.0);

    if (next) {
        run(queue, next);
        return 0.0;
    }
    return left_s > 0.0 ? left_s : HUGE_VAL;
}

double tr_queue_serve(tr_queue *queue)
{
    tr_queue_finish_tasks(queue);

    /* A command may end other requests, so the search starts over after each. */
    for (tr_request *request = queue->requests; request;) {
        if (!request->started && !request->in_script && has_free_lane(queue, request)) {
            run(queue, request);
            request = queue->requests;
        } else {
            request = request->next;
        }
    }
    return serve_script(queue);
}
