#include "app/session/sound.h"

#include "app/session/parameters.h"
#include "app/session/session_state.h"
#include "base/names.h"
#include "engine/nodes/convolver.h"
#include "engine/tempo.h"
#include "engine/wiring.h"
#include "files/preset/edit.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void tr_session_say(tr_session *session, tr_tag kind, const char *format, ...)
{
    char *text = NULL;
    va_list values;

    va_start(values, format);
    if (vasprintf(&text, format, values) >= 0) {
        tr_queue_say(&session->queue, kind, text);
        free(text);
    }
    va_end(values);
}

const tr_request *tr_session_request(const tr_session *session)
{
    return session->queue.current;
}

tr_status tr_session_start(tr_session *session, void *task, tr_error *error)
{
    return task ? tr_queue_start(&session->queue, task, error) : tr_fail_memory(error);
}

const tr_task *tr_session_task(const tr_session *session, tr_lane lane)
{
    return tr_queue_task(&session->queue, lane);
}

bool tr_session_is_raw(const tr_session *session)
{
    return session->raw;
}

tr_history *tr_session_history(tr_session *session)
{
    return &session->history;
}

const tr_sound *tr_session_sound(const tr_session *session)
{
    return &session->history.sides[session->history.side].now;
}

const tr_sound *tr_session_song(const tr_session *session)
{
    return tr_history_kept(&session->history, TR_SLOT_EFFECT);
}

const tr_patch *tr_session_patch(const tr_session *session)
{
    return tr_session_sound(session)->patch;
}

const tr_sound *tr_session_sound_in(const tr_session *session, tr_slot slot)
{
    return slot < TR_RIG_SLOTS ? &session->history.rig[slot] : tr_session_sound(session);
}

const tr_rig *tr_session_rig(const tr_session *session)
{
    return &session->connection.rig;
}

tr_status tr_session_find(const tr_session *session, const char *name, tr_param_id *id,
                          tr_error *error)
{
    return tr_parameter_find(tr_session_patch(session), tr_session_rig(session), name, id, error);
}

const char *tr_session_name(const tr_session *session, tr_param_id id,
                            char name[TR_PARAM_NAME_SIZE])
{
    return tr_parameter_name(tr_session_patch(session), tr_session_rig(session), id, name);
}

tr_knob tr_session_knob(const tr_session *session, tr_param_id id)
{
    return tr_parameter_knob(tr_session_patch(session), &session->connection.rig, id);
}

/* A preset may be in the list twice, so the place that was chosen comes first. */
size_t tr_session_place(const tr_session *session)
{
    const tr_foot_control *const foot = &session->foot;
    const tr_sound *const now = tr_session_song(session);

    if (session->program > 0 && session->program <= foot->set_list_count &&
        session->program_sound == now->id) {
        return session->program;
    }
    for (size_t i = 0; i < foot->set_list_count; ++i) {
        if (tr_sound_is_named(now, foot->set_list[i])) {
            return i + 1;
        }
    }
    return 0;
}

tr_gesture tr_session_gesture(const tr_session *session, tr_param_id id)
{
    return (tr_gesture){id, .time_s = session->queue.current->time_s};
}

/* NULL until the device is opened. */
static tr_player *player_of(const tr_session *session)
{
    return session->connection.link ? session->connection.link->player : NULL;
}

static tr_status play_slot(tr_session *session, tr_slot slot, tr_error *error)
{
    tr_sound *const now = tr_history_in(&session->history, slot);
    const bool is_edit = now->id == session->playing_ids[slot];
    const double bpm = session->connection.rig.values[TR_RIG_TEMPO];

    /* The baseline follows too, since a tempo is no edit of the preset. */
    if (now->tempo_bpm != bpm) {
        tr_patch_follow_tempo(now->patch, bpm);
        tr_patch_follow_tempo(now->baseline, bpm);
        now->tempo_bpm = bpm;
    }
    if (slot < TR_RIG_SLOTS) {
        session->connection.rig.patches[slot] = now->patch->node_count > 0 ? now->patch : NULL;
    }
    session->playing_ids[slot] = now->id;
    if (!player_of(session)) {
        return TR_OK;
    }
    if (!is_edit && slot == TR_SLOT_EFFECT) {
        tr_monitor_restart(&session->connection.monitor);
    }
    return (is_edit ? tr_player_edit : tr_player_load)(player_of(session), slot, now->patch, error);
}

tr_status tr_session_play(tr_session *session, tr_error *error)
{
    tr_status status = TR_OK;

    ++session->queue.changes;
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        const tr_status played = play_slot(session, slot, error);

        status = played == TR_OK ? status : played;
    }
    return status;
}

