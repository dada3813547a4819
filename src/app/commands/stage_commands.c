/* The switches that a player reaches for in the middle of a song. */
#include "app/commands/commands.h"
#include "app/session/parameters.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/names.h"

static const tr_param_id TEMPO = {TR_RIG, TR_RIG_TEMPO};

/* With no word, the switch flips. */
static tr_status read_switch(tr_session *session, const tr_request *request, bool *on,
                             tr_error *error)
{
    if (*request->words) {
        TR_TRY(tr_switch_parse(request->words, on, error));
    } else {
        *on = !*on;
    }
    tr_session_say(session, TR_SAY_DONE, "%s %s", request->command->name, *on ? "on" : "off");
    return TR_OK;
}

tr_status tr_do_switch(tr_session *session, tr_request *request, tr_error *error)
{
    const tr_rig_param param = (tr_rig_param)request->command->variant;
    bool on = session->rig.values[param] != 0.0;

    TR_TRY(read_switch(session, request, &on, error));
    tr_session_set_rig(session, param, on);
    if (on && param == TR_RIG_MUTE) {
        tr_measuring_stop(&session->measuring);
    }
    return TR_OK;
}

tr_status tr_do_tuner(tr_session *session, tr_request *request, tr_error *error)
{
    return read_switch(session, request, &session->tuner.on, error);
}

/* A hold is part of playing, not an edit, so it changes the present patch in place. */
tr_status tr_do_freeze(tr_session *session, tr_request *request, tr_error *error)
{
    tr_patch *const patch = tr_session_sound(session)->patch;
    bool on = false;

    if (!tr_patch_can_hold(patch, &on)) {
        return tr_fail(error, TR_ERR_VALUE, "'%s' has nothing to freeze; hall has", patch->name);
    }
    TR_TRY(read_switch(session, request, &on, error));
    for (tr_param_id id = TR_FIRST_PARAM; tr_patch_next_param(patch, &id);) {
        if (tr_patch_param(patch, id)->change == TR_CHANGE_HOLD) {
            tr_patch_set_number(patch, id, on);
        }
    }
    return tr_session_play(session, error);
}

tr_status tr_do_panic(tr_session *session, tr_request *request, tr_error *error)
{
    (void)request;
    (void)error;
    tr_session_thaw(session);
    tr_measuring_stop(&session->measuring);
    tr_player_panic(session->link->player);
    tr_session_say(session, TR_SAY_DONE, "every tail is silenced");
    return TR_OK;
}

tr_status tr_do_tempo(tr_session *session, tr_request *request, tr_error *error)
{
    double bpm = 0.0;

    TR_TRY(tr_rig_parse(TR_RIG_TEMPO, request->words, &bpm, error));
    return tr_session_set(session, TEMPO, bpm, TR_LONE_EDIT, error);
}

tr_status tr_do_tap(tr_session *session, tr_request *request, tr_error *error)
{
    const double beat_s = tr_tap_tempo_add(&session->taps, request->time_s);

    if (beat_s == 0.0) {
        tr_session_say(session, TR_SAY_DONE, "tap again, on the beat");
        return TR_OK;
    }

    const double bpm =
        tr_param_fit(&tr_rig_params[TR_RIG_TEMPO], round(10.0 * 60.0 / beat_s) / 10.0);

    return tr_session_set(session, TEMPO, bpm, TR_LONE_EDIT, error);
}

tr_status tr_do_undo(tr_session *session, tr_request *request, tr_error *error)
{
    const bool back = request->command->variant < 0;

    if (!tr_history_step(&session->history, back)) {
        return tr_fail(error, TR_ERR_VALUE, "there is nothing to %s", back ? "undo" : "redo");
    }
    tr_session_say(session, TR_SAY_DONE, back ? "undone" : "redone");
    return tr_session_play(session, error);
}

tr_status tr_do_compare(tr_session *session, tr_request *request, tr_error *error)
{
    const tr_sound *const now = tr_session_sound(session);

    (void)request;
    TR_TRY(tr_history_compare(&session->history, error));
    tr_session_say(session, TR_SAY_DONE, "playing %c: %s", 'A' + now->side, now->patch->name);
    return tr_session_play(session, error);
}

/* A screen that has stalled cannot end what it began, so anyone may. */
tr_status tr_do_cancel(tr_session *session, tr_request *request, tr_error *error)
{
    bool any = tr_queue_cancel(&session->queue, "the load was cancelled");

    (void)request;
    (void)error;
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        any |= tr_preview_end(session, session->history.previewers[slot], false);
    }
    any |= session->measuring.client != TR_NO_CLIENT;
    session->measuring.client = TR_NO_CLIENT;
    tr_session_say(session, TR_SAY_DONE, any ? "cancelled" : "nothing is loading");
    return TR_OK;
}

tr_status tr_do_quit(tr_session *session, tr_request *request, tr_error *error)
{
    (void)request;
    (void)error;
    session->quit = true;
    return TR_OK;
}
