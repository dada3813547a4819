/*
 * The one queue of a session: the requests of all clients and pedals, and the tasks by which they
 * wait for a disk or a device. Only the session's thread calls these.
 */
#ifndef TR_APP_COMMANDS_QUEUE_H
#define TR_APP_COMMANDS_QUEUE_H

#include "app/control/clients.h"
#include "base/job.h"

#include <sys/queue.h>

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
    TR_LANES,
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
    char *words; /* the rest of the line, trimmed; the command may write to it */
    bool in_script;
    double due_s; /* when a script's earlier requests had ended, or 0 */
    bool started;
    bool was_looked_up; /* the plug-in that it names */
    size_t tasks;
    tr_status status;
    TAILQ_ENTRY(tr_request) entry;
    char line[]; /* cut after its first word */
} tr_request;

/* Only `work` runs on another thread, and it touches nothing but its task. The rest is optional. */
typedef struct {
    size_t size;
    tr_status (*work)(void *task, const tr_notices *notices, tr_error *error);
    void (*release)(void *task);
    void (*begin)(tr_session *session, void *task); /* when the lane is free */

    /* One of these ends a task that was not dropped: after a success, or after any outcome. */
    void (*adopt)(tr_session *session, void *task);
    tr_status (*finish)(tr_session *session, void *task, tr_status status, tr_error *error);
} tr_task_type;

/* A task is a struct of its own that starts with this, which the queue fills in. */
typedef struct tr_task {
    tr_job job;
    const tr_task_type *type;
    tr_lane lane;
    unsigned client;
    tr_request *request; /* or NULL */
    bool started;
    struct tr_task *next;
} tr_task;

typedef struct {
    tr_session *session;
    tr_jobs jobs;
    tr_clients clients;
    enum {
        TR_OPENING,
        TR_RUNNING,
        TR_CLOSING,
    } phase;
    unsigned changes; /* counts all that may have changed the session */
    TAILQ_HEAD(, tr_request) requests;
    size_t request_count;
    tr_request *current;      /* whose command is running or whose task is finishing, or NULL */
    tr_task *lanes[TR_LANES]; /* the task under way in each, or NULL */
} tr_queue;

/* `queue` starts as zeros. Closing leaves behind the tasks that have not ended. */
tr_status tr_queue_open(tr_queue *queue, tr_session *session, tr_error *error);
void tr_queue_close(tr_queue *queue);

/* Starts a copy of `plan` for the current request, and takes over what that points to. */
tr_status tr_queue_start(tr_queue *queue, const tr_task_type *type, tr_lane lane, void *plan,
                         tr_error *error);

/* Finishes the tasks whose work is done. */
void tr_queue_finish_tasks(tr_queue *queue);

/* After its command has run, with why that failed. It ends with the last of its tasks. */
void tr_queue_conclude(tr_queue *queue, tr_request *request, tr_status status, const char *why);

/* Drops the load in a lane, if there is one. Its request fails with `why`, unless that is NULL. */
void tr_queue_drop(tr_queue *queue, tr_lane lane, const char *why);

/* The same for all loads. Returns whether there were any. */
bool tr_queue_cancel(tr_queue *queue, const char *why);

/* Whether a task is in any of the lanes from `first` to `last`. */
bool tr_queue_is_busy(const tr_queue *queue, tr_lane first, tr_lane last);

static inline bool tr_queue_is_loading(const tr_queue *queue)
{
    return tr_queue_is_busy(queue, TR_LANE_SOUND, TR_LANE_PREVIEW);
}

/* The only call that waits, for opening and closing. Returns whether those lanes ended in time. */
bool tr_queue_await(tr_queue *queue, tr_lane first, tr_lane last, double patience_s);

#endif