void tr_session_thaw(tr_session *session)
{
    tr_patch *const patch = tr_history_now(&session->history)->patch;
    bool held = false;

    if (tr_patch_can_hold(patch, &held) && held) {
        tr_patch_release_holds(patch);
        tr_session_play(session, NULL);
    }
}

/* The engine's mute has other causes too, so the connection sets it. */
void tr_session_set_rig(tr_session *session, tr_rig_param param, double value)
{
    session->connection.rig.values[param] = value;
    session->last_run.chosen |= TR_SETTING(TR_SETTING_RIG + param);
    if (player_of(session) && param != TR_RIG_MUTE) {
        tr_player_set(player_of(session), (tr_param_id){TR_RIG, param}, value);
    }
}

void tr_session_choose(tr_session *session, tr_slot slot)
{
    if (!session->history.before_preview[slot].patch) {
        session->last_run.chosen |=
            slot < TR_RIG_SLOTS ? TR_SETTING(TR_SETTING_RIG + slot) : TR_SOUND_SETTINGS;
    }
}

/* A new node follows the tempo. An edit that changes nothing is no step to undo. */
static tr_status commit(tr_session *session, tr_slot slot, tr_patch *edited, tr_gesture gesture,
                        const char *done, tr_error *error)
{
    const tr_patch *const before = tr_session_sound_in(session, slot)->patch;

    if (!tr_wiring_aligns(edited, before)) {
        tr_patch_follow_tempo(edited, session->connection.rig.values[TR_RIG_TEMPO]);
    }
    if (tr_patches_agree(edited, before, TR_ALL_CHANGES)) {
        tr_patch_free(edited);
    } else {
        TR_TRY(tr_history_edit(&session->history, slot, edited, gesture, error));
        TR_TRY(tr_session_play(session, error));
        tr_session_choose(session, slot);
    }
    tr_session_say(session, TR_SAY_DONE, "%s", done);
    return TR_OK;
}

typedef struct {
    tr_task task;
    tr_slot slot;
    unsigned sound;
    tr_patch *before;
    tr_patch *edited;
    tr_gesture gesture;
    char done[TR_MESSAGE_SIZE];
} slow_edit;

static tr_status read_files(void *context, const tr_notices *notices, tr_error *error)
{
    return tr_edit_finish(((slow_edit *)context)->edited, notices, error);
}

/* What was turned while the files were read stays so. */
static tr_status finish_edit(tr_session *session, void *context, tr_status status, tr_error *error)
{
    slow_edit *const edit = context;
    const tr_sound *const sound = tr_session_sound_in(session, edit->slot);
    const tr_patch *const now = sound->patch;
    tr_patch *const edited = edit->edited;
    const bool aligns = tr_wiring_aligns(now, edited);
    tr_param_id id = TR_FIRST_PARAM;

    TR_TRY(status);
    if (edit->sound != tr_sound_address(sound) ||
        !tr_patches_agree(now, edit->before,
                          aligns ? TR_CHANGES(TR_CHANGE_REBUILD) : TR_ALL_CHANGES)) {
        return tr_fail(error, TR_ERR_INTERRUPTED, "the sound changed while the file was read");
    }
    for (bool more = aligns; more; more = tr_patch_next_param(now, &id)) {
        if (!tr_values_equal(tr_patch_value(now, id), tr_patch_value(edit->before, id))) {
            tr_patch_set_number(edited, id, tr_patch_value(now, id)->number);
        }
    }
    edit->edited = NULL;
    return commit(session, edit->slot, edited, edit->gesture, edit->done, error);
}

static void release_edit(void *context)
{
    tr_patch_free(((slow_edit *)context)->before);
    tr_patch_free(((slow_edit *)context)->edited);
}

static bool has_unread_files(const tr_patch *patch)
{
    bool has = false;

    for (size_t i = 0; i < patch->node_count; ++i) {
        has |= patch->nodes[i].type == &tr_convolver_node && !patch->nodes[i].ir;
    }
    return has;
}

tr_status tr_session_edit(tr_session *session, tr_slot slot, tr_patch *edited, tr_status status,
                          tr_gesture gesture, const char *done, tr_error *error)
{
    static const tr_task_type type = {sizeof(slow_edit), NULL, read_files, finish_edit,
                                      release_edit};

    if (status == TR_OK && has_unread_files(edited)) {
        slow_edit *const edit = tr_task_new(&type, TR_LANE_EDIT);

        if (edit && (edit->before = tr_patch_copy(tr_session_sound_in(session, slot)->patch))) {
            edit->slot = slot;
            edit->sound = tr_sound_address(tr_session_sound_in(session, slot));
            edit->edited = edited;
            edit->gesture = gesture;
            snprintf(edit->done, sizeof edit->done, "%s", done);
            return tr_session_start(session, edit, error);
        }
        free(edit);
        status = tr_fail_memory(error);
    }
    status = status == TR_OK ? tr_edit_finish(edited, &session->notices, error) : status;
    if (status != TR_OK) {
        tr_patch_free(edited);
        return status;
    }
    return commit(session, slot, edited, gesture, done, error);
}

