/*
 * The one queue of a session: the requests of all clients and pedals, and the tasks by which they
 * wait for a disk or a device. Only the session's thread calls these, and none of them waits.
 */
#ifndef TR_APP_COMMANDS_QUEUE_H
#define TR_APP_COMMANDS_QUEUE_H

#include "app/control/clients.h"
#include "base/job.h"

typedef struct tr_session tr_session;

/* After this long, a script's next line may replace a load, and a closing queue interrupts. */
#define TR_STUCK_S 2.0

/* Work in one lane is done one piece at a time. */
typedef enum {
    TR_LANE_NONE,
    TR_LANE_IMMEDIATE, /* no lane, and for a command: it overtakes the earlier lines of a script */

    /* Loads. A later one supersedes the one under way, and `cancel` drops them all. */
    TR_LANE_SOUND,
    TR_LANE_AMP,
    TR_LANE_CABINET,
    TR_LANE_EDIT,
    TR_LANE_SOURCE,
    TR_LANE_PREVIEW,

    /* These run to their end, in order. */
    TR_LANE_DEVICE,
    TR_LANE_PRESETS,
    TR_LANE_MIDI_FILE,
    TR_LANE_RECORDING,
    TR_LANE_MEASURING,
    TR_LANE_AUTOSAVE, /* the last lane that stores anything */
    TR_LANE_TRACES,
    TR_LANE_READY,
} tr_lane;

static inline bool tr_lane_is_load(tr_lane lane)
{
    return lane >= TR_LANE_SOUND && lane <= TR_LANE_PREVIEW;
}

typedef struct tr_request {
    tr_sender sender;
    double time_s;  /* when it was given, on tr_monotonic_s */
    unsigned sound; /* the address of the sound that it is meant for, or 0 for whichever plays */
    const struct tr_command *command;
    bool in_script;
    double due_s; /* when a script's earlier requests had ended, or 0 */
    bool started;
    size_t tasks;
    tr_status status;
    struct tr_request *next;
    char line[];
} tr_request;

/* Only `work` runs on another thread, and it touches nothing but its task. */
typedef struct {
    size_t size;
    void (*begin)(tr_session *session, void *task); /* optional: when the lane is free */
    tr_status (*work)(void *task, const tr_notices *notices, tr_error *error);

    /* Optional. Gets the status and error of the work. A task that was dropped is not finished. */
    tr_status (*finish)(tr_session *session, void *task, tr_status status, tr_error *error);
    void (*release)(void *task); /* optional */
} tr_task_type;

/* A task is a struct of its own that starts with this. */
typedef struct tr_task {
    tr_job job;
    const tr_task_type *type;
    tr_lane lane;
    unsigned client;
    tr_request *request; /* or NULL */
    bool started;
    struct tr_task *next;
} tr_task;

/* Set `session`, open `jobs`, and initialise the rest to zero. */
typedef struct {
    tr_session *session;
    tr_jobs jobs;
    tr_clients clients;
    bool is_running;  /* until then, a task is done within the call that starts it */
    unsigned changes; /* counts all that may have changed the session */
    tr_request *requests;
    size_t request_count;
    tr_request *current; /* whose command is running or whose task is finishing, or NULL */
    tr_task *tasks;
} tr_queue;

/* Drops the loads, and waits for the lanes up to `last`. Returns whether those ended in time. */
bool tr_queue_drain(tr_queue *queue, tr_lane last, double patience_s);

/* Leaves behind the tasks that have not ended. */
void tr_queue_close(tr_queue *queue);

/* After its command has run, with why that failed. It ends with the last of its tasks. */
void tr_queue_conclude(tr_queue *queue, tr_request *request, tr_status status, const char *why);

/* Finishes the tasks whose work is done. */
void tr_queue_finish_tasks(tr_queue *queue);

/* Speaks for the current request. */
void tr_queue_say(tr_queue *queue, tr_tag kind, const char *text);

/* Zeroed, or NULL when memory is short. */
void *tr_task_new(const tr_task_type *type, tr_lane lane);

/* Takes the task over, for the current request. Fails only while the queue is not running. */
tr_status tr_queue_start(tr_queue *queue, tr_task *task, tr_error *error);

/* The first task of a lane, or NULL. */
tr_task *tr_queue_task(const tr_queue *queue, tr_lane lane);

/* Drops the load in a lane, if there is one. Its request fails with `why`, unless that is NULL. */
void tr_queue_drop(tr_queue *queue, tr_lane lane, const char *why);

/* The same for all loads. Returns whether there were any. */
bool tr_queue_cancel(tr_queue *queue, const char *why);

bool tr_queue_is_loading(const tr_queue *queue);

#endif
