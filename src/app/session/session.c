#include "app/session/session.h"

#include "app/midi/midi_file.h"
#include "app/session/session_state.h"
#include "app/session/stop_signals.h"
#include "base/maths.h"
#include "base/monotonic.h"
#include "files/audio/whole_file.h"

#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>

enum {
    MOST_WAITING_MOVES = 8192
};

/* Pedals, `ctl`, finished jobs and a device's faults wake this thread. Only a stall does not. */
static const double IDLE_LOOK_S = 1.0;
static const double BUSY_LOOK_S = 0.05; /* while something is due by the clock */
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

void tr_session_set_attendant(tr_session *session, tr_attendant attendant)
{
    session->attendant = attendant;
}

/* Of two instances with one name, only the first is reached by `ctl` and stores its run. */
static tr_status take_name(tr_session *session, const tr_session_setup *setup, tr_error *error)
{
    tr_error fault;

    session->keeper.instance = session->instance;
    if (setup->name && strcmp(setup->name, TR_DEFAULT_INSTANCE) != 0) {
        snprintf(session->instance, sizeof session->instance, "%s", setup->name);
    }
    if (!setup->name || tr_control_server_open(setup->name, &session->server, &fault) == TR_OK) {
        return TR_OK;
    }
    if (fault.status != TR_ERR_LIMIT) {
        tr_notify(&session->notices, "'tailroom ctl' cannot reach this run: %s", fault.message);
        return TR_OK;
    }
    if (setup->name_required) {
        return tr_fail(error, fault.status,
                       "%s; talk to it with 'tailroom ctl', or choose another --name",
                       fault.message);
    }
    tr_notify(&session->notices,
              "another tailroom is running, so 'tailroom ctl' reaches that one%s; give each its "
              "own --name",
              session->remembers ? " and this run is not stored" : "");
    session->remembers = false;
    return TR_OK;
}

