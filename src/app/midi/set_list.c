#include "app/midi/set_list.h"

#include "app/commands/command_text.h"
#include "base/maths.h"
#include "base/names.h"
#include "files/preset/catalogue.h"
#include "files/preset/preset_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

size_t tr_set_list_step(char *const *names, size_t count, size_t place, long steps)
{
    for (long left = labs(steps); count > 0 && left > 0; --left) {
        size_t tries = 0;

        do {
            place = steps > 0 ? place % count + 1 : (place > 1 ? place - 1 : count);
        } while (++tries < count && !names[tr_min_size(place, count) - 1]);
    }
    return place;
}

const char *tr_set_list_neighbour(const tr_foot_control *foot, size_t place, long steps)
{
    const size_t count = foot->set_list_count;

    return count > 0 ? foot->set_list[tr_set_list_step(foot->set_list, count, place, steps) - 1]
                     : NULL;
}

tr_status tr_set_list_apply(tr_foot_control *foot, const tr_set_list_change *change,
                            tr_error *error)
{
    for (size_t i = 0; i < TR_MIDI_NUMBERS; ++i) {
        if (change->places[i] && *change->name) {
            TR_TRY(tr_foot_control_enlist(foot, i, change->name, error));
        } else if (change->places[i]) {
            free(foot->set_list[i]);
            foot->set_list[i] = NULL;
        }
    }
    while (foot->set_list_count > 0 && !foot->set_list[foot->set_list_count - 1]) {
        --foot->set_list_count;
    }
    return TR_OK;
}

/* A preset by its name, and a file by its whole path. */
static tr_status enlist(tr_foot_control *foot, const char *typed, tr_error *error)
{
    tr_preset_entry entry;
    tr_preset_entry by_name;
    char path[PATH_MAX];

    TR_TRY(tr_catalogue_find(typed, &entry, error));
    if (!realpath(entry.path, path)) {
        return tr_fail(error, TR_ERR_FILE, "there is no file %s", entry.path);
    }

    const bool named = tr_catalogue_find(entry.name, &by_name, NULL) == TR_OK &&
                       strchr(by_name.path, '/') && strcmp(by_name.path, entry.path) == 0;

    return tr_foot_control_enlist(foot, foot->set_list_count, named ? entry.name : path, error);
}

tr_status tr_set_list_parse(tr_foot_control *foot, const char *typed, tr_error *error)
{
    tr_preset_entry single;
    const bool has_spaced_names =
        tr_list_has_commas(typed) ||
        (tr_catalogue_find(typed, &single, NULL) == TR_OK && access(single.path, F_OK) == 0);
    char *const copy = strdup(typed);
    char *rest = tr_names_match(typed, "none") ? NULL : copy;
    tr_status status = copy ? TR_OK : tr_fail_memory(error);

    tr_foot_control_clear_set_list(foot);
    while (status == TR_OK && rest) {
        const char *const name = tr_take_listed_name(&rest, has_spaced_names ? "," : " \t");

        status = *name ? enlist(foot, name, error) : TR_OK;
    }
    free(copy);
    return status;
}

/* A pipe is not read, as it can be read only once. */
static tr_status check_song(const char *name, tr_error *error)
{
    tr_preset_entry entry;
    tr_patch *patch = NULL;
    tr_song_keys song = {0};
    const char *const cabinet = song.sources[TR_SLOT_CABINET];
    struct stat info;

    TR_TRY(tr_catalogue_find(name, &entry, error));
    if (stat(entry.path, &info) == 0 && !S_ISREG(info.st_mode)) {
        return TR_OK;
    }

    tr_status status = tr_preset_read_song(entry.path, &patch, &song, error);

    if (status == TR_OK && strchr(cabinet, '/') && *cabinet != '~' && !strchr(cabinet, ',') &&
        access(cabinet, R_OK) != 0) {
        status = tr_fail(error, TR_ERR_FILE, "%s: %s", cabinet, strerror(errno));
    }
    tr_patch_free(song.amp);
    tr_patch_free(patch);
    return status;
}

void tr_set_list_check(const tr_foot_control *foot, const tr_notices *notices)
{
    tr_error error;

    for (size_t i = 0; i < foot->set_list_count; ++i) {
        if (foot->set_list[i] && check_song(foot->set_list[i], &error) != TR_OK) {
            tr_notify(notices, "song %zu of the set list cannot be played: %s", i + 1,
                      error.message);
        }
    }
}
