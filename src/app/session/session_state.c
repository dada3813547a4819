#include "app/session/session_state.h"

#include "app/session/stop_signals.h"
#include "base/names.h"
#include "engine/nodes/convolver.h"
#include "engine/tempo.h"
#include "files/preset/edit.h"
#include "files/preset/preset_file.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void tr_session_tell(tr_session *session, tr_say kind, const char *text)
{
    session->changed = true;
    if (session->caller.hear) {
        session->caller.hear(session->caller.context, kind, text);
    } else if (session->listener.hear) {
        session->listener.hear(session->listener.context, kind, text);
    } else if (kind >= TR_SAY_NOTICE && session->unheard_count < TR_UNHEARD_KEPT) {
        session->unheard[session->unheard_count].kind = kind;
        snprintf(session->unheard[session->unheard_count++].text, TR_MESSAGE_SIZE, "%s", text);
    }
}

void tr_session_say(tr_session *session, tr_say kind, const char *format, ...)
{
    char text[TR_MESSAGE_SIZE];
    va_list values;

    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    tr_session_tell(session, kind, text);
}

typedef struct {
    tr_slow_work *work;
    void *context;
    tr_status status;
    tr_error *error;
    char notices[TR_UNHEARD_KEPT][TR_MESSAGE_SIZE];
    size_t notice_count;
} slow_job;

static void keep_notice(void *context, const char *message)
{
    slow_job *const job = context;

    if (job->notice_count < TR_UNHEARD_KEPT) {
        snprintf(job->notices[job->notice_count++], TR_MESSAGE_SIZE, "%s", message);
    }
}

/* A file may never answer. SIGINT is let through, so that a stop can interrupt the wait. */
static void do_slow_job(void *context)
{
    slow_job *const job = context;
    sigset_t stop;

    sigemptyset(&stop);
    sigaddset(&stop, SIGINT);
    pthread_sigmask(SIG_UNBLOCK, &stop, NULL);
    job->status = job->work(job->context, &(tr_notices){keep_notice, job}, job->error);
}

tr_status tr_session_offload(tr_session *session, tr_slow_work *work, void *context,
                             tr_error *error)
{
    const tr_listener caller = session->caller;
    const double command_s = session->command_s;
    slow_job job = {.work = work, .context = context, .error = error};
    tr_worker worker = {.wake_fd = &session->connection.wakeup.fd};

    if (!session->meanwhile || !tr_worker_try_start(&worker, do_slow_job, &job)) {
        return work(context, &session->notices, error);
    }

    session->loading = true;
    session->caller = (tr_listener){0};
    while (!tr_worker_collect(&worker, false)) {
        session->meanwhile(session);
        if (tr_stop_requested()) {
            pthread_kill(worker.thread, SIGINT);
        }
    }
    session->loading = false;
    session->caller = caller;
    session->command_s = command_s;

    for (size_t i = 0; i < job.notice_count; ++i) {
        tr_session_tell(session, TR_SAY_NOTICE, job.notices[i]);
    }
    return job.status;
}

static tr_status finish_patch(void *patch, const tr_notices *notices, tr_error *error)
{
    return tr_edit_finish(patch, notices, error);
}

tr_status tr_session_finish_patch(tr_session *session, tr_patch *patch, tr_error *error)
{
    for (size_t i = 0; i < patch->node_count; ++i) {
        if (patch->nodes[i].type == &tr_convolver_node && !patch->nodes[i].ir) {
            return tr_session_offload(session, finish_patch, patch, error);
        }
    }
    return tr_edit_finish(patch, &session->notices, error);
}

typedef struct {
    const char *name;
    bool raw;
    tr_patch **patch;
    tr_preset_entry *origin;
} preset_job;

static tr_status read_preset(void *context, const tr_notices *notices, tr_error *error)
{
    const preset_job *const job = context;

    TR_TRY(tr_catalogue_find(job->name, job->origin, error));
    TR_TRY(tr_preset_read(job->origin->path, job->patch, error));
    if (job->raw) {
        tr_patch_set_number(*job->patch, (tr_param_id){TR_PRESET, TR_PRESET_RAW}, 1.0);
    }
    return tr_edit_finish(*job->patch, notices, error);
}

tr_status tr_session_read_preset(tr_session *session, const char *name, tr_patch **patch,
                                 tr_preset_entry *origin, tr_error *error)
{
    *patch = NULL;
    return tr_session_offload(session, read_preset,
                              &(preset_job){name, session->raw, patch, origin}, error);
}

tr_status tr_session_play(tr_session *session, tr_error *error)
{
    tr_sound *const now = &session->history.now;
    const bool is_edit = now->id == session->playing_id;
    const double bpm = session->connection.rig.values[TR_RIG_TEMPO];

    /* The baseline follows too, since a tempo is no edit of the preset. */
    if (now->tempo_bpm != bpm) {
        tr_patch_follow_tempo(now->patch, bpm);
        tr_patch_follow_tempo(now->baseline, bpm);
        now->tempo_bpm = bpm;
    }
    session->playing_id = now->id;
    if (!session->connection.player) {
        return TR_OK;
    }
    session->sound_chosen = true;
    if (is_edit) {
        return tr_player_edit(session->connection.player, now->patch, error);
    }
    tr_monitor_restart(&session->connection.monitor);
    return tr_player_load(session->connection.player, TR_SLOT_EFFECT, now->patch, error);
}

static bool is_origin(const tr_sound *sound, const char *listed)
{
    char path[PATH_MAX];

    return listed && sound->has_origin &&
           (tr_names_match(listed, sound->origin.name) ||
            (*listed == '/' && realpath(sound->origin.path, path) && strcmp(listed, path) == 0));
}

/* A preset may be in the list twice, so the place that was chosen comes first. */
size_t tr_session_place(const tr_session *session)
{
    const tr_foot_control *const foot = &session->foot;

    if (session->program > 0 && session->program <= foot->set_list_count &&
        session->program_sound == session->history.now.id) {
        return session->program;
    }
    for (size_t i = 0; i < foot->set_list_count; ++i) {
        if (is_origin(&session->history.now, foot->set_list[i])) {
            return i + 1;
        }
    }
    return 0;
}

void tr_session_thaw(tr_session *session)
{
    tr_patch *const patch = session->history.now.patch;
    tr_error error;
    bool held = false;

    if (tr_patch_can_hold(patch, &held) && held) {
        tr_patch_release_holds(patch);
        if (tr_session_play(session, &error) != TR_OK) {
            tr_session_tell(session, TR_SAY_FAILURE, error.message);
        }
    }
}
