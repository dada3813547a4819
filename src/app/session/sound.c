#include "app/session/sound.h"

#include "app/session/parameters.h"
#include "app/session/session_state.h"
#include "engine/nodes/convolver.h"
#include "engine/tempo.h"
#include "engine/wiring.h"
#include "files/preset/edit.h"

#include <stdarg.h>
#include <stdlib.h>

void tr_session_say(tr_session *session, tr_tag kind, const char *format, ...)
{
    tr_queue *const queue = &session->queue;
    char *text = NULL;
    va_list values;

    ++queue->changes;
    va_start(values, format);
    if (vasprintf(&text, format, values) >= 0) {
        tr_clients_say(&queue->clients, queue->current ? queue->current->sender : (tr_sender){0},
                       kind, text);
        free(text);
    }
    va_end(values);
}

void tr_session_hear(void *session, const char *notice)
{
    tr_session_say(session, TR_SAY_NOTICE, "%s", notice);
}

tr_status tr_session_list(tr_session *session, void (*write)(const tr_session *, FILE *),
                          const char *if_none, tr_error *error)
{
    char *text = NULL;
    size_t size = 0;
    FILE *const list = open_memstream(&text, &size);

    if (!list) {
        return tr_fail_memory(error);
    }
    write(session, list);
    fclose(list);
    tr_session_say(session, TR_SAY_RESULT, "%s", text && *text ? text + 1 : if_none);
    free(text);
    return TR_OK;
}

const tr_sound *tr_session_sound(const tr_session *session)
{
    return &session->history.now[TR_SLOT_EFFECT];
}

const tr_sound *tr_session_song(const tr_session *session)
{
    return tr_history_kept(&session->history, TR_SLOT_EFFECT);
}

const tr_patch *tr_session_patch(const tr_session *session)
{
    return tr_session_sound(session)->patch;
}

tr_status tr_session_find(const tr_session *session, const char *name, tr_param_id *id,
                          tr_error *error)
{
    return tr_parameter_find(tr_session_patch(session), &session->rig, name, id, error);
}

const char *tr_session_name(const tr_session *session, tr_param_id id,
                            char name[TR_PARAM_NAME_SIZE])
{
    const tr_slot slot = tr_parameter_slot(&id);
    const tr_patch *const patch = session->history.now[slot].patch;
    char own[TR_PARAM_NAME_SIZE];

    snprintf(name, TR_PARAM_NAME_SIZE, "%s%.*s", slot == TR_SLOT_AMP ? TR_AMP_PREFIX : "",
             (int)(TR_PARAM_NAME_SIZE - sizeof TR_AMP_PREFIX),
             id.node == TR_RIG ? tr_rig_params[id.index].key : tr_patch_param_name(patch, id, own));
    return name;
}

tr_knob tr_session_knob(const tr_session *session, tr_param_id id)
{
    return tr_parameter_knob(tr_session_patch(session), &session->rig, id);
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
        if (tr_sound_is_named(now, foot->set_list[i].name)) {
            return i + 1;
        }
    }
    return 0;
}

static tr_status play_slot(tr_session *session, tr_slot slot, tr_error *error)
{
    tr_sound *const now = &session->history.now[slot];
    const bool is_edit = now->id == session->playing_ids[slot];
    const double bpm = session->rig.values[TR_RIG_TEMPO];

    /* The baseline follows too, since a tempo is no edit of the preset. */
    if (now->tempo_bpm != bpm) {
        tr_patch_follow_tempo(now->patch, bpm);
        tr_patch_follow_tempo(now->baseline, bpm);
        now->tempo_bpm = bpm;
    }
    if (slot < TR_RIG_SLOTS) {
        session->rig.patches[slot] = now->patch->node_count > 0 ? now->patch : NULL;
    }
    session->playing_ids[slot] = now->id;
    if (!session->link) {
        return TR_OK;
    }
    if (!is_edit && slot == TR_SLOT_EFFECT) {
        tr_monitor_restart(&session->monitor);
    }
    return (is_edit ? tr_player_edit : tr_player_load)(session->link->player, slot, now->patch,
                                                       error);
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
    tr_patch *const patch = session->history.now[TR_SLOT_EFFECT].patch;
    bool held = false;

    if (tr_patch_can_hold(patch, &held) && held) {
        tr_patch_release_holds(patch);
        tr_session_play(session, NULL);
    }
}

/* The engine's mute has other causes too, so the connection sets it. */
void tr_session_set_rig(tr_session *session, tr_rig_param param, double value)
{
    session->rig.values[param] = value;
    session->last_run.chosen |= TR_RIG_SETTING(param);
    if (session->link && param != TR_RIG_MUTE) {
        tr_player_set(session->link->player, (tr_param_id){TR_RIG, param}, value);
    }
}

void tr_session_choose(tr_session *session, tr_slot slot)
{
    if (!session->history.before_preview[slot].patch) {
        session->last_run.chosen |= slot < TR_RIG_SLOTS ? TR_RIG_SETTING(slot) : TR_SOUND_SETTINGS;
    }
}

typedef struct {
    tr_task task;
    tr_slot slot;
    tr_patch *edited;
    tr_gesture gesture;
    char done[TR_MESSAGE_SIZE];

    /* Of one that waits for files. */
    unsigned sound;
    tr_patch *before;
} patch_edit;