/* Delays that a pedal has moved since the last tempo follow again, even if this one is the same. */
static tr_status set_tempo(tr_session *session, double bpm, tr_error *error)
{
    tr_session_set_rig(session, TR_RIG_TEMPO, bpm);
    tr_history_now(&session->history)->tempo_bpm = 0.0;
    if (bpm > 0.0) {
        tr_session_say(session, TR_SAY_DONE, "%.4g beats a minute", bpm);
    } else {
        tr_session_say(session, TR_SAY_DONE,
                       "tempo off: a preset that is loaded keeps its own delays");
    }
    return tr_session_play(session, error);
}

/* A time that is typed or turned stays, as its beats become 0. A reset brings them back. */
static void keep_time(tr_session *session, tr_slot slot, tr_patch *edited, tr_param_id id,
                      tr_gesture gesture)
{
    tr_param_id beats;

    if (gesture.control.node == TR_PEDAL || !tr_patch_find_beats(edited, id, &beats)) {
        return;
    }

    const tr_value *const loaded =
        tr_wiring_counterpart(edited, beats, tr_session_sound_in(session, slot)->baseline);
    const double count = isnan(gesture.time_s) && loaded ? loaded->number : 0.0;
    char name[TR_PARAM_NAME_SIZE];

    if (count == 0.0 && tr_patch_value(edited, beats)->number > 0.0) {
        tr_session_say(
            session, TR_SAY_NOTICE, "this time stays; set %s%s to follow the tempo again",
            slot == TR_SLOT_AMP ? TR_AMP_PREFIX : "", tr_patch_param_name(edited, beats, name));
    }
    tr_patch_set_number(edited, beats, count);
}

tr_status tr_session_set(tr_session *session, tr_param_id id, double value, tr_gesture gesture,
                         tr_error *error)
{
    const tr_param *const param = tr_session_knob(session, id).param;
    char name[TR_PARAM_NAME_SIZE];
    char number[TR_QUANTITY_SIZE];
    char done[TR_MESSAGE_SIZE];

    snprintf(done, sizeof done, "%s %s", tr_session_name(session, id, name),
             isnan(value) ? "auto" : tr_patch_show_number(param, value, number));
    if (id.node == TR_RIG && id.index == TR_RIG_TEMPO) {
        return set_tempo(session, value, error);
    }
    if (id.node == TR_RIG) {
        tr_session_set_rig(session, (tr_rig_param)id.index, value);
        tr_session_say(session, TR_SAY_DONE, "%s", done);
        return TR_OK;
    }

    const tr_slot slot = tr_parameter_slot(&id);
    const tr_patch *const patch = tr_session_sound_in(session, slot)->patch;
    tr_patch *const edited = tr_patch_copy(patch);
    const tr_status status =
        edited ? tr_edit_assign(edited, id, &(tr_value){.number = value}, patch, error)
               : tr_fail_memory(error);

    if (status == TR_OK) {
        keep_time(session, slot, edited, id, gesture);
    }
    if (status == TR_OK && tr_param_is_beats(param)) {
        tr_patch_follow_tempo(edited, session->connection.rig.values[TR_RIG_TEMPO]);
    }
    gesture.is_hold = param->change == TR_CHANGE_HOLD;
    return tr_session_edit(session, slot, edited, status, gesture, done, error);
}

tr_status tr_session_load(tr_session *session, tr_slot slot, tr_sound *sound, unsigned previewer,
                          tr_error *error)
{
    TR_TRY(tr_history_load(&session->history, slot, sound, previewer != TR_NO_CLIENT, error));
    session->previewers[slot] = previewer;
    tr_session_choose(session, slot);
    return tr_session_play(session, error);
}

void tr_preview_end(tr_session *session, unsigned client, bool keep)
{
    const tr_task *const loading = tr_queue_task(&session->queue, TR_LANE_PREVIEW);

    if (loading && loading->client == client) {
        tr_queue_drop(&session->queue, TR_LANE_PREVIEW, NULL);
    }
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        if (session->previewers[slot] == client) {
            session->previewers[slot] = TR_NO_CLIENT;
            tr_history_end_preview(&session->history, slot, keep);
            if (keep) {
                tr_session_choose(session, slot);
            }
        }
    }
    tr_session_play(session, NULL);
}
