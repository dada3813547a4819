/* Commands that edit the sound being played, and set the rig. */
#include "app/commands/command_actions.h"

#include "base/maths.h"
#include "base/names.h"
#include "engine/tempo.h"
#include "engine/wiring.h"
#include "files/preset/edit.h"

#include <string.h>

static const tr_range STEPS = {TR_UNIT_COUNT, -1000, 1000};

static void confirm(tr_session *session, tr_param_id id)
{
    const tr_patch *const patch = session->history.now.patch;
    const tr_knob knob = tr_parameter_knob(patch, &session->connection.rig, id);
    char name[TR_PARAM_NAME_SIZE];
    char value[TR_QUANTITY_SIZE];

    tr_session_say(session, TR_SAY_DONE, "%s %s", tr_parameter_name(patch, id, name),
                   knob.turnable ? tr_patch_show_number(knob.param, knob.value, value) : "is set");
}

/* Takes `edited` over. An edit that changes nothing is no step to undo. */
static tr_status commit(tr_session *session, tr_patch *edited, tr_param_id id, tr_error *error)
{
    if (tr_param_is_beats(tr_patch_param(edited, id))) {
        tr_patch_follow_tempo(edited, session->connection.rig.values[TR_RIG_TEMPO]);
    }
    if (tr_patches_agree(edited, session->history.now.patch, TR_ALL_CHANGES)) {
        tr_patch_free(edited);
    } else {
        TR_TRY(tr_history_edit(&session->history, edited, id, session->command_s, error));
        TR_TRY(tr_session_play(session, error));
    }
    confirm(session, id);
    return TR_OK;
}

/* Frees `edited` unless it is played. `status` is that of editing it. */
static tr_status finish(tr_session *session, tr_patch *edited, tr_param_id id, tr_status status,
                        tr_error *error)
{
    if (status == TR_OK) {
        status = tr_session_finish_patch(session, edited, error);
    }
    if (status != TR_OK) {
        tr_patch_free(edited);
        return status;
    }
    return commit(session, edited, id, error);
}

/* Delays that were set by hand since the last tempo follow again, even if this one is the same. */
static tr_status set_tempo(tr_session *session, double bpm, tr_error *error)
{
    tr_connection_set_rig(&session->connection, TR_RIG_TEMPO, bpm);
    session->rig_chosen = true;
    session->history.now.tempo_bpm = 0.0;
    if (bpm > 0.0) {
        tr_session_say(session, TR_SAY_DONE, "%.4g beats a minute", bpm);
    } else {
        tr_session_tell(session, TR_SAY_DONE,
                        "tempo off: a preset that is loaded keeps its own delays");
    }
    return isnan(tr_patch_own_tempo(session->history.now.patch)) ? TR_OK
                                                                 : tr_session_play(session, error);
}

tr_status tr_do_turn(tr_session *session, tr_param_id id, double value, tr_error *error)
{
    const tr_patch *const patch = session->history.now.patch;

    if (id.node == TR_RIG && id.index == TR_RIG_TEMPO) {
        return set_tempo(session, value, error);
    }
    if (id.node == TR_RIG) {
        tr_connection_set_rig(&session->connection, (tr_rig_param)id.index, value);
        session->rig_chosen = true;
    } else if (tr_patch_param(patch, id)->change == TR_CHANGE_REBUILD ||
               tr_param_is_beats(tr_patch_param(patch, id))) {
        tr_patch *const edited = tr_patch_copy(patch);
        const tr_status status =
            edited ? tr_edit_assign(edited, id, &(tr_value){.number = value}, patch, error)
                   : tr_fail_memory(error);

        return finish(session, edited, id, status, error);
    } else if (!tr_numbers_equal(value, tr_patch_value(patch, id)->number)) {
        TR_TRY(tr_history_turn(&session->history, id, value, session->command_s, error));
        tr_player_set(session->connection.player, id, value);
        session->sound_chosen = true;
    }
    confirm(session, id);
    return TR_OK;
}

