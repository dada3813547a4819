/* Commands that go back to an earlier sound, or save one. */
#include "app/commands/command_actions.h"
#include "app/commands/command_text.h"
#include "app/session/ready_songs.h"
#include "app/session/rig_source.h"
#include "app/session/sound.h"
#include "files/preset/preset_file.h"
#include "files/text/text_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static tr_status step(tr_session *session, bool back, tr_error *error)
{
    if (!tr_history_step(tr_session_history(session), back)) {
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
    TR_TRY(tr_history_compare(tr_session_history(session), error));
    tr_session_say(session, TR_SAY_DONE, "playing %c: %s", "AB"[tr_session_history(session)->side],
                   tr_session_patch(session) -> name);
    return tr_session_play(session, error);
}

typedef struct {
    tr_task task;
    char name[PATH_MAX]; /* "" for the sound's own file */
    tr_sound sound;      /* with no baseline; it gets the origin that it was saved as */
    tr_song_keys song;   /* the rig as it is, and the parts that were asked for */
    bool has_own_rig;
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
    const tr_sound *const now =
        tr_history_find(tr_session_history(session), tr_sound_address(sound));

    if (now && now->has_origin) {
        sound->origin = now->origin;
        sound->has_origin = true;
    }
}

/* A song stays one. While the rig is another song's, it keeps the one that its file has. */
static tr_status keep_song(saving *job, tr_error *error)
{
    tr_song_keys stored = {0};
    tr_patch *patch = NULL;
    struct stat info;
    const tr_status status =
        stat(job->sound.origin.path, &info) == 0 && S_ISREG(info.st_mode)
            ? tr_preset_read_song(job->sound.origin.path, &patch, &stored, error)
            : TR_OK;

    tr_patch_free(patch);
    tr_patch_free(job->has_own_rig ? stored.amp : job->song.amp);
    if (job->has_own_rig) {
        job->song.parts |= stored.parts;
        return TR_OK;
    }
    job->song = stored;
    return stored.parts != 0 ? status : TR_OK;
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
    } else {
        TR_TRY(keep_song(job, error));
    }
    TR_TRY(tr_preset_write_song(target.path, sound->patch, &job->song, error));
    tr_sound_set_origin(sound, &target);
    return TR_OK;
}

static tr_status saved(tr_session *session, void *context, tr_status status, tr_error *error)
{
    const tr_sound *const sound = &((saving *)context)->sound;

    (void)error;
    TR_TRY(status);
    tr_history_saved(tr_session_history(session), sound);
    tr_ready_songs_clear(session);
    tr_session_choose(session, TR_SLOT_EFFECT);
    tr_session_say(session, TR_SAY_DONE, "saved %s", sound->origin.path);
    return TR_OK;
}

static void release(void *context)
{
    tr_sound_clear(&((saving *)context)->sound);
    tr_patch_free(((saving *)context)->song.amp);
}

/* A screen names the sound that was playing when it asked for a name. */
static tr_status save(tr_session *session, char *arguments, unsigned parts, tr_error *error)
{
    static const tr_task_type type = {sizeof(saving), find_origin, write_preset, saved, release};
    tr_history *const history = tr_session_history(session);
    const unsigned address = tr_session_request(session)->sound;
    const tr_sound *const sound =
        address != 0 ? tr_history_find(history, address) : tr_session_sound(session);
    const char *const name = tr_unquote_name(arguments);

    if (!sound) {
        return tr_fail(error, TR_ERR_VALUE, "that sound is no longer there to be saved");
    }
    if (!*name && (!sound->has_origin || sound->origin.shipped)) {
        return tr_fail(error, TR_ERR_VALUE, "this sound has no file of your own yet; 'save NAME'");
    }

    const tr_rig *const rig = tr_session_rig(session);
    tr_patch *const patch = tr_patch_copy(sound->patch);
    tr_patch *const amp =
        rig->patches[TR_SLOT_AMP] ? tr_patch_copy(rig->patches[TR_SLOT_AMP]) : NULL;
    saving *const job =
        patch && !amp == !rig->patches[TR_SLOT_AMP] ? tr_task_new(&type, TR_LANE_PRESETS) : NULL;

    if (!job) {
        tr_patch_free(amp);
        tr_patch_free(patch);
        return tr_fail_memory(error);
    }
    tr_patch_release_holds(patch);
    if (amp) {
        tr_patch_release_holds(amp);
    }
    snprintf(job->name, sizeof job->name, "%s", name);
    job->sound = *sound;
    job->sound.patch = patch;
    job->sound.baseline = NULL;
    history->song_id = parts != 0 ? sound->id : history->song_id;
    job->has_own_rig = history->song_id == 0 || history->song_id == sound->id;
    job->song = (tr_song_keys){parts, .amp = amp, .tempo_bpm = rig->values[TR_RIG_TEMPO]};
    for (tr_slot slot = 0; slot < TR_RIG_SLOTS; ++slot) {
        tr_rig_source(rig, slot, job->song.sources[slot]);
    }
    return tr_session_start(session, job, error);
}

tr_status tr_do_save(tr_session *session, char *arguments, tr_error *error)
{
    return save(session, arguments, 0, error);
}

tr_status tr_do_save_song(tr_session *session, char *arguments, tr_error *error)
{
    return save(session, arguments, TR_SONG_PARTS, error);
}