/* A new node follows the tempo. An edit that changes nothing is no step to undo. */
static tr_status play_edit(tr_session *session, patch_edit *edit, tr_error *error)
{
    const tr_patch *const before = session->history.now[edit->slot].patch;
    tr_patch *const edited = edit->edited;

    if (!tr_wiring_aligns(edited, before)) {
        tr_patch_follow_tempo(edited, session->rig.values[TR_RIG_TEMPO]);
    }
    if (!tr_patches_agree(edited, before, TR_ALL_CHANGES)) {
        edit->edited = NULL;
        TR_TRY(tr_history_edit(&session->history, edit->slot, edited, edit->gesture, error));
        TR_TRY(tr_session_play(session, error));
        tr_session_choose(session, edit->slot);
    }
    tr_session_say(session, TR_SAY_DONE, "%s", edit->done);
    return TR_OK;
}

static tr_status read_files(void *context, const tr_notices *notices, tr_error *error)
{
    return tr_edit_finish(((patch_edit *)context)->edited, notices, error);
}

/* What was turned while the files were read stays so. */
static tr_status finish_edit(tr_session *session, void *context, tr_status status, tr_error *error)
{
    patch_edit *const edit = context;
    const tr_sound *const sound = &session->history.now[edit->slot];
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
    return play_edit(session, edit, error);
}

static void release_edit(void *context)
{
    tr_patch_free(((patch_edit *)context)->before);
    tr_patch_free(((patch_edit *)context)->edited);
}

tr_status tr_session_draft(tr_session *session, tr_slot slot, tr_patch **draft, tr_error *error)
{
    tr_patch_free(session->draft);
    session->draft_slot = slot;
    *draft = session->draft = tr_patch_copy(session->history.now[slot].patch);
    return *draft ? TR_OK : tr_fail_memory(error);
}

tr_status tr_session_commit(tr_session *session, tr_gesture gesture, tr_error *error,
                            const char *format, ...)
{
    static const tr_task_type type = {sizeof(patch_edit), read_files, release_edit,
                                      .finish = finish_edit};
    patch_edit edit = {.slot = session->draft_slot, session->draft, gesture};
    const tr_sound *const now = &session->history.now[edit.slot];
    bool has_unread_files = false;
    va_list values;

    session->draft = NULL;
    va_start(values, format);
    vsnprintf(edit.done, sizeof edit.done, format, values);
    va_end(values);
    for (size_t i = 0; i < edit.edited->node_count; ++i) {
        has_unread_files |=
            edit.edited->nodes[i].type == &tr_convolver_node && !edit.edited->nodes[i].ir;
    }
    if (has_unread_files && (edit.before = tr_patch_copy(now->patch))) {
        edit.sound = tr_sound_address(now);
        return tr_queue_start(&session->queue, &type, TR_LANE_EDIT, &edit, error);
    }

    tr_status status =
        has_unread_files ? tr_fail_memory(error) : read_files(&edit, &session->notices, error);

    status = status == TR_OK ? play_edit(session, &edit, error) : status;
    release_edit(&edit);
    return status;
}

/* Delays that a pedal has moved since the last tempo follow again, even if this one is the same. */
static tr_status set_tempo(tr_session *session, double bpm, tr_error *error)
{
    tr_session_set_rig(session, TR_RIG_TEMPO, bpm);
    session->history.now[TR_SLOT_EFFECT].tempo_bpm = 0.0;
    session->parts_by_hand |= session->queue.current ? TR_SONG_PART(TR_RIG_TEMPO) : 0;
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
        tr_wiring_counterpart(edited, beats, session->history.now[slot].baseline);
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
    const char *const shown = isnan(value) ? "auto" : tr_patch_show_number(param, value, number);
    tr_patch *draft = NULL;

    tr_session_name(session, id, name);
    if (id.node == TR_RIG && id.index == TR_RIG_TEMPO) {
        return set_tempo(session, value, error);
    }
    if (id.node == TR_RIG) {
        tr_session_set_rig(session, (tr_rig_param)id.index, value);
        tr_session_say(session, TR_SAY_DONE, "%s %s", name, shown);
        return TR_OK;
    }

    const tr_slot slot = tr_parameter_slot(&id);

    TR_TRY(tr_session_draft(session, slot, &draft, error));
    TR_TRY(tr_edit_assign(draft, id, &(tr_value){.number = value}, session->history.now[slot].patch,
                          error));
    keep_time(session, slot, draft, id, gesture);
    if (tr_param_is_beats(param)) {
        tr_patch_follow_tempo(draft, session->rig.values[TR_RIG_TEMPO]);
    }
    gesture.is_hold = param->change == TR_CHANGE_HOLD;
    return tr_session_commit(session, gesture, error, "%s %s", name, shown);
}

tr_status tr_session_load(tr_session *session, tr_slot slot, tr_sound *sound, unsigned previewer,
                          tr_error *error)
{
    TR_TRY(tr_history_load(&session->history, slot, sound, previewer, error));
    tr_session_choose(session, slot);
    return tr_session_play(session, error);
}

bool tr_preview_end(tr_session *session, unsigned client, bool keep)
{
    const tr_task *const loading = session->queue.lanes[TR_LANE_PREVIEW];
    bool any = false;

    if (loading && loading->client == client) {
        tr_queue_drop(&session->queue, TR_LANE_PREVIEW, NULL);
    }
    for (tr_slot slot = 0; client != TR_NO_CLIENT && slot < TR_SLOTS; ++slot) {
        if (session->history.previewers[slot] == client) {
            any = true;
            tr_history_end_preview(&session->history, slot, keep);
            if (keep) {
                tr_session_choose(session, slot);
            }
        }
    }
    if (any) {
        tr_session_play(session, NULL);
    }
    return any;
}

tr_patch *tr_patch_copy_thawed(const tr_patch *patch)
{
    tr_patch *const copy = tr_patch_copy(patch);

    if (copy) {
        tr_patch_release_holds(copy);
    }
    return copy;
}
