/* Commands for MIDI mappings and the set list. */
#include "app/commands/commands.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/names.h"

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

static void list_targets(const tr_session *session, FILE *list)
{
    (void)session;
    fputs("\nfor a pedal: rt, edt, mix, level_db, input_db, volume_db, tempo, NODE.KEY, or a key "
          "of any node"
          "\nfor a switch: toggle-NODE.KEY",
          list);
    for (const char *const *action = tr_foot_actions; *action; ++action) {
        fprintf(list, ", %s%s", *action, action[1] ? "" : " N");
    }
}

tr_status tr_do_learn(tr_session *session, tr_request *request, tr_error *error)
{
    const tr_patch *const patch = tr_session_patch(session);
    char shown[TR_MAPPING_TEXT_SIZE];
    tr_param_id ids[TR_MAX_NODES];
    tr_mapping mapping = {0};

    if (!*request->words) {
        return tr_session_list(session, list_targets, "", error);
    }
    if (tr_names_match(request->words, "off")) {
        *session->learning.target = '\0';
        tr_session_say(session, TR_SAY_DONE, "no longer learning");
        return TR_OK;
    }
    if (!session->link->state.has_midi &&
        !tr_sequencer_get_state(session->midi.sequencer)->available) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "MIDI needs JACK, PipeWire or the ALSA sequencer, and none is in use");
    }
    TR_TRY(read_target(session, request->words, &mapping, error));
    tr_mapping_suggest(&mapping, tr_mapping_reach(&mapping, patch, &session->rig, ids) > 0
                                     ? tr_session_knob(session, ids[0]).value
                                     : (double)NAN);
    session->learning = mapping;
    session->midi.learner.count = 0;
    tr_session_say(session, TR_SAY_CONDITION, "move a controller for %s",
                   tr_mapping_write(&mapping, TR_FOR_PEOPLE, shown));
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
                     tr_mapping_write(&foot->mappings[i], TR_FOR_PEOPLE, shown));
            verb = ",";
        }
    }
    return text;
}

static void list_mappings(const tr_session *session, FILE *list)
{
    const tr_foot_control *const foot = &session->foot;
    const tr_midi_control *by_rank[2 * TR_MIDI_NUMBERS * (TR_MIDI_CHANNELS + 1)] = {0};
    char line[TR_MESSAGE_SIZE];

    for (size_t i = 0; i < foot->mapping_count; ++i) {
        by_rank[rank_of(foot->mappings[i].control)] = &foot->mappings[i].control;
    }
    for (size_t rank = 0; rank < TR_COUNT(by_rank); ++rank) {
        if (by_rank[rank]) {
            fprintf(list, "\n%s", describe(foot, *by_rank[rank], ":", line));
        }
    }
}

static void list_programs(const tr_session *session, FILE *list)
{
    for (size_t i = 0; i < session->foot.set_list_count; ++i) {
        if (*session->foot.set_list[i].name) {
            fprintf(list, "\nprogram %zu: %s", i + 1, session->foot.set_list[i].name);
        }
    }
}

typedef struct {
    tr_task task;
    tr_foot_edit edit;
    char instance[TR_HOST_CLIENT_NAME_SIZE];
    tr_foot_control foot;
    tr_error unstored;
} storing;

static tr_status edit_file(void *context, const tr_notices *notices, tr_error *error)
{
    storing *const job = context;

    TR_TRY(tr_midi_file_edit(job->instance, &job->edit, &job->foot, &job->unstored, error));
    if (job->edit.kind >= TR_FOOT_SET_LIST) {
        tr_set_list_check(&job->foot, notices);
    }
    return TR_OK;
}

/* The session adopts the whole file, with what others have stored in it meanwhile. */
static void adopt(tr_session *session, void *context)
{
    const storing *const job = context;
    tr_foot_control *const foot = &session->foot;
    char text[TR_MESSAGE_SIZE];

    *foot = job->foot;
    if (job->edit.kind == TR_FOOT_SET_LIST) {
        session->program = 0;
        tr_session_say(session, TR_SAY_DONE, "the set list has %zu presets", foot->set_list_count);
    } else if (job->edit.kind == TR_FOOT_PICKUP) {
        tr_session_say(session, TR_SAY_DONE, "pickup %s", foot->picks_up ? "on" : "off");
    } else if (job->edit.kind == TR_FOOT_UNMAP) {
        tr_session_say(session, TR_SAY_DONE, "%s is no longer mapped", job->edit.typed);
    } else if (job->edit.kind == TR_FOOT_MAP) {
        tr_session_say(session, TR_SAY_DONE, "%s",
                       describe(foot, job->edit.mapping.control, " drives", text));
    }
    if (job->unstored.status != TR_OK) {
        tr_session_say(session, TR_SAY_NOTICE, "this holds only until tailroom ends: %s",
                       job->unstored.message);
    }
}

/* What the file could not take is carried from each edit to the next. */
static void hand_over(tr_session *session, void *context)
{
    storing *const job = context;

    memcpy(job->instance, session->instance, sizeof job->instance);
    job->foot = session->foot;
}

tr_status tr_foot_store(tr_session *session, const tr_foot_edit *edit, tr_error *error)
{
    static const tr_task_type type = {sizeof(storing), edit_file, .begin = hand_over, adopt};

    return tr_queue_start(&session->queue, &type, TR_LANE_MIDI_FILE, &(storing){.edit = *edit},
                          error);
}

tr_status tr_do_map(tr_session *session, tr_request *request, tr_error *error)
{
    const char *rest = request->words;
    tr_foot_edit edit = {.kind = TR_FOOT_MAP};

    if (!*rest) {
        return tr_session_list(session, list_mappings, "no controller is mapped", error);
    }
    TR_TRY(tr_midi_control_take(&rest, &edit.mapping.control, error));
    if (!*rest) {
        return tr_fail(error, TR_ERR_VALUE, "'map' needs a target too, such as mix or bypass");
    }
    TR_TRY(read_target(session, rest, &edit.mapping, error));
    return tr_foot_store(session, &edit, error);
}

tr_status tr_do_foot_edit(tr_session *session, tr_request *request, tr_error *error)
{
    tr_foot_edit edit = {.kind = (tr_foot_edit_kind)request->command->variant};

    if (edit.kind == TR_FOOT_SET_LIST && !*request->words) {
        return tr_session_list(session, list_programs,
                               "there is no set list, so programs select from all presets", error);
    }
    snprintf(edit.typed, sizeof edit.typed, "%s", request->words);
    return tr_foot_store(session, &edit, error);
}

tr_status tr_do_midi_channel(tr_session *session, tr_request *request, tr_error *error)
{
    TR_TRY(tr_midi_channel_parse(request->words, &session->midi.channel, error));
    session->last_run.chosen |= TR_SETTING(TR_SETTING_CHANNEL);
    tr_session_say(session, TR_SAY_DONE, "MIDI channel %s", request->words);
    return TR_OK;
}