static tr_status set_from_text(tr_session *session, const char *name, char *text, tr_error *error)
{
    double number = 0.0;
    tr_param_id id;

    TR_TRY(tr_parameter_find(session->history.now.patch, name, &id, error));
    if (id.node == TR_RIG && id.index == TR_RIG_CABINET) {
        return tr_do_cab(session, text, error);
    }
    if (id.node == TR_RIG) {
        TR_TRY(tr_rig_parse((tr_rig_param)id.index, text, &number, error));
        return tr_do_turn(session, id, number, error);
    }

    tr_patch *const edited = tr_patch_copy(session->history.now.patch);
    tr_status status = edited ? tr_edit_set(edited, name, text, &id, error) : tr_fail_memory(error);

    status = status == TR_OK ? tr_session_finish_patch(session, edited, error) : status;
    status = status == TR_OK ? tr_edit_check_reach(edited, id, &session->notices, error) : status;
    if (status != TR_OK) {
        tr_patch_free(edited);
        return status;
    }
    return commit(session, edited, id, error);
}

tr_status tr_do_set(tr_session *session, char *arguments, tr_error *error)
{
    char *const end = arguments + strcspn(arguments, " \t=");
    char *value = end + strspn(end, " \t");
    const bool has_value = *value != '\0';

    value += *value == '=';
    *end = '\0';
    if (!has_value) {
        return tr_fail(error, TR_ERR_VALUE, "'set %.80s' needs a value", arguments);
    }
    return set_from_text(session, arguments, tr_unquote_name(tr_trim(value)), error);
}

tr_status tr_do_step(tr_session *session, char *arguments, tr_error *error)
{
    const tr_patch *const patch = session->history.now.patch;
    const char *const name = tr_take_word(&arguments);
    double steps = 0.0;
    tr_param_id id;

    TR_TRY(tr_parameter_find(patch, name, &id, error));
    TR_TRY(tr_quantity_parse(arguments, STEPS, &steps, error));

    const tr_knob knob = tr_parameter_knob(patch, &session->connection.rig, id);

    if (!knob.turnable) {
        return tr_fail(error, TR_ERR_VALUE, "%s cannot be turned: %s", name, knob.cause);
    }
    return tr_do_turn(session, id, tr_knob_stepped(&knob, (int)steps), error);
}

tr_status tr_do_reset(tr_session *session, char *arguments, tr_error *error)
{
    const tr_sound *const now = &session->history.now;
    tr_param_id id;

    TR_TRY(tr_parameter_find(now->patch, arguments, &id, error));
    if (id.node == TR_RIG) {
        return id.index == TR_RIG_CABINET ? tr_do_cab(session, (char[]){"none"}, error)
                                          : tr_do_turn(session, id, 0.0, error);
    }

    /* A node that was added since goes back to the key's default. */
    const tr_value *const loaded = tr_wiring_counterpart(now->patch, id, now->baseline);
    const tr_value initial = {.number = tr_patch_param(now->patch, id)->initial};
    const tr_patch *const lender =
        tr_wiring_aligns(now->patch, now->baseline) ? now->baseline : now->patch;
    tr_patch *const edited = tr_patch_copy(now->patch);
    const tr_status status =
        edited ? tr_edit_assign(edited, id, loaded ? loaded : &initial, lender, error)
               : tr_fail_memory(error);

    /* A reset is a step of its own, even straight after a turn. */
    session->history.last_edit_s = -HUGE_VAL;
    return finish(session, edited, id, status, error);
}

tr_status tr_do_undo(tr_session *session, tr_error *error)
{
    if (!tr_history_undo(&session->history)) {
        return tr_fail(error, TR_ERR_VALUE, "there is nothing to undo");
    }
    tr_session_tell(session, TR_SAY_DONE, "undone");
    return tr_session_play(session, error);
}

tr_status tr_do_redo(tr_session *session, tr_error *error)
{
    if (!tr_history_redo(&session->history)) {
        return tr_fail(error, TR_ERR_VALUE, "there is nothing to redo");
    }
    tr_session_tell(session, TR_SAY_DONE, "redone");
    return tr_session_play(session, error);
}

tr_status tr_do_compare(tr_session *session, tr_error *error)
{
    TR_TRY(tr_history_compare(&session->history, error));
    tr_session_say(session, TR_SAY_DONE, "playing %s: %s", session->history.comparing ? "B" : "A",
                   session->history.now.patch->name);
    return tr_session_play(session, error);
}
