/* Commands that go back to an earlier sound, or save one. */
#include "app/commands/command_actions.h"
#include "app/commands/command_text.h"
#include "app/session/ready_songs.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "files/preset/preset_file.h"
#include "files/text/text_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static tr_status step(tr_session *session, bool back, tr_error *error)
{
    if (!tr_history_step(&session->history, back)) {
        return tr_fail(error, TR_ERR_VALUE, "there is nothing to %s", back ? "undo" : "redo");
    }
    tr_session_say(session, TR_SAY_DONE, back ? "undone" : "redone");
    return tr_session_play(session, error);
}

tr_status tr_do_undo(tr_session *session, tr_error *error)
{
    return step(session, true, error);
}

tr_status tr_do_redo(tr_session *session, tr_error *error)
{
    return step(session, false, error);
}

tr_status tr_do_compare(tr_session *session, tr_error *error)
{
    TR_TRY(tr_history_compare(&session->history, error));
    tr_session_say(session, TR_SAY_DONE, "playing %c: %s", "AB"[session->history.side],
                   tr_session_patch(session) -> name);
    return tr_session_play(session, error);
}

typedef struct {
    tr_task task;
    char name[PATH_MAX]; /* "" for the sound's own file */
    tr_sound sound;      /* with no baseline; it gets the origin that it was saved as */
} saving;

static tr_status keep_copy(const tr_preset_entry *preset, const tr_notices *notices,
                           tr_error *error)
{
    char backup[TR_BACKUP_PATH_SIZE];
    char *text = NULL;

    TR_TRY(tr_text_read(preset->path, &text, error));

    const tr_status status =
        tr_text_write(tr_catalogue_backup(preset, true, backup), text, true, error);

    free(text);
    tr_notify(status == TR_OK ? notices : NULL, "the earlier '%s' is kept as %s", preset->name,
              backup);
    return status;
}

/* A save that waited for another goes to the file that the sound has by then. */
static void find_origin(tr_session *session, void *context)
{
    tr_sound *const sound = &((saving *)context)->sound;
    const tr_sound *const now = tr_history_find(&session->history, tr_sound_address(sound));

    if (now && now->has_origin) {
        sound->origin = now->origin;
        sound->has_origin = true;
    }
}

/* Saving over a preset other than the one being edited keeps that one beside it. */
static tr_status write_preset(void *context, const tr_notices *notices, tr_error *error)
{
    saving *const job = context;
    tr_sound *const sound = &job->sound;
    tr_preset_entry target = sound->origin;

    TR_TRY(*job->name ? tr_catalogue_place(job->name, &target, error) : TR_OK);
    if (!sound->has_origin || strcmp(sound->origin.path, target.path) != 0) {
        memcpy(sound->patch->name, target.name, sizeof target.name);
        TR_TRY(access(target.path, F_OK) == 0 ? keep_copy(&target, notices, error) : TR_OK);
    }
    TR_TRY(tr_preset_write(target.path, sound->patch, error));
    tr_sound_set_origin(sound, &target);
    return TR_OK;
}

static tr_status saved(tr_session *session, void *context, tr_status status, tr_error *error)
{
    const tr_sound *const sound = &((saving *)context)->sound;

    (void)error;
    TR_TRY(status);
    tr_history_saved(&session->history, sound);
    tr_ready_songs_clear(session);
    session->last_run.chosen |= TR_SOUND_SETTINGS;
    tr_session_say(session, TR_SAY_DONE, "saved %s", sound->origin.path);
    return TR_OK;
}

static void release(void *context)
{
    tr_sound_clear(&((saving *)context)->sound);
}

/* A screen names the sound that was playing when it asked for a name. */
tr_status tr_do_save(tr_session *session, char *arguments, tr_error *error)
{
    static const tr_task_type type = {sizeof(saving), find_origin, write_preset, saved, release};
    const unsigned address = tr_session_request(session)->sound;
    const tr_sound *const sound =
        address != 0 ? tr_history_find(&session->history, address) : tr_session_sound(session);
    const char *const name = tr_unquote_name(arguments);

    if (!sound) {
        return tr_fail(error, TR_ERR_VALUE, "that sound is no longer there to be saved");
    }
    if (!*name && (!sound->has_origin || sound->origin.shipped)) {
        return tr_fail(error, TR_ERR_VALUE, "this sound has no file of your own yet; 'save NAME'");
    }

    tr_patch *const patch = tr_patch_copy(sound->patch);
    saving *const job = patch ? tr_task_new(&type, TR_LANE_PRESETS) : NULL;

    if (!job) {
        tr_patch_free(patch);
        return tr_fail_memory(error);
    }
    tr_patch_release_holds(patch);
    snprintf(job->name, sizeof job->name, "%s", name);
    job->sound = *sound;
    job->sound.patch = patch;
    job->sound.baseline = NULL;
    return tr_session_start(session, job, error);
}
