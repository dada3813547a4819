/* Commands that step through the folder of the cabinet, or of the sound's response. */
#include "app/commands/command_actions.h"
#include "app/session/sound.h"
#include "engine/nodes/convolver.h"
#include "engine/wiring.h"
#include "files/audio/reader.h"
#include "files/preset/edit.h"
#include "files/text/folder.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    tr_task task;
    long steps;
    bool raw;
    unsigned sound;
    char path[PATH_MAX]; /* of the file that plays, and then of the one that was found */
    tr_patch *patch;     /* the sound, and then the cabinet or the sound with that file */
} folder_step;

static const char *response_of(const tr_patch *patch)
{
    for (size_t node = 0; patch && node < patch->node_count; ++node) {
        if (patch->nodes[node].type == &tr_convolver_node) {
            return tr_patch_value(patch, (tr_param_id){node, TR_CONVOLVER_FILE})->path;
        }
    }
    return NULL;
}

static tr_status read_response(folder_step *job, const tr_notices *notices, tr_error *error)
{
    if (job->task.lane == TR_LANE_CABINET) {
        return tr_edit_new_cabinet(job->path, job->raw, notices, &job->patch, error);
    }
    TR_TRY(tr_edit_set_response(job->patch, job->path, error));
    return tr_edit_finish(job->patch, notices, error);
}

/* Goes round once. Files that are no audio do not count, and one that fails is passed over. */
static tr_status walk(folder_step *job, const tr_folder *folder, char *name,
                      const tr_notices *notices, tr_error *error)
{
    const size_t room = sizeof job->path - (size_t)(name - job->path);
    const size_t count = folder->count;
    size_t left = (size_t)labs(job->steps);
    size_t place = job->steps < 0 ? 0 : count - 1;
    tr_audio_info info;
    tr_error fault;

    for (size_t i = 0; i < count; ++i) {
        place = strcmp(folder->entries[i].name, name) == 0 ? i : place;
    }
    for (size_t tries = count * (left + 1); tries > 0; --tries) {
        place = left > 0 ? (place + (job->steps < 0 ? count - 1 : 1)) % count : place;
        snprintf(name, room, "%s", folder->entries[place].name);
        if (tr_audio_probe(job->path, &info, NULL) != TR_OK || (left > 0 && --left > 0)) {
            continue;
        }
        if (read_response(job, notices, &fault) == TR_OK) {
            return TR_OK;
        }
        if (fault.status == TR_ERR_INTERRUPTED) {
            break;
        }
        tr_notify(notices, "passed over: %s", fault.message);
        left = 1;
    }
    *name = '\0';
    return tr_fail(error, TR_ERR_FILE, "%s holds no response that can be played", job->path);
}

static tr_status find_and_read(void *context, const tr_notices *notices, tr_error *error)
{
    folder_step *const job = context;
    char *const name = strrchr(job->path, '/') + 1;
    char path[PATH_MAX];
    tr_folder folder;

    snprintf(path, sizeof path, "%.*s", (int)(name - job->path), job->path);

    tr_status status = tr_folder_read(path, false, &folder, error);

    status = status == TR_OK ? walk(job, &folder, name, notices, error) : status;
    tr_folder_free(&folder);
    return status;
}

/* The sound keeps its other nodes, its values and its place in the set list. */
static tr_status swap_response(tr_session *session, const folder_step *job, tr_error *error)
{
    const bool by_foot = job->task.client == TR_NO_CLIENT;
    tr_patch *const edited = tr_patch_copy(tr_session_patch(session));
    char done[TR_MESSAGE_SIZE];

    if (!edited) {
        return tr_fail_memory(error);
    }

    const tr_status status = tr_edit_set_response(edited, job->path, error);

    if (tr_wiring_aligns(edited, job->patch)) {
        tr_edit_share_irs(edited, job->patch);
    }
    if (!tr_session_sound(session)->has_origin) {
        tr_edit_name_after_file(edited, job->path);
    }
    snprintf(done, sizeof done, "playing %.255s", strrchr(job->path, '/') + 1);
    return tr_session_edit(session, TR_SLOT_EFFECT, edited, status,
                           (tr_gesture){{.node = by_foot ? TR_PEDAL : 0}, .time_s = (double)NAN},
                           done, error);
}

static tr_status play(tr_session *session, void *context, tr_status status, tr_error *error)
{
    folder_step *const job = context;
    tr_patch *const cabinet = job->patch;

    TR_TRY(status);
    if (job->task.lane != TR_LANE_CABINET) {
        return job->sound == tr_sound_address(tr_session_sound(session))
                   ? swap_response(session, job, error)
                   : tr_fail(error, TR_ERR_INTERRUPTED,
                             "the sound changed while the file was read");
    }
    job->patch = NULL;
    tr_session_say(session, TR_SAY_DONE, "cabinet %s", cabinet->name);
    return tr_session_load(session, TR_SLOT_CABINET, &(tr_sound){.patch = cabinet}, TR_NO_CLIENT,
                           error);
}

static void release(void *context)
{
    tr_patch_free(((folder_step *)context)->patch);
}

/* A step that is still under way is superseded, so this one takes it over. */
static tr_status start(tr_session *session, tr_lane lane, long steps, tr_error *error)
{
    static const tr_task_type type = {sizeof(folder_step), NULL, find_and_read, play, release};
    const bool is_cabinet = lane == TR_LANE_CABINET;
    const tr_task *const under_way = tr_session_task(session, lane);
    const char *const path = response_of(
        is_cabinet ? tr_session_rig(session)->patches[TR_SLOT_CABINET] : tr_session_patch(session));

    if (!path || *path != '/') {
        return tr_fail(error, TR_ERR_VALUE,
                       "no %s is playing from a folder; choose the first with '%s FILE'",
                       is_cabinet ? "cabinet" : "response", is_cabinet ? "cab" : "ir");
    }

    folder_step *const job = tr_task_new(&type, lane);

    if (!job || (!is_cabinet && !(job->patch = tr_patch_copy(tr_session_patch(session))))) {
        free(job);
        return tr_fail_memory(error);
    }
    job->steps =
        steps +
        (under_way && under_way->type == &type ? ((const folder_step *)under_way)->steps : 0);
    job->raw = tr_session_is_raw(session);
    job->sound = tr_sound_address(tr_session_sound(session));
    snprintf(job->path, sizeof job->path, "%s", path);
    return tr_session_start(session, job, error);
}

tr_status tr_do_next_cab(tr_session *session, tr_error *error)
{
    return start(session, TR_LANE_CABINET, 1, error);
}

tr_status tr_do_previous_cab(tr_session *session, tr_error *error)
{
    return start(session, TR_LANE_CABINET, -1, error);
}

tr_status tr_do_next_ir(tr_session *session, tr_error *error)
{
    return start(session, TR_LANE_EDIT, 1, error);
}

tr_status tr_do_previous_ir(tr_session *session, tr_error *error)
{
    return start(session, TR_LANE_EDIT, -1, error);
}
