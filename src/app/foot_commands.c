/* Commands for MIDI mappings and the set list. */
#include "app/command_actions.h"

#include "base/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const tr_range CONTROLLERS = {TR_UNIT_COUNT, 0, TR_MIDI_NUMBERS - 1};

/* Stores `changed` and adopts it if `status` is good. It is used up either way. */
static tr_status commit(tr_session *session, tr_foot_control *changed, tr_status status,
                        tr_error *error)
{
    if (status == TR_OK && session->foot_fault.status != TR_OK) {
        status = tr_fail(error, TR_ERR_FORMAT, "mend or remove the stored mappings first: %s",
                         session->foot_fault.message);
    }
    if (status == TR_OK) {
        status = tr_foot_control_write(changed, error);
    }
    tr_foot_control_clear(status == TR_OK ? &session->foot : changed);
    if (status == TR_OK) {
        session->foot = *changed;
    }
    return status;
}

/* Gives the target's name as it is stored. */
static tr_status find_target(const tr_patch *patch, const char *typed,
                             char name[TR_PARAM_NAME_SIZE], tr_error *error)
{
    const tr_foot_action *const action = tr_foot_action_named(typed);
    tr_param_id key;

    if (action) {
        snprintf(name, TR_PARAM_NAME_SIZE, "%s", action->name);
        return TR_OK;
    }
    TR_TRY(tr_parameter_find(patch, typed, &key, error));

    const tr_param_kind kind = tr_parameter_of(patch, key)->kind;

    if (kind == TR_PARAM_LIST || kind == TR_PARAM_FILE) {
        return tr_fail(error, TR_ERR_VALUE,
                       "a controller cannot turn %s, as it is no single number", typed);
    }
    tr_parameter_name(patch, key, name);
    return TR_OK;
}

tr_status tr_do_learn(tr_session *session, char *arguments, tr_error *error)
{
    if (tr_names_match(arguments, "off")) {
        *session->learning = '\0';
        tr_session_tell(session, TR_SAY_DONE, "no longer learning");
        return TR_OK;
    }
    if (!session->connection.state.has_midi) {
        return tr_fail(error, TR_ERR_DEVICE, "MIDI needs JACK or PipeWire; use --backend jack");
    }
    TR_TRY(find_target(session->history.now.patch, arguments, session->learning, error));
    tr_session_say(session, TR_SAY_DONE, "move a controller for %s", session->learning);
    return TR_OK;
}

/* One line for each place that is in use. */
static tr_status show_places(tr_session *session, const char *label, size_t first,
                             char *const places[TR_MIDI_NUMBERS], const char *if_none,
                             tr_error *error)
{
    char *text = NULL;
    size_t size = 0;
    FILE *const stream = open_memstream(&text, &size);
    const char *joint = "";

    if (!stream) {
        return tr_fail_memory(error);
    }
    for (size_t i = 0; i < TR_MIDI_NUMBERS; ++i) {
        if (places[i]) {
            fprintf(stream, "%s%s %zu: %s", joint, label, first + i, places[i]);
            joint = "\n";
        }
    }
    fclose(stream);
    tr_session_tell(session, TR_SAY_RESULT, text && *text ? text : if_none);
    free(text);
    return TR_OK;
}

tr_status tr_do_map(tr_session *session, char *arguments, tr_error *error)
{
    char target[TR_PARAM_NAME_SIZE];
    double number = 0.0;
    tr_foot_control changed = {0};

    if (!*arguments) {
        return show_places(session, "controller", 0, session->foot.targets,
                           "no controller is mapped", error);
    }
    TR_TRY(tr_quantity_parse(tr_take_word(&arguments), CONTROLLERS, &number, error));
    if (!*arguments) {
        return tr_fail(error, TR_ERR_VALUE, "'map' needs a target too, such as mix or bypass");
    }
    TR_TRY(find_target(session->history.now.patch, arguments, target, error));

    tr_status status = tr_foot_control_copy(&changed, &session->foot, error);

    if (status == TR_OK) {
        status = tr_foot_control_put(&changed.targets[(size_t)number], target, error);
    }
    TR_TRY(commit(session, &changed, status, error));
    tr_session_say(session, TR_SAY_DONE, "controller %.0f drives %s", number, target);
    return TR_OK;
}

tr_status tr_do_unmap(tr_session *session, char *arguments, tr_error *error)
{
    tr_foot_control changed = {0};
    tr_status status = tr_foot_control_copy(&changed, &session->foot, error);
    double number = -1.0;
    bool found = false;

    tr_quantity_parse(arguments, CONTROLLERS, &number, NULL);
    for (size_t i = 0; i < TR_MIDI_NUMBERS; ++i) {
        if (changed.targets[i] &&
            ((double)i == number || tr_names_match(changed.targets[i], arguments))) {
            tr_foot_control_put(&changed.targets[i], NULL, NULL);
            found = true;
        }
    }
    if (status == TR_OK && !found) {
        status =
            tr_fail(error, TR_ERR_VALUE, "'%.80s' is not mapped; 'map' shows what is", arguments);
    }
    TR_TRY(commit(session, &changed, status, error));
    tr_session_say(session, TR_SAY_DONE, "%s is no longer mapped", arguments);
    return TR_OK;
}

/* A preset by its name, and a file by its whole path. */
static tr_status add_to_set_list(tr_foot_control *foot, const char *typed, tr_error *error)
{
    tr_preset_entry entry;
    tr_preset_entry by_name;
    char path[PATH_MAX];

    if (foot->set_list_count == TR_MIDI_NUMBERS) {
        return tr_fail(error, TR_ERR_LIMIT, "a set list holds at most %d presets", TR_MIDI_NUMBERS);
    }
    TR_TRY(tr_catalogue_find(typed, &entry, error));
    if (!realpath(entry.path, path)) {
        return tr_fail(error, TR_ERR_FILE, "there is no file %s", entry.path);
    }

    const bool named = tr_catalogue_find(entry.name, &by_name, NULL) == TR_OK &&
                       strchr(by_name.path, '/') && strcmp(by_name.path, entry.path) == 0;

    return tr_foot_control_put(&foot->set_list[foot->set_list_count++], named ? entry.name : path,
                               error);
}

tr_status tr_do_setlist(tr_session *session, char *arguments, tr_error *error)
{
    tr_preset_entry single;
    tr_foot_control changed = {0};

    if (!*arguments) {
        return show_places(session, "program", 1, session->foot.set_list,
                           "there is no set list, so programs select from all presets", error);
    }

    const bool has_spaced_names =
        strchr(arguments, ',') || tr_catalogue_find(arguments, &single, NULL) == TR_OK;
    char *rest = tr_names_match(arguments, "none") ? NULL : arguments;
    tr_status status = tr_foot_control_copy(&changed, &session->foot, error);

    while (changed.set_list_count > 0) {
        tr_foot_control_put(&changed.set_list[--changed.set_list_count], NULL, NULL);
    }
    while (status == TR_OK && rest) {
        const char *const name =
            tr_unquote_name(tr_trim(strsep(&rest, has_spaced_names ? "," : " \t")));

        status = *name ? add_to_set_list(&changed, name, error) : TR_OK;
    }
    TR_TRY(commit(session, &changed, status, error));
    session->program = 0;
    tr_session_say(session, TR_SAY_DONE, "the set list has %zu presets",
                   session->foot.set_list_count);
    return TR_OK;
}
