/* Commands for MIDI mappings and the set list. */
#include "app/commands/command_actions.h"
#include "app/midi/set_list.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A node that is named has to be there, unless that target is mapped already. */
static tr_status read_target(const tr_session *session, const char *text, tr_mapping *mapping,
                             tr_error *error)
{
    char name[TR_PARAM_NAME_SIZE];
    tr_param_id id;

    TR_TRY(tr_mapping_parse(text, mapping, error));
    if (strchr(mapping->target, '.') && !tr_foot_control_find(&session->foot, mapping->target)) {
        const size_t prefix = (size_t)(tr_mapping_parameter(mapping) - mapping->target);

        TR_TRY(tr_session_find(session, mapping->target + prefix, &id, error));
        snprintf(mapping->target + prefix, sizeof mapping->target - prefix, "%s",
                 tr_session_name(session, id, name));
    }
    return TR_OK;
}

static void list_targets(tr_session *session)
{
    char names[TR_MESSAGE_SIZE] = "";

    for (const tr_foot_action *action = tr_foot_actions; action->name; ++action) {
        const size_t used = strlen(names);

        snprintf(names + used, sizeof names - used, ", %s%s", action->name,
                 action->pressed ? "" : " N");
    }
    tr_session_say(
        session, TR_SAY_RESULT,
        "for a pedal: rt, edt, mix, level_db, input_db, volume_db, tempo, NODE.KEY, or a "
        "key of any node\nfor a switch: toggle-NODE.KEY%s",
        names);
}

tr_status tr_do_learn(tr_session *session, char *arguments, tr_error *error)
{
    const tr_patch *const patch = tr_session_patch(session);
    char shown[TR_MAPPING_TEXT_SIZE];
    tr_param_id ids[TR_MAX_NODES];
    tr_mapping mapping = {0};

    if (!*arguments) {
        list_targets(session);
        return TR_OK;
    }
    if (tr_names_match(arguments, "off")) {
        *session->learning.target = '\0';
        tr_session_say(session, TR_SAY_DONE, "no longer learning");
        return TR_OK;
    }
    if (!session->connection.link->state.has_midi &&
        !tr_sequencer_get_state(session->midi.sequencer)->available) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "MIDI needs JACK, PipeWire or the ALSA sequencer, and none is in use");
    }
    TR_TRY(read_target(session, arguments, &mapping, error));
    tr_mapping_suggest(&mapping, tr_mapping_reach(&mapping, patch, tr_session_rig(session), ids) > 0
                                     ? tr_session_knob(session, ids[0]).value
                                     : (double)NAN);
    session->learning = mapping;
    session->midi.learner.count = 0;
    tr_session_say(session, TR_SAY_CONDITION, "move a controller for %s",
                   tr_mapping_show(&mapping, shown));
    return TR_OK;
}

/* Controllers before notes, then by number and channel. */
static int rank_of(tr_midi_control control)
{
    return (control.is_note * TR_MIDI_NUMBERS + control.number) * (TR_MIDI_CHANNELS + 1) +
           control.channel;
}

/* All that a control moves, separated by commas. Returns `text`. */
static const char *describe(const tr_foot_control *foot, tr_midi_control control, const char *verb,
                            char text[TR_MESSAGE_SIZE])
{
    char shown[TR_MAPPING_TEXT_SIZE];

    tr_midi_control_write(control, "controller ", text);
    for (size_t i = 0; i < foot->mapping_count; ++i) {
        if (rank_of(foot->mappings[i].control) == rank_of(control)) {
            const size_t used = strlen(text);

            snprintf(text + used, TR_MESSAGE_SIZE - used, "%s %s", verb,
                     tr_mapping_show(&foot->mappings[i], shown));
            verb = ",";
        }
    }
    return text;
}

