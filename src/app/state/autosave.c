#include "app/state/autosave.h"

#include "base/monotonic.h"
#include "files/text/text_file.h"
#include "files/text/user_folders.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double GATHER_S = 0.1;
static const double REST_S = 1.0; /* spares a memory card while a pedal keeps moving */

typedef struct {
    tr_task task;
    tr_autosave *autosave;
    tr_queue *queue;
    char instance[TR_HOST_CLIENT_NAME_SIZE];
    char *texts[TR_LAST_FILES]; /* those that are left to write */
    tr_error fault;
} storing;

static void free_texts(char *texts[TR_LAST_FILES])
{
    for (tr_last_file file = 0; file < TR_LAST_FILES; ++file) {
        free(texts[file]);
    }
}

static void release(void *context)
{
    free_texts(((storing *)context)->texts);
}

void tr_autosave_release(tr_autosave *autosave)
{
    free_texts(autosave->texts);
}

/* A power cut leaves each file old or new. */
static tr_status write_files(void *context, const tr_notices *notices, tr_error *error)
{
    storing *const job = context;
    char path[PATH_MAX];

    (void)notices;
    (void)error;
    for (tr_last_file file = 0; file < TR_LAST_FILES; ++file) {
        if (job->texts[file] && tr_settings_path(job->instance, file, path, &job->fault) == TR_OK &&
            tr_make_folders_for(path, &job->fault) == TR_OK &&
            tr_text_write(path, job->texts[file], true, &job->fault) == TR_OK) {
            free(job->texts[file]);
            job->texts[file] = NULL;
        }
    }
    return TR_OK;
}

static void note_outcome(tr_autosave *autosave, tr_queue *queue, const tr_error *fault)
{
    char text[2 * TR_MESSAGE_SIZE];

    if (fault->status != TR_OK && !autosave->failing) {
        snprintf(text, sizeof text, "this run cannot be resumed: %s", fault->message);
        tr_queue_say(queue, TR_SAY_NOTICE, text);
    }
    autosave->failing = fault->status != TR_OK;
}

/* The end of a task counts as a change, so a file that is forgotten here is soon written again. */
static tr_status finish(tr_session *session, void *context, tr_status status, tr_error *error)
{
    storing *const job = context;

    (void)session;
    (void)error;
    for (tr_last_file file = 0; file < TR_LAST_FILES; ++file) {
        if (job->texts[file]) {
            free(job->autosave->texts[file]);
            job->autosave->texts[file] = NULL;
        }
    }
    note_outcome(job->autosave, job->queue, &job->fault);
    return status;
}

bool tr_autosave_is_due(tr_autosave *autosave, const tr_queue *queue)
{
    const double now_s = tr_monotonic_s();

    if (tr_queue_task(queue, TR_LANE_AUTOSAVE)) {
        return false;
    }
    if (autosave->changes != queue->changes && autosave->due_s == 0.0) {
        autosave->due_s = fmax(now_s + GATHER_S, autosave->rest_s);
    }
    return autosave->due_s > 0.0 && now_s >= autosave->due_s;
}

void tr_autosave_store(tr_autosave *autosave, tr_queue *queue, const char *instance,
                       const tr_settings *settings, tr_setting_set which)
{
    static const tr_task_type type = {sizeof(storing), NULL, write_files, finish, release};
    storing *const job = tr_task_new(&type, TR_LANE_AUTOSAVE);
    bool any = false;

    autosave->changes = queue->changes;
    autosave->due_s = 0.0;
    for (tr_last_file file = 0; job && file < TR_LAST_FILES; ++file) {
        char *text = NULL;

        tr_settings_format(settings, which, file, &text, &job->fault);
        if (text && (!autosave->texts[file] || strcmp(text, autosave->texts[file]) != 0)) {
            free(autosave->texts[file]);
            autosave->texts[file] = strdup(text);
            job->texts[file] = text;
            any = true;
        } else {
            free(text);
        }
    }
    if (any) {
        job->autosave = autosave;
        job->queue = queue;
        snprintf(job->instance, sizeof job->instance, "%s", instance);
        autosave->rest_s = tr_monotonic_s() + REST_S;
        tr_queue_start(queue, &job->task, NULL);
    } else if (job) {
        note_outcome(autosave, queue, &job->fault);
        free(job);
    }
}
