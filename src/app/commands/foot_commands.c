/* Commands for MIDI mappings and the set list. */
#include "app/commands/command_actions.h"

#include "app/midi/midi_file.h"
#include "base/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    tr_midi_edit edit;
    tr_foot_control foot;
} storing_job;

static tr_status edit_file(void *context, const tr_notices *notices, tr_error *error)
{
    storing_job *const job = context;

    (void)notices;
    return tr_midi_file_edit(&job->edit, &job->foot, error);
}

/* The session adopts the whole file, with what others have stored in it meanwhile. */
static tr_status store(tr_session *session, tr_midi_edit edit, tr_error *error)
{
    storing_job *const job = calloc(1, sizeof *job);

    if (!job) {
        return tr_fail_memory(error);
    }
    job->edit = edit;
    job->edit.instance = session->instance;

    const tr_status status = tr_session_offload(session, edit_file, job, error);

    tr_foot_control_clear_set_list(status == TR_OK ? &session->foot : &job->foot);
    if (status == TR_OK) {
        session->foot = job->foot;
    }
    free(job);
    return status;
}

/* A node that is named has to be there, unless that target is mapped already. */
static tr_status read_target(const tr_session *session, const char *text, tr_mapping *mapping,
                             tr_error *error)
{
    const tr_patch *const patch = session->history.now.patch;
    tr_param_id id;

    TR_TRY(tr_mapping_parse(text, mapping, error));
    if (strchr(mapping->target, '.') && !tr_foot_control_find(&session->foot, mapping->target)) {
        TR_TRY(tr_parameter_find(patch, mapping->target, &id, error));
        tr_parameter_name(patch, id, mapping->target);
    }
    return TR_OK;
}

tr_status tr_do_learn(tr_session *session, char *arguments, tr_error *error)
{
    const tr_patch *const patch = session->history.now.patch;
    char shown[TR_MAPPING_TEXT_SIZE];
    tr_param_id ids[TR_MAX_NODES];
    tr_mapping mapping = {0};

    if (tr_names_match(arguments, "off")) {
        *session->learning.target = '\0';
        tr_session_tell(session, TR_SAY_DONE, "no longer learning");
        return TR_OK;
    }
    if (!session->connection.state.has_midi &&
        !tr_sequencer_get_state(session->midi.sequencer)->available) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "MIDI needs JACK, PipeWire or the ALSA sequencer, and none is in use");
    }
    TR_TRY(read_target(session, arguments, &mapping, error));
    if (!mapping.has_range) {
        tr_mapping_suggest_range(
            &mapping, tr_mapping_reach(&mapping, patch, ids) > 0
                          ? tr_parameter_knob(patch, &session->connection.rig, ids[0]).value
                          : (double)NAN);
    }
    session->learning = mapping;
    tr_session_say(session, TR_SAY_DONE, "move a controller for %s",
                   tr_mapping_show(&mapping, shown));
    return TR_OK;
}

/* All that a control moves, apart by commas. Returns whether there is anything. */
static bool describe(const tr_foot_control *foot, tr_midi_control control, const char *verb,
                     char text[TR_MESSAGE_SIZE])
{
    char shown[TR_MAPPING_TEXT_SIZE];
    bool any = false;

    snprintf(text, TR_MESSAGE_SIZE, "%s %d%s", control.is_note ? "note" : "controller",
             control.number, verb);
    for (size_t i = 0; i < foot->mapping_count; ++i) {
        if (tr_midi_controls_equal(foot->mappings[i].control, control)) {
            const size_t used = strlen(text);

            snprintf(text + used, TR_MESSAGE_SIZE - used, "%s %s", any ? "," : "",
                     tr_mapping_show(&foot->mappings[i], shown));
            any = true;
        }
    }
    return any;
}

