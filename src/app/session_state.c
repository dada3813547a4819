#include "app/session_state.h"

#include "files/preset/edit.h"
#include "files/preset/preset_file.h"

#include <stdarg.h>
#include <stdio.h>

void tr_session_tell(tr_session *session, tr_say kind, const char *text)
{
    session->changed = true;
    if (session->listener.hear) {
        session->listener.hear(session->listener.context, kind, text);
    } else if (kind >= TR_SAY_NOTICE && session->unheard_count < TR_UNHEARD_KEPT) {
        session->unheard[session->unheard_count].kind = kind;
        snprintf(session->unheard[session->unheard_count++].text, TR_MESSAGE_SIZE, "%s", text);
    }
}

void tr_session_say(tr_session *session, tr_say kind, const char *format, ...)
{
    char text[TR_MESSAGE_SIZE];
    va_list values;

    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    tr_session_tell(session, kind, text);
}

tr_status tr_session_read_preset(tr_session *session, const char *name, tr_patch **patch,
                                 tr_preset_entry *origin, tr_error *error)
{
    *patch = NULL;
    TR_TRY(tr_catalogue_find(name, origin, error));
    TR_TRY(tr_preset_read(origin->path, patch, error));
    if (session->raw) {
        tr_patch_set_number(*patch, (tr_param_id){TR_PRESET, TR_PRESET_RAW}, 1.0);
    }
    return tr_edit_finish(*patch, &session->notices, error);
}

tr_status tr_session_play(tr_session *session, tr_error *error)
{
    const tr_sound *const now = &session->history.now;
    const bool is_edit = now->id == session->playing_id;

    session->playing_id = now->id;
    session->sound_chosen = true;
    if (is_edit) {
        return tr_player_edit(session->connection.player, now->patch, error);
    }
    tr_monitor_restart(&session->connection.monitor);
    return tr_player_load(session->connection.player, TR_SLOT_EFFECT, now->patch, error);
}

void tr_session_thaw(tr_session *session)
{
    tr_patch *const patch = session->history.now.patch;
    tr_error error;
    bool held = false;

    if (tr_patch_can_hold(patch, &held) && held) {
        tr_patch_release_holds(patch);
        if (tr_session_play(session, &error) != TR_OK) {
            tr_session_tell(session, TR_SAY_FAILURE, error.message);
        }
    }
}