/* The mapped control that ranks next after `last`, which may be NULL; or NULL. */
static const tr_midi_control *control_after(const tr_foot_control *foot,
                                            const tr_midi_control *last)
{
    const tr_midi_control *next = NULL;

    for (size_t i = 0; i < foot->mapping_count; ++i) {
        const int rank = rank_of(foot->mappings[i].control);

        if ((!last || rank > rank_of(*last)) && (!next || rank < rank_of(*next))) {
            next = &foot->mappings[i].control;
        }
    }
    return next;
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
    for (const tr_midi_control *control = control_after(foot, NULL);
         section == TR_MIDI_CONTROLLERS && control; control = control_after(foot, control)) {
        fprintf(stream, "\n%s", describe(foot, *control, ":", line));
    }
    fclose(stream);
    tr_session_say(session, TR_SAY_RESULT, "%s", text && *text ? text + 1 : if_none);
    free(text);
    return TR_OK;
}

/* One of `mapping`, `typed` and `change` says what changes. */
typedef struct {
    tr_task task;
    tr_midi_edit edit;
    tr_mapping mapping;
    char typed[TR_LONGEST_COMMAND + 1];
    tr_set_list_change change;
    char instance[TR_HOST_CLIENT_NAME_SIZE];
    tr_foot_control held;
    tr_foot_control foot;
    tr_error unstored;
} storing;

static tr_status edit_file(void *context, const tr_notices *notices, tr_error *error)
{
    storing *const job = context;

    TR_TRY(tr_midi_file_edit(&job->edit, &job->foot, &job->unstored, error));
    if (job->edit.section == TR_MIDI_SET_LIST) {
        tr_set_list_check(&job->foot, notices);
    }
    return TR_OK;
}

static tr_status switch_pickup(tr_foot_control *foot, const void *context, tr_error *error)
{
    const char *const word = ((const storing *)context)->typed;

    foot->picks_up = !foot->picks_up;
    return *word ? tr_switch_parse(word, &foot->picks_up, error) : TR_OK;
}

/* The session adopts the whole file, with what others have stored in it meanwhile. */
static tr_status adopt(tr_session *session, void *context, tr_status status, tr_error *error)
{
    storing *const job = context;
    char text[TR_MESSAGE_SIZE];

    (void)error;
    TR_TRY(status);
    tr_foot_control_clear_set_list(&session->foot);
    session->foot = job->foot;
    job->foot.set_list_count = 0;
    if (job->edit.section == TR_MIDI_SET_LIST) {
        if (*job->typed) {
            session->program = 0;
            tr_session_say(session, TR_SAY_DONE, "the set list has %zu presets",
                           session->foot.set_list_count);
        }
    } else if (job->edit.apply == switch_pickup) {
        tr_session_say(session, TR_SAY_DONE, "pickup %s", session->foot.picks_up ? "on" : "off");
    } else if (*job->typed) {
        tr_session_say(session, TR_SAY_DONE, "%s is no longer mapped", job->typed);
    } else {
        tr_session_say(session, TR_SAY_DONE, "%s",
                       describe(&session->foot, job->mapping.control, " drives", text));
    }
    session->unstored[job->edit.section] = job->unstored.status != TR_OK;
    if (session->unstored[job->edit.section]) {
        tr_session_say(session, TR_SAY_NOTICE, "this holds only until tailroom ends: %s",
                       job->unstored.message);
    }
    return TR_OK;
}

static void release(void *context)
{
    tr_foot_control_clear_set_list(&((storing *)context)->held);
    tr_foot_control_clear_set_list(&((storing *)context)->foot);
}

