/* Commands that save, rename and delete the user's own presets. None of them loses a file. */
#include "app/commands/command_text.h"
#include "app/commands/commands.h"
#include "app/session/rig_source.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "files/text/text_file.h"

#include <errno.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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
    const tr_sound *const now = tr_history_find(&session->history, tr_sound_address(sound));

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

static void saved(tr_session *session, void *context)
{
    const tr_sound *const sound = &((saving *)context)->sound;

    tr_history_saved(&session->history, sound);
    tr_ready_songs_clear(session);
    tr_session_choose(session, TR_SLOT_EFFECT);
    tr_session_say(session, TR_SAY_DONE, "saved %s", sound->origin.path);
}

static void release(void *context)
{
    tr_sound_clear(&((saving *)context)->sound);
    tr_patch_free(((saving *)context)->song.amp);
}

/* A screen names the sound that was playing when it asked for a name. */
tr_status tr_do_save(tr_session *session, tr_request *request, tr_error *error)
{
    static const tr_task_type type = {sizeof(saving), write_preset, release, find_origin,
                                      .adopt = saved};
    tr_history *const history = &session->history;
    const unsigned address = request->sound;
    const tr_sound *const sound =
        address != 0 ? tr_history_find(history, address) : tr_session_sound(session);
    const tr_patch *const amp = session->rig.patches[TR_SLOT_AMP];
    saving job = {.song.parts = (unsigned)request->command->variant};

    snprintf(job.name, sizeof job.name, "%s", tr_unquote_name(request->words));
    if (!sound) {
        return tr_fail(error, TR_ERR_VALUE, "that sound is no longer there to be saved");
    }
    if (!*job.name && (!sound->has_origin || sound->origin.shipped)) {
        return tr_fail(error, TR_ERR_VALUE, "this sound has no file of your own yet; 'save NAME'");
    }
    job.sound = *sound;
    job.sound.baseline = NULL;
    job.sound.patch = tr_patch_copy_thawed(sound->patch);
    if (!job.sound.patch || (amp && !(job.song.amp = tr_patch_copy_thawed(amp)))) {
        release(&job);
        return tr_fail_memory(error);
    }
    history->song_id = job.song.parts != 0 ? sound->id : history->song_id;
    session->parts_by_hand &= ~job.song.parts;
    job.has_own_rig = history->song_id == 0 || history->song_id == sound->id;
    job.song.tempo_bpm = session->rig.values[TR_RIG_TEMPO];
    for (tr_slot slot = 0; slot < TR_RIG_SLOTS; ++slot) {
        tr_rig_source(&session->rig, slot, job.song.sources[slot]);
    }
    return tr_queue_start(&session->queue, &type, TR_LANE_PRESETS, &job, error);
}

typedef struct {
    tr_task task;
    char name[PATH_MAX];
    char new_name[PATH_MAX];
    tr_sound before; /* these two have only an origin */
    tr_sound after;
    char backup[TR_BACKUP_PATH_SIZE];
} moving;

static tr_status move_file(const char *from, const char *to, tr_error *error)
{
    if (access(to, F_OK) == 0) {
        return tr_fail(error, TR_ERR_FILE, "%s is there already; rename or delete that first", to);
    }
    return rename(from, to) == 0
               ? TR_OK
               : tr_fail(error, TR_ERR_FILE, "cannot move %s: %s", from, strerror(errno));
}

static tr_status find_own(moving *job, tr_error *error)
{
    tr_preset_entry entry;

    TR_TRY(tr_catalogue_own(job->name, &entry, error));
    tr_sound_set_origin(&job->before, &entry);
    return TR_OK;
}

/* Without that line, a preset goes by the name of its file. */
static void drop_name_line(const char *path)
{
    char *text = NULL;
    regex_t line;
    regmatch_t found;

    if (regcomp(&line, "^[ \t]*name[ \t]*=.*\n", REG_ICASE | REG_NEWLINE) != 0) {
        return;
    }
    if (tr_text_read(path, &text, NULL) == TR_OK && regexec(&line, text, 1, &found, 0) == 0) {
        memmove(text + found.rm_so, text + found.rm_eo, strlen(text + found.rm_eo) + 1);
        tr_text_write(path, text, true, NULL);
    }
    regfree(&line);
    free(text);
}

static tr_status rename_file(void *context, const tr_notices *notices, tr_error *error)
{
    moving *const job = context;
    const char *const from = job->before.origin.path;
    tr_preset_entry target;
    tr_preset_entry other;

    (void)notices;
    TR_TRY(find_own(job, error));
    TR_TRY(tr_catalogue_place(job->new_name, &target, error));

    /* A name that differs only in its spelling finds the same preset. */
    TR_TRY(strcmp(target.path, from) == 0 ? tr_catalogue_new(job->new_name, &target, error)
                                          : TR_OK);
    if (tr_catalogue_find(target.name, &other, NULL) == TR_OK && other.shipped) {
        return tr_fail(error, TR_ERR_VALUE, "'%s' is a shipped preset; choose another name",
                       other.name);
    }
    TR_TRY(move_file(from, target.path, error));
    drop_name_line(target.path);
    tr_sound_set_origin(&job->after, &target);
    return TR_OK;
}

