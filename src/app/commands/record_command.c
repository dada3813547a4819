/* The `record` command. Opening and finishing a file wait for the disk, so both are offloaded. */
#include "app/commands/command_actions.h"

#include "base/names.h"
#include "files/text/output_file.h"
#include "files/text/user_folders.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

typedef struct {
    char path[PATH_MAX]; /* "" asks for a name by the time of day */
    const char *instance;
    double rate_hz;
    tr_recorder *recorder;
} take_job;

/* A box with no clock may come to the same second twice. */
static tr_status name_take(take_job *job, tr_error *error)
{
    const time_t now = time(NULL);
    char moment[TR_NAME_SIZE];
    char file[3 * TR_NAME_SIZE];
    struct tm local;

    strftime(moment, sizeof moment, "%Y-%m-%d-%H%M%S", localtime_r(&now, &local));
    for (unsigned repeat = 0; repeat == 0 || access(job->path, F_OK) == 0; ++repeat) {
        snprintf(file, sizeof file, "takes/%s%s%s%s%.0u.wav", job->instance,
                 *job->instance ? "-" : "", moment, repeat > 0 ? "-" : "", repeat);
        TR_TRY(tr_user_path(TR_FOLDER_DATA, file, job->path, error));
    }
    return tr_make_folders_for(job->path, error);
}

static tr_status open_take(void *context, const tr_notices *notices, tr_error *error)
{
    take_job *const job = context;

    (void)notices;
    TR_TRY(*job->path ? TR_OK : name_take(job, error));
    if (access(job->path, F_OK) == 0) {
        return tr_fail(error, TR_ERR_FILE,
                       "%s exists, and a take never replaces a file; give another name, or none",
                       job->path);
    }
    return tr_recorder_open(job->path, false, job->rate_hz, &job->recorder, error);
}

static tr_status close_take(void *recorder, const tr_notices *notices, tr_error *error)
{
    (void)notices;
    return tr_recorder_close(recorder, error);
}

static tr_status finish_take(tr_session *session, tr_recorder *recorder, tr_error *error)
{
    char path[PATH_MAX];

    if (recorder) {
        snprintf(path, sizeof path, "%s", tr_recorder_path(recorder));
        TR_TRY(tr_session_offload(session, close_take, recorder, error));
        tr_session_say(session, TR_SAY_NOTICE, "recorded %s", path);
    }
    return TR_OK;
}

static tr_status start_take(tr_session *session, const char *name, tr_error *error)
{
    tr_connection *const connection = &session->connection;
    take_job job = {.instance = session->instance, .rate_hz = connection->state.rate_hz};

    if (tr_is_standard_output(name)) {
        return tr_fail(error, TR_ERR_VALUE,
                       "standard output holds the screen or the results; name a file");
    }
    if (!connection->host) {
        return tr_fail(error, TR_ERR_DEVICE, "there is no sound to record: %s",
                       connection->trouble.message);
    }
    TR_TRY(tr_expand_home(name, job.path, error));
    TR_TRY(tr_session_offload(session, open_take, &job, error));
    if (connection->state.rate_hz != job.rate_hz) {
        tr_recorder_close(job.recorder, NULL);
        return tr_fail(error, TR_ERR_DEVICE, "the device has just changed its rate; record again");
    }

    tr_recorder *const before = tr_connection_swap_recorder(connection, job.recorder);

    tr_session_say(session, TR_SAY_DONE, "recording %s", job.path);
    return finish_take(session, before, error);
}

tr_status tr_do_record(tr_session *session, char *arguments, tr_error *error)
{
    tr_connection *const connection = &session->connection;
    bool on = !connection->recorder;

    if (*arguments && tr_switch_parse(arguments, &on, NULL) != TR_OK) {
        return start_take(session, tr_unquote_name(arguments), error);
    }
    if (on) {
        return connection->recorder ? TR_OK : start_take(session, "", error);
    }
    return finish_take(session, tr_connection_swap_recorder(connection, NULL), error);
}
