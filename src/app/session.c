#include "app/session.h"

#include "app/session_state.h"
#include "app/stop_signals.h"
#include "base/monotonic.h"
#include "files/audio/whole_file.h"

#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>

/* The callback cannot wake this thread, so it looks: more often once a pedal has been used. */
static const double LOOK_S = 0.1;
static const double MIDI_LOOK_S = 0.04;
static const double PEDAL_LOOK_S = 0.008;
static const double LOAD_SMOOTHING_S = 1.0;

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

    if (setup->rig) {
        session->connection.rig = *setup->rig;
    }
    if (setup->rig && setup->rig->cabinet &&
        !(session->connection.rig.cabinet = tr_patch_copy(setup->rig->cabinet))) {
        return tr_fail_memory(error);
    }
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
    tr_patch_free(session->cabinet_before);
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
    made->rig_chosen = setup->rig_chosen;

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

void tr_session_audition_begin(tr_session *session)
{
    const tr_patch *const cabinet = session->connection.rig.cabinet;

    tr_patch_free(session->cabinet_before);
    session->cabinet_before = cabinet ? tr_patch_copy(cabinet) : NULL;
    tr_history_audition_begin(&session->history);
}

static tr_status end_audition(tr_session *session, bool keep, tr_error *error)
{
    const tr_patch *const now = session->connection.rig.cabinet;
    tr_patch *const before = session->cabinet_before;
    const bool sound_changed = session->history.before_audition.patch != NULL;

    tr_history_audition_end(&session->history, keep);
    if (!keep && (now && before ? !tr_patches_agree(now, before, 0) : now != before)) {
        session->cabinet_before = NULL;
        TR_TRY(tr_connection_set_cabinet(&session->connection, before, error));
    }
    return sound_changed ? tr_session_play(session, error) : TR_OK;
}

void tr_session_audition_end(tr_session *session, bool keep)
{
    tr_error error;

    if (end_audition(session, keep, &error) != TR_OK) {
        tr_session_tell(session, TR_SAY_FAILURE, error.message);
    }
}

/* Opens the device again with the other default period, unless --block has chosen one. */
static void use_ample_buffers(tr_session *session, bool ample)
{
    tr_route route = session->connection.route;
    tr_error error;

    if (route.device.ample_buffers == ample || route.device.block_frames > 0) {
        return;
    }
    route.device.ample_buffers = ample;
    if (!session->connection.host) {
        session->connection.route.device.ample_buffers = ample;
    } else if (tr_connection_reroute(&session->connection, &route, session->history.now.patch,
                                     &error) != TR_OK) {
        tr_session_say(session, TR_SAY_NOTICE, "the period stays as it was: %s", error.message);
    }
}

/* PipeWire is left as it is, since opening it again would drop the cables patched by hand. */
void tr_session_lend(tr_session *session, tr_host_process process, void *context)
{
    tr_session_thaw(session);
    if (session->connection.state.backend == TR_BACKEND_PORTAUDIO) {
        use_ample_buffers(session, true);
    }
    tr_connection_lend(&session->connection, process, context);
}

void tr_session_reclaim(tr_session *session)
{
    const tr_backend backend = session->connection.state.backend;

    tr_connection_lend(&session->connection, NULL, NULL);
    if (backend == TR_BACKEND_PORTAUDIO || backend == TR_BACKEND_PIPEWIRE) {
        use_ample_buffers(session, false);
    }
}

static void take_meters(tr_session *session)
{
    tr_stream *const stream = session->connection.stream;
    tr_meters meters = {0};

    tr_engine_take_meters(tr_player_engine(session->connection.player), &meters);
    if (stream && meters.audio_s > 0.0) {
        const double weight = 1.0 - exp(-meters.audio_s / LOAD_SMOOTHING_S);

        session->load += weight * (tr_stream_take_busy_s(stream) / meters.audio_s - session->load);
        tr_meters_add(&session->meters, &meters);
    }
}

static void serve(tr_session *session)
{
    tr_connection *const connection = &session->connection;
    tr_error error;

    if (!connection->host) {
        tr_session_thaw(session);
    }
    session->changed |= tr_connection_watch(connection, session->history.now.patch);
    tr_session_serve_midi(session);

    const tr_player_state before = tr_player_get_state(connection->player);

    if (tr_player_update(connection->player, &error) != TR_OK) {
        tr_session_say(session, TR_SAY_FAILURE, "%s; the sound before plays on", error.message);
    }
    session->changed |= tr_player_get_state(connection->player) != before;
    session->changed |= tr_monitor_update(&connection->monitor, connection->player);
    take_meters(session);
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
        struct pollfd watched[] = {{fd, POLLIN, 0}, {session->connection.wake_fd, POLLIN, 0}};
        const bool interrupted = poll(watched, 2, (int)ceil(1000.0 * fmax(nap_s, 0.0))) < 0;

        if (watched[0].revents != 0 || left_s <= 0.0) {
            return watched[0].revents != 0;
        }
        if (watched[1].revents != 0) {
            eventfd_read(session->connection.wake_fd, &(eventfd_t){0});
        }
        serve(session);
        session->changed |= interrupted;
    }
}
