#include "app/midi/foot_control.h"

#include "app/commands/command_text.h"
#include "base/maths.h"
#include "base/names.h"
#include "files/preset/catalogue.h"
#include "files/preset/preset_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Others that shared a line of the file with it have to be written again. */
static void remove_mapping(tr_foot_control *foot, size_t index)
{
    const size_t line = foot->mappings[index].line;

    memmove(&foot->mappings[index], &foot->mappings[index + 1],
            (--foot->mapping_count - index) * sizeof(tr_mapping));
    for (size_t i = 0; i < foot->mapping_count; ++i) {
        foot->mappings[i].line = foot->mappings[i].line == line ? 0 : foot->mappings[i].line;
    }
}

/* Removes the mappings of a control, of a target or of both: NULL is any. Returns how many. */
static size_t unmap(tr_foot_control *foot, const tr_midi_control *control, const char *target)
{
    const size_t before = foot->mapping_count;

    for (size_t i = before; i-- > 0;) {
        if ((!control || tr_midi_controls_overlap(*control, foot->mappings[i].control)) &&
            (!target || tr_names_match(target, foot->mappings[i].target))) {
            remove_mapping(foot, i);
        }
    }
    return before - foot->mapping_count;
}

tr_status tr_foot_control_map(tr_foot_control *foot, const tr_mapping *mapping, tr_error *error)
{
    unmap(foot, &mapping->control, mapping->target);
    if (foot->mapping_count == TR_MAX_MAPPINGS) {
        return tr_fail(error, TR_ERR_LIMIT, "there can be at most %d mappings", TR_MAX_MAPPINGS);
    }
    foot->mappings[foot->mapping_count++] = *mapping;
    return TR_OK;
}

tr_status tr_foot_control_assign(tr_foot_control *foot, const tr_mapping *mapping, tr_error *error)
{
    for (size_t i = foot->mapping_count; !mapping->has_range && i-- > 0;) {
        if (!foot->mappings[i].has_range &&
            tr_midi_controls_overlap(foot->mappings[i].control, mapping->control)) {
            remove_mapping(foot, i);
        }
    }
    return tr_foot_control_map(foot, mapping, error);
}

const tr_mapping *tr_foot_control_find(const tr_foot_control *foot, const char *target)
{
    for (size_t i = 0; i < foot->mapping_count; ++i) {
        if (tr_names_match(target, foot->mappings[i].target)) {
            return &foot->mappings[i];
        }
    }
    return NULL;
}

void tr_foot_control_enlist(tr_foot_control *foot, size_t place, const char *name)
{
    while (foot->set_list_count <= place) {
        *foot->set_list[foot->set_list_count++].name = '\0';
    }
    snprintf(foot->set_list[place].name, PATH_MAX, "%s", name);
    while (foot->set_list_count > 0 && !*foot->set_list[foot->set_list_count - 1].name) {
        --foot->set_list_count;
    }
}

size_t tr_set_list_step(const tr_program *list, size_t count, size_t place, long steps)
{
    for (long left = labs(steps); count > 0 && left > 0; --left) {
        size_t tries = 0;

        do {
            place = steps > 0 ? place % count + 1 : (place > 1 ? place - 1 : count);
        } while (++tries < count && !*list[tr_min_size(place, count) - 1].name);
    }
    return place;
}

const char *tr_set_list_neighbour(const tr_foot_control *foot, size_t place, long steps)
{
    const size_t count = foot->set_list_count;

    return count > 0
               ? foot->set_list[tr_set_list_step(foot->set_list, count, place, steps) - 1].name
               : NULL;
}

/* A preset by its name, and a file by its whole path. */
static tr_status enlist(tr_foot_control *foot, const char *typed, tr_error *error)
{
    tr_preset_entry entry;
    tr_preset_entry by_name;
    char path[PATH_MAX];

    TR_TRY(tr_catalogue_find(typed, &entry, error));
    if (foot->set_list_count == TR_MIDI_NUMBERS) {
        return tr_fail(error, TR_ERR_LIMIT, "a set list holds at most %d presets", TR_MIDI_NUMBERS);
    }
    if (!realpath(entry.path, path)) {
        return tr_fail(error, TR_ERR_FILE, "there is no file %s", entry.path);
    }

    const bool named = tr_catalogue_find(entry.name, &by_name, NULL) == TR_OK &&
                       strchr(by_name.path, '/') && strcmp(by_name.path, entry.path) == 0;

    tr_foot_control_enlist(foot, foot->set_list_count, named ? entry.name : path);
    return TR_OK;
}

static tr_status replace_set_list(tr_foot_control *foot, char *typed, tr_error *error)
{
    tr_preset_entry single;
    const bool has_spaced_names =
        tr_list_has_commas(typed) ||
        (tr_catalogue_find(typed, &single, NULL) == TR_OK && access(single.path, F_OK) == 0);

    foot->set_list_count = 0;
    for (char *rest = tr_names_match(typed, "none") ? NULL : typed; rest;) {
        const char *const name = tr_take_listed_name(&rest, has_spaced_names ? "," : " \t");

        TR_TRY(*name ? enlist(foot, name, error) : TR_OK);
    }
    return TR_OK;
}

tr_status tr_foot_control_apply(tr_foot_control *foot, tr_foot_edit *edit, tr_error *error)
{
    const char *target = edit->typed;
    tr_midi_control control;

    if (edit->kind == TR_FOOT_MAP) {
        return tr_foot_control_assign(foot, &edit->mapping, error);
    }
    if (edit->kind == TR_FOOT_PICKUP) {
        foot->picks_up = !foot->picks_up;
        return *edit->typed ? tr_switch_parse(edit->typed, &foot->picks_up, error) : TR_OK;
    }
    if (edit->kind == TR_FOOT_PLACES) {
        for (size_t i = 0; i < TR_MIDI_NUMBERS; ++i) {
            if (edit->change.places[i]) {
                tr_foot_control_enlist(foot, i, edit->change.name);
            }
        }
        return TR_OK;
    }
    if (edit->kind == TR_FOOT_SET_LIST) {
        return replace_set_list(foot, edit->typed, error);
    }

    const bool has_control = tr_midi_control_take(&target, &control, NULL) == TR_OK;

    return unmap(foot, has_control ? &control : NULL, *target ? target : NULL) > 0
               ? TR_OK
               : tr_fail(error, TR_ERR_VALUE, "'%.80s' is not mapped; 'map' shows what is",
                         edit->typed);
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
        if (*foot->set_list[i].name && check_song(foot->set_list[i].name, &error) != TR_OK) {
            tr_notify(notices, "song %zu of the set list cannot be played: %s", i + 1,
                      error.message);
        }
    }
}
