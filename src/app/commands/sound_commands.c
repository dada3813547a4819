/* Commands that load and save whole sounds. */
#include "app/commands/command_actions.h"

#include "engine/ir.h"
#include "files/preset/edit.h"
#include "files/preset/preset_file.h"
#include "files/text/text_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MOST_BACKUPS = 99
};

/* Takes the patch over. `status` is that of reading it. A bare response has no `origin`. */
static tr_status play_loaded(tr_session *session, tr_status status, tr_patch *patch,
                             const tr_preset_entry *origin, tr_error *error)
{
    if (status != TR_OK) {
        tr_patch_free(patch);
        return status;
    }

    const bool leaves_edits =
        tr_sound_is_unsaved(&session->history.now) && !session->history.auditioning;
    const char *const kind = origin ? "" : tr_response_kind_name(patch->nodes[0].ir->profile.kind);

    TR_TRY(tr_history_load(&session->history, patch, NULL, origin, error));
    tr_session_say(session, leaves_edits ? TR_SAY_NOTICE : TR_SAY_DONE, "playing %s%s%s%s",
                   session->history.now.patch->name, origin ? "" : ", taken for a ", kind,
                   leaves_edits ? "; the preset before has unsaved edits, which undo brings back"
                                : "");
    return tr_session_play(session, error);
}

tr_status tr_session_load_preset(tr_session *session, const char *name, tr_error *error)
{
    tr_preset_entry origin;
    tr_patch *patch = NULL;
    const tr_status status = tr_session_read_preset(session, name, &patch, &origin, error);

    return play_loaded(session, status, patch, &origin, error);
}

tr_status tr_do_preset(tr_session *session, char *arguments, tr_error *error)
{
    return tr_session_load_preset(session, tr_unquote_name(arguments), error);
}

static tr_status read_response(tr_session *session, const char *files, tr_patch **patch,
                               tr_error *error)
{
    if (strcmp(files, "-") == 0) {
        return tr_fail(error, TR_ERR_VALUE, "standard input holds the commands; name a file");
    }
    TR_TRY(tr_edit_new_convolver(patch, error));
    tr_patch_set_number(*patch, (tr_param_id){TR_PRESET, TR_PRESET_RAW}, session->raw);
    TR_TRY(tr_edit_set_response(*patch, files, error));
    return tr_session_finish_patch(session, *patch, error);
}

tr_status tr_do_ir(tr_session *session, char *arguments, tr_error *error)
{
    tr_patch *patch = NULL;
    const tr_status status = read_response(session, tr_unquote_name(arguments), &patch, error);

    return play_loaded(session, status, patch, NULL, error);
}

typedef struct {
    const tr_preset_entry *target;
    const tr_patch *patch;
    bool is_origin; /* the target is the preset being edited */
} saving_job;

/* Saving over a preset other than the one being edited keeps that one beside it. */
static tr_status write_keeping_other(void *context, const tr_notices *notices, tr_error *error)
{
    const saving_job *const job = context;
    const tr_preset_entry *const target = job->target;
    const tr_patch *const patch = job->patch;
    char backup[PATH_MAX + sizeof ".99.bak"];
    char *text = NULL;

    if (access(target->path, F_OK) != 0 || job->is_origin) {
        return tr_preset_write(target->path, patch, error);
    }

    for (unsigned i = 1; i <= MOST_BACKUPS; ++i) {
        snprintf(backup, sizeof backup, "%s.%u.bak", target->path, i);
        if (access(backup, F_OK) != 0) {
            break;
        }
    }
    TR_TRY(tr_text_read(target->path, &text, error));

    const tr_status status = tr_text_write(backup, text, true, error);

    free(text);
    TR_TRY(status);
    TR_TRY(tr_preset_write(target->path, patch, error));
    tr_notify(notices, "the earlier '%s' is kept as %s", target->name, backup);
    return TR_OK;
}

static tr_status choose_target(const tr_sound *now, const char *name, tr_preset_entry *target,
                               tr_error *error)
{
    if (*name) {
        return tr_catalogue_place(name, target, error);
    }
    if (!now->has_origin || now->origin.shipped) {
        return tr_fail(error, TR_ERR_VALUE, "this sound has no file of your own yet; 'save NAME'");
    }
    *target = now->origin;
    return TR_OK;
}

tr_status tr_do_save(tr_session *session, char *arguments, tr_error *error)
{
    const tr_sound *const now = &session->history.now;
    tr_preset_entry target;

    TR_TRY(choose_target(now, tr_unquote_name(arguments), &target, error));

    tr_patch *const saved = tr_patch_copy(now->patch);

    if (!saved) {
        return tr_fail_memory(error);
    }

    saving_job job = {&target, saved,
                      now->has_origin && strcmp(now->origin.path, target.path) == 0};

    tr_patch_release_holds(saved);
    if (!job.is_origin) {
        memcpy(saved->name, target.name, sizeof saved->name);
    }

    const tr_status status = tr_session_offload(session, write_keeping_other, &job, error);

    if (status != TR_OK) {
        tr_patch_free(saved);
        return status;
    }
    tr_history_saved(&session->history, saved, &target);
    session->sound_chosen = true;
    tr_session_say(session, TR_SAY_DONE, "saved %s", target.path);
    return TR_OK;
}
