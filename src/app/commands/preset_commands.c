/* Commands that rename and delete the user's own presets. None of them replaces or erases a file.
 */
#include "app/commands/command_actions.h"
#include "app/commands/command_text.h"
#include "app/session/ready_songs.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/maths.h"
#include "files/text/text_file.h"

#include <errno.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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
        change.places[i] = tr_sound_is_named(sound, session->foot.set_list[i]);
    }
    memcpy(change.name, sound->origin.name, sizeof change.name);
    return change;
}

static tr_status change_set_list(tr_session *session, const tr_set_list_change *change,
                                 tr_error *error)
{
    tr_ready_songs_clear(session);
    return memchr(change->places, true, sizeof change->places)
               ? tr_store_set_list_change(session, change, error)
               : TR_OK;
}

static void follow(tr_sound *sound, const moving *job)
{
    if (sound->patch && sound->has_origin && strcmp(sound->real_path, job->before.real_path) == 0) {
        sound->origin = job->after.origin;
        memcpy(sound->real_path, job->after.real_path, sizeof sound->real_path);
        memcpy(sound->patch->name, sound->origin.name, sizeof sound->origin.name);
    }
}

static tr_status renamed(tr_session *session, void *context, tr_status status, tr_error *error)
{
    const moving *const job = context;
    tr_history *const history = &session->history;
    tr_set_list_change change = places_of(session, &job->before);

    TR_TRY(status);
    follow(&history->before_preview[TR_SLOT_EFFECT], job);
    for (size_t side = 0; side < TR_COUNT(history->sides); ++side) {
        follow(&history->sides[side].now, job);
        for (size_t i = 0; i < history->sides[side].past.count; ++i) {
            follow(&history->sides[side].past.sounds[i], job);
        }
        for (size_t i = 0; i < history->sides[side].future.count; ++i) {
            follow(&history->sides[side].future.sounds[i], job);
        }
    }
    memcpy(change.name, job->after.origin.name, sizeof change.name);
    tr_session_say(session, TR_SAY_DONE, "'%s' is now '%s'", job->before.origin.name, change.name);
    return change_set_list(session, &change, error);
}

/* Its places become gaps, so that the others keep their numbers; or a shipped one takes them. */
static tr_status deleted(tr_session *session, void *context, tr_status status, tr_error *error)
{
    const moving *const job = context;
    tr_set_list_change change = places_of(session, &job->before);

    TR_TRY(status);
    session->deleted = change;
    tr_session_say(session, TR_SAY_NOTICE, "'%s' is deleted; 'undelete' brings it back from %s",
                   change.name, job->backup);
    snprintf(change.name, sizeof change.name, "%s",
             job->after.has_origin ? job->after.origin.name : "");
    return change_set_list(session, &change, error);
}

static tr_status restored(tr_session *session, void *context, tr_status status, tr_error *error)
{
    const char *const name = ((const moving *)context)->after.origin.name;
    tr_set_list_change change = {0};

    TR_TRY(status);
    if (strcmp(name, session->deleted.name) == 0) {
        change = session->deleted;
        session->deleted = (tr_set_list_change){0};
    }
    for (size_t i = 0; i < session->foot.set_list_count; ++i) {
        change.places[i] &= !session->foot.set_list[i];
    }
    tr_session_say(session, TR_SAY_DONE, "'%s' is back", name);
    return change_set_list(session, &change, error);
}

static tr_status start(tr_session *session, const tr_task_type *type, const char *name,
                       const char *new_name, tr_error *error)
{
    moving *const job = tr_task_new(type, TR_LANE_PRESETS);

    if (job) {
        snprintf(job->name, sizeof job->name, "%s", name);
        snprintf(job->new_name, sizeof job->new_name, "%s", new_name);
    }
    return tr_session_start(session, job, error);
}

tr_status tr_do_rename(tr_session *session, char *arguments, tr_error *error)
{
    static const tr_task_type type = {sizeof(moving), NULL, rename_file, renamed, NULL};
    const char *const separators = tr_list_has_commas(arguments) ? "," : " \t";
    const char *const name = tr_take_listed_name(&arguments, separators);
    const char *const new_name = arguments ? tr_take_listed_name(&arguments, separators) : NULL;

    if (!new_name || arguments) {
        return tr_fail(error, TR_ERR_VALUE, "'rename' needs two names, with a comma between");
    }
    return start(session, &type, name, new_name, error);
}

tr_status tr_do_delete(tr_session *session, char *arguments, tr_error *error)
{
    static const tr_task_type type = {sizeof(moving), NULL, delete_file, deleted, NULL};

    return start(session, &type, tr_unquote_name(arguments), "", error);
}

tr_status tr_do_undelete(tr_session *session, char *arguments, tr_error *error)
{
    static const tr_task_type type = {sizeof(moving), NULL, restore_file, restored, NULL};
    const char *const name = *arguments ? tr_unquote_name(arguments) : session->deleted.name;

    return *name ? start(session, &type, name, "", error)
                 : tr_fail(error, TR_ERR_VALUE, "nothing was just deleted; 'undelete NAME'");
}
