/* The switches that a player reaches for in the middle of a song. */
#include "app/commands/command_actions.h"

#include "base/names.h"
#include "files/preset/edit.h"

#include <math.h>
#include <string.h>

static const tr_param_id TEMPO = {TR_RIG, TR_RIG_TEMPO};

/* With no word, the switch flips. */
static tr_status read_switch(tr_session *session, const char *name, const char *word, bool *on,
                             tr_error *error)
{
    if (*word) {
        TR_TRY(tr_switch_parse(word, on, error));
    } else {
        *on = !*on;
    }
    tr_session_say(session, TR_SAY_DONE, "%s %s", name, *on ? "on" : "off");
    return TR_OK;
}

static tr_status switch_rig(tr_session *session, const char *name, tr_rig_param param,
                            const char *word, tr_error *error)
{
    bool on = session->connection.rig.values[param] != 0.0;

    TR_TRY(read_switch(session, name, word, &on, error));
    tr_connection_set_rig(&session->connection, param, on);
    return TR_OK;
}

tr_status tr_do_bypass(tr_session *session, char *arguments, tr_error *error)
{
    return switch_rig(session, "bypass", TR_RIG_BYPASS, arguments, error);
}

tr_status tr_do_kill_dry(tr_session *session, char *arguments, tr_error *error)
{
    TR_TRY(switch_rig(session, "kill-dry", TR_RIG_KILL_DRY, arguments, error));
    session->rig_chosen = true;
    return TR_OK;
}

typedef struct {
    const char *files;
    bool raw;
    tr_patch **cabinet;
} cabinet_job;

static tr_status read_cabinet(void *context, const tr_notices *notices, tr_error *error)
{
    const cabinet_job *const job = context;

    return tr_edit_new_cabinet(job->files, job->raw, notices, job->cabinet, error);
}

tr_status tr_session_load_cabinet(tr_session *session, const char *files, tr_error *error)
{
    tr_patch *cabinet = NULL;

    if (strcmp(files, "-") == 0) {
        return tr_fail(error, TR_ERR_VALUE, "standard input holds the commands; name a file");
    }
    TR_TRY(tr_session_offload(session, read_cabinet, &(cabinet_job){files, session->raw, &cabinet},
                              error));
    TR_TRY(tr_connection_set_cabinet(&session->connection, cabinet, error));
    tr_session_say(session, TR_SAY_DONE, "cabinet %s", cabinet ? cabinet->name : "off");
    session->rig_chosen = true;
    return TR_OK;
}

tr_status tr_do_cab(tr_session *session, char *arguments, tr_error *error)
{
    return tr_session_load_cabinet(session, tr_unquote_name(arguments), error);
}

tr_status tr_do_mute(tr_session *session, char *arguments, tr_error *error)
{
    bool on = session->connection.muted;

    TR_TRY(read_switch(session, "mute", arguments, &on, error));
    tr_connection_set_mute(&session->connection, on);
    return TR_OK;
}

/* A hold is part of playing, not an edit, so it changes the present patch in place. */
tr_status tr_do_freeze(tr_session *session, char *arguments, tr_error *error)
{
    tr_patch *const patch = session->history.now.patch;
    bool on = false;

    if (!tr_patch_can_hold(patch, &on)) {
        return tr_fail(error, TR_ERR_VALUE, "'%s' has nothing to freeze; hall has", patch->name);
    }
    TR_TRY(read_switch(session, "freeze", arguments, &on, error));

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
    tr_player_panic(session->connection.player);
    tr_session_tell(session, TR_SAY_DONE, "every tail is silenced");
    return TR_OK;
}

tr_status tr_do_tempo(tr_session *session, char *arguments, tr_error *error)
{
    double bpm = 0.0;

    TR_TRY(tr_rig_parse(TR_RIG_TEMPO, arguments, &bpm, error));
    return tr_do_turn(session, TEMPO, bpm, error);
}

tr_status tr_do_tap(tr_session *session, tr_error *error)
{
    const double beat_s = tr_tap_tempo_add(&session->taps, session->command_s);

    if (beat_s == 0.0) {
        tr_session_tell(session, TR_SAY_DONE, "tap again, on the beat");
        return TR_OK;
    }

    const double bpm = round(10.0 * 60.0 / beat_s) / 10.0;

    return tr_do_turn(session, TEMPO, tr_param_fit(&tr_rig_params[TR_RIG_TEMPO], bpm), error);
}
