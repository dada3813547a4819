/* The switches that a player reaches for in the middle of a song. */
#include "app/commands/commands.h"
#include "app/control/status.h"
#include "app/session/parameters.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/names.h"

static const tr_param_id TEMPO = {TR_RIG, TR_RIG_TEMPO};

/* With no word, the switch flips. */
static tr_status read_switch(tr_session *session, const char *word, bool *on, tr_error *error)
{
    if (*word) {
        TR_TRY(tr_switch_parse(word, on, error));
    } else {
        *on = !*on;
    }
    tr_session_say(session, TR_SAY_DONE, "%s %s", tr_session_request(session)->command->name,
                   *on ? "on" : "off");
    return TR_OK;
}

static tr_status switch_rig(tr_session *session, tr_rig_param param, const char *word,
                            tr_error *error)
{
    bool on = session->connection.rig.values[param] != 0.0;

    TR_TRY(read_switch(session, word, &on, error));
    tr_session_set_rig(session, param, on);
    if (on && param == TR_RIG_MUTE) {
        tr_measuring_stop(&session->measuring);
    }
    return TR_OK;
}

tr_status tr_do_bypass(tr_session *session, char *arguments, tr_error *error)
{
    return switch_rig(session, TR_RIG_BYPASS, arguments, error);
}

tr_status tr_do_kill_dry(tr_session *session, char *arguments, tr_error *error)
{
    return switch_rig(session, TR_RIG_KILL_DRY, arguments, error);
}

tr_status tr_do_mute(tr_session *session, char *arguments, tr_error *error)
{
    return switch_rig(session, TR_RIG_MUTE, arguments, error);
}

tr_status tr_do_tuner(tr_session *session, char *arguments, tr_error *error)
{
    bool on = session->tuner.on;

    TR_TRY(read_switch(session, arguments, &on, error));
    tr_tuner_switch(&session->tuner, on);
    return TR_OK;
}

/* A hold is part of playing, not an edit, so it changes the present patch in place. */
tr_status tr_do_freeze(tr_session *session, char *arguments, tr_error *error)
{
    tr_patch *const patch = tr_history_now(&session->history)->patch;
    bool on = false;

    if (!tr_patch_can_hold(patch, &on)) {
        return tr_fail(error, TR_ERR_VALUE, "'%s' has nothing to freeze; hall has", patch->name);
    }
    TR_TRY(read_switch(session, arguments, &on, error));
    for (tr_param_id id = TR_FIRST_PARAM; tr_patch_next_param(patch, &id);) {
        if (tr_patch_param(patch, id)->change == TR_CHANGE_HOLD) {
            tr_patch_set_number(patch, id, on);
        }
    }
    return tr_session_play(session, error);
}

tr_status tr_do_panic(tr_session *session, tr_error *error)
{
    (void)error;
    tr_session_thaw(session);
    tr_measuring_stop(&session->measuring);
    tr_player_panic(session->connection.link->player);
    tr_session_say(session, TR_SAY_DONE, "every tail is silenced");
    return TR_OK;
}

tr_status tr_do_tempo(tr_session *session, char *arguments, tr_error *error)
{
    double bpm = 0.0;

    TR_TRY(tr_rig_parse(TR_RIG_TEMPO, arguments, &bpm, error));
    return tr_session_set(session, TEMPO, bpm, TR_LONE_EDIT, error);
}

tr_status tr_do_tap(tr_session *session, tr_error *error)
{
    const double beat_s = tr_tap_tempo_add(&session->taps, tr_session_request(session)->time_s);

    if (beat_s == 0.0) {
        tr_session_say(session, TR_SAY_DONE, "tap again, on the beat");
        return TR_OK;
    }

    const double bpm =
        tr_param_fit(&tr_rig_params[TR_RIG_TEMPO], round(10.0 * 60.0 / beat_s) / 10.0);

    return tr_session_set(session, TEMPO, bpm, TR_LONE_EDIT, error);
}

/* A screen that has stalled cannot end what it began, so anyone may. */
tr_status tr_do_cancel(tr_session *session, tr_error *error)
{
    const unsigned owners[] = {session->previewers[TR_SLOT_AMP],
                               session->previewers[TR_SLOT_CABINET],
                               session->previewers[TR_SLOT_EFFECT], session->measuring.client};
    bool any = tr_queue_cancel(&session->queue, "the load was cancelled");

    (void)error;
    for (size_t i = 0; i < TR_COUNT(owners); ++i) {
        if (owners[i] != TR_NO_CLIENT) {
            tr_preview_end(session, owners[i], false);
            any = true;
        }
    }
    session->measuring.client = TR_NO_CLIENT;
    session->measuring.starts = false;
    tr_session_say(session, TR_SAY_DONE, any ? "cancelled" : "nothing is loading");
    return TR_OK;
}

tr_status tr_do_status(tr_session *session, tr_error *error)
{
    (void)error;
    tr_status_say(session, tr_session_request(session)->sender, &session->meters);
    return TR_OK;
}

tr_status tr_do_quit(tr_session *session, tr_error *error)
{
    (void)error;
    session->quit = true;
    return TR_OK;
}