static tr_status store(tr_session *session, tr_midi_edit edit, const tr_mapping *mapping,
                       const char *typed, tr_error *error)
{
    static const tr_task_type type = {sizeof(storing), NULL, edit_file, adopt, release};
    storing *const job = tr_task_new(&type, TR_LANE_MIDI_FILE);

    if (job) {
        job->edit = edit;
        job->edit.instance = memcpy(job->instance, session->instance, sizeof job->instance);
        job->change = edit.context ? *(const tr_set_list_change *)edit.context : job->change;
        job->edit.context = job;
        job->mapping = mapping ? *mapping : job->mapping;
        snprintf(job->typed, sizeof job->typed, "%s", typed);
        for (tr_midi_section section = 0; section < TR_MIDI_SECTIONS; ++section) {
            if (session->unstored[section]) {
                tr_midi_section_copy(&job->held, &session->foot, section);
                job->edit.held[section] = &job->held;
            }
        }
    }
    return tr_session_start(session, job, error);
}

static tr_status add_mapping(tr_foot_control *foot, const void *context, tr_error *error)
{
    return tr_foot_control_assign(foot, &((const storing *)context)->mapping, error);
}

tr_status tr_do_map(tr_session *session, char *arguments, tr_error *error)
{
    const char *rest = tr_trim(arguments);
    tr_mapping mapping = {0};

    if (!*rest) {
        return show(session, TR_MIDI_CONTROLLERS, "no controller is mapped", error);
    }
    TR_TRY(tr_midi_control_take(&rest, &mapping.control, error));
    if (!*rest) {
        return tr_fail(error, TR_ERR_VALUE, "'map' needs a target too, such as mix or bypass");
    }
    TR_TRY(read_target(session, rest, &mapping, error));
    return store(session, (tr_midi_edit){TR_MIDI_CONTROLLERS, .apply = add_mapping}, &mapping, "",
                 error);
}

static tr_status remove_mappings(tr_foot_control *foot, const void *context, tr_error *error)
{
    const char *const typed = ((const storing *)context)->typed;
    const char *target = typed;
    tr_midi_control control;
    const bool has_control = tr_midi_control_take(&target, &control, NULL) == TR_OK;

    if (tr_foot_control_unmap(foot, has_control ? &control : NULL, *target ? target : NULL) == 0) {
        return tr_fail(error, TR_ERR_VALUE, "'%.80s' is not mapped; 'map' shows what is", typed);
    }
    return TR_OK;
}

tr_status tr_do_unmap(tr_session *session, char *arguments, tr_error *error)
{
    return store(session, (tr_midi_edit){TR_MIDI_CONTROLLERS, .apply = remove_mappings}, NULL,
                 tr_trim(arguments), error);
}

tr_status tr_do_pickup(tr_session *session, char *arguments, tr_error *error)
{
    return store(session, (tr_midi_edit){TR_MIDI_CONTROLLERS, .apply = switch_pickup}, NULL,
                 arguments, error);
}

static tr_status replace_set_list(tr_foot_control *foot, const void *context, tr_error *error)
{
    return tr_set_list_parse(foot, ((const storing *)context)->typed, error);
}

static tr_status change_set_list(tr_foot_control *foot, const void *context, tr_error *error)
{
    return tr_set_list_apply(foot, &((const storing *)context)->change, error);
}

tr_status tr_store_set_list_change(tr_session *session, const tr_set_list_change *change,
                                   tr_error *error)
{
    return store(session, (tr_midi_edit){TR_MIDI_SET_LIST, change_set_list, .context = change},
                 NULL, "", error);
}

tr_status tr_do_setlist(tr_session *session, char *arguments, tr_error *error)
{
    if (!*tr_trim(arguments)) {
        return show(session, TR_MIDI_SET_LIST,
                    "there is no set list, so programs select from all presets", error);
    }
    return store(session, (tr_midi_edit){TR_MIDI_SET_LIST, .apply = replace_set_list}, NULL,
                 arguments, error);
}

tr_status tr_do_midi_channel(tr_session *session, char *arguments, tr_error *error)
{
    TR_TRY(tr_midi_channel_parse(arguments, &session->midi.channel, error));
    session->last_run.chosen |= TR_SETTING(TR_SETTING_CHANNEL);
    tr_session_say(session, TR_SAY_DONE, "MIDI channel %s", arguments);
    return TR_OK;
}