static tr_status show(tr_session *session, tr_midi_section section, const char *if_none,
                      tr_error *error)
{
    const tr_foot_control *const foot = &session->foot;
    char line[TR_MESSAGE_SIZE];
    char *text = NULL;
    size_t size = 0;
    FILE *const stream = open_memstream(&text, &size);

    if (!stream) {
        return tr_fail_memory(error);
    }
    for (size_t i = 0; section == TR_MIDI_SET_LIST && i < foot->set_list_count; ++i) {
        if (foot->set_list[i]) {
            fprintf(stream, "\nprogram %zu: %s", i + 1, foot->set_list[i]);
        }
    }
    for (int i = 0; section == TR_MIDI_CONTROLLERS && i < 2 * TR_MIDI_NUMBERS; ++i) {
        const tr_midi_control control = {i >= TR_MIDI_NUMBERS, (uint8_t)(i % TR_MIDI_NUMBERS)};

        if (describe(foot, control, ":", line)) {
            fprintf(stream, "\n%s", line);
        }
    }
    fclose(stream);
    tr_session_tell(session, TR_SAY_RESULT, text && *text ? text + 1 : if_none);
    free(text);
    return TR_OK;
}

/* Scripts give a controller another job by mapping it again with no range. */
static tr_status add_mapping(tr_foot_control *foot, const void *added, tr_error *error)
{
    const tr_mapping *const mapping = added;

    for (size_t i = foot->mapping_count; !mapping->has_range && i-- > 0;) {
        const tr_mapping old = foot->mappings[i];

        if (!old.has_range && tr_midi_controls_equal(old.control, mapping->control)) {
            tr_foot_control_unmap(foot, &old.control, old.target);
        }
    }
    return tr_foot_control_map(foot, mapping, error);
}

tr_status tr_do_map(tr_session *session, char *arguments, tr_error *error)
{
    const char *rest = tr_trim(arguments);
    char text[TR_MESSAGE_SIZE];
    tr_mapping mapping = {0};

    if (!*rest) {
        return show(session, TR_MIDI_CONTROLLERS, "no controller is mapped", error);
    }
    TR_TRY(tr_midi_control_take(&rest, &mapping.control, error));
    if (!*rest) {
        return tr_fail(error, TR_ERR_VALUE, "'map' needs a target too, such as mix or bypass");
    }
    TR_TRY(read_target(session, rest, &mapping, error));
    TR_TRY(store(session, (tr_midi_edit){NULL, TR_MIDI_CONTROLLERS, add_mapping, &mapping}, error));
    describe(&session->foot, mapping.control, " drives", text);
    tr_session_tell(session, TR_SAY_DONE, text);
    return TR_OK;
}

static tr_status remove_mappings(tr_foot_control *foot, const void *typed, tr_error *error)
{
    const char *target = typed;
    tr_midi_control control;
    const bool has_control = tr_midi_control_take(&target, &control, NULL) == TR_OK;

    if (tr_foot_control_unmap(foot, has_control ? &control : NULL, *target ? target : NULL) == 0) {
        return tr_fail(error, TR_ERR_VALUE, "'%.80s' is not mapped; 'map' shows what is",
                       (const char *)typed);
    }
    return TR_OK;
}

tr_status tr_do_unmap(tr_session *session, char *arguments, tr_error *error)
{
    TR_TRY(store(session, (tr_midi_edit){NULL, TR_MIDI_CONTROLLERS, remove_mappings, arguments},
                 error));
    tr_session_say(session, TR_SAY_DONE, "%s is no longer mapped", arguments);
    return TR_OK;
}

/* A preset by its name, and a file by its whole path. */
static tr_status add_to_set_list(tr_foot_control *foot, const char *typed, tr_error *error)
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

static tr_status replace_set_list(tr_foot_control *foot, const void *typed, tr_error *error)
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

        status = *name ? add_to_set_list(foot, name, error) : TR_OK;
    }
    free(copy);
    return status;
}

tr_status tr_do_setlist(tr_session *session, char *arguments, tr_error *error)
{
    if (!*tr_trim(arguments)) {
        return show(session, TR_MIDI_SET_LIST,
                    "there is no set list, so programs select from all presets", error);
    }
    TR_TRY(
        store(session, (tr_midi_edit){NULL, TR_MIDI_SET_LIST, replace_set_list, arguments}, error));
    session->program = 0;
    tr_session_say(session, TR_SAY_DONE, "the set list has %zu presets",
                   session->foot.set_list_count);
    return TR_OK;
}

tr_status tr_do_midi_channel(tr_session *session, char *arguments, tr_error *error)
{
    TR_TRY(tr_midi_channel_parse(arguments, &session->midi.channel, error));
    session->midi_chosen = true;
    tr_session_say(session, TR_SAY_DONE, "MIDI channel %s", arguments);
    return TR_OK;
}