/* Takes what is meant for the sequencer out of the device's config. */
static tr_status open_midi(tr_session *session, const tr_session_setup *setup,
                           tr_host_config *device, tr_error *error)
{
    tr_midi_input *const midi = &session->midi;
    tr_error fault;

    midi->channel = setup->midi_channel;
    midi->waiting = tr_ring_new(sizeof(tr_pedal_move), MOST_WAITING_MOVES);
    midi->sequencer = tr_sequencer_new(tr_host_client_name(device), &session->notices);
    if (!midi->waiting || !midi->sequencer) {
        return tr_fail_memory(error);
    }
    if (tr_midi_file_read(session->instance, &session->foot, &session->faults, &fault) != TR_OK) {
        tr_foot_control_clear_set_list(&session->foot);
        session->foot.mapping_count = 0;
        tr_notify(&session->faults, "MIDI mappings are off: %s", fault.message);
    }

    if (!tr_sequencer_is_meant(midi->sequencer, device->midi, device->backend)) {
        return TR_OK;
    }
    if (tr_sequencer_check(midi->sequencer, device->midi, &fault) != TR_OK) {
        if (!setup->wait) {
            return tr_fail(error, fault.status, "--midi: %s", fault.message);
        }
        tr_notify(&session->notices, "waiting for a pedal: %s", fault.message);
    }
    tr_sequencer_choose(midi->sequencer, device->midi);
    *device->midi = '\0';
    return TR_OK;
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

static tr_status set_up(tr_session *session, const tr_session_setup *setup, tr_error *error)
{
    tr_route route = {.device = setup->device, .demo = setup->demo};

    if (setup->rig) {
        session->connection.rig = *setup->rig;
    }
    if (setup->rig && setup->rig->cabinet &&
        !(session->connection.rig.cabinet = tr_patch_copy(setup->rig->cabinet))) {
        return tr_fail_memory(error);
    }
    TR_TRY(take_name(session, setup, error));
    memcpy(route.device.client_name, session->instance, sizeof session->instance);
    route.device.needs_device |= setup->wait;
    route.device.midi_may_be_absent = setup->wait;

    TR_TRY(open_midi(session, setup, &route.device, error));
    TR_TRY(load_first_sound(session, setup, error));
    tr_session_recall(session, setup, &route.device);
    TR_TRY(tr_session_play(session, error));
    if (setup->play_path) {
        snprintf(route.take_path, sizeof route.take_path, "%s", setup->play_path);
        TR_TRY(tr_audio_read(setup->play_path, &session->notices, &route.take, error));
    }

    const tr_status status =
        tr_connection_open(&session->connection, &route, session->history.now.patch,
                           (tr_first_take){setup->record_path, setup->force}, setup->wait, error);

    tr_audio_free(route.take);
    return status;
}

/* The name is given up last, so that the next instance finds the device free and the run stored. */
static tr_status free_session(tr_session *session, tr_error *error)
{
    const tr_status status = tr_connection_close(&session->connection, error);

    tr_autosave_release(&session->keeper, &session->notices);
    tr_sequencer_free(session->midi.sequencer);
    tr_ring_free(session->midi.waiting);
    tr_history_clear(&session->history);
    tr_foot_control_clear_set_list(&session->foot);
    tr_patch_free(session->last.patch);
    tr_patch_free(session->cabinet_before);
    tr_control_server_close(session->server);
    free(session);
    return status;
}

static void serve_while_loading(tr_session *session);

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
    made->remembers = setup->remembers;
    made->device_chosen = setup->device_chosen;
    made->midi_chosen = setup->channel_chosen || *setup->device.midi;
    made->sound_chosen = setup->sound_chosen;
    for (tr_rig_param param = 0; param < TR_RIG_PARAMS; ++param) {
        made->rig_chosen |= setup->rig_chosen[param];
    }

    const tr_status status = set_up(made, setup, error);

    if (status != TR_OK) {
        free_session(made, NULL);
        return status;
    }
    made->meanwhile = serve_while_loading;
    tr_autosave_touch(&made->keeper);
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

    tr_autosave_touch(&session->keeper);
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
    tr_session_serve_remote(session);

    const tr_player_state before = tr_player_get_state(connection->player);

    if (!connection->host || connection->lent) {
        tr_player_skip_rest(connection->player);
    }
    if (tr_player_update(connection->player, &error) != TR_OK) {
        tr_session_say(session, TR_SAY_FAILURE, "%s; the sound before plays on", error.message);
    }
    session->changed |= tr_player_get_state(connection->player) != before;
    session->changed |= tr_monitor_update(&connection->monitor, connection->player);
    take_meters(session);
    session->quit |= tr_stop_requested();

    if (tr_autosave_is_due(&session->keeper, &session->notices)) {
        tr_session_remember(session);
    }
}

/* Returns whether `fd` can be read or has closed. A signal counts as a change. */
static bool nap(tr_session *session, int fd, double longest_s)
{
    const bool busy = session->loading || session->keeper.due_s > 0.0 ||
                      tr_player_get_state(session->connection.player) == TR_PLAYER_BUSY;
    const double nap_s = tr_clamp(longest_s, 0.0, busy ? BUSY_LOOK_S : IDLE_LOOK_S);
    struct pollfd watched[] = {
        {fd, POLLIN, 0},
        {session->connection.wakeup.fd, POLLIN, 0},
        {tr_sequencer_fd(session->midi.sequencer), POLLIN, 0},
        {tr_control_server_fd(session->server), POLLIN, 0},
    };

    session->changed |= poll(watched, TR_COUNT(watched), (int)ceil(1000.0 * nap_s)) < 0;
    if (watched[1].revents != 0) {
        eventfd_read(session->connection.wakeup.fd, &(eventfd_t){0});
    }
    return watched[0].revents != 0;
}

static void serve_while_loading(tr_session *session)
{
    const tr_attendant *const attendant = &session->attendant;

    nap(session, attendant->attend ? attendant->attend(attendant->context) : -1, BUSY_LOOK_S);
    serve(session);
}

bool tr_session_wait(tr_session *session, int fd, double timeout_s)
{
    const double deadline_s = tr_monotonic_s() + timeout_s;

    session->changed = false;
    for (;;) {
        serve(session);

        const double left_s =
            session->changed || session->quit ? 0.0 : deadline_s - tr_monotonic_s();
        const bool readable = nap(session, fd, left_s);

        if (readable || left_s <= 0.0) {
            return readable;
        }
    }
}
