/* Commands that edit the sound being played. */
#include "app/command_actions.h"

#include "base/names.h"
#include "engine/knobs.h"
#include "files/preset/edit.h"

#include <string.h>

static const tr_range STEPS = {TR_UNIT_COUNT, -1000, 1000};

static void confirm(tr_session *session, tr_param_id key)
{
    const tr_patch *const patch = session->history.now.patch;
    const tr_knob knob = tr_knob_of(patch, key);
    char name[TR_PARAM_NAME_SIZE];
    char value[TR_QUANTITY_SIZE];

    tr_session_say(session, TR_SAY_DONE, "%s %s", tr_patch_param_name(patch, key, name),
                   knob.offered ? tr_patch_show_number(knob.param, knob.value, value) : "is set");
}

/* Takes `edited` over. An edit that changes nothing is no step to undo. */
static tr_status commit(tr_session *session, tr_patch *edited, tr_param_id key, tr_error *error)
{
    if (tr_patches_agree(edited, session->history.now.patch, TR_ALL_CHANGES)) {
        tr_patch_free(edited);
    } else {
        TR_TRY(tr_history_edit(&session->history, edited, key, session->command_s, error));
        TR_TRY(tr_session_play(session, error));
    }
    confirm(session, key);
    return TR_OK;
}

static tr_status set_key(tr_session *session, const char *name, const char *text, tr_error *error)
{
    tr_patch *edited = NULL;
    tr_param_id key;

    TR_TRY(tr_edit_copy_with(session->history.now.patch, name, text, &session->notices, &edited,
                             &key, error));
    return commit(session, edited, key, error);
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
    return set_key(session, arguments, tr_unquote_name(tr_trim(value)), error);
}

tr_status tr_do_step(tr_session *session, char *arguments, tr_error *error)
{
    const tr_patch *const patch = session->history.now.patch;
    const char *const name = tr_take_word(&arguments);
    char text[TR_QUANTITY_SIZE];
    double steps = 0.0;
    tr_param_id key;

    TR_TRY(tr_patch_find(patch, name, &key, error));
    TR_TRY(tr_quantity_parse(arguments, STEPS, &steps, error));

    const tr_knob knob = tr_knob_of(patch, key);

    if (!knob.offered) {
        return tr_fail(error, TR_ERR_VALUE, "%s cannot be turned: %s", name, knob.reason);
    }
    return set_key(session, name, tr_knob_write(&knob, tr_knob_stepped(&knob, (int)steps), text),
                   error);
}

tr_status tr_do_reset(tr_session *session, char *arguments, tr_error *error)
{
    const tr_sound *const now = &session->history.now;
    tr_param_id key;

    TR_TRY(tr_patch_find(now->patch, arguments, &key, error));

    tr_patch *const edited = tr_patch_copy(now->patch);
    tr_status status =
        edited ? tr_edit_restore(edited, key, now->baseline, error) : tr_fail_memory(error);

    if (status == TR_OK) {
        status = tr_edit_finish(edited, &session->notices, error);
    }
    if (status != TR_OK) {
        tr_patch_free(edited);
        return status;
    }

    /* A reset is a step of its own, even straight after a turn. */
    session->history.last_edit_s = -HUGE_VAL;
    return commit(session, edited, key, error);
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