static tr_status delete_file(void *context, const tr_notices *notices, tr_error *error)
{
    moving *const job = context;
    const tr_preset_entry *const entry = &job->before.origin;

    (void)notices;
    TR_TRY(find_own(job, error));
    TR_TRY(move_file(entry->path, tr_catalogue_backup(entry, true, job->backup), error));
    job->after.has_origin = tr_catalogue_find(entry->name, &job->after.origin, NULL) == TR_OK &&
                            job->after.origin.shipped;
    return TR_OK;
}

static tr_status restore_file(void *context, const tr_notices *notices, tr_error *error)
{
    moving *const job = context;
    tr_preset_entry *const entry = &job->after.origin;

    (void)notices;
    TR_TRY(tr_catalogue_place(job->name, entry, error));
    if (access(tr_catalogue_backup(entry, false, job->backup), F_OK) != 0) {
        return tr_fail(error, TR_ERR_FILE, "no preset named '%s' was deleted", entry->name);
    }
    return move_file(job->backup, entry->path, error);
}

static tr_set_list_change places_of(const tr_session *session, const tr_sound *sound)
{
    tr_set_list_change change = {0};

    for (size_t i = 0; i < session->foot.set_list_count; ++i) {
        change.places[i] = tr_sound_is_named(sound, session->foot.set_list[i].name);
    }
    memcpy(change.name, sound->origin.name, sizeof change.name);
    return change;
}

static void change_set_list(tr_session *session, const tr_set_list_change *change)
{
    tr_ready_songs_clear(session);
    if (memchr(change->places, true, sizeof change->places)) {
        tr_foot_store(session, &(tr_foot_edit){TR_FOOT_PLACES, .change = *change}, NULL);
    }
}

static void renamed(tr_session *session, void *context)
{
    const moving *const job = context;
    tr_set_list_change change = places_of(session, &job->before);

    tr_history_renamed(&session->history, &job->before, &job->after);
    memcpy(change.name, job->after.origin.name, sizeof change.name);
    tr_session_say(session, TR_SAY_DONE, "'%s' is now '%s'", job->before.origin.name, change.name);
    change_set_list(session, &change);
}

/* Its places become gaps, so that the others keep their numbers; or a shipped one takes them. */
static void deleted(tr_session *session, void *context)
{
    const moving *const job = context;
    tr_set_list_change change = places_of(session, &job->before);

    session->deleted = change;
    tr_session_say(session, TR_SAY_NOTICE, "'%s' is deleted; 'undelete' brings it back from %s",
                   change.name, job->backup);
    snprintf(change.name, sizeof change.name, "%s",
             job->after.has_origin ? job->after.origin.name : "");
    change_set_list(session, &change);
}

static void restored(tr_session *session, void *context)
{
    const char *const name = ((const moving *)context)->after.origin.name;
    tr_set_list_change change = {0};

    if (strcmp(name, session->deleted.name) == 0) {
        change = session->deleted;
        session->deleted = (tr_set_list_change){0};
    }
    for (size_t i = 0; i < session->foot.set_list_count; ++i) {
        change.places[i] &= !*session->foot.set_list[i].name;
    }
    tr_session_say(session, TR_SAY_DONE, "'%s' is back", name);
    change_set_list(session, &change);
}

tr_status tr_do_rename(tr_session *session, tr_request *request, tr_error *error)
{
    static const tr_task_type type = {sizeof(moving), rename_file, .adopt = renamed};
    const char *const separators = tr_list_has_commas(request->words) ? "," : " \t";
    moving job = {0};
    size_t count = 0;

    for (char *rest = request->words; rest; ++count) {
        snprintf(count == 0 ? job.name : job.new_name, PATH_MAX, "%s",
                 tr_take_listed_name(&rest, separators));
    }
    return count == 2
               ? tr_queue_start(&session->queue, &type, TR_LANE_PRESETS, &job, error)
               : tr_fail(error, TR_ERR_VALUE, "'rename' needs two names, with a comma between");
}

tr_status tr_do_delete(tr_session *session, tr_request *request, tr_error *error)
{
    static const tr_task_type types[] = {{sizeof(moving), delete_file, .adopt = deleted},
                                         {sizeof(moving), restore_file, .adopt = restored}};
    moving job = {0};

    if (!*request->words && !*session->deleted.name) {
        return tr_fail(error, TR_ERR_VALUE, "nothing was just deleted; 'undelete NAME'");
    }
    snprintf(job.name, sizeof job.name, "%s",
             *request->words ? tr_unquote_name(request->words) : session->deleted.name);
    return tr_queue_start(&session->queue, &types[request->command->variant], TR_LANE_PRESETS, &job,
                          error);
}
