#include "app/commands/command_text.h"
#include "app/commands/commands.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/names.h"
#include "files/text/output_file.h"
#include "files/text/user_folders.h"

#include <string.h>
#include <time.h>
#include <unistd.h>

typedef struct {
    tr_task task;
    char path[PATH_MAX]; /* "" asks for a name by the time of day */
    char instance[TR_HOST_CLIENT_NAME_SIZE];
    bool is_first;
    bool force;
    double rate_hz;
    tr_recorder *recorder;
} recording;

/* A fault that no request hears of is kept. While the session opens or closes, that call tells. */
static tr_status keep_fault(tr_session *session, const recording *job, tr_status status,
                            const tr_error *error)
{
    if (status != TR_OK && !job->task.request) {
        session->recording.fault = *error;
    }
    return job->task.request || session->queue.phase == TR_RUNNING ? status : TR_OK;
}

static tr_status close_file(void *context, const tr_notices *notices, tr_error *error)
{
    (void)notices;
    return tr_recorder_close(((recording *)context)->recorder, error);
}

static tr_status closed(tr_session *session, void *context, tr_status status, tr_error *error)
{
    const recording *const job = context;

    if (status == TR_OK && job->task.request) {
        tr_session_say(session, TR_SAY_NOTICE, "recorded %s", job->path);
    }
    return keep_fault(session, job, status, error);
}

tr_status tr_recording_stop(tr_session *session, tr_error *error)
{
    static const tr_task_type type = {sizeof(recording), close_file, .finish = closed};
    recording job = {.recorder = session->recording.recorder};

    memcpy(job.path, session->recording.path, sizeof job.path);
    session->recording.recorder = NULL;
    if (session->link->stream) {
        tr_stream_set_recorder(session->link->stream, NULL);
    }
    return job.recorder ? tr_queue_start(&session->queue, &type, TR_LANE_RECORDING, &job, error)
                        : TR_OK;
}

void tr_recording_connect(tr_session *session)
{
    const tr_recording *const now = &session->recording;
    const tr_link *const link = session->link;

    if (!link->stream) {
        return;
    }
    if (now->recorder && now->rate_hz != link->state.rate_hz) {
        tr_recording_stop(session, NULL);
        tr_session_say(session, TR_SAY_NOTICE,
                       "the recording has ended, as the device now runs at %.0f Hz",
                       link->state.rate_hz);
    }
    tr_stream_set_recorder(link->stream, now->recorder);
    tr_stream_pause(link->stream, now->first_path != NULL);
}

/* A box with no clock may come to the same second twice. */
static tr_status name_by_time(recording *job, tr_error *error)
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

static tr_status open_file(void *context, const tr_notices *notices, tr_error *error)
{
    recording *const job = context;

    (void)notices;
    TR_TRY(*job->path ? TR_OK : name_by_time(job, error));
    if (!job->is_first && access(job->path, F_OK) == 0) {
        return tr_fail(error, TR_ERR_FILE,
                       "%s exists, and a take never replaces a file; give another name, or none",
                       job->path);
    }
    return tr_recorder_open(job->path, job->force, job->rate_hz, &job->recorder, error);
}

static tr_status opened(tr_session *session, void *context, tr_status status, tr_error *error)
{
    const recording *const job = context;
    tr_recording *const now = &session->recording;

    now->first_path = NULL;
    if (status == TR_OK) {
        tr_session_say(session, TR_SAY_DONE, "recording %s", job->path);
        status = tr_recording_stop(session, error);
        now->recorder = job->recorder;
        now->rate_hz = job->rate_hz;
        memcpy(now->path, job->path, sizeof now->path);
    }
    tr_recording_connect(session);
    if (session->queue.phase == TR_CLOSING) {
        tr_recording_stop(session, NULL);
    }
    return keep_fault(session, job, status, error);
}

static tr_status start(tr_session *session, const char *name, bool is_first, tr_error *error)
{
    static const tr_task_type type = {sizeof(recording), open_file, .finish = opened};
    recording job = {
        .is_first = is_first, is_first && session->recording.force, session->link->state.rate_hz};

    TR_TRY(tr_expand_home(name, job.path, error));
    memcpy(job.instance, session->instance, sizeof job.instance);
    return tr_queue_start(&session->queue, &type, TR_LANE_RECORDING, &job, error);
}

void tr_recording_serve(tr_session *session)
{
    tr_recording *const now = &session->recording;

    if (now->recorder && tr_recorder_fault(now->recorder)) {
        tr_recording_stop(session, NULL);
    } else if (now->first_path && session->link->host && !session->queue.lanes[TR_LANE_RECORDING]) {
        start(session, now->first_path, true, &now->fault);
    }
}

tr_status tr_do_record(tr_session *session, tr_request *request, tr_error *error)
{
    const tr_connection *const connection = &session->connection;
    bool on = !session->recording.recorder;
    const bool is_named = *request->words && tr_switch_parse(request->words, &on, NULL) != TR_OK;
    const char *const name = is_named ? tr_unquote_name(request->words) : "";

    if (!is_named && (!on || session->recording.recorder)) {
        return on ? TR_OK : tr_recording_stop(session, error);
    }
    if (tr_is_standard_output(name)) {
        return tr_fail(error, TR_ERR_VALUE,
                       "standard output holds the screen or the results; name a file");
    }
    if (connection->trouble.status != TR_OK) {
        return tr_fail(error, TR_ERR_DEVICE, "there is no sound to record: %s",
                       connection->trouble.message);
    }
    return start(session, name, false, error);
}
