#include "app/session_state.h"

#include "app/stop_signals.h"
#include "base/monotonic.h"
#include "files/audio/whole_file.h"
#include "files/preset/edit.h"
#include "files/preset/preset_file.h"

#include <math.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* The callback cannot wake this thread, so it looks: more often once a pedal has been used. */
static const double LOOK_S = 0.1;
static const double MIDI_LOOK_S = 0.04;
static const double PEDAL_LOOK_S = 0.008;
static const double LOAD_SMOOTHING_S = 1.0;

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

static void hear_notice(void *context, const char *message)
{
    tr_session_tell(context, TR_SAY_NOTICE, message);
}

static void hear_fault(void *context, const char *message)
{
    tr_session_tell(context, TR_SAY_FAILURE, message);
}

const tr_notices *tr_session_notices(tr_session *session)
{
    return &session->notices;
}

tr_listener tr_session_listen(tr_session *session, tr_listener listener)
{
    const tr_listener before = session->listener;

    session->listener = listener;
    if (listener.hear) {
        for (size_t i = 0; i < session->unheard_count; ++i) {
            listener.hear(listener.context, session->unheard[i].kind, session->unheard[i].text);
        }
        session->unheard_count = 0;
    }
    return before;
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

static tr_status load_first_sound(tr_session *session, const tr_session_setup *setup,
                                  tr_error *error)
{
    tr_preset_entry origin;
    tr_patch *patch = NULL;

    if (setup->patch) {
        patch = tr_patch_copy(setup->patch);
        return patch ? tr_history_load(&session->history, patch, NULL, setup->origin, error)
                     : tr_fail_memory(error);
    }

    const tr_status status =
        tr_session_read_preset(session, TR_DEFAULT_PRESET, &patch, &origin, error);

    if (status != TR_OK) {
        tr_patch_free(patch);
        return status;
    }
    return tr_history_load(&session->history, patch, NULL, &origin, error);
}

static tr_status open_connection(tr_session *session, const tr_session_setup *setup,
                                 tr_error *error)
{
    tr_route route = {.device = setup->device, .demo = setup->demo};

    if (setup->play_path) {
        snprintf(route.take_path, sizeof route.take_path, "%s", setup->play_path);
        TR_TRY(tr_audio_read(setup->play_path, &session->notices, &route.take, error));
    }

    const tr_status status =
        tr_connection_open(&session->connection, &route, session->history.now.patch,
                           setup->record_path, setup->force, error);

    tr_audio_free(route.take);
    return status;
}

static tr_status free_session(tr_session *session, tr_error *error)
{
    const tr_status status = tr_connection_close(&session->connection, error);

    tr_history_clear(&session->history);
    tr_foot_control_clear(&session->foot);
    tr_patch_free(session->last.patch);
    tr_audio_free(session->response_seen);
    free(session);
    return status;
}

tr_status tr_session_open(const tr_session_setup *setup, tr_session **session, tr_error *error)
{
    tr_session *const made = calloc(1, sizeof(tr_session));

    *session = NULL;
    if (!made) {
        return tr_fail_memory(error);
    }
    made->listener = setup->listener;
    made->notices = (tr_notices){hear_notice, made};
    made->faults = (tr_notices){hear_fault, made};
    made->connection.notices = &made->notices;
    made->connection.faults = &made->faults;
    made->connection.muted = setup->muted;
    made->raw = setup->raw;
    made->record_path = setup->record_path;
    made->interactive = setup->interactive;
    made->device_chosen = setup->device_chosen;
    made->sound_chosen = setup->sound_chosen;

    tr_status status = load_first_sound(made, setup, error);

    if (status == TR_OK) {
        status = open_connection(made, setup, error);
    }
    if (status != TR_OK) {
        free_session(made, NULL);
        return status;
    }
    made->playing_id = made->history.now.id;

    if (tr_foot_control_read(&made->foot, &made->foot_fault) != TR_OK) {
        tr_foot_control_clear(&made->foot);
        tr_session_say(made, TR_SAY_FAILURE, "MIDI mappings are off: %s", made->foot_fault.message);
    }
    tr_session_recall(made);
    *session = made;
    return TR_OK;
}

tr_status tr_session_close(tr_session *session, tr_error *error)
{
    if (!session) {
        return TR_OK;
    }
    tr_history_audition_end(&session->history, false);
    tr_session_remember(session);
    return free_session(session, error);
}

tr_status tr_session_play(tr_session *session, tr_error *error)
{
    const tr_sound *const now = &session->history.now;
    const bool is_edit = now->id == session->playing_id;

    session->playing_id = now->id;
    session->sound_chosen = true;
    return (is_edit ? tr_player_edit : tr_player_load)(session->connection.player, now->patch,
                                                       error);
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

void tr_session_audition_begin(tr_session *session)
{
    tr_history_audition_begin(&session->history);
}

void tr_session_audition_end(tr_session *session, bool keep)
{
    tr_error error;

    tr_history_audition_end(&session->history, keep);
    if (tr_session_play(session, &error) != TR_OK) {
        tr_session_tell(session, TR_SAY_FAILURE, error.message);
    }
}

void tr_session_lend(tr_session *session, tr_host_process process, void *context)
{
    tr_session_thaw(session);
    tr_connection_lend(&session->connection, process, context);
}

void tr_session_reclaim(tr_session *session)
{
    tr_connection_lend(&session->connection, NULL, NULL);
}

static void serve(tr_session *session)
{
    tr_error error;

    if (!session->connection.host) {
        tr_session_thaw(session);
    }
    session->changed |= tr_connection_watch(&session->connection, session->history.now.patch);
    tr_session_serve_midi(session);

    const bool was_preparing = tr_player_get_state(session->connection.player).preparing;

    if (tr_player_update(session->connection.player, &error) != TR_OK) {
        tr_session_say(session, TR_SAY_FAILURE, "%s; the sound before plays on", error.message);
    }

    const tr_player_state state = tr_player_get_state(session->connection.player);
    const tr_meters meters = tr_player_take_meters(session->connection.player);

    session->changed |= state.preparing != was_preparing;
    if (state.response != session->response_seen) {
        tr_audio_free(session->response_seen);
        session->response_seen = tr_audio_share(state.response);
        ++session->response_serial;
        session->changed = true;
    }
    if (meters.audio_s > 0.0) {
        const double weight = 1.0 - exp(-meters.audio_s / LOAD_SMOOTHING_S);

        session->load += weight * (meters.busy_s / meters.audio_s - session->load);
        tr_meters_add(&session->meters, &meters);
    }
    session->quit |= tr_stop_requested();
}

bool tr_session_wait(tr_session *session, int fd, double timeout_s)
{
    const double deadline_s = tr_monotonic_s() + timeout_s;
    const double midi_look_s = session->midi_seen ? PEDAL_LOOK_S : MIDI_LOOK_S;

    session->changed = false;
    serve(session);

    for (;;) {
        const double left_s =
            session->changed || session->quit ? 0.0 : deadline_s - tr_monotonic_s();
        const double nap_s =
            fmin(left_s, session->connection.state.has_midi ? midi_look_s : LOOK_S);
        struct pollfd watched[] = {{fd, POLLIN, 0},
                                   {tr_player_wake_fd(session->connection.player), POLLIN, 0}};
        const bool interrupted = poll(watched, 2, (int)ceil(1000.0 * fmax(nap_s, 0.0))) < 0;

        if (watched[0].revents != 0 || left_s <= 0.0) {
            return watched[0].revents != 0;
        }
        serve(session);
        session->changed |= interrupted;
    }
}
