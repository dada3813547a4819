/* Commands that set a value of the sound or the rig. */
#include "app/commands/command_actions.h"
#include "app/commands/command_text.h"
#include "app/session/parameters.h"
#include "app/session/sound.h"
#include "base/names.h"
#include "engine/wiring.h"
#include "files/preset/edit.h"

#include <stdio.h>
#include <string.h>

static const tr_range STEPS = {TR_UNIT_COUNT, -1000, 1000};

static bool is_number(const tr_param *param)
{
    return param->kind != TR_PARAM_LIST && param->kind != TR_PARAM_FILE;
}

static void say_notice(void *session, const char *message)
{
    tr_session_say(session, TR_SAY_NOTICE, "%s", message);
}

static tr_status fill_slot(tr_session *session, tr_param_id id, char *source, tr_error *error)
{
    return (id.index == TR_RIG_AMP ? tr_do_amp : tr_do_cab)(session, source, error);
}

/* Takes `edited` over, which has the new value of `id` if `status` is TR_OK. */
static tr_status apply(tr_session *session, tr_patch *edited, tr_status status, tr_param_id id,
                       tr_gesture gesture, tr_error *error)
{
    tr_param_id own = id;
    const tr_slot slot = tr_parameter_slot(&own);
    char name[TR_PARAM_NAME_SIZE];
    char done[TR_MESSAGE_SIZE] = "";

    if (status == TR_OK && is_number(tr_patch_param(edited, own)) &&
        tr_wiring_aligns(edited, tr_session_sound_in(session, slot)->patch)) {
        const double number = tr_patch_value(edited, own)->number;

        tr_patch_free(edited);
        return tr_session_set(session, id, number, gesture, error);
    }
    snprintf(done, sizeof done, "%s is set", tr_session_name(session, id, name));
    return tr_session_edit(session, slot, edited, status, gesture, done, error);
}

static tr_status set_from_text(tr_session *session, const char *name, char *text, tr_error *error)
{
    tr_slot slot = TR_SLOT_EFFECT;
    double number = 0.0;
    tr_param_id id;
    tr_param_id own;

    TR_TRY(tr_session_find(session, name, &id, error));
    if (id.node == TR_RIG && id.index < TR_RIG_SLOTS) {
        return fill_slot(session, id, text, error);
    }

    /* The client could not know that this value is no name, and so may have left a comment. */
    text = tr_unquote_name(tr_session_knob(session, id).param->kind == TR_PARAM_FILE
                               ? text
                               : tr_cut_comment(text, false));
    if (id.node == TR_RIG) {
        TR_TRY(tr_rig_parse((tr_rig_param)id.index, text, &number, error));
        return tr_session_set(session, id, number, TR_LONE_EDIT, error);
    }
    TR_TRY(tr_name_slot(tr_session_patch(session), tr_session_rig(session), &name, &slot, error));

    tr_patch *const edited = tr_patch_copy(tr_session_sound_in(session, slot)->patch);
    tr_status status =
        edited ? tr_edit_set(edited, name, text, &own, error) : tr_fail_memory(error);

    if (status == TR_OK) {
        status = tr_edit_check_reach(edited, own, &(tr_notices){say_notice, session}, error);
    }
    return apply(session, edited, status, id, tr_session_gesture(session, id), error);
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
    return set_from_text(session, arguments, tr_trim(value), error);
}

tr_status tr_do_step(tr_session *session, char *arguments, tr_error *error)
{
    const char *const name = tr_take_word(&arguments);
    double steps = 0.0;
    tr_param_id id;

    TR_TRY(tr_session_find(session, name, &id, error));
    TR_TRY(tr_quantity_parse(arguments, STEPS, &steps, error));

    const tr_knob knob = tr_session_knob(session, id);

    if (!knob.turnable) {
        return tr_fail(error, TR_ERR_VALUE, "%s cannot be turned: %s", name, knob.cause);
    }
    return tr_session_set(session, id, tr_knob_stepped(&knob, (int)steps),
                          tr_session_gesture(session, id), error);
}

/* A reset is a step of its own, even straight after a turn. */
tr_status tr_do_reset(tr_session *session, char *arguments, tr_error *error)
{
    tr_param_id id;

    TR_TRY(tr_session_find(session, arguments, &id, error));
    if (id.node == TR_RIG) {
        return id.index < TR_RIG_SLOTS
                   ? fill_slot(session, id, (char[]){"none"}, error)
                   : tr_session_set(session, id, tr_rig_params[id.index].initial, TR_LONE_EDIT,
                                    error);
    }

    tr_param_id own = id;
    const tr_sound *const now = tr_session_sound_in(session, tr_parameter_slot(&own));

    /* A node that was added since goes back to the key's default. */
    const tr_value *const loaded = tr_wiring_counterpart(now->patch, own, now->baseline);
    const tr_value initial = {.number = tr_patch_param(now->patch, own)->initial};
    const tr_patch *const lender =
        tr_wiring_aligns(now->patch, now->baseline) ? now->baseline : now->patch;
    tr_patch *const edited = tr_patch_copy(now->patch);
    const tr_status status =
        edited ? tr_edit_assign(edited, own, loaded ? loaded : &initial, lender, error)
               : tr_fail_memory(error);

    return apply(session, edited, status, id, TR_LONE_EDIT, error);
}
